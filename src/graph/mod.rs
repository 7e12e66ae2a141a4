//! The common form of a repository. Formats meet only here.

mod build;
mod dependency;
mod draft;
mod project;
mod uses;

pub use build::{BuildGroup, BuildModel};
pub use dependency::{Dependency, Home, Origin, Requirement};
pub use draft::{Draft, Installed};
pub use project::{
    CentralVersions, Kind, Locked, Project, ProjectReference, RestoreSettings, Traits,
};
pub use uses::{AssemblySettings, PackageUse, Role};

use crate::finding::Finding;

/// Every project that was found, and the references between them.
#[derive(Default)]
pub struct Graph {
    pub projects: Vec<Project>,
    /// Findings that belong to no project.
    pub findings: Vec<Finding>,
}

impl Graph {
    /// Project indexes, each after the projects that it references. Cycles are cut anywhere.
    pub fn bottom_up(&self) -> Vec<usize> {
        post_order(self.projects.len(), |index, nth| {
            Some(self.projects[index].references.get(nth)?.project)
        })
    }

    /// For each project, whether it or one that it references, however indirectly, is `marked`.
    pub fn reaching(&self, marked: impl Fn(&Project) -> bool) -> Vec<bool> {
        let mut reaches: Vec<bool> = self.projects.iter().map(marked).collect();
        for index in self.bottom_up() {
            let references = self.projects[index].references.iter().filter(|r| !r.private.is_all());
            let through =
                references.filter_map(|reference| reference.project).any(|other| reaches[other]);
            reaches[index] |= through;
        }
        reaches
    }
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
