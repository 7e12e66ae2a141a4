//! Shares the work on long chains of project references between the projects above them.
//!
//! In a chain each project has one reference. Most of its projects only repeat what a nearer one
//! declares, which changes no restore. So every few projects the rest of the chain is abridged to
//! those that add something, and each such list is made from the next one down.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::draft::View;
use crate::graph::Dependency;
use crate::nuget::{Assets, PackageId, VersionRange};
use crate::project_id::{PerProject, ProjectId};

/// How many steps of a long chain a message shows at each end.
pub const CHAIN_ENDS: usize = 3;

/// How many projects lie between two that have a list.
const STEP: usize = 16;

/// A list that is this long saves little, and those above it would take much memory.
const MAX_STOPS: usize = 2048;

/// A project of a chain, with those of its dependencies that no nearer stop has too.
#[derive(Clone)]
pub struct Stop<'a> {
    pub project: ProjectId,
    pub declared: Vec<&'a Dependency>,
}

/// The abridged chains of one view.
pub struct Chains<'a> {
    pub view: View<'a>,
    /// Each list ends with the project that ends the chain.
    below: FxHashMap<ProjectId, Vec<Stop<'a>>>,
    /// How many projects have each name.
    names: FxHashMap<&'a PackageId, usize>,
}

/// The only project that one references, if nothing is set on that reference.
fn next(view: View, id: ProjectId) -> Option<ProjectId> {
    let mut references = view.project(id).final_references();
    let (only, assets) = references.next().filter(|_| references.next().is_none())?;
    let is_plain =
        assets.is_all() && only.private == Assets::PRIVATE_BY_DEFAULT && only.only_for.is_none();
    only.project.filter(|_| is_plain)
}

impl<'a> Chains<'a> {
    pub fn of(view: View<'a>) -> Self {
        let mut chains = Self { view, below: FxHashMap::default(), names: FxHashMap::default() };
        let mut lengths: PerProject<Option<usize>> = view.projects().map(|_| None).collect();
        let mut heads = Vec::new();
        for id in view.graph.bottom_up() {
            // A cycle may lead back into a chain.
            let mut referenced = view.graph[id].references.iter().filter_map(|own| own.project);
            if referenced.any(|other| lengths[other].is_none()) {
                return chains;
            }
            let length = next(view, id).and_then(|next| lengths[next]).map_or(0, |rest| rest + 1);
            lengths[id] = Some(length);
            heads.extend((length > 0 && length.is_multiple_of(STEP)).then_some(id));
        }
        let named = view.graph.projects().filter(|_| !heads.is_empty());
        for name in named.filter_map(|project| project.package_id.as_ref()) {
            *chains.names.entry(name).or_default() += 1;
        }
        for head in heads {
            let stops = chains.abridge(head).filter(|stops| stops.len() <= MAX_STOPS);
            chains.below.extend(stops.map(|stops| (head, stops)));
        }
        chains
    }

    fn abridge(&self, head: ProjectId) -> Option<Vec<Stop<'a>>> {
        let view = self.view;
        let whole = |project| {
            let drafted = view.project(project);
            let declared = drafted.final_dependencies().iter().filter(|_| drafted.will_resolve());
            Stop { project, declared: declared.collect() }
        };
        let near = std::iter::successors(next(view, head), |id| next(view, *id)).take(STEP);
        let mut stops: Vec<Stop> = near.map(whole).collect();
        let last = stops.last()?.project;
        if next(view, last).is_some() {
            stops.extend_from_slice(self.below.get(&last)?);
        }

        let (mut declared, mut kinds) = (FxHashSet::default(), FxHashSet::default());
        let key = |d: &'a Dependency| {
            let key = (
                &d.id,
                d.range().map(VersionRange::as_str),
                d.assets().bits(),
                d.private.map(|own| own.bits()),
            );
            d.only_for.is_none().then_some(key)
        };
        let each = stops.iter_mut().map(|stop| {
            stop.declared.retain(|d| key(d).is_none_or(|key| !declared.contains(&key)));
            declared.extend(stop.declared.iter().copied().filter_map(key));
            let project = view.project(stop.project);
            // Restore ends at the first project whose frameworks do not suit it.
            let is_new_kind = kinds.insert((project.will_resolve(), &project.now.targets));
            let may_clash = project.package_id.as_ref().is_some_and(|name| self.names[name] > 1);
            is_new_kind || may_clash || !stop.declared.is_empty()
        });
        let adds: Vec<bool> = each.collect();
        // A message shows the first and the last steps of a path, and whether there are more.
        let is_shown = |place: usize| {
            let ahead =
                adds.get(place..place + CHAIN_ENDS).filter(|_| place + CHAIN_ENDS < adds.len());
            place <= 2 * CHAIN_ENDS + 1 || ahead.is_none_or(|ahead| ahead.contains(&true))
        };
        let kept = stops.into_iter().enumerate().filter(|(place, _)| is_shown(*place));
        Some(kept.map(|(_, stop)| stop).collect())
    }

    /// The stops below a project, if it has a list and `view` is the one that was abridged.
    pub fn below(&self, view: View, project: ProjectId) -> Option<&[Stop<'a>]> {
        self.below.get(&project).filter(|_| view.is(self.view)).map(Vec::as_slice)
    }

    /// Whether a project has this name. It is asked only if a chain was abridged.
    pub(super) fn names_a_project(&self, id: &PackageId) -> bool {
        self.names.contains_key(id)
    }
}
