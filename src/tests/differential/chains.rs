//! An abridged chain must restore as the whole one does. This needs no client.

use std::sync::Arc;

use fastrand::Rng;

use super::{client, generate, setting};
use crate::catalog::Catalog;
use crate::draft::View;
use crate::graph::{Dependency, Graph, Project, ProjectReference};
use crate::nuget::Assets;
use crate::project_id::ProjectId;
use crate::resolve::{Chains, Pick, ProblemKind, Request, Resolution};

const LENGTH: usize = 90;

/// Most projects repeat one of a few, and a few are odd in one way or another.
fn project(rng: &mut Rng, index: usize, ids: &[(String, Vec<&str>)], seed: u64) -> Project {
    let pattern = if rng.u32(..25) == 0 { rng.u64(..) } else { seed + rng.u64(..3) };
    let framework = if rng.u32(..60) == 0 { "net45" } else { "net472" };
    let name = match rng.u32(..400) {
        0 => ids[0].0.clone(),
        1..4 => "Twin".into(),
        _ => format!("App{index}"),
    };
    let mut project = generate::random_project(&mut Rng::with_seed(pattern), name, framework, ids);
    // Floating versions and private packages mostly end the abridging, so only some chains have them.
    if !seed.is_multiple_of(3) {
        let is_usual =
            |d: &Dependency| d.version().is_some_and(|own| !own.as_str().starts_with('0'));
        project.dependencies.retain(|d| is_usual(d) && !d.is_private());
    }
    let second = (rng.u32(..40) == 0).then(|| rng.usize(..=index)).filter(|other| *other < index);
    let cycle = (rng.u32(..1000) == 0).then(|| rng.usize(..LENGTH));
    for other in index.checked_sub(1).into_iter().chain(second).chain(cycle) {
        project.references.push(ProjectReference {
            project: Some(ProjectId::at(other)),
            assets: if rng.u32(..150) == 0 { Assets::COMPILE } else { Assets::all() },
            ..ProjectReference::new("".into())
        });
    }
    Project { id: ProjectId::at(index), package_id: project.name.parse().ok(), ..project }
}

/// All of a result but the order of its packages. After a conflict NuGet reports no downgrade.
fn summary(resolution: &Resolution) -> Vec<String> {
    let packages = resolution.packages.iter().map(|own| {
        format!("{} {:?} {:?} {} {:?}", own.id, own.version, own.assets, own.own, own.through)
    });
    let fails = resolution.problems.iter().any(|own| own.kind == ProblemKind::Conflict);
    let problems =
        resolution.problems.iter().filter(|own| !fails || own.kind != ProblemKind::Downgrade);
    let mut lines: Vec<_> = packages.chain(problems.map(|own| format!("{own:?}"))).collect();
    lines.sort();
    lines
}

#[test]
fn an_abridged_chain_restores_as_the_whole_one() {
    let (first, mut shortened, mut differing) = (setting("NUGET_FIRST_SEED", 0), 0, Vec::new());
    for seed in first..first + setting("NUGET_GRAPHS", 40) {
        let (rng, feed) = (&mut Rng::with_seed(seed), tempfile::tempdir().unwrap());
        let (scene, ids) = generate::packages(seed, rng);
        scene.packages.iter().for_each(|package| client::write_package(feed.path(), package));
        let projects = (0..LENGTH).map(|index| Arc::new(project(rng, index, &ids, seed)));
        let graph = Graph::new(projects.collect(), Vec::new());
        let (chains, catalog) = (Chains::of(View::of(&graph)), Catalog::of_folder(feed.path()));
        for root in graph.projects().map(|project| project.id) {
            shortened +=
                usize::from(chains.below(chains.view, root).is_some_and(|stops| stops.len() < 16));
            let request = Request { pick: Pick::Listed, ..Request::along(&chains, &catalog, root) };
            let [whole, abridged] =
                [Request { chains: None, ..request }, request].map(Request::resolve);
            let (expected, found) = (summary(&whole), summary(&abridged));
            if !whole.approximate && (found != expected || abridged.approximate) {
                let odd: Vec<_> = found
                    .iter()
                    .chain(&expected)
                    .filter(|line| found.contains(line) != expected.contains(line))
                    .collect();
                differing.push(format!("seed {seed}, {}: {odd:#?}", graph[root].name));
            }
        }
    }
    assert!(
        differing.is_empty(),
        "{} differ:\n{}",
        differing.len(),
        differing[..differing.len().min(6)].join("\n")
    );
    assert!(shortened > 0, "no chain was abridged");
}
