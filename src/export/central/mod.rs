//! Central package management: which versions go into `Directory.Packages.props`.

mod file;
mod members;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::finding::{Code, Finding};
use crate::graph::{Dependency, Graph, Home, Project};
use crate::msbuild::{self, Layout};
use crate::nuget::{PackageId, VersionRange};
use crate::text::xml::{Document, Element};
use crate::workspace::{Config, Workspace};
use crate::{Format, Options};

/// The SDK references these itself, and then refuses a central version for them (NU1009).
const IMPLICIT: [&str; 5] = [
    "NETStandard.Library",
    "Microsoft.NETCore.App",
    "Microsoft.AspNetCore.App",
    "Microsoft.AspNetCore.All",
    "FSharp.Core",
];

/// Where an item's version is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Placement {
    Inline,
    Central,
    Override,
}

/// The central versions as one project sees them.
pub struct Versions {
    /// Whether this run turns central management on for it, so that its items must change.
    pub is_new: bool,
    overrides_allowed: bool,
    /// What the file says already. A range is absent if it is not the same in every build.
    existing: FxHashMap<PackageId, Option<VersionRange>>,
    added: Arc<BTreeMap<PackageId, VersionRange>>,
}

impl Versions {
    pub fn placement(
        central: Option<&Self>,
        id: &PackageId,
        range: Option<&VersionRange>,
    ) -> Placement {
        let Some(central) = central else { return Placement::Inline };
        let entry = central.existing.get(id).map_or_else(|| central.added.get(id), Option::as_ref);
        match range.is_some() && entry == range || !central.overrides_allowed {
            true => Placement::Central,
            false => Placement::Override,
        }
    }
}

/// One central file and the projects that it governs.
struct Group {
    path: PathBuf,
    document: Option<Arc<Document>>,
    members: Vec<usize>,
    /// Imported files whose items must give up their versions too.
    shared: Vec<Arc<Document>>,
    /// How those items are placed, and what is added to the file.
    versions: Option<Versions>,
    newline: &'static str,
}

/// The decisions of a run.
#[derive(Default)]
pub struct Central {
    groups: Vec<Group>,
    projects: FxHashMap<usize, Versions>,
}

fn is_implicit(id: &str) -> bool {
    IMPLICIT.iter().any(|name| name.eq_ignore_ascii_case(id))
}

pub fn is_implicit_update(item: Element) -> bool {
    item.value("Update").is_some_and(|id| is_implicit(&id))
}

/// An item's version, if it is one range and needs no evaluation.
pub fn literal_range(item: Element) -> Option<VersionRange> {
    let is_simple = item.named("Version").all(|child| child.attribute("Condition").is_none());
    msbuild::metadata(item, "Version")
        .filter(|_| is_simple && msbuild::metadata(item, "VersionOverride").is_none())?
        .parse()
        .ok()
}

fn literal_items(
    document: &Document,
) -> impl Iterator<Item = (PackageId, VersionRange, Element<'_>)> {
    Layout::of(document)
        .items("PackageReference")
        .filter_map(|item| Some((item.value("Include")?.parse().ok()?, literal_range(item)?, item)))
}

/// The dependencies whose version this run has to place.
fn placed(project: &Project) -> impl Iterator<Item = &Dependency> {
    let skipped = if project.is_converted() || project.settings.central.is_none() {
        0
    } else {
        project.dependencies.len()
    };
    project.final_dependencies().iter().skip(skipped).filter(|dependency| {
        matches!(dependency.home, Home::Manifest | Home::Replace | Home::Project)
    })
}

impl Central {
    pub fn of(&self, project: usize) -> Option<&Versions> {
        self.projects.get(&project)
    }

