//! Chooses the central version of each package.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::members::Group;
use crate::Format;
use crate::draft::{Drafted, View};
use crate::graph::{Dependency, Home, literal_range};
use crate::msbuild::Layout;
use crate::nuget::{PackageId, VersionRange};
use crate::text::xml::{Document, Element};

/// The SDK references these itself, and then refuses a central version for them (NU1009).
const IMPLICIT: [&str; 5] = [
    "NETStandard.Library",
    "Microsoft.NETCore.App",
    "Microsoft.AspNetCore.App",
    "Microsoft.AspNetCore.All",
    "FSharp.Core",
];

pub fn is_implicit(id: &str) -> bool {
    IMPLICIT.iter().any(|name| name.eq_ignore_ascii_case(id))
}

fn literal_items(
    document: &Document,
) -> impl Iterator<Item = (PackageId, VersionRange, Element<'_>)> {
    Layout::of(document)
        .items("PackageReference")
        .filter_map(|item| Some((item.value("Include")?.parse().ok()?, literal_range(item)?, item)))
}

/// The dependencies whose version this run has to place.
pub fn placed(project: Drafted<'_>) -> impl Iterator<Item = &Dependency> {
    let skipped = if project.is_converted() || project.settings.central.is_none() {
        0
    } else {
        project.dependencies.len()
    };
    project.final_dependencies().iter().skip(skipped).filter(|dependency| {
        matches!(dependency.home, Home::Manifest | Home::Replace | Home::Project)
    })
}

/// For each package that has no entry yet, the commonest version; of two, the higher.
pub fn elect(
    view: View,
    group: &Group,
    listed: &FxHashMap<PackageId, Option<VersionRange>>,
) -> BTreeMap<PackageId, VersionRange> {
    let mut ballots: Vec<(PackageId, VersionRange)> = group
        .shared
        .iter()
        .flat_map(|file| literal_items(file).map(|(id, range, _)| (id, range)))
        .collect();
    for project in group.members.iter().map(|member| view.project(*member)) {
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
    let pinning =
        view.projects().filter(|project| project.final_format() == Some(Format::PackageReference));
    let pinning = pinning.filter(|p| {
        p.settings.central.as_ref().is_some_and(|c| {
            c.pins_transitives
                && c.overrides_allowed
                && c.file.as_ref().is_some_and(|f| f.source.path == group.path)
        })
    });
    let pinning: Vec<Drafted> = pinning.filter(|project| !project.starts_resolving()).collect();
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
