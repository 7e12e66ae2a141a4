//! What a repository's files say, in one model for all formats. Formats meet only here.

mod central;
mod dependency;
mod new_project;
mod project;
mod uses;

use std::path::PathBuf;
use std::sync::Arc;

pub use central::{CentralVersions, literal_range};
pub use dependency::{Dependency, Home, Origin, Privacy, Requirement};
pub use new_project::{BuildGroup, BuildModel};
pub use project::{Kind, Project, ProjectReference, RestoreSettings, Traits};
use rayon::prelude::*;
pub use uses::{AssemblyReference, AssemblySettings, PackageUse, Role};

use crate::finding::Finding;
use crate::project_id::{PerProject, ProjectId};

/// Every project that was found, and the references between them. Nothing can change it.
pub struct Graph {
    /// Shared, so that a second import need not repeat the projects that stay as they are.
    projects: Vec<Arc<Project>>,
    unused_manifests: Vec<PathBuf>,
}

impl std::ops::Index<ProjectId> for Graph {
    type Output = Project;

    fn index(&self, id: ProjectId) -> &Project {
        &self.projects[id.place()]
    }
}

impl Graph {
    /// Each project must stand at the place that its id names.
    pub fn new(projects: Vec<Arc<Project>>, unused_manifests: Vec<PathBuf>) -> Self {
        Self { projects, unused_manifests }
    }

    pub fn projects(&self) -> impl DoubleEndedIterator<Item = &Project> + ExactSizeIterator {
        self.projects.iter().map(Arc::as_ref)
    }

    pub fn par_projects(&self) -> impl IndexedParallelIterator<Item = &Arc<Project>> {
        self.projects.par_iter()
    }

    /// The manifests that are no project's.
    pub fn unused_manifests(&self) -> &[PathBuf] {
        &self.unused_manifests
    }

    /// Every project, each after the projects that it references. Cycles are cut anywhere.
    pub fn bottom_up(&self) -> Vec<ProjectId> {
        let order = post_order(self.projects.len(), |place, nth| {
            Some(self.projects[place].references.get(nth)?.project.map(ProjectId::place))
        });
        order.into_iter().map(ProjectId::at).collect()
    }

    /// For each project, whether it or one that it references, however indirectly, is `marked`.
    pub fn reaching(&self, marked: impl Fn(&Project) -> bool) -> PerProject<bool> {
        let mut reaches: PerProject<bool> = self.projects().map(marked).collect();
        for id in self.bottom_up() {
            let references = self[id].references.iter().filter(|r| !r.private.is_all());
            let through =
                references.filter_map(|reference| reference.project).any(|other| reaches[other]);
            reaches[id] |= through;
        }
        reaches
    }
}

/// The findings that belong to no project, and those of each project.
pub fn by_owner<'a>(
    graph: &Graph,
    findings: impl IntoIterator<Item = &'a Finding>,
) -> (Vec<Finding>, PerProject<Vec<Finding>>) {
    let mut owned: PerProject<Vec<Finding>> = graph.projects().map(|_| Vec::new()).collect();
    let mut general = Vec::new();
    for finding in findings {
        finding.project.map_or(&mut general, |id| &mut owned[id]).push(finding.clone());
    }
    (general, owned)
}

/// Orders `0..count` children first, without recursion. `child(node, n)` is absent after the last
/// child, and `Some(None)` for an edge that leads nowhere.
pub fn post_order(
    count: usize,
    child: impl Fn(usize, usize) -> Option<Option<usize>>,
) -> Vec<usize> {
    let (mut order, mut seen) = (Vec::with_capacity(count), vec![false; count]);
    for start in 0..count {
        let mut stack =
            if std::mem::replace(&mut seen[start], true) { continue } else { vec![(start, 0)] };
        while let Some((node, next)) = stack.pop() {
            let Some(edge) = child(node, next) else {
                order.push(node);
                continue;
            };
            stack.push((node, next + 1));
            stack.extend(
                edge.filter(|to| !std::mem::replace(&mut seen[*to], true)).map(|to| (to, 0)),
            );
        }
    }
    order
}
