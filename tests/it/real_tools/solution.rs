//! A repository with a solution, its packages folder and a feed.

use std::path::Path;

use super::assemblies;
use super::project::{self, Item};
use crate::support::Repo;
use crate::support::package::Package;

const CONFIG: &str = r#"<configuration>
  <packageSources><clear /><add key="local" value="../feed" /></packageSources>
</configuration>
"#;

/// A package's targets, which write `ID.txt` into the output, with what the project set for them.
const TARGETS: &str = r#"<Project xmlns="http://schemas.microsoft.com/developer/msbuild/2003">
  <PropertyGroup>
    <IDLine>ID saw [$(Flavour)]</IDLine>
  </PropertyGroup>
  <Target Name="WriteID" AfterTargets="Build">
    <WriteLinesToFile File="$(OutputPath)ID.txt" Lines="$(IDLine)" Overwrite="true" />
  </Target>
</Project>
"#;

pub struct Solution {
    pub repo: Repo,
    pub projects: Vec<String>,
}

impl Solution {
    /// Each package is described as in `case.txt`, and comes after those that it depends on.
    pub fn with(packages: &[impl AsRef<str>]) -> Self {
        let solution = Self { repo: Repo::new(), projects: Vec::new() };
        solution.repo.write("nuget.config", CONFIG);
        packages.iter().for_each(|package| solution.publish(package.as_ref()));
        solution
    }

    /// Its assemblies call those of its dependencies.
    fn publish(&self, description: &str) {
        let mut package = Package::parse(description);
        let needs = description.split('|').nth(1).unwrap().split(';');
        let callees: Vec<_> = needs.filter_map(|text| text.split_whitespace().next()).collect();
        let Package { id, version, files, .. } = &mut package;
        for (path, bytes) in files {
            let name = Path::new(path).file_stem().unwrap().to_str().unwrap();
            *bytes = if path.ends_with(".targets") {
                TARGETS.replace("ID", id).into_bytes()
            } else {
                let origin = match path.starts_with("lib/net45/") {
                    true => format!("{id} {version}"),
                    false => format!("{id} {version} {path}"),
                };
                assemblies::compile(&self.repo, name, version, &origin, &callees)
            };
            self.repo.write(format!("packages/{id}.{version}/{path}"), bytes);
        }
        let archive = package.archive();
        self.repo.write(package.restored_path(), &archive);
        self.repo.write(format!("../feed/{}.{}.nupkg", package.id, package.version), archive);
    }

    /// Adds a project after those that it references.
    pub fn project(mut self, name: &str, uses: &[Item]) -> Self {
        project::write(&self.repo, name, uses);
        self.projects.push(name.into());
        self.repo.write("All.sln", self.text());
        self
    }

    fn text(&self) -> String {
        let (mut projects, mut configurations) = (String::new(), String::new());
        for (index, name) in self.projects.iter().enumerate() {
            let guid = format!("{{00000000-0000-0000-0000-{:012}}}", index + 1);
            projects += &format!(
                "Project(\"{{FAE04EC0-301F-11D3-BF4B-00C04F79EFBC}}\") = \"{name}\", \"{name}\\{name}.csproj\", \"{guid}\"\nEndProject\n"
            );
            for key in ["ActiveCfg", "Build.0"] {
                configurations += &format!("\t\t{guid}.Debug|Any CPU.{key} = Debug|Any CPU\n");
            }
        }
        format!(
            "Microsoft Visual Studio Solution File, Format Version 12.00\n{projects}Global\n\
             \tGlobalSection(SolutionConfigurationPlatforms) = preSolution\n\t\tDebug|Any CPU = Debug|Any CPU\n\tEndGlobalSection\n\
             \tGlobalSection(ProjectConfigurationPlatforms) = postSolution\n{configurations}\tEndGlobalSection\nEndGlobal\n"
        )
    }

    pub fn project_file(name: &str) -> String {
        format!("{name}/{name}.csproj")
    }
}
