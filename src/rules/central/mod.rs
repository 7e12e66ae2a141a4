//! Central package management: which versions go into `Directory.Packages.props`.

mod election;
mod members;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Context;
use crate::Format;
use crate::draft::{CentralFile, Drafted, Drafts, Placement, VersionEdit, View};
use crate::finding::{Aspects, Code, Finding};
use crate::graph::{CentralVersions, literal_range};
use crate::msbuild::Layout;
use crate::nuget::{PackageId, VersionRange};
use crate::text::xml::{Document, NodeId};
use crate::workspace::{Config, Workspace, paths};
use election::{elect, is_implicit, placed};
use members::Group;

/// The central versions as one project sees them.
struct Versions<'a> {
    overrides_allowed: bool,
    /// What the file says already. A range is absent if it is not the same in every build.
    existing: &'a FxHashMap<PackageId, Option<VersionRange>>,
    added: &'a BTreeMap<PackageId, VersionRange>,
}

impl Versions<'_> {
    fn entry(&self, id: &PackageId) -> Option<&VersionRange> {
        self.existing.get(id).map_or_else(|| self.added.get(id), Option::as_ref)
    }

    fn placement(&self, id: &PackageId, range: Option<&VersionRange>) -> Placement {
        match range.is_some() && self.entry(id) == range || !self.overrides_allowed {
            true => Placement::Central,
            false => Placement::Override,
        }
    }

    /// Finds a place for the version of each item in a file that goes central.
    fn place_items(&self, document: &Document, edits: &mut BTreeMap<NodeId, VersionEdit>) {
        let items = Layout::of(document).items("PackageReference");
        for item in items.filter(|item| !item.value("Update").is_some_and(|id| is_implicit(&id))) {
            let edit = edits.entry(item.id).or_default();
            let range = edit.raised_to.clone().or_else(|| literal_range(item));
            let id = item.value("Include").and_then(|id| id.parse::<PackageId>().ok());
            edit.placement =
                id.map_or(Placement::Override, |id| self.placement(&id, range.as_ref()));
        }
    }
}

pub fn apply(context: &Context, drafts: &mut Drafts) -> Vec<Finding> {
    if context.options.to != Format::PackageReference {
        return Vec::new();
    }
    let (groups, mut findings) = members::find(context, drafts);
    for group in groups {
        findings.extend(settle(context, drafts, group));
    }
    findings
}

fn settle(context: &Context, drafts: &mut Drafts, group: Group) -> Vec<Finding> {
    let Context { workspace, graph, .. } = *context;
    let members = || group.members.iter().map(|member| &graph[*member]);
    let document = workspace.disk.shared_xml(&group.path).ok();
    let listed = document.iter().flat_map(|document| CentralVersions::entries(document)).collect();
    let added = match workspace.scope.holds(&workspace.disk, &group.path) {
        true => elect(View::drafted(graph, drafts), &group, &listed),
        false => BTreeMap::new(),
    };
    let mut findings = Vec::new();
    for project in members() {
        let own = project.settings.central.as_ref();
        let merged = own.map(|own| merge_entries(&own.versions));
        let versions = Versions {
            overrides_allowed: own.is_none_or(|own| own.overrides_allowed),
            existing: merged.as_ref().unwrap_or(&listed),
            added: &added,
        };
        let draft = drafts.amend(project, Format::PackageReference);
        draft.placements =
            draft.dependencies.iter().map(|d| versions.placement(&d.id, d.range())).collect();
        if let (None, Some(document)) = (own, &project.document) {
            versions.place_items(document, &mut draft.version_edits);
        }
        findings.extend(report(View::drafted(graph, drafts).project(project.id), &versions));
    }

    let versions = Versions { overrides_allowed: true, existing: &listed, added: &added };
    let is_taken = |file: &&Arc<Document>| {
        drafts.central.iter().flat_map(|other| &other.shared).any(|(own, _)| Arc::ptr_eq(own, file))
    };
    let shared = group.shared.iter().filter(|file| !is_taken(file)).map(|file| {
        let mut edits = BTreeMap::new();
        versions.place_items(file, &mut edits);
        (file.clone(), edits)
    });
    let shared = shared.collect();
    let mut sources = members().filter_map(|project| {
        project.document.as_ref().map(|document| &document.source).or(project.owned.files.first())
    });
    let newline = sources.next().map_or("\n", |source| source.newline());
    let turns_on = members().any(|project| project.settings.central.is_none());
    findings.extend(turns_on.then(|| several_feeds(workspace, &group.path)).flatten());
    drafts.central.push(CentralFile {
        path: group.path.clone(),
        document,
        turns_on,
        added,
        shared,
        newline,
    });
    findings
}

fn several_feeds(workspace: &Workspace, file: &Path) -> Option<Finding> {
    let config = Config::of(&workspace.disk, paths::folder(file));
    let feeds = config.sources().iter().filter(|source| source.is_remote()).count();
    let message = "with central versions and several feeds, every restore warns NU1507";
    let finding = Finding::warning(Code::CentralSources, message).in_file(file);
    (feeds > 1 && !config.has_mapping())
        .then(|| finding.advise("add packageSourceMapping to NuGet.Config"))
}

/// An id with different entries, one for each framework say, has no one version.
fn merge_entries(
    entries: &[(PackageId, Option<VersionRange>)],
) -> FxHashMap<PackageId, Option<VersionRange>> {
    let mut merged: FxHashMap<PackageId, Option<VersionRange>> = FxHashMap::default();
    for (id, range) in entries {
        merged
            .entry(id.clone())
            .or_insert_with(|| range.clone())
            .take_if(|known| Some(&*known) != range.as_ref());
    }
    merged
}

fn report(project: Drafted, versions: &Versions) -> Vec<Finding> {
    let mut findings = Vec::new();
    for dependency in placed(project) {
        let (id, own) = (&dependency.id, &dependency.requirement);

        let finding = match versions.entry(id).filter(|entry| Some(*entry) != dependency.range()) {
            Some(entry) if versions.overrides_allowed => Finding::note(Code::VersionOverride, format!("{id} stays at {own} through VersionOverride; the central version is {entry}")),
            Some(entry) => Finding::warning(Code::VersionChange, format!("{id} changes from {own} to the central {entry}, since VersionOverride is turned off"))
                .explaining(Aspects::all()).advise("test with that version, or allow overrides"),
            None => continue,
        };
        findings.push(finding.about(id).at(dependency.origin.location()).of(project.id));
    }
    findings
}

pub fn review(_: &super::Outcome, _: &super::Comparison) -> Vec<Finding> {
    Vec::new()
}
