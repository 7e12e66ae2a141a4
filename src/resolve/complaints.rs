//! What a restore complains about in a resolved tree.

use rustc_hash::{FxHashMap, FxHashSet};

use super::doubts::Doubts;
use super::libraries::{Edge, Libraries, Subject};
use super::settled::Settled;
use super::tracking::Tracking;
use super::unfold::{Tree, lowers};
use super::{Doubt, Problem, ProblemKind, Resolvers};
use crate::nuget::Assets;

/// How many steps of a long chain a message shows at each end.
const CHAIN_ENDS: usize = 3;

struct Complaints<'r, 'a> {
    settled: &'r Settled<'r, 'a>,
    libraries: &'r Libraries<'a>,
    tree: &'r Tree,
    accepted: &'r [bool],
    /// A kind, a name, and the node and edge that show it.
    complaints: FxHashMap<(ProblemKind, usize), (usize, Option<usize>)>,
}

pub fn find<'a>(
    settled: &Settled<'_, 'a>,
    tracking: &Tracking,
    assets: &[Assets],
) -> (Vec<Problem>, Vec<Doubt<'a>>) {
    let (libraries, tree, accepted) = (settled.libraries, settled.tree, &settled.choice.accepted);
    let mut this =
        Complaints { settled, libraries, tree, accepted, complaints: FxHashMap::default() };
    for &node in &settled.choice.stuck {
        this.complain(
            ProblemKind::Deadlock,
            libraries.all[tree.nodes[node].library].name,
            node,
            None,
        );
    }
    this.check_versions();
    this.check_libraries(assets);
    let disputes =
        this.complaints.iter().filter(|((kind, _), (node, _))| this.may_fail(*kind, *node));
    let doubts = Doubts::find(libraries, tracking, disputes.map(|((_, name), _)| *name));
    let mut problems = Vec::new();
    for (key, at) in &this.complaints {
        problems.push(this.problem(*key, *at, this.made_by(*key, at.0, &doubts)));
    }
    for (name, (node, edge)) in this.hidden_downgrades() {
        let key = (ProblemKind::Downgrade, name);
        problems.push(this.problem(key, (node, Some(edge)), Resolvers::Later));
    }
    problems.sort_by(|a, b| (a.kind, &a.subject, &a.chain).cmp(&(b.kind, &b.subject, &b.chain)));
    (problems, doubts.list())
}

