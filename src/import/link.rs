//! Ties projects that were read one by one into a graph.

use std::path::PathBuf;

use rustc_hash::FxHashMap;

use crate::graph::{Project, Requirement};
use crate::nuget::{PackageId, VersionRange};
use crate::project_id::ProjectId;
use crate::workspace::paths;

/// Projects by the [`paths::key`] of their file, and of the file that a conversion gives them.
pub struct Index(FxHashMap<String, ProjectId>);

impl Index {
    pub fn of<'a>(projects: impl Iterator<Item = &'a Project>) -> Self {
        let mut index = FxHashMap::default();
        for project in projects {
            index.insert(paths::key(&project.path), project.id);
            if let Some(build) = &project.build {
                index.entry(paths::key(&build.path)).or_insert(project.id);
            }
        }
        Self(index)
    }

    /// Points a project's references at their projects, and returns the paths that lead to none.
    pub fn link(&self, project: &mut Project) -> Vec<PathBuf> {
        let unlinked = project.references.iter_mut().filter_map(|reference| {
            reference.project = self.0.get(&paths::key(&reference.path)).copied();
            reference.project.is_none().then(|| reference.path.clone())
        });
        unlinked.collect()
    }
}

/// Makes equal ids and ranges one object, which the resolver then compares by address.
pub fn share_values<'a>(projects: impl Iterator<Item = &'a mut Project>) {
    let mut known: FxHashMap<PackageId, Vec<(PackageId, VersionRange)>> = FxHashMap::default();
    for dependency in projects.flat_map(|project| &mut project.dependencies) {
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
