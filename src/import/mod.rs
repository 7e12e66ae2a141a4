//! Reads projects into the graph. There is one importer for each format, and none knows the target.

mod again;
mod comments;
mod dead_references;
mod dnx;
mod leftovers;
mod link;
mod linked;
mod manifests;
mod package_reference;
mod packages_config;
mod platform;
mod project;
mod project_json;
mod project_leftovers;
mod settings;
mod uses;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use again::again;
pub use leftovers::guessed_encoding;
use link::Index;
use rayon::prelude::*;

use crate::finding::Finding;
use crate::graph::{Graph, Project};
use crate::progress::Progress;
use crate::project_id::ProjectId;
use crate::workspace::{Workspace, paths};

/// Imports every project that was found, and those that they reference. A project's findings are
/// what there is to say if it is converted.
pub fn import(workspace: &Workspace, progress: &dyn Progress) -> (Graph, Vec<Finding>) {
    let siblings = dnx::Siblings::new(workspace);
    let read = |path: &PathBuf| {
        progress.step();
        let (project, mut findings) = match dnx::manifest_of(workspace, path) {
            Some(manifest) => dnx::import(workspace, &siblings, path, &manifest)?,
            None => project::import(workspace, path, workspace.disk.xml(path)),
        };
        findings.extend(project_leftovers::check(&workspace.disk, &project));
        Some((project, findings))
    };
    let lone = workspace
        .inventory
        .manifests
        .iter()
        .filter(|manifest| dnx::stands_alone(workspace, manifest));
    let mut pending: Vec<PathBuf> =
        workspace.inventory.projects.iter().chain(lone).cloned().collect();
    progress.stage("Reading projects", pending.len());
    let (mut projects, mut findings) = (Vec::new(), workspace.inventory.findings.clone());
    let mut tried: BTreeSet<PathBuf> = BTreeSet::new();
    let (mut index, mut rounds) = (Index::of(projects.iter()), 0);
    while !pending.is_empty() {
        let (batch, first) =
            (pending.par_iter().filter_map(read).collect::<Vec<_>>(), projects.len());
        let each: Vec<&Project> = batch.iter().map(|(project, _)| project).collect();
        let only_linked = linked::manifests(&workspace.disk, &each);
        for (project, own) in batch.into_iter().filter(|(own, _)| !only_linked.contains(&own.path))
        {
            let id = add(&mut projects, project);
            findings.extend(own.into_iter().map(|finding| finding.of(id)));
        }
        tried.extend(pending);
        let new = &mut projects[first..];
        new.iter().for_each(|project| index.add(project));
        let missing: BTreeSet<PathBuf> =
            new.par_iter_mut().flat_map_iter(|project| index.link(workspace, project)).collect();
        let found = missing.iter().filter_map(|path| workspace.disk.find(path));
        let is_project = |path: &PathBuf| {
            paths::FileKind::of(paths::name(path)) == Some(paths::FileKind::Project)
        };
        pending = found.filter(is_project).filter(|path| !tried.contains(path)).collect();
        pending.dedup();
        rounds += 1;
    }
    if rounds > 1 {
        projects.par_iter_mut().for_each(|project| drop(index.link(workspace, project)));
    }
    let (sites, unused) = manifests::unused(workspace, &projects);
    findings.extend(unused.iter().filter_map(|path| undecodable(workspace, path)));
    dead_references::demote(&workspace.disk, &mut projects, &unused);
    for site in sites {
        add(&mut projects, site);
    }
    (Graph::new(projects.par_drain(..).map(Arc::new).collect(), unused), findings)
}

/// A project.json that stands alone and cannot even be decoded may be a project.
fn undecodable(workspace: &Workspace, manifest: &Path) -> Option<Finding> {
    let matters = dnx::stands_alone(workspace, manifest) && workspace.scope.selects(manifest, None);
    matters.then(|| workspace.disk.read(manifest))?.err().map(Finding::unreadable)
}

fn add(projects: &mut Vec<Project>, project: Project) -> ProjectId {
    let id = ProjectId::at(projects.len());
    projects.push(Project { id, package_id: project.restore_name().parse().ok(), ..project });
    id
}
