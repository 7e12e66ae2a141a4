//! For old frameworks the F# SDK also references System.ValueTuple, unless there is a central file.

use super::files;
use crate::draft::{Amending, Placement};
use crate::finding::{Aspects, Code, Finding, Harm};
use crate::graph::{CentralVersions, Kind, Project};
use crate::msbuild::{self, Layout};
use crate::nuget::{Family, Framework};
use crate::text::xml::Markup;

const ID: &str = "System.ValueTuple";
const VERSION: &str = "$(ValueTupleImplicitPackageVersion)";

fn needs_it(framework: &Framework) -> bool {
    match framework.family() {
        Family::Net => ([4, 0, 0, 0]..=[4, 7, 0, 0]).contains(&framework.version()),
        Family::NetStandard | Family::NetCoreApp => framework.version() < [2, 0, 0, 0],
        _ => false,
    }
}

/// Makes the SDK's reference the project's own, if it has one.
pub fn apply(project: &Project, drafts: &mut Amending, placement: Placement) -> Option<Finding> {
    let properties = &project.properties;
    if project.kind != Kind::Sdk
        || project.language() != "fs"
        || properties.is_defined("DisableImplicitSystemValueTupleReference")
    {
        return None;
    }
    let names = msbuild::split_list(properties.get("TargetFrameworks").unwrap_or_default());
    let old: Vec<&str> = names.filter(|name| needs_it(&Framework::parse(name))).collect();
    let needing = project.targets.iter().filter(|own| needs_it(&own.framework)).count();
    if needing == 0 {
        return None;
    }
    let mut items =
        files::documents(project).flat_map(|own| Layout::of(own).items("PackageReference"));
    if let Some(item) = items.find(|item| CentralVersions::ids_in(*item).iter().any(|id| id.is(ID)))
    {
        // The SDK's item came first, and an `Update` may be left with nothing to change.
        let is_ours = msbuild::written_metadata(item).iter().any(|(_, value)| value == VERSION);
        let message = format!(
            "the SDK no longer adds its own {ID} under a central file, so only this item counts"
        );
        let finding = Finding::warning(Code::VersionChange, message).harming(Harm::OutputDiffers);
        let help = format!("include it with the version that you want; the SDK's is {VERSION}");
        return (!is_ours).then(|| finding.advise(help).at(item.location()));
    }
    let (code, name) = match placement {
        Placement::Inline => (Code::CentralOptOut, "Version"),
        _ => (Code::VersionOverride, "VersionOverride"),
    };
    let tests: Vec<String> = old
        .iter()
        .map(|own| format!("'$(TargetFramework)' == '{}'", msbuild::escape(own)))
        .collect();
    let condition = (needing < project.targets.len()).then(|| tests.join(" Or "));
    let item = Markup::new("PackageReference").with("Include", ID).with(name, VERSION);
    drafts.amend(project).additions.items.push(item.with_some("Condition", condition));
    let message = format!(
        "{ID} is now referenced with {name}, because the SDK does not add it under a central file"
    );
    let finding = Finding::note(code, message).about(&ID.parse().ok()?).in_file(&project.path);
    Some(finding.explaining(Aspects::all()))
}
