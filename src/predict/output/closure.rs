//! ResolveAssemblyReferences, as far as it decides what is copied and which redirects are written.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Output, redirected};
use crate::build::Redirect;
use crate::catalog::{Binary, Name, Need};
use crate::nuget::AssemblyVersion;

/// A reference that the compiler gets.
#[derive(Clone, Copy)]
pub struct Primary<'o> {
    pub identity: &'o Need,
    /// Absent if the framework supplies it.
    pub binary: Option<&'o Arc<Binary>>,
    /// Its `Private` metadata.
    pub private: Option<bool>,
    /// Whether the build looks for what it needs.
    pub is_followed: bool,
    /// The output folder in which it lies, if it is a project's.
    pub folder: Option<&'o Output>,
}

/// Finds a file in the folder of one that lies in no output folder.
pub type Beside<'f, 'o> = &'f dyn Fn(&Binary, &str) -> Option<&'o Arc<Binary>>;

/// One version of an assembly that something asks for.
struct Node<'o> {
    /// The first request, whose version may have been redirected.
    need: &'o Need,
    version: Option<AssemblyVersion>,
    /// Absent while it is not found.
    binary: Option<&'o Arc<Binary>>,
    folder: Option<&'o Output>,
    /// Its part of [`Closure::asked`].
    asked: Range<usize>,
    /// The next node of the same name.
    rival: Option<usize>,
}

/// The primary references, which come first, and all that they lead to.
pub struct Closure<'p, 'o> {
    primaries: &'p [Primary<'o>],
    nodes: Vec<Node<'o>>,
    /// The nodes that each node asks for.
    asked: Vec<usize>,
    /// The first node of each name.
    by_name: FxHashMap<Name, usize>,
}

/// The build takes a file for a request only at the very version.
fn answers(binary: &Binary, version: Option<AssemblyVersion>) -> bool {
    binary.image.is_none() || version.is_none() || binary.identity.version == version
}

