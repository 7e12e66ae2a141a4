//! Builds a solution with xbuild, which holds an early copy of Visual Studio's NuGet targets.

use std::collections::BTreeMap;
use std::fs;

use super::solution::Solution;
use super::{mono, restore};
use crate::support::{Files, read_tree};

const NAMESPACE: &str = "http://schemas.microsoft.com/developer/msbuild/2003";

/// NuGet's targets remove a project's reference that has the name of a package's assembly, but in
/// a form that xbuild ignores. This is the same step in a form that it runs.
const DISPLACE: &str = r#"<Target Name="Displace" AfterTargets="ResolveNuGetPackageAssets">
  <ItemGroup><Reference Remove="@(_ReferencesFromNuGetPackages->'%(Filename)')" /></ItemGroup>
</Target>"#;

/// What a build gave.
pub struct Built {
    /// What `App` prints.
    pub printed: String,
    /// The output folder of each project.
    pub outputs: BTreeMap<String, Files>,
}

/// xbuild rejects metadata that is written as attributes. Only restore reads it.
fn without_metadata(line: &str) -> String {
    let Some((indent, rest)) = line.split_once("<PackageReference Include=\"") else {
        return format!("{line}\n");
    };
    let (id, _) = rest.split_once('"').unwrap();
    let end = if rest.ends_with("/>") { " />" } else { ">" };
    format!("{indent}<PackageReference Include=\"{id}\"{end}\n")
}

/// Rewrites a restored project for xbuild, and has it import what restore generated.
fn adapt(solution: &Solution, name: &str) {
    let (repo, file) = (&solution.repo, Solution::project_file(name));
    repo.write(&file, repo.read(&file).lines().map(without_metadata).collect::<String>());
    for (kind, more) in [("props", ""), ("targets", DISPLACE)] {
        let generated = format!("obj/{name}.csproj.nuget.g.{kind}");
        let path = format!("{name}/{generated}");
        let text = repo.read(&path);
        let lines = text.split_inclusive('\n').filter(|line| !line.contains("<SourceRoot"));
        repo.write(path, lines.collect::<String>());
        repo.write(
            format!("{name}/{name}.nuget.{kind}"),
            format!(
                "<Project xmlns=\"{NAMESPACE}\"><Import Project=\"{generated}\" />{more}</Project>"
            ),
        );
    }
}

/// Restores, builds into empty folders, and runs `App`. The projects are left as they were.
pub fn build(solution: &Solution) -> Built {
    let repo = &solution.repo;
    let restored = restore::restore(solution);
    let texts: Vec<_> = restored.iter().map(|n| repo.read(&Solution::project_file(n))).collect();
    restored.iter().for_each(|name| adapt(solution, name));
    for name in &solution.projects {
        for folder in ["bin", "obj/Debug"].map(|folder| repo.root.join(name).join(folder)) {
            if folder.exists() {
                fs::remove_dir_all(folder).unwrap();
            }
        }
    }
    mono::run(repo, "xbuild", &["/nologo", "/verbosity:minimal", "All.sln"]);
    for (name, text) in restored.iter().zip(texts) {
        repo.write(Solution::project_file(name), text);
        for kind in ["props", "targets"] {
            fs::remove_file(repo.root.join(format!("{name}/{name}.nuget.{kind}"))).unwrap();
        }
    }
    let output = |name: &String| (name.clone(), read_tree(&repo.root.join(name).join("bin/Debug")));
    Built {
        printed: mono::run(repo, "mono", &["App/bin/Debug/App.exe"]),
        outputs: solution.projects.iter().map(output).collect(),
    }
}

impl Built {
    /// How the outputs differ from earlier ones, as `+App/A.dll` for a new file, `-` for one that
    /// is gone and `~` for other bytes. The solution's own assemblies count by name only.
    pub fn changes_since(&self, earlier: &Self) -> Vec<String> {
        let is_own = |file: &str| self.outputs.contains_key(file.split('.').next().unwrap());
        let mut changes = Vec::new();
        for (project, now) in &self.outputs {
            let before = &earlier.outputs[project];
            for file in before.keys().chain(now.keys().filter(|file| !before.contains_key(*file))) {
                let sign = match (before.get(file), now.get(file)) {
                    (None, _) => '+',
                    (_, None) => '-',
                    (old, new) if old != new && !is_own(file) => '~',
                    _ => continue,
                };
                changes.push(format!("{sign}{project}/{file}"));
            }
        }
        changes
    }
}
