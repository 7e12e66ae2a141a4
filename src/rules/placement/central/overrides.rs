//! Where overrides are off, a version that can have no entry would be written nowhere.

use crate::draft::Amending;
use crate::finding::{Code, Finding};
use crate::graph::{CentralVersions, Project};
use crate::text::is_false;

/// Allows overrides in a project that now has one.
pub fn allow(project: &Project, joins: bool, drafts: &mut Amending) -> Option<Finding> {
    let central = project.settings.central.as_ref().filter(|_| !joins);
    let switch = match central.is_some_and(|central| central.by_sdk) {
        true => CentralVersions::SDK_OVERRIDES,
        false => CentralVersions::OVERRIDES,
    };
    let is_off = central.is_some_and(|central| !central.overrides_allowed)
        || project.properties.possible(switch).any(is_false);
    is_off.then(|| {
        drafts.amend(project).additions.set(switch, "true");
        let message = format!("{switch} is turned on here, so that the project keeps its versions");
        Finding::note(Code::VersionOverride, message).in_file(&project.path)
    })
}