impl<'p, 'o> Closure<'p, 'o> {
    /// `is_inbox` tells the requests that the framework answers.
    pub fn of(
        primaries: &'p [Primary<'o>],
        redirects: &[Redirect],
        beside: Beside<'_, 'o>,
        is_inbox: impl Fn(&Need) -> bool,
    ) -> Self {
        let below = primaries.iter().filter_map(|own| Some(own.folder?.files.len())).max();
        let size = primaries.len() + below.unwrap_or_default();
        let mut this = Self {
            primaries,
            nodes: Vec::with_capacity(size),
            asked: Vec::with_capacity(4 * size),
            by_name: FxHashMap::with_capacity_and_hasher(size, Default::default()),
        };
        for Primary { identity, binary, folder, .. } in primaries {
            let place = this.node_for(identity, identity.version, |_| false);
            (this.nodes[place].binary, this.nodes[place].folder) = (*binary, *folder);
        }
        let mut found: Vec<usize> =
            (0..primaries.len()).filter(|place| primaries[*place].is_followed).collect();
        let mut visited = 0;
        while let Some(&asker) = found.get(visited) {
            visited += 1;
            let Node { binary: Some(binary), folder, .. } = this.nodes[asker] else { continue };
            let start = this.asked.len();
            for need in binary.needs.iter().filter(|need| !is_inbox(need)) {
                let version = redirected(redirects, need);
                let fits = |own| own == version || Option::is_none(&own) || version.is_none();
                let place = this.node_for(need, version, fits);
                this.asked.push(place);
                let node = &mut this.nodes[place];
                if place < primaries.len() || node.binary.is_some() {
                    continue;
                }
                // A dependency is looked for beside the assemblies that ask for it.
                let candidate = match folder {
                    Some(folder) => folder.files.get(&need.key),
                    None => beside(binary, &need.key),
                };
                if let Some(candidate) = candidate.filter(|own| answers(own, node.version)) {
                    node.version = node.version.or(candidate.identity.version);
                    (node.binary, node.folder) = (Some(candidate), folder);
                    found.push(place);
                }
            }
            this.nodes[asker].asked = start..this.asked.len();
        }
        this
    }

    /// The first node of that name whose version `fits`, or else a new one.
    fn node_for(
        &mut self,
        need: &'o Need,
        version: Option<AssemblyVersion>,
        fits: impl Fn(Option<AssemblyVersion>) -> bool,
    ) -> usize {
        let new = self.nodes.len();
        let mut place = *self.by_name.entry(need.key).or_insert(new);
        while place != new {
            if fits(self.nodes[place].version) {
                return place;
            }
            place = *self.nodes[place].rival.get_or_insert(new);
        }
        let (binary, folder, rival) = (None, None, None);
        self.nodes.push(Node { need, version, binary, folder, asked: 0..0, rival });
        new
    }

    /// The nodes of one name, from its first.
    fn rivals(&self, first: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(first), |place| self.nodes[*place].rival)
    }

    /// The first node of each name that has several.
    fn contested(&self) -> impl Iterator<Item = usize> {
        self.by_name.values().copied().filter(|first| self.nodes[*first].rival.is_some())
    }

    fn highest(&self, places: impl Iterator<Item = usize>) -> Option<usize> {
        places.max_by_key(|place| self.nodes[*place].version)
    }

    /// A primary reference wins a conflict, and else the highest version, even if it is not found.
    fn winner(&self, first: usize) -> usize {
        if self.nodes[first].rival.is_none() {
            return first;
        }
        let primaries = self.rivals(first).filter(|place| *place < self.primaries.len());
        self.highest(primaries).or_else(|| self.highest(self.rivals(first))).unwrap_or(first)
    }

    /// Whether the result may depend on who asks for an assembly.
    pub fn has_rivals(&self) -> bool {
        let is_held_otherwise = |asker: &Node, asked: &Node| {
            let held = asker.folder.and_then(|folder| folder.files.get(&asked.need.key));
            let held = held.filter(|own| !own.is_guess);
            held.is_some_and(|own| asked.binary.is_none_or(|other| !own.is_same(other)))
        };
        let rivals = self.contested().flat_map(|first| self.rivals(first));
        rivals.filter_map(|place| self.nodes[place].binary).any(|own| !own.is_guess)
            || self.nodes.iter().any(|asker| {
                let asked = self.asked[asker.asked.clone()].iter();
                let mut asked = asked.filter(|place| **place >= self.primaries.len());
                asked.any(|place| is_held_otherwise(asker, &self.nodes[*place]))
            })
    }

    /// For each signed assembly in several versions, a redirect to the highest, and whether the
    /// build also writes it down. It does so only if that version wins.
    pub fn unifications(&self) -> Vec<(Redirect, bool)> {
        let each = self.contested().filter_map(|first| {
            let highest = self.highest(self.rivals(first))?;
            let Node { need, version, .. } = self.nodes[highest];
            let redirect = Redirect {
                token: need.token.as_deref()?.into(),
                assembly: need.key.to_string(),
                lowest: AssemblyVersion::default(),
                highest: version?,
                to: version?,
            };
            Some((redirect, self.winner(first) == highest))
        });
        each.collect()
    }

    /// For each node, whether a primary reference with this `Private` leads to it.
    fn reached(&self, private: bool) -> Vec<bool> {
        let mut is_reached = vec![false; self.nodes.len()];
        let starts = 0..self.primaries.len();
        let mut pending: Vec<usize> =
            starts.filter(|place| self.primaries[*place].private == Some(private)).collect();
        while let Some(place) = pending.pop() {
            if !std::mem::replace(&mut is_reached[place], true) {
                pending.extend(&self.asked[self.nodes[place].asked.clone()]);
            }
        }
        is_reached
    }

    /// The files that are copied, each with the output folder that it is taken from.
    pub fn copied(&self) -> Vec<(&'o Arc<Binary>, Option<&'o Output>)> {
        let (wanted, declined) = (self.reached(true), self.reached(false));
        // One `Private=False` above a dependency outweighs any number of references that say nothing.
        let is_copied = |place: &usize| match self.primaries.get(*place) {
            Some(primary) => primary.private != Some(false),
            None => wanted[*place] || !declined[*place],
        };
        let winners = self.by_name.values().map(|first| self.winner(*first));
        let nodes = winners.filter(is_copied).map(|place| &self.nodes[place]);
        nodes.filter_map(|node| Some((node.binary?, node.folder))).collect()
    }
}