    pub fn decide(workspace: &Workspace, graph: &mut Graph, options: &Options) -> Self {
        let mut central = Self::default();
        if options.to != Format::PackageReference {
            return central;
        }
        for mut group in members::find(workspace, graph, options) {
            let is_new = group
                .members
                .iter()
                .any(|member| graph.projects[*member].settings.central.is_none());
            let listed: FxHashMap<_, _> =
                group.document.iter().flat_map(|document| file::entries(document)).collect();
            let added = Arc::new(match workspace.scope.holds(&workspace.disk, &group.path) {
                true => elect(graph, &group, &listed),
                false => BTreeMap::new(),
            });
            for &member in &group.members {
                let own = graph.projects[member].settings.central.as_ref();
                let versions = Versions {
                    is_new: own.is_none(),
                    overrides_allowed: own.is_none_or(|own| own.overrides_allowed),
                    existing: own
                        .map_or_else(|| listed.clone(), |own| merge_entries(&own.versions)),
                    added: added.clone(),
                };
                report(&mut graph.projects[member], &versions);
                central.projects.insert(member, versions);
            }
            let config = Config::of(&workspace.disk, crate::workspace::paths::folder(&group.path));
            if is_new
                && !config.has_mapping()
                && config.sources().iter().filter(|source| source.is_remote()).count() > 1
            {
                let finding = Finding::warning(
                    Code::CentralSources,
                    "with central versions and several feeds, every restore warns NU1507",
                );
                graph.findings.push(
                    finding.in_file(&group.path).advise("add packageSourceMapping to NuGet.Config"),
                );
            }
            group.versions =
                Some(Versions { is_new, overrides_allowed: true, existing: listed, added });
            central.groups.push(group);
        }
        central
    }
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

/// For each package that has no entry yet, the commonest version; of two, the higher.
fn elect(
    graph: &Graph,
    group: &Group,
    listed: &FxHashMap<PackageId, Option<VersionRange>>,
) -> BTreeMap<PackageId, VersionRange> {
    let mut ballots: Vec<(PackageId, VersionRange)> = group
        .shared
        .iter()
        .flat_map(|file| literal_items(file).map(|(id, range, _)| (id, range)))
        .collect();
    for project in group.members.iter().map(|member| &graph.projects[*member]) {
        let is_written_anew = |dependency: &&Dependency| {
            project
                .document
                .as_ref()
                .is_none_or(|own| !Arc::ptr_eq(&own.source, &dependency.origin.source))
        };
        let mut own: Vec<_> = placed(project)
            .filter(is_written_anew)
            .filter_map(|d| Some((d.id.clone(), d.range()?.clone())))
            .collect();
        for (id, range, item) in project
            .document
            .iter()
            .filter(|_| project.settings.central.is_none())
            .flat_map(|document| literal_items(document))
        {
            let raised = project
                .final_dependencies()
                .iter()
                .find(|d| d.id == id && d.origin.span == item.span())
                .and_then(Dependency::range);
            own.push((id, raised.cloned().unwrap_or(range)));
        }
        let known = project.settings.central.iter().flat_map(|central| &central.versions);
        ballots
            .extend(own.into_iter().filter(|(id, _)| !known.clone().any(|(other, _)| other == id)));
    }
    let mut tally: BTreeMap<PackageId, Vec<(VersionRange, usize)>> = BTreeMap::new();
    for (id, range) in ballots.into_iter().filter(|(id, range)| {
        !range.is_floating() && !is_implicit(id.as_str()) && !listed.contains_key(id)
    }) {
        let counts = tally.entry(id).or_default();
        match counts.iter_mut().find(|(known, _)| *known == range) {
            Some((_, count)) => *count += 1,
            None => counts.push((range, 1)),
        }
    }
    // Under transitive pinning, a new entry would also set the version for projects that do not name it.
    let pinning = graph
        .projects
        .iter()
        .filter(|project| project.final_format() == Some(Format::PackageReference));
    let pinning = pinning.filter(|p| {
        p.settings.central.as_ref().is_some_and(|c| {
            c.pins_transitives
                && c.overrides_allowed
                && c.file.as_ref().is_some_and(|f| f.source.path == group.path)
        })
    });
    let pinning: Vec<&Project> = pinning.filter(|project| !project.starts_resolving()).collect();
    tally.retain(|id, _| {
        pinning.iter().all(|project| {
            project.final_dependencies().iter().any(|dependency| dependency.id == *id)
        })
    });
    let winner = |counts: Vec<(VersionRange, usize)>| {
        counts
            .into_iter()
            .max_by_key(|(range, count)| (*count, range.min().cloned(), range.to_string()))
    };
    tally.into_iter().filter_map(|(id, counts)| Some((id, winner(counts)?.0))).collect()
}

fn report(project: &mut Project, versions: &Versions) {
    let mut findings = Vec::new();
    for dependency in placed(project) {
        let (id, own) = (&dependency.id, &dependency.requirement);
        let entry =
            versions.existing.get(id).map_or_else(|| versions.added.get(id), Option::as_ref);
        let finding = match entry.filter(|entry| Some(*entry) != dependency.range()) {
            Some(entry) if versions.overrides_allowed => Finding::note(Code::VersionOverride, format!("{id} stays at {own} through VersionOverride; the central version is {entry}")),
            Some(entry) => Finding::warning(Code::VersionChange, format!("{id} changes from {own} to the central {entry}, since VersionOverride is turned off"))
                .advise("test with that version, or allow overrides"),
            None => continue,
        };
        findings.push(finding.about(id).at(dependency.origin.location()));
    }
    project.findings.extend(findings);
}
