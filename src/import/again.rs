//! Imports the files that a run is about to write.

use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;

use super::link::Index;
use super::{excerpt, project};
use crate::change::FileChange;
use crate::graph::{CentralVersions, Graph, Kind, Project};
use crate::text::Source;
use crate::text::xml::Document;
use crate::workspace::{Workspace, paths};

/// The graph as it will be once `changes` are written. Each project keeps its id. A changed one
/// holds enough of its text to predict its build, which for most is none.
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
        let change = after.disk.change(path);
        let document = match change.and_then(|change| excerpt::of(old, change)?.new_bytes()) {
            Some(bytes) => Source::decode(path, bytes)
                .and_then(|source| Document::parse(source.into()))
                .map(Arc::new),
            None => after.disk.xml(path),
        };
        let (mut new, _) = project::import(&after, path, document);
        (new.id, new.package_id) = (old.id, new.name.parse().ok());
        // MSBuild will know the framework that we could only take from the old manifest.
        if new.targets.is_empty() {
            new.targets.clone_from(&old.targets);
        }
        index.link(&mut new);
        excerpt::release(&mut new);
        Some(new)
    };
    let projects =
        before.par_projects().map(|old| read(old).map_or_else(|| old.clone(), Arc::new)).collect();
    Graph::new(projects, Vec::new())
}

/// A project that [`again`] has read, with all of its text. `after` is the workspace as it will be.
pub fn whole(after: &Workspace, short: &Project) -> Project {
    let (mut whole, _) = project::import(after, &short.path, after.disk.xml(&short.path));
    (whole.id, whole.package_id) = (short.id, short.package_id.clone());
    whole.targets.clone_from(&short.targets);
    for (reference, linked) in whole.references.iter_mut().zip(&short.references) {
        reference.project = linked.project;
    }
    whole
}
