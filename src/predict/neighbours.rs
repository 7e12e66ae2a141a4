//! The projects below a project, and the files that each of them passes on without restore.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::output::Outputs;
use crate::catalog::{Catalog, stem};
use crate::change::FileChange;
use crate::draft::{Drafted, View};
use crate::graph::{Dependency, Project, ProjectReference};
use crate::nuget::{Assets, PackageId, file_name};
use crate::project_id::{PerProject, ProjectId};
use crate::text::Caseless;

/// An assembly that a consumer finds in a project's output folder, and that no package brings along.
pub struct Held<'a> {
    pub project: ProjectId,
    /// Its name, as by [`key`].
    pub key: Caseless<'a>,
    pub is_packaged: bool,
}

/// What every project holds.
pub struct Holdings<'a> {
    by_project: PerProject<Vec<Held<'a>>>,
    by_key: FxHashMap<Caseless<'a>, Vec<(ProjectId, usize)>>,
    /// Whether a project, or one below it, adjusts something or holds more than its own assembly.
    is_special: PerProject<bool>,
    /// Whether it is special, or a name may stand for more than one file in or below it.
    is_mixed: PerProject<bool>,
    pub outputs: Outputs<'a>,
}

/// Equal for the files that hold an assembly of one name.
pub fn key(file: &str) -> Caseless<'_> {
    Caseless(stem(file))
}

fn held<'a>(project: Drafted<'a>, catalog: &'a Catalog) -> Vec<Held<'a>> {
    let held = |key, is_packaged| Held { project: project.id, key, is_packaged };
    let from = |path: &'a str| held(key(file_name(path)), true);
    let own = project.now.assembly_name();
    let mut all = vec![held(Caseless(own), false)];
    all.extend(
        project
            .now
            .assemblies
            .iter()
            .filter(|own| own.is_copied)
            .map(|own| held(key(&own.file), false)),
    );
    let declared = project.final_dependencies();
    all.extend(project.final_uses().filter(|own| own.is_copied()).map(|own| from(&own.inner)));
    let private = declared.iter().filter(|d| {
        project.will_resolve() && d.is_private() && d.assets().contains(Assets::RUNTIME)
    });
    for (id, version, target) in
        private.filter_map(|d| Some((&d.id, d.version()?, project.now.targets.first()?)))
    {
        let paths: Vec<&String> = match catalog.select(id, version, target) {
            Some((_, selection)) => selection.runtime.iter().collect(),
            None => catalog
                .sightings
                .get(id, version, &target.framework)
                .filter(|seen| !seen.is_analyzer)
                .map(|seen| &seen.path)
                .collect(),
        };
        all.extend(paths.into_iter().map(|path| from(path)));
    }
    all
}

/// Whether a project adjusts none of its references and packages.
fn adjusts_nothing(project: Drafted) -> bool {
    project.references.iter().all(|own| own.is_copied && !own.has_aliases)
        && project.final_dependencies().iter().all(|d| d.aliases.is_none() && d.assets().is_all())
}

/// For each project, whether it may build with other files of a package than its neighbours do.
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
        let each: Vec<_> = view.par_projects().map(|project| held(project, catalog)).collect();
        let by_project: PerProject<Vec<Held>> = each.into_iter().collect();
        let mut by_key: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (place, held) in by_project.iter().flat_map(|all| all.iter().enumerate()) {
            by_key.entry(held.key).or_default().push((held.project, place));
        }
        let is_special = view.graph.above(
            |project| {
                by_project[project.id].len() > 1 || !adjusts_nothing(view.project(project.id))
            },
            |_| true,
        );
        let differs = differs(view, catalog);
        let is_mixed = view.graph.above(|own| is_special[own.id] || differs[own.id], |_| true);
        let outputs = Outputs::new(view, catalog, changes);
        Self { by_project, by_key, is_special, is_mixed, outputs }
    }

    /// Whether only the model of its output folder can tell what a restore does to that.
    /// Elsewhere each name stands for one file, which is copied one way or the other.
    pub fn is_mixed(&self, project: ProjectId) -> bool {
        self.is_mixed[project]
    }

    /// Whether it makes no difference from which of the projects below this one a package comes.
    pub(super) fn is_plain(&self, project: ProjectId) -> bool {
        !self.is_special[project]
    }

    /// Those who hold an assembly of this name.
    pub(super) fn named<'s>(&'s self, key: Caseless<'s>) -> impl Iterator<Item = &'s Held<'s>> {
        let by_key: &FxHashMap<Caseless, _> = &self.by_key;
        by_key
            .get(&key)
            .into_iter()
            .flatten()
            .map(|(project, place)| &self.by_project[*project][*place])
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
