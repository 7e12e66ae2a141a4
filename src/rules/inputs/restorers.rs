//! Who restores each version of a package to the packages folder, before the run.

use rustc_hash::FxHashSet;

use super::Context;
use crate::graph::PackageUse;
use crate::msbuild::PathForm;
use crate::nuget::{PackageId, Version};
use crate::text::xml::Element;
use crate::workspace::paths;

/// The packages that some packages.config lists.
pub struct Restorers {
    by_projects: FxHashSet<(PackageId, Version)>,
    /// `.nuget/packages.config` goes on restoring these.
    by_solutions: FxHashSet<(PackageId, Version)>,
}

impl Restorers {
    pub fn of(context: &Context) -> Self {
        let listed = context
            .graph
            .projects()
            .filter(|project| project.is_flat())
            .flat_map(|project| &project.dependencies);
        let by_projects = listed
            .filter(|d| d.is_written())
            .filter_map(|d| Some((d.id.clone(), d.version()?.clone())));
        let manifests = context
            .graph
            .unused_manifests()
            .iter()
            .filter(|path| paths::name(paths::folder(path)).eq_ignore_ascii_case(".nuget"));
        let mut by_solutions = FxHashSet::default();
        for document in manifests.filter_map(|path| context.workspace.disk.xml(path).ok()) {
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
