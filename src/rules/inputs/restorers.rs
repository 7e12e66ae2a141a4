//! Who restores each version of a package to the packages folder, before the run.

use rustc_hash::FxHashSet;

use crate::graph::{Graph, PackageUse};
use crate::msbuild::PathForm;
use crate::nuget::{PackageId, Version};
use crate::text::xml::Element;
use crate::workspace::{Disk, paths};

/// The packages that some packages.config lists.
pub struct Restorers {
    by_projects: FxHashSet<(PackageId, Version)>,
    /// `.nuget/packages.config` goes on restoring these.
    by_solutions: FxHashSet<(PackageId, Version)>,
}

impl Restorers {
    pub fn of(disk: &Disk, graph: &Graph) -> Self {
        let flat = graph.projects().filter(|project| project.is_flat());
        let listed = flat.flat_map(|project| &project.dependencies).filter(|d| d.is_written());
        let listed: FxHashSet<_> = listed.filter_map(|d| Some((&d.id, d.version()?))).collect();
        let by_projects = listed.into_iter().map(|(id, version)| (id.clone(), version.clone()));
        let manifests =
            graph.unused_manifests().iter().filter(|path| paths::is_solution_manifest(path));
        let mut by_solutions = FxHashSet::default();
        for document in manifests.filter_map(|path| disk.xml(path).ok()) {
            let entry = |entry: Element| {
                Some((entry.value("id")?.parse().ok()?, entry.value("version")?.parse().ok()?))
            };
            by_solutions.extend(document.root().children().filter_map(entry));
        }
        Self { by_projects: by_projects.collect(), by_solutions }
    }

    fn key(found: &PackageUse) -> Option<(PackageId, Version)> {
        Some((found.id.clone(), found.version.clone().filter(|_| found.form == PathForm::Folder)?))
    }

    /// Whether a project lists the package that a path leads to.
    pub fn is_lent(&self, found: &PackageUse) -> bool {
        Self::key(found).is_some_and(|key| self.by_projects.contains(&key))
    }

    /// Whether a path goes on leading to its package, whatever the projects do.
    pub fn is_lasting(&self, found: &PackageUse) -> bool {
        Self::key(found).is_some_and(|key| self.by_solutions.contains(&key))
    }
}
