//! Decides for each version whether its item gives it up or overrides, and says why.

use std::collections::BTreeMap;

use super::entries::Entries;
use super::order::Order;
use super::reason::Reason;
use super::{files, lists, spelling};
use crate::draft::{Drafted, Placement, VersionEdit};
use crate::finding::{Aspects, Code, Finding, Harm};
use crate::graph::{CentralVersions, Dependency, Home};
use crate::msbuild;
use crate::text::xml::{Document, Element, NodeId};

/// The places for the versions of one project or one shared file.
#[derive(Default)]
pub struct Placed {
    /// One for each of the draft's dependencies.
    pub placements: Vec<Placement>,
    pub edits: BTreeMap<NodeId, VersionEdit>,
    pub findings: Vec<Finding>,
    /// Whether any version is written as `VersionOverride`.
    pub overrides: bool,
}

fn override_note(id: &str, version: &str, reason: &Reason) -> Finding {
    let message = format!("{id} stays at {version} through VersionOverride; {reason}");
    Finding::note(Code::VersionOverride, message)
}

/// Where overrides are off on purpose, a listed package takes the version that the file has.
fn must_conform(project: Drafted, dependency: &Dependency, entries: &Entries) -> bool {
    project.settings.central.as_ref().is_some_and(|central| !central.overrides_allowed)
        && entries.existing.contains_key(&dependency.id)
        && project.dependencies.iter().any(|own| own.id == dependency.id)
        && dependency.home != Home::Update
}

impl Placed {
    /// The items that a project gains.
    pub fn of_new_items(project: Drafted, entries: &Entries) -> Self {
        let placements = vec![Placement::Central; project.final_dependencies().len()];
        let mut placed = Self { placements, ..Self::default() };
        for (at, dependency) in project.new_items() {
            let (id, own) = (&dependency.id, &dependency.requirement);
            let is_inherited =
                |d: &Dependency| d.id == *id && d.home != Home::Manifest && d.requirement == *own;
            let reason = match dependency.home {
                Home::Update => {
                    (!project.dependencies.iter().any(is_inherited)).then_some(Reason::Adjusts)
                }
                _ if dependency.range().is_none() => Some(Reason::NotLiteral),
                _ => entries.objection(id, own),
            };
            let finding = match reason {
                None => continue,
                Some(Reason::Differs(entry)) if must_conform(project, dependency, entries) => {
                    let message = format!(
                        "{id} changes from {own} to the central {entry}, since VersionOverride is turned off"
                    );
                    Finding::warning(Code::VersionChange, message)
                        .explaining(Aspects::all())
                        .harming(Harm::OutputDiffers)
                        .advise("test with that version, or allow overrides")
                }
                Some(reason) => {
                    (placed.placements[at], placed.overrides) = (Placement::Override, true);
                    override_note(id.as_str(), &own.to_string(), &reason)
                }
            };
            placed.findings.push(finding.about(id).at(dependency.origin.location()));
        }
        placed
    }

    /// The items that stay in a file. `users` is what each project that reads it sees, and is
    /// empty if no project reads it today.
    pub fn add_items(
        &mut self,
        file: &Document,
        owner: Option<Drafted>,
        users: &[&Entries],
        order: &Order,
    ) {
        for item in files::versioned_items(file) {
            let version = spelling::version(item, owner);
            let is_overruled = order.is_overruled(item);
            let reason = match spelling::ids(item).zip(version.as_ref()) {
                _ if users.is_empty() => Some(Reason::NotImported),
                _ if files::is_in_target(item) => Some(Reason::InTarget),
                _ if is_overruled => None,
                _ if order.adjusts(item) => Some(Reason::Adjusts),
                None => Some(Reason::NotLiteral),
                Some((ids, version)) => (users.iter())
                    .find_map(|own| ids.iter().find_map(|id| own.objection(id, version))),
            };
            let edit = self.edits.entry(item.id).or_default();
            if let Some(reason) = reason {
                (edit.placement, self.overrides) = (Placement::Override, true);
                self.findings.push(item_note(item, version.map(|own| own.to_string()), &reason));
                continue;
            }
            (edit.placement, edit.is_emptied) = (Placement::Central, lists::is_emptied(item));
            let is_carried = |text: &str| users.iter().any(|own| own.has_comment(item, text));
            let comments = lists::moving_comments(item).into_iter();
            edit.comments =
                comments.filter(|(_, text)| is_carried(text)).map(|own| own.0).collect();
        }
    }
}

fn item_note(item: Element, version: Option<String>, reason: &Reason) -> Finding {
    let name = item.value("Include").or_else(|| item.value("Update"));
    let version = version.or_else(|| Some(msbuild::metadata(item, "Version")?.into_owned()));
    let note =
        override_note(name.as_deref().unwrap_or("an item"), &version.unwrap_or_default(), reason);
    match CentralVersions::ids_in(item).as_slice() {
        [id] => note.about(id).at(item.location()),
        _ => note.at(item.location()),
    }
}
