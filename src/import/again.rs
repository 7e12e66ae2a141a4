//! Imports the files that a run is about to write.

use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;

use super::link::Index;
use super::{dead_references, project};
use crate::change::FileChange;
use crate::graph::{CentralVersions, Graph, Kind, Project};

use crate::workspace::{Workspace, paths};

/// The graph as it will be once `changes` are written. Each project keeps its id.
pub fn again(workspace: &Workspace, before: &Graph, changes: &[FileChange]) -> Graph {
    let after = workspace.after(changes);
    let is_changed = |path: &Path| after.disk.change(path).is_some();
    let central: Vec<&Path> = changes
        .iter()
        .map(FileChange::path)
        .filter(|path| paths::name(path).eq_ignore_ascii_case(CentralVersions::FILE_NAME))
        .map(paths::folder)
        .collect();
    let index = Index::of(before.projects());
    let read = |old: &Project| {
        let path = old.build.as_ref().map_or(&old.path, |build| &build.path);
        let reads_change = || {
            old.imports.iter().any(|file| is_changed(&file.source.path))
                || old.manifest.as_deref().is_some_and(is_changed)
                || central.iter().any(|folder| old.path.starts_with(folder))
        };
        if !is_changed(path)
            && (old.document.is_none() || old.kind == Kind::Foreign || !reads_change())
        {
            return None;
        }
        let (mut new, _) = project::import(&after, path, after.disk.xml(path));
        (new.id, new.package_id) = (old.id, new.restore_name().parse().ok());
        // MSBuild will know the framework that we could only take from the old manifest.
        if new.targets.is_empty() {
            new.targets.clone_from(&old.targets);
        }
        index.link(workspace, &mut new);
        dead_references::carry_over(old, &mut new);
        Some(new)
    };
    let projects =
        before.par_projects().map(|old| read(old).map_or_else(|| old.clone(), Arc::new)).collect();
    Graph::new(projects, Vec::new())
}
