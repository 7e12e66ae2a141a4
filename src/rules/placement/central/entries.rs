//! The central versions as one project sees them.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::members::{Member, Stance};
use super::reason::Reason;
use super::{files, spelling};
use crate::draft::NewEntry;
use crate::graph::{CentralVersions, Project, Requirement};
use crate::nuget::{PackageId, VersionRange};
use crate::text::xml::Element;

/// What an election gives one central file.
#[derive(Default)]
pub struct Elected {
    pub added: BTreeMap<PackageId, NewEntry>,
    pub refused: FxHashMap<PackageId, Reason>,
}

pub struct Entries<'a> {
    project: &'a Project,
    /// A range is absent if it is not the same in every build.
    pub existing: FxHashMap<PackageId, Option<VersionRange>>,
    /// What this run decides for the files that the project reads.
    elected: Vec<&'a Elected>,
}

impl<'a> Entries<'a> {
    pub fn of(member: &Member<'a>, elected: Vec<&'a Elected>) -> Self {
        let project = member.project;
        let entries = match &project.settings.central {
            Some(central) if member.stance != Stance::Joins => central.entries.to_vec(),
            _ => files::documents(project)
                .flat_map(|file| CentralVersions::written_in(file))
                .collect(),
        };
        let mut existing: FxHashMap<PackageId, Option<VersionRange>> = FxHashMap::default();
        for entry in entries {
            let known = existing.entry(entry.id).or_insert_with(|| entry.range.clone());
            known.take_if(|known| Some(&*known) != entry.range.as_ref());
        }
        Self { project, existing, elected }
    }

    /// Whether the new entry for an item's package has this comment.
    pub fn has_comment(&self, item: Element, text: &str) -> bool {
        let ids = CentralVersions::ids_in(item);
        let mut added = self.elected.iter().filter_map(|file| file.added.get(ids.first()?));
        added.any(|entry| entry.comments.iter().any(|own| own == text))
    }

    /// Absent if an item without a version gets just this one.
    pub fn objection(&self, id: &PackageId, wanted: &Requirement) -> Option<Reason> {
        let added =
            || self.elected.iter().find_map(|file| Some(file.added.get(id)?.version.clone()));
        let refused = || self.elected.iter().find_map(|file| file.refused.get(id)).cloned();
        let existing = |range: &Option<VersionRange>| range.clone().map(Requirement::Range);
        match self.existing.get(id).map_or_else(added, existing) {
            Some(entry) if spelling::serves(&entry, self.project, wanted) => None,
            Some(entry) => Some(Reason::Differs(entry)),
            None if matches!(wanted, Requirement::Range(own) if own.is_floating()) => {
                Some(Reason::Floats)
            }
            None if self.existing.contains_key(id) => Some(Reason::OtherEntry),
            None => refused().or(Some(Reason::Closed)),
        }
    }
}
