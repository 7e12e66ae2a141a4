//! Compares the package that MSBuild will pack with the one that `nuget pack` made.

use crate::build::{self, Change};
use crate::change::FileChange;
use crate::draft::{Drafted, OwnNuspec, View};
use crate::finding::{Code, Finding, Harm};
use crate::nuget::{PackageId, VersionRange, file_name};
use crate::packed::{self, Difference, Drift};
use crate::rules::Outcome;
use crate::text::list;
use crate::workspace::Workspace;

/// How many files one warning names.
const MAX_NAMED: usize = 20;

pub fn review(outcome: &Outcome, changes: &[FileChange]) -> Vec<Finding> {
    if !outcome.context.options.pack_metadata {
        return Vec::new();
    }
    let after = outcome.context.workspace.after(changes);
    let moved = outcome.drafted.projects().filter_map(|own| Some((own, own.nuspec()?)));
    let each = moved.flat_map(|(project, nuspec)| {
        compare(outcome, &after, project, nuspec)
            .into_iter()
            .map(move |own| own.harming(Harm::OutputDiffers).in_file(nuspec.path()).of(project.id))
    });
    each.collect()
}

fn compare(
    outcome: &Outcome,
    after: &Workspace,
    project: Drafted,
    nuspec: &OwnNuspec,
) -> Vec<Finding> {
    let context = outcome.context;
    let warning =
        |message: String, help: &str| Finding::warning(Code::PackDifference, message).advise(help);
    let old = packed::by_nuget_exe(context.workspace, outcome.drafted, project.now, nuspec);
    let Some(new) = packed::by_msbuild(after, View::of(outcome.after), &outcome.after[project.id])
    else {
        return vec![warning(
            "pack will make no package".into(),
            "set IsPackable to true in the project",
        )];
    };
    let (mut findings, mut files) = (Vec::new(), Vec::new());
    for difference in packed::differences(context.catalog, &old, &new) {
        findings.push(match difference {
            Difference::Field(name, before, now) => {
                let shown = |text: String| if text.is_empty() { "none".into() } else { format!("`{text}`") };
                let message = format!("the package's {name} changes from {} to {}", shown(before), shown(now));
                let property = packed::field(name).map_or(name, |(_, property)| property);
                warning(message, &format!("see where the project or its imports set {property}"))
                    .explaining_files([build::Difference::FIELDS_FILE])
            }
            Difference::Dependency(id, drift) => dependency(&id, drift),
            Difference::Group(framework) => warning(
                format!("users on {framework} will get no dependencies, because pack writes a group only for the project's framework"),
                "build the project for that framework, or point NuspecFile at the nuspec",
            )
            .explaining_files(dependency_files(nuspec.dependency_names()).iter().map(String::as_str)),
            Difference::FrameworkAssembly(name, Change::Lost) => warning(
                format!("the package will no longer list the framework assembly {name}"),
                "reference it in the project if its users need it",
            )
            .explaining_files([format!("{name}.dll").as_str()]),
            Difference::FrameworkAssembly(name, _) => warning(
                format!("the package will list the framework assembly {name}"),
                r#"put Pack="false" on its Reference"#,
            )
            .explaining_files([format!("{name}.dll").as_str()]),
            Difference::File(path, change) => {
                files.push((change, path));
                continue;
            }
        });
    }
    for (change, verb, help) in [
        (Change::Lost, "will lack", r#"add an item with Pack="true" and a PackagePath"#),
        (
            Change::Gained,
            "will gain",
            r#"put Pack="false" on the item, or exclude the file from it"#,
        ),
        (
            Change::Changed,
            "will have another source or build action for",
            "correct the item that packs it",
        ),
    ] {
        let paths: Vec<&str> =
            files.iter().filter(|(own, _)| *own == change).map(|(_, path)| &**path).collect();
        if !paths.is_empty() {
            let message = format!("the package {verb} {}", list(&paths, MAX_NAMED));
            findings
                .push(warning(message, help).explaining_files(paths.into_iter().map(file_name)));
        }
    }
    findings
}

fn dependency_files<'a>(ids: impl Iterator<Item = &'a str>) -> Vec<String> {
    ids.flat_map(|id| [build::Difference::dependency_file(id), build::Difference::assets_file(id)])
        .collect()
}

fn dependency(id: &PackageId, drift: Drift) -> Finding {
    let named =
        |range: Option<VersionRange>| range.map_or(id.to_string(), |own| format!("{id} {own}"));
    let (message, help) = match drift {
        Drift::Gained(range) => (
            format!("the package will depend on {}, which the nuspec does not list", named(range)),
            r#"put PrivateAssets="all" on its reference if it should not"#.into(),
        ),
        Drift::Lost(range) => (
            format!("the package will no longer depend on {}", named(range)),
            "reference it if the package should still depend on it".into(),
        ),
        Drift::Range(old, new) => (
            format!("the package asked for {id} {old}, and will ask for {new}"),
            "pack takes the version that the project uses; point NuspecFile at the nuspec if the old one matters".into(),
        ),
        Drift::Assets { lost, gained, through } if lost.is_empty() => (
            format!("users of the package will now get the {} assets of {id}", gained.join(", ")),
            format!("add them to PrivateAssets on the reference to {through}"),
        ),
        Drift::Assets { lost, through, .. } => (
            format!("users of the package will no longer get the {} assets of {id}", lost.join(", ")),
            format!(r#"take them out of ExcludeAssets and PrivateAssets on the reference to {through}; PrivateAssets="contentFiles" passes on the rest, also to projects"#),
        ),
    };
    let finding = Finding::warning(Code::NuspecDependency, message).advise(help).about(id);
    finding.explaining_files(dependency_files([id.as_str()].into_iter()).iter().map(String::as_str))
}
