//! NuGet's dependency resolution, across project references.
//!
//! NuGet unfolds the graph into a tree, which grows exponentially on diamonds. We load each
//! library once (`libraries`), unfold only where a name's versions differ (`unfold`), and then
//! apply NuGet's rules to the result (`choose`, `settled`, `complaints`). These are the rules up to
//! NuGet 6.11, and `doubts` says where later releases may differ.

mod central;
mod choose;
mod complaints;
mod doubts;
mod libraries;
mod settled;
mod silence;
mod tracking;
mod unfold;

pub use central::{Fault, central_faults};
use rustc_hash::FxHashSet;

use crate::catalog::{Catalog, Offer};
use crate::draft::View;
use crate::graph::Dependency;
use crate::nuget::{Assets, Package, PackageId, Selection, Version};
use crate::project_id::ProjectId;

/// Which version a range stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pick {
    /// Its lower bound, which public feeds always have. An open range has an unknown version.
    Declared,
    /// The same, but the lock file and the known versions settle the rest.
    Known,
    /// The catalog is the whole feed.
    #[cfg(test)]
    Listed,
}

/// A restore to predict.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub view: View<'a>,
    pub catalog: &'a Catalog,
    pub root: ProjectId,
    /// The index of one of the root's targets.
    pub target: usize,
    /// What the root declares, if not what the graph says.
    pub declared: Option<&'a [Dependency]>,
    /// Whether to leave the root's project references out.
    pub alone: bool,
    pub pick: Pick,
}

/// A package in a restore's result.
#[derive(Debug, Clone, Copy)]
pub struct Resolved<'a> {
    pub id: &'a PackageId,
    /// Absent if only a feed could tell.
    pub version: Option<&'a Version>,
    /// Both are absent if the catalog does not have it.
    pub offer: Option<&'a Offer>,
    pub content: Option<(&'a Package, &'a Selection)>,
    pub assets: Assets,
    /// Whether the root's own packages lead to it, and not only its project references.
    pub own: bool,
    /// The package that brings it in, unless a project declares it.
    pub through: Option<&'a PackageId>,
}

/// What a restore complains about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ProblemKind {
    Conflict,
    Cycle,
    Deadlock,
    NameClash,
    IncompatibleProject,
    IncompatiblePackage,
    Downgrade,
    UpperBound,
}

impl ProblemKind {
    /// Whether the resolver itself gives up, and so reports nothing else.
    pub fn is_dispute(self) -> bool {
        matches!(self, Self::Conflict | Self::Cycle | Self::Deadlock)
    }

    /// NuGet's own code, where it has just one.
    pub fn nuget_code(self) -> Option<&'static str> {
        Some(match self {
            Self::NameClash => return None,
            Self::Conflict => "NU1107",
            Self::Cycle => "NU1108",
            Self::Deadlock => "NU1106",
            Self::IncompatibleProject => "NU1201",
            Self::IncompatiblePackage => "NU1202",
            Self::Downgrade => "NU1605",
            Self::UpperBound => "NU1608",
        })
    }
}

/// One complaint of a restore.
#[derive(Debug, Clone)]
pub struct Problem {
    pub kind: ProblemKind,
    /// The package's id or the project's name.
    pub subject: String,
    pub package: Option<PackageId>,
    /// The way from the root to the requirement that is not met, without the root.
    pub chain: String,
    /// The version that the restore takes.
    pub chosen: Option<Version>,
    /// For a downgrade: the version that is asked for.
    pub wanted: Option<Version>,
    /// The project whose declaration decides the chosen version.
    pub decided_by: Option<ProjectId>,
    pub made_by: Resolvers,
}

/// Which of NuGet's two resolvers make a complaint. The later one came with NuGet 6.12.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Resolvers {
    Both,
    /// The later one may make it too.
    Earlier,
    /// Only the later one, and perhaps not even that.
    Later,
}

/// A package for which NuGet 6.12 and later may choose otherwise.
#[derive(Debug, Clone)]
pub struct Doubt<'a> {
    pub id: &'a PackageId,
    /// The versions that something asks for, the lowest first. It gets one of them, or is left out.
    pub versions: Vec<&'a Version>,
    /// False if it is in doubt only because a package that brings it in is.
    pub is_cause: bool,
}

impl Doubt<'_> {
    /// Whether the resolvers may take different versions of it, and a direct reference ends that.
    pub fn is_choice(&self) -> bool {
        self.is_cause && self.versions.len() > 1
    }
}

/// What a restore gives.
#[derive(Debug, Default)]
pub struct Resolution<'a> {
    pub packages: Vec<Resolved<'a>>,
    pub problems: Vec<Problem>,
    /// The downgrades that transitive pinning causes. These are the error NU1109.
    pub pinned_too_low: Vec<Problem>,
    pub doubts: Vec<Doubt<'a>>,
    /// True if the graph was too tangled to unfold in full.
    pub approximate: bool,
}

impl<'a> Request<'a> {
    /// The restore of a project's first target.
    pub fn new(view: View<'a>, catalog: &'a Catalog, root: ProjectId) -> Self {
        Self { view, catalog, root, target: 0, declared: None, alone: false, pick: Pick::Declared }
    }

    /// Nothing resolves for a project whose framework is unknown.
    pub fn resolve(self) -> Resolution<'a> {
        let Some(target) = self.view.graph[self.root].targets.get(self.target) else {
            return Resolution::default();
        };
        let central = self.view.graph[self.root].settings.central.as_ref();
        let entries =
            central.iter().filter(|c| c.pins_transitives).flat_map(|c| c.entries_for(self.target));
        // Of two entries, the first wins.
        let mut seen = FxHashSet::default();
        let pins: Vec<_> = entries
            .filter(|entry| seen.insert(&entry.id))
            .filter_map(|entry| Some((&entry.id, entry.range.as_ref()?)))
            .collect();
        let mut pinned = Vec::new();
        loop {
            let libraries = libraries::Libraries::load(self, target, &pinned);
            let tracking = tracking::Tracking::new(&libraries);
            let tree = unfold::Tree::unfold(&libraries, &tracking);
            let choice = choose::choose(&libraries, &tree);
            let settled = settled::Settled::new(&libraries, &tree, &choice);
            let assets = settled.assets();
            let (problems, doubts) = complaints::find(&settled, &tracking, &assets);
            let mut resolution = Resolution {
                packages: settled.packages(&assets),
                problems,
                pinned_too_low: Vec::new(),
                doubts,
                approximate: tree.approximate,
            };
            // Transitive pinning makes each central version that is reached a direct one.
            let reached = pins.iter().copied().filter(|(id, _)| {
                !libraries.root_declares(id)
                    && resolution.packages.iter().any(|package| package.id == *id)
            });
            let known = pinned.len();
            pinned.extend(reached);
            if pinned.len() == known {
                let is_pinned = |problem: &mut Problem| {
                    problem.kind == ProblemKind::Downgrade
                        && pinned.iter().any(|(id, _)| problem.package.as_ref() == Some(id))
                };
                resolution.pinned_too_low = resolution.problems.extract_if(.., is_pinned).collect();
                return resolution;
            }
        }
    }
}
