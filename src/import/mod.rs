//! Reads projects into the graph. There is one importer for each format, and none knows the target.

mod comments;
mod dnx;
mod manifests;
mod package_reference;
mod packages_config;
mod platform;
mod project;
mod project_json;
mod settings;
mod uses;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::graph::{Graph, Project, Requirement};
use crate::nuget::{PackageId, VersionRange};
use crate::progress::Progress;
use crate::workspace::{Workspace, paths};

/// Imports every project that was found, and those that they reference.
pub fn import(workspace: &Workspace, progress: &dyn Progress) -> Graph {
    let siblings = dnx::Siblings::new(workspace);
    let read = |path: &PathBuf| {
        progress.step();
        let mut project = match dnx::manifest_of(workspace, path) {
            Some(manifest) => dnx::import(workspace, &siblings, path, &manifest)?,
            None => project::import(workspace, path),
        };
        project.id = project.name.parse().ok();
        project.selected = workspace.scope.selects(path, project.manifest.as_deref());
        project.obstacle =
            project.obstacle.take().or_else(|| placement_obstacle(workspace, &project));
        Some(project)
    };
    let lone = workspace
        .inventory
        .manifests
        .iter()
        .filter(|manifest| dnx::stands_alone(workspace, manifest));
    let mut pending: Vec<PathBuf> =
        workspace.inventory.projects.iter().chain(lone).cloned().collect();
    progress.stage("Reading projects", pending.len());
    let mut graph = Graph { findings: workspace.inventory.findings.clone(), ..Graph::default() };
    let mut tried: BTreeSet<PathBuf> = BTreeSet::new();
    while !pending.is_empty() {
        graph.projects.par_extend(pending.par_iter().filter_map(read));
        tried.extend(pending);
        let missing = link(&mut graph.projects);
        let found = missing.iter().filter_map(|path| workspace.disk.find(path));
        let is_project = |path: &PathBuf| {
            paths::FileKind::of(paths::name(path)) == Some(paths::FileKind::Project)
        };
        pending = found.filter(is_project).filter(|path| !tried.contains(path)).collect();
        pending.dedup();
    }
    manifests::report_unused(workspace, &mut graph);
    share_values(&mut graph.projects);
    graph
}

/// Makes equal ids and ranges one object, which the resolver then compares by address.
fn share_values(projects: &mut [Project]) {
    let mut known: FxHashMap<PackageId, Vec<(PackageId, VersionRange)>> = FxHashMap::default();
    for dependency in projects.iter_mut().flat_map(|project| &mut project.dependencies) {
        let Requirement::Range(range) = &mut dependency.requirement else { continue };
        let spellings = known.entry(dependency.id.clone()).or_default();
        if let Some((id, _)) =
            spellings.iter().find(|(id, _)| id.as_str() == dependency.id.as_str())
        {
            dependency.id = id.clone();
        }
        match spellings.iter().find(|(_, own)| own.as_str() == range.as_str()) {
            Some((_, own)) => *range = own.clone(),
            None => spellings.push((dependency.id.clone(), range.clone())),
        }
    }
}

/// Points references at their projects, and returns the paths of those that are not loaded.
fn link(projects: &mut [Project]) -> BTreeSet<PathBuf> {
    let future = |project: &Project| project.build.as_ref().map(|build| paths::key(&build.path));
    let mut index: FxHashMap<String, usize> =
        projects.iter().enumerate().filter_map(|(i, p)| Some((future(p)?, i))).collect();
    index.extend(projects.iter().enumerate().map(|(i, project)| (paths::key(&project.path), i)));
    let references = projects.par_iter_mut().flat_map_iter(|project| &mut project.references);
    let unlinked = references.filter_map(|reference| {
        reference.project = index.get(&paths::key(&reference.path)).copied();
        reference.project.is_none().then(|| reference.path.clone())
    });
    unlinked.collect()
}

/// We write only plain files inside the root.
fn placement_obstacle(workspace: &Workspace, project: &Project) -> Option<String> {
    let mut files = std::iter::once(project.path.as_path()).chain(project.manifest.as_deref());
    let file: &Path = files.find(|file| !workspace.scope.holds(&workspace.disk, file))?;
    Some(match file.starts_with(workspace.root()) {
        true => format!("{} is reached through a symbolic link", workspace.show(file)),
        false => "it lies outside the root; run from a folder that holds it".into(),
    })
}
