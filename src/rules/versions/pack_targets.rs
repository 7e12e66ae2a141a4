//! An old-style project has no `Pack` target of its own, so it takes one from a package.

use crate::build::Difference;
use crate::draft::{Drafted, Drafts, OwnNuspec, View};
use crate::finding::{Aspects, Code, Finding, Harm};
use crate::graph::{Dependency, Kind, Origin, Requirement};
use crate::nuget::{Assets, PackageId};
use crate::rules::Context;

const PACKAGE: (&str, &str) = ("NuGet.Build.Tasks.Pack", "6.2.0");

pub fn apply(context: &Context, drafts: &mut Drafts) -> Vec<Finding> {
    let mut findings = Vec::new();
    for project in context.graph.projects() {
        let drafted = View::drafted(context.graph, drafts).project(project.id);
        let Some(own) = drafted.nuspec() else { continue };
        let (nuspec, spelled) = (own.source.clone(), respelled(drafted, own));
        let (name, version) = PACKAGE;
        let has_target = project.kind != Kind::Classic
            || drafted.becomes_sdk()
            || drafted.final_dependencies().iter().any(|d| d.id.is(name));
        let message = "the nuspec's metadata is now in the project";
        let mut finding = Finding::note(Code::PackMetadata, message);
        if let (false, Ok(id), Ok(range)) = (has_target, name.parse::<PackageId>(), version.parse())
        {
            let message = format!("{message}, and {name} supplies the target");
            finding = Finding::note(Code::PackMetadata, message)
                .explaining_each([&id], Aspects::PRESENCE);
            drafts.draft(project).dependencies.push(Dependency {
                private: Some(Assets::all()),
                ..Dependency::new(id, Requirement::Range(range), Origin::new(&nuspec, 0..0))
            });
        }
        let finding = finding
            .explaining_files(spelled.iter().map(String::as_str))
            .harming(Harm::OutputDiffers);
        findings.push(
            finding.in_file(&nuspec.path).advise("pack with `msbuild -t:pack`").of(project.id),
        );
    }
    findings
}

/// Pack lists indirect packages too, and excludes build files from each. The check warns where
/// users would notice, so a proof need not.
fn respelled(project: Drafted, nuspec: &OwnNuspec) -> Vec<String> {
    let packages = project.final_dependencies().iter().map(|own| own.id.as_str());
    let unlisted = packages
        .clone()
        .filter(|id| !nuspec.dependency_names().any(|own| own.eq_ignore_ascii_case(id)));
    let assets = packages.chain(nuspec.dependency_names()).map(Difference::assets_file);
    unlisted.map(Difference::dependency_file).chain(assets).collect()
}
