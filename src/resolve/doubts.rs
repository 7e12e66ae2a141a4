//! Where the resolver of NuGet 6.12 and later may decide otherwise than the one that we follow.
//!
//! It visits each package once, and not once for each path. Below the root its "nearest wins"
//! therefore depends on the order of references, and on the release. We do not predict that. We
//! find the names at which it can matter, and all that their versions bring in.

use rustc_hash::FxHashSet;

use super::Doubt;
use super::libraries::{Edge, Libraries, ROOT, Subject};
use super::tracking::Tracking;
use super::unfold::lowers;

pub struct Doubts<'r, 'a> {
    libraries: &'r Libraries<'a>,
    tracking: &'r Tracking,
    /// For each name, whether it may get another version, or none.
    is_open: Vec<bool>,
    /// The names at which that starts.
    causes: FxHashSet<usize>,
}

impl<'r, 'a> Doubts<'r, 'a> {
    /// `disputed` are the names on which one of the resolvers may fail.
    pub fn find(
        libraries: &'r Libraries<'a>,
        tracking: &'r Tracking,
        disputed: impl Iterator<Item = usize>,
    ) -> Self {
        let mut pending: Vec<usize> = disputed.collect();
        for library in (0..libraries.all.len()).filter(|library| *library != ROOT) {
            let edges = libraries.edges_of(library).map(|(_, edge)| edge);
            for near in edges.filter(|edge| {
                tracking.tracks(edge.name) && libraries.names[edge.name].direct.is_none()
            }) {
                let mut below = tracking.declarations_below(library, near.name);
                if below.any(|far| lowers(near, &libraries.edges[far]) || near.private.is_all()) {
                    pending.push(near.name);
                }
            }
        }
        pending.extend(
            (0..libraries.names.len())
                .filter(|name| is_ranked_otherwise(libraries, tracking, *name)),
        );

        let causes = pending.iter().copied().collect();
        let mut is_open = vec![false; libraries.names.len()];
        while let Some(name) = pending.pop() {
            // Both let the root's own declaration win.
            if libraries.names[name].direct.is_none() && !is_open[name] && name != ROOT {
                is_open[name] = true;
                let edges = libraries.named(name).flat_map(|library| libraries.edges_of(library));
                pending.extend(edges.map(|(_, edge)| edge.name));
            }
        }
        Self { libraries, tracking, is_open, causes }
    }

    pub fn is_open(&self, name: usize) -> bool {
        self.is_open[name]
    }

    /// Whether the later resolver may not see a downgrade, although the root declares the name: a
    /// project keeps the name private, and the later one then skips it in all that lies below.
    pub fn is_suppressed(&self, name: usize) -> bool {
        let Self { libraries, tracking, .. } = *self;
        libraries.projects().filter(|library| *library != ROOT).any(|library| {
            libraries.edges_of(library).any(|(_, edge)| edge.name == name && edge.private.is_all())
                && tracking.declarations_below(library, name).next().is_some()
        })
    }

    pub fn list(&self) -> Vec<Doubt<'a>> {
        let libraries = self.libraries;
        let open = (0..self.is_open.len()).filter(|name| self.is_open[*name]);
        let each = open.filter_map(|name| {
            let Subject::Package(id) = libraries.names[name].subject else { return None };
            let versions = libraries.named(name).filter_map(|at| libraries.all[at].version);
            let mut versions: Vec<_> = versions.collect();
            versions.sort();
            Some(Doubt { id, versions, is_cause: self.causes.contains(&name) })
        });
        each.collect()
    }
}

/// Among cousins the earlier resolver takes the highest version, and the later the highest range.
fn is_ranked_otherwise(libraries: &Libraries, tracking: &Tracking, name: usize) -> bool {
    let edges = || tracking.declarations(name).map(|edge| &libraries.edges[edge]);
    let version = |edge: &Edge| libraries.all[edge.to?].version;
    tracking.is_irregular(name)
        && edges().any(|high| edges().any(|low| version(low) < version(high) && !lowers(low, high)))
}
