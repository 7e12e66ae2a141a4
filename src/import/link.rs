//! Ties projects that were read one by one into a graph.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::graph::Project;
use crate::project_id::ProjectId;
use crate::workspace::{Workspace, paths};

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
    pub fn link(&self, workspace: &Workspace, project: &mut Project) -> Vec<PathBuf> {
        let unlinked = project.references.iter_mut().filter_map(|reference| {
            let find = |path: &Path| self.0.get(&paths::key(path)).copied();
            // A linked folder gives a project a second name.
            reference.project =
                find(&reference.path).or_else(|| find(&workspace.real(&reference.path)?));
            reference.project.is_none().then(|| reference.path.clone())
        });
        unlinked.collect()
    }
}
