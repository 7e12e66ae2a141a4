//! Moves a condition that every use of a package shares onto the package itself.

use super::Handover;
use crate::Format;
use crate::finding::{Code, Finding};
use crate::graph::{Home, PackageUse, Role};
use crate::msbuild::Layout;
use crate::text::{contains_ignore_case, strip_prefix_ignore_case};

/// Properties that the common targets define, too late for a `Choose` in the project.
const LATE_PROPERTIES: [&str; 8] = [
    "ConfigurationName",
    "PlatformName",
    "TargetDir",
    "TargetPath",
    "TargetName",
    "OutDir",
    "ProjectDir",
    "TargetFrameworkMoniker",
];

pub fn apply(handover: &mut Handover) {
    if handover.format != Format::PackageReference || handover.is_needed {
        return;
    }
    let uses = handover.with_role(|role| !matches!(role, Role::Guard | Role::Incidental));
    let Some(condition) = uses.first().and_then(|found| found.condition.as_ref()) else {
        return;
    };
    let Some(layout) = handover.project.document.as_deref().map(Layout::of) else { return };
    let anchor = layout.items_anchor().map_or(0, |anchor| anchor.id);
    let is_late = |name: &str| {
        LATE_PROPERTIES.iter().any(|late| late.eq_ignore_ascii_case(name))
            || layout.assignments(name).any(|assignment| assignment.id > anchor)
            || handover
                .project
                .imports
                .iter()
                .any(|file| Layout::of(file).assignments(name).next().is_some())
    };
    let is_simple = |found: &&PackageUse| match &found.role {
        Role::Assembly(settings) => {
            settings.special.is_none() && strip_prefix_ignore_case(&found.inner, "lib/").is_some()
        }
        Role::Import => handover.is_automatic_import(found),
        role => *role == Role::Analyzer,
    };
    let mut names = condition.split("$(").skip(1).filter_map(|rest| rest.split([')', '.']).next());
    if handover.dependency.home == Home::Manifest
        && uses.iter().all(|found| {
            found.condition.as_ref() == Some(condition)
                && found.statement.is_some()
                && is_simple(found)
        })
        && !["@(", "%(", "Exists"].iter().any(|part| contains_ignore_case(condition, part))
        && !names.any(is_late)
    {
        handover.dependency.condition = Some(condition.clone());
        let message = format!("{} is now referenced only when {condition}", handover.dependency.id);
        handover.report(
            Finding::note(Code::ConditionalPackage, message)
                .advise("restore with the same properties that you build with"),
            uses.first(),
        );
    }
}
