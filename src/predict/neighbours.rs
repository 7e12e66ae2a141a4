//! The projects below a project, and the files that each of them passes on without restore.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::output::Outputs;
use crate::catalog::{Catalog, stem};
use crate::change::FileChange;
use crate::draft::{Drafted, View};
use crate::graph::{Dependency, Project, ProjectReference};
use crate::nuget::{Assets, PackageId};
use crate::project_id::{PerProject, ProjectId};
use crate::text::Caseless;

/// What every project holds.
pub struct Holdings<'a> {
    /// The projects that build or check in an assembly, by its [`key`].
    holders: FxHashMap<Caseless<'a>, Vec<ProjectId>>,
    /// Whether a project, or one below it, adjusts a reference or a package.
    is_adjusted: PerProject<bool>,
    /// Whether a name may stand for more than one file in or below it.
    is_mixed: PerProject<bool>,
    pub outputs: Outputs<'a>,
}

/// Equal for the files that hold an assembly of one name.
pub fn key(file: &str) -> Caseless<'_> {
    Caseless(stem(file))
}

/// Whether its folder has a package's file that restore does not pass on.
fn keeps_files(project: Drafted, catalog: &Catalog) -> bool {
    let has_files = |d: &Dependency| {
        let Some((version, target)) = d.version().zip(project.targets.first()) else {
            return false;
        };
        match catalog.select(&d.id, version, target) {
            Some((_, selection)) => !selection.runtime.is_empty(),
            None => {
                catalog.sightings.get(&d.id, version, &target.framework).any(|own| !own.is_analyzer)
            }
        }
    };
    let mut private = project.final_dependencies().iter().filter(|d| {
        project.will_resolve() && d.is_private() && d.assets().contains(Assets::RUNTIME)
    });
    project.final_uses().any(|own| own.is_copied()) || private.any(has_files)
}

/// Whether a project adjusts none of its references and packages.
fn adjusts_nothing(project: Drafted) -> bool {
    project.references.iter().all(|own| own.is_copied && !own.has_aliases)
        && project.final_dependencies().iter().all(|d| d.aliases.is_none() && d.assets().is_all())
}

/// For each project, whether it may have other files than restore gives its neighbours.
fn differs(view: View, catalog: &Catalog) -> PerProject<bool> {
    let mut versions = FxHashMap::default();
    for dependency in view.projects().flat_map(Drafted::final_dependencies) {
        let only = versions.entry(&dependency.id).or_insert(dependency.version());
        only.take_if(|own| Some(*own) != dependency.version());
    }
    let each = view.par_projects().map(|project| {
        let is_odd = |d: &Dependency| {
            let content = || catalog.select(&d.id, d.version()?, project.targets.first()?);
            versions.get(&d.id).is_some_and(Option::is_none)
                || content().is_some_and(|(_, own)| {
                    own.compile != own.runtime
                        || own.kinds.contains(Assets::NATIVE)
                        || !own.unlisted.is_empty()
                })
        };
        let mut referenced = project.references.iter().filter_map(|own| own.project);
        referenced.any(|other| view.graph[other].targets != project.targets)
            || project.assemblies.iter().any(|own| own.is_copied)
            || keeps_files(project, catalog)
            || project.final_dependencies().iter().any(is_odd)
    });
    each.collect::<Vec<_>>().into()
}

impl<'a> Holdings<'a> {
    pub fn of(view: View<'a>, catalog: &'a Catalog) -> Self {
        Self::after(view, catalog, &[])
    }

    /// For a view of files that are not written yet.
    pub fn after(view: View<'a>, catalog: &'a Catalog, changes: &'a [FileChange]) -> Self {
        let mut holders: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for project in view.graph.projects() {
            let checked_in = project.assemblies.iter().filter(|own| own.is_copied);
            for name in
                checked_in.map(|own| key(&own.file)).chain([Caseless(project.assembly_name())])
            {
                holders.entry(name).or_default().push(project.id);
            }
        }
        let is_adjusted = view.graph.above(|own| !adjusts_nothing(view.project(own.id)), |_| true);
        let differs = differs(view, catalog);
        let is_mixed = view.graph.above(|own| is_adjusted[own.id] || differs[own.id], |_| true);
        Self { holders, is_adjusted, is_mixed, outputs: Outputs::new(view, catalog, changes) }
    }

    /// Whether only the model of its output folder can tell what a restore does to that.
    /// Elsewhere each name stands for one file, which is copied one way or the other.
    pub fn is_mixed(&self, project: ProjectId) -> bool {
        self.is_mixed[project]
    }

    /// Whether it makes no difference from which of the projects below this one a package comes.
    pub(super) fn is_plain(&self, project: ProjectId) -> bool {
        !self.is_adjusted[project]
    }

    /// Those who build or check in an assembly of this name.
    pub(super) fn holders(&self, key: Caseless<'a>) -> &[ProjectId] {
        self.holders.get(&key).map_or(&[], |own| own)
    }
}

/// The projects that one project references, however indirectly.
pub(super) struct Neighbours<'a> {
    pub all: FxHashSet<ProjectId>,
    /// Those whose output it takes along.
    pub copied: FxHashSet<ProjectId>,
    /// Those that it reaches through an aliased reference, and through no plain one.
    pub aliased: FxHashSet<ProjectId>,
    /// For each package, the declarations that pass it on.
    pub suppliers: FxHashMap<&'a PackageId, Vec<(ProjectId, &'a Dependency)>>,
}

impl<'a> Neighbours<'a> {
    pub fn of(view: View<'a>, root: ProjectId) -> Self {
        let below = |follows: &dyn Fn(&Project, &ProjectReference) -> bool| {
            view.graph.below([root], follows).split_off(1)
        };
        let all = below(&|_, _| true);
        let declined: Vec<_> = view.graph[root]
            .references
            .iter()
            .filter(|r| !r.is_copied)
            .map(|r| r.project)
            .collect();
        let copied =
            below(&|_, reference| reference.is_copied && !declined.contains(&reference.project));
        let mut suppliers: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for project in
            all.iter().map(|id| view.project(*id)).filter(|project| project.will_resolve())
        {
            for dependency in project.final_dependencies().iter().filter(|d| !d.is_private()) {
                suppliers.entry(&dependency.id).or_default().push((project.id, dependency));
            }
        }
        let (all, mut aliased) = (FxHashSet::from_iter(all), FxHashSet::default());
        if view.graph[root].references.iter().any(|reference| reference.has_aliases) {
            aliased.clone_from(&all);
            for id in below(&|from, r| from.id != root || !r.has_aliases) {
                aliased.remove(&id);
            }
        }
        Self { all, copied: copied.into_iter().collect(), aliased, suppliers }
    }
}
