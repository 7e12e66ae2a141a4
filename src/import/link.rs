//! Ties projects that were read one by one into a graph.

use std::path::PathBuf;

use rustc_hash::FxHashMap;

use crate::graph::{Project, Requirement};
use crate::nuget::{Framework, PackageId, Target, VersionRange};
use crate::project_id::ProjectId;
use crate::workspace::paths;

/// Projects by the [`paths::key`] of their file, and of the file that a conversion gives them.
pub struct Index(FxHashMap<String, ProjectId>);

impl Index {
    pub fn of<'a>(projects: impl Iterator<Item = &'a Project>) -> Self {
        let mut index = Self(FxHashMap::default());
        projects.for_each(|project| index.add(project));
        index
    }

    pub fn add(&mut self, project: &Project) {
        self.0.insert(paths::key(&project.path), project.id);
        if let Some(build) = &project.build {
            self.0.entry(paths::key(&build.path)).or_insert(project.id);
        }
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

/// Makes equal ids, ranges and frameworks one object, which the resolver then compares by address.
pub fn share_values<'a>(projects: impl Iterator<Item = &'a mut Project>) {
    let mut known: FxHashMap<String, (PackageId, FxHashMap<String, VersionRange>)> =
        FxHashMap::default();
    let mut frameworks: FxHashMap<String, Framework> = FxHashMap::default();
    let each = projects.flat_map(|Project { targets, dependencies, .. }| {
        for Target { framework, .. } in targets {
            let known =
                frameworks.entry(framework.to_string()).or_insert_with(|| framework.clone());
            if known == framework {
                *framework = known.clone();
            }
        }
        dependencies
    });
    for dependency in each {
        let Requirement::Range(range) = &mut dependency.requirement else { continue };
        let Some((id, ranges)) = known.get_mut(dependency.id.as_str()) else {
            let ranges = FxHashMap::from_iter([(range.as_str().to_owned(), range.clone())]);
            known.insert(dependency.id.as_str().to_owned(), (dependency.id.clone(), ranges));
            continue;
        };
        dependency.id = id.clone();
        match ranges.get(range.as_str()) {
            Some(own) => *range = own.clone(),
            None => drop(ranges.insert(range.as_str().to_owned(), range.clone())),
        }
    }
}