impl<'a> Complaints<'_, 'a> {
    fn complain(&mut self, kind: ProblemKind, name: usize, node: usize, edge: Option<usize>) {
        self.complaints.entry((kind, name)).or_insert((node, edge));
    }

    fn is_unmet(&self, edge: usize) -> bool {
        let edge = &self.libraries.edges[edge];
        edge.range
            .zip(self.settled.version(edge.name))
            .is_some_and(|(range, own)| !range.contains(own))
    }

    /// Whether one of the resolvers may give up here. The later one can meet a limit first in the
    /// place of a version that has lost, where no nearer declaration overrides it.
    fn may_fail(&self, kind: ProblemKind, node: usize) -> bool {
        let (libraries, nodes) = (self.libraries, &self.tree.nodes);
        let mut path = std::iter::successors(Some(node), |node| nodes[*node].parent);
        let has_rival =
            |node: usize| libraries.names[libraries.all[nodes[node].library].name].contested;
        kind.is_dispute() || kind == ProblemKind::UpperBound && path.any(has_rival)
    }

    fn made_by(
        &self,
        (kind, name): (ProblemKind, usize),
        node: usize,
        doubts: &Doubts,
    ) -> Resolvers {
        // The later resolver does not listen to a version that has lost.
        let is_heard = |node: usize| {
            let library = self.tree.nodes[node].library;
            let asker = self.libraries.all[library].name;
            self.settled.library(asker) == Some(library) && !doubts.is_open(asker)
        };
        let asks_more = |&(node, edge): &(usize, usize)| {
            self.libraries.edges[edge].name == name && self.is_unmet(edge) && is_heard(node)
        };
        let is_certain = match self.libraries.names[name].subject {
            Subject::Project(_) => true,
            _ if kind.is_dispute() || doubts.is_open(name) => false,
            _ if kind == ProblemKind::Downgrade => {
                self.tree.lowered.iter().any(asks_more) && !doubts.is_suppressed(name)
            }
            _ => is_heard(node),
        };
        if is_certain { Resolvers::Both } else { Resolvers::Earlier }
    }

    /// To the earlier resolver a range that floats, or has no lowest version, hides what is asked
    /// for below it. For each name that the root then downgrades, the node and edge that ask for more.
    fn hidden_downgrades(&self) -> FxHashMap<usize, (usize, usize)> {
        let libraries = self.libraries;
        let mut found = FxHashMap::default();
        if !libraries.has_open_range {
            return found;
        }
        let is_open_below = |edge: &&Edge| edge.range.is_some_and(|range| range.lowest().is_none());
        let names: FxHashSet<usize> =
            libraries.edges.iter().filter(is_open_below).map(|edge| edge.name).collect();
        for &node in self.settled.chosen.iter().flatten() {
            for (index, edge) in libraries.edges_of(self.tree.nodes[node].library) {
                let Some(direct) = libraries.names[edge.name].direct else { continue };
                if names.contains(&edge.name)
                    && !edge.private.is_all()
                    && self.is_unmet(index)
                    && lowers(&libraries.edges[direct], edge)
                    && !self.complaints.contains_key(&(ProblemKind::Downgrade, edge.name))
                {
                    found.entry(edge.name).or_insert((node, index));
                }
            }
        }
        found
    }

    fn check_versions(&mut self) {
        let (libraries, tree) = (self.libraries, self.tree);
        for &(node, edge) in &tree.cycles {
            self.complain(ProblemKind::Cycle, libraries.edges[edge].name, node, Some(edge));
        }
        for node in (0..tree.nodes.len()).filter(|node| self.accepted[*node]) {
            for &(edge, _) in tree.links_of(node).iter().filter(|(_, child)| !self.accepted[*child])
            {
                if self.is_unmet(edge) {
                    self.complain(
                        ProblemKind::Conflict,
                        libraries.edges[edge].name,
                        node,
                        Some(edge),
                    );
                }
            }
        }
        // The highest requirement first, since meeting it meets the others.
        let mut lowered: Vec<_> =
            tree.lowered.iter().filter(|(_, edge)| self.is_unmet(*edge)).collect();
        lowered.sort_by_key(|(_, edge)| {
            std::cmp::Reverse(libraries.edges[*edge].range.and_then(|r| r.min()))
        });
        for &(node, edge) in lowered {
            let name = libraries.edges[edge].name;
            if !self.complaints.contains_key(&(ProblemKind::Downgrade, name))
                && self.decider(name, Some(node)).is_some()
            {
                self.complain(ProblemKind::Downgrade, name, node, Some(edge));
            }
        }
    }

    /// The accepted node whose edge gives a name its version, among the ancestors of `below`.
    fn decider(&self, name: usize, below: Option<usize>) -> Option<usize> {
        if self.libraries.names[name].direct.is_some() {
            return Some(0);
        }
        let decides = |node: &usize| {
            let leads = |(edge, child): &(usize, usize)| {
                self.libraries.edges[*edge].name == name && self.accepted[*child]
            };
            self.accepted[*node] && self.tree.links_of(*node).iter().any(leads)
        };
        let is_above = |node: &usize, below: usize| {
            let mut found = false;
            self.tree.visit([*node], |visited| {
                found |= visited == below;
                !found
            });
            found
        };
        let mut first_path = std::iter::successors(below, |node| self.tree.nodes[*node].parent);
        let others = || {
            (0..self.tree.nodes.len())
                .filter(decides)
                .find(|node| below.is_none_or(|b| is_above(node, b)))
        };
        first_path.find(decides).or_else(others)
    }

    fn check_libraries(&mut self, assets: &[Assets]) {
        let libraries = self.libraries;
        let mut ids = FxHashSet::default();
        ids.reserve(libraries.names.len());
        for (name, node) in self
            .settled
            .chosen
            .iter()
            .copied()
            .enumerate()
            .filter_map(|(name, node)| Some((name, node?)))
        {
            let index = self.tree.nodes[node].library;
            let library = &libraries.all[index];

            if library.incompatible {
                self.complain(ProblemKind::IncompatibleProject, name, node, None);
            } else if library.content.is_some_and(|(_, selection)| !selection.suits(assets[name])) {
                self.complain(ProblemKind::IncompatiblePackage, name, node, None);
            }
            let id = match libraries.names[name].subject {
                Subject::Project(id) => libraries.request.view.graph[id].package_id.as_ref(),
                Subject::Package(id) => Some(id),
            };
            if id.is_some_and(|id| !ids.insert(id)) {
                self.complain(ProblemKind::NameClash, name, node, None);
            }
            if !libraries.has_upper_bound {
                continue;
            }
            for (index, edge) in libraries.edges_of(index) {
                let Some(range) = edge.range.filter(|range| range.has_upper_bound()) else {
                    continue;
                };
                let has_error = [ProblemKind::Conflict, ProblemKind::Cycle]
                    .iter()
                    .any(|kind| self.complaints.contains_key(&(*kind, edge.name)));
                if !has_error
                    && self
                        .settled
                        .version(edge.name)
                        .is_some_and(|version| range.is_exceeded_by(version))
                {
                    self.complain(ProblemKind::UpperBound, edge.name, node, Some(index));
                }
            }
        }
    }

    fn label(&self, name: usize) -> &'a str {
        match self.libraries.names[name].subject {
            Subject::Project(id) => &self.libraries.request.view.graph[id].name,
            Subject::Package(id) => id.as_str(),
        }
    }

    fn chain(&self, node: usize, edge: Option<usize>) -> String {
        let path: Vec<usize> =
            std::iter::successors(Some(node), |node| self.tree.nodes[*node].parent).collect();
        let step = |node: &usize| {
            let library = &self.libraries.all[self.tree.nodes[*node].library];
            let version = library.version.map(|version| format!(" {version}")).unwrap_or_default();
            format!("{}{version}", self.label(library.name))
        };
        let below_root = || path.iter().rev().skip(1);
        let mut steps: Vec<String> = match (path.len() - 1).checked_sub(2 * CHAIN_ENDS + 1) {
            Some(1..) => {
                let tail = below_root().skip(path.len() - 1 - CHAIN_ENDS).map(step);
                below_root().take(CHAIN_ENDS).map(step).chain(["...".into()]).chain(tail).collect()
            }
            _ => below_root().map(step).collect(),
        };
        steps.extend(edge.map(|edge| &self.libraries.edges[edge]).map(|edge| match edge.range {
            Some(range) if range.as_str().starts_with(['[', '(']) => {
                format!("{} {range}", self.label(edge.name))
            }
            Some(range) => format!("{} >= {range}", self.label(edge.name)),
            None => self.label(edge.name).to_owned(),
        }));
        steps.join(" -> ")
    }

    fn problem(
        &self,
        (kind, name): (ProblemKind, usize),
        (node, edge): (usize, Option<usize>),
        made_by: Resolvers,
    ) -> Problem {
        let subject = |node: usize| {
            self.libraries.names[self.libraries.all[self.tree.nodes[node].library].name].subject
        };
        let decider = self.decider(name, (kind == ProblemKind::Downgrade).then_some(node));
        Problem {
            kind,
            made_by,
            subject: self.label(name).to_owned(),
            package: match self.libraries.names[name].subject {
                Subject::Package(id) => Some(id.clone()),
                Subject::Project(_) => None,
            },
            chain: self.chain(node, edge),
            chosen: self.settled.version(name).cloned(),
            wanted: edge.and_then(|edge| self.libraries.edges[edge].range?.min()).cloned(),
            decided_by: decider.and_then(|node| match subject(node) {
                Subject::Project(id) => Some(id),
                Subject::Package(_) => None,
            }),
        }
    }
}
