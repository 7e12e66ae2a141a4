//! "Nearest wins": a declaration hides every deeper one of the same name.
//!
//! A package gets one node for each different set of ancestors' declarations that can matter below
//! it. A project gets one node for all its paths, and knows what is hidden on all of them and what
//! only on some. Where that could give another answer than NuGet's, projects are unfolded too.

use std::ops::Range;

use super::libraries::{Edge, Libraries, ROOT};
use super::tracking::{Hidden, Tracking};

/// A library with this many nodes gets no more, and the result is approximate.
const MAX_COPIES: usize = 48;

/// Beyond this many projects, unfolding them would mostly end at that limit.
const MAX_UNFOLDED_PROJECTS: usize = 32;

pub struct Node {
    pub library: usize,
    /// The node from which this one was first reached.
    pub parent: Option<usize>,
    /// Indexes into [`Tree::links`].
    links: Range<usize>,
    /// Sorted by name.
    context: Vec<Hidden>,
    /// The previous node of the same library.
    twin: Option<usize>,
}

/// The unfolded graph. Node 0 is the root.
#[derive(Default)]
pub struct Tree {
    pub nodes: Vec<Node>,
    /// An edge and the node that it leads to.
    links: Vec<(usize, usize)>,
    /// A node and its edge that a lower, nearer declaration hides.
    pub lowered: Vec<(usize, usize)>,
    /// A node and its edge that leads back to an ancestor.
    pub cycles: Vec<(usize, usize)>,
    pub approximate: bool,
}

struct Builder<'r, 'a> {
    libraries: &'r Libraries<'a>,
    tracking: &'r Tracking,
    merges_projects: bool,
    tree: Tree,
    /// The newest node of each library.
    newest: Vec<Option<usize>>,
    /// Buffers: the context below the current node, and the part of it that matters to one child.
    extended: Vec<Hidden>,
    narrowed: Vec<Hidden>,
}

/// Whether the near declaration starts below the far one.
pub fn lowers(near: &Edge, far: &Edge) -> bool {
    near.range.zip(far.range).is_some_and(|(near, far)| !near.starts_at_or_above(far))
}

impl Tree {
    pub fn unfold(libraries: &Libraries, tracking: &Tracking) -> Self {
        let build = |merges_projects| {
            let newest = vec![None; libraries.all.len()];
            Builder {
                libraries,
                tracking,
                merges_projects,
                tree: Self {
                    nodes: Vec::with_capacity(libraries.all.len()),
                    links: Vec::with_capacity(libraries.edges.len()),
                    ..Self::default()
                },
                newest,
                extended: Vec::new(),
                narrowed: Vec::new(),
            }
            .build()
        };
        // A project on a cycle has no place in an order from the top down.
        let can_merge =
            libraries.projects().all(|library| !tracking.tracks(libraries.all[library].name));
        match can_merge.then(|| build(true)) {
            Some(merged)
                if merged.approximate && libraries.projects().count() <= MAX_UNFOLDED_PROJECTS =>
            {
                Some(build(false)).filter(|tree| !tree.approximate).unwrap_or(merged)
            }
            merged => merged.unwrap_or_else(|| build(false)),
        }
    }

    pub fn links_of(&self, node: usize) -> &[(usize, usize)] {
        &self.links[self.nodes[node].links.clone()]
    }

    /// Visits the nodes that `starts` lead to, each once, going on below those for which `visit`
    /// returns true.
    pub fn visit(
        &self,
        starts: impl IntoIterator<Item = usize>,
        mut visit: impl FnMut(usize) -> bool,
    ) {
        let mut seen = vec![false; self.nodes.len()];
        let mut is_new = |node: usize| !std::mem::replace(&mut seen[node], true);
        let (mut queue, mut next) = (Vec::with_capacity(self.nodes.len()), 0);
        starts.into_iter().filter(|node| is_new(*node)).for_each(|node| queue.push(node));
        while let Some(&node) = queue.get(next) {
            next += 1;
            if visit(node) {
                let children = self.links_of(node).iter().map(|(_, child)| *child);
                children.filter(|child| is_new(*child)).for_each(|child| queue.push(child));
            }
        }
    }
}

impl Builder<'_, '_> {
    fn build(mut self) -> Tree {
        self.node(ROOT, None);
        let is_merged = |this: &Self, library: usize| {
            this.merges_projects && this.libraries.is_project(library)
        };
        // A merged project waits until every path to it is known.
        for &library in self.tracking.bottom_up.iter().rev() {
            if let Some(node) = self.newest[library].filter(|_| is_merged(&self, library)) {
                self.expand(node);
            }
        }
        let mut current = 0;
        while let Some(node) = self.tree.nodes.get(current) {
            if !is_merged(&self, node.library) {
                self.expand(current);
            }
            current += 1;
        }
        self.tree
    }

    fn expand(&mut self, node: usize) {
        let Self { libraries, tracking, .. } = *self;
        let (library, start) = (self.tree.nodes[node].library, self.tree.links.len());
        self.extended.clone_from(&self.tree.nodes[node].context);
        tracking.extend(libraries, library, &mut self.extended);
        for (index, edge) in
            libraries.edges_of(library).filter(|(_, e)| library == ROOT || !e.private.is_all())
        {
            let (name, context) = (edge.name as u32, &self.tree.nodes[node].context);
            let entry = tracking
                .tracks(edge.name)
                .then(|| context.binary_search_by_key(&name, |h| h.name).ok())
                .flatten();
            let entry = entry.map(|at| context[at]);
            let above = entry
                .filter(|h| !h.partial)
                .map(|h| [h.nearest, h.outermost].map(|class| tracking.samples[class as usize]));
            let direct = libraries.names[edge.name].direct.filter(|_| library != ROOT);
            if [ROOT, libraries.all[library].name].contains(&edge.name)
                || entry.is_some_and(|h| h.on_path)
            {
                self.tree.cycles.push((node, index));
            } else if let Some([nearest, outermost]) = above.or(direct.map(|own| [own, own])) {
                let (nearest, outermost) = (&libraries.edges[nearest], &libraries.edges[outermost]);
                if lowers(outermost, edge)
                    && outermost.to.is_some()
                    && (!tracking.is_irregular(edge.name) || lowers(nearest, edge))
                {
                    self.tree.lowered.push((node, index));
                }
            } else if let Some(to) = edge.to {
                self.narrowed.clear();
                if tracking.has_any_below(to) {
                    let relevant =
                        self.extended.iter().filter(|hidden| tracking.matters(hidden, to));
                    self.narrowed.extend(
                        relevant.map(|h| Hidden { on_path: h.on_path || h.name == name, ..*h }),
                    );
                }
                if !libraries.is_project(to) {
                    // With two names hidden on some paths, it may matter whether on the same ones.
                    let partial =
                        self.narrowed.iter().chain(&entry).filter(|hidden| hidden.partial);
                    self.tree.approximate |= partial.count() > 1;
                    self.narrowed.retain(|hidden| !hidden.partial);
                }
                let child = self.node(to, Some(node));
                self.tree.links.push((index, child));
            }
        }
        self.tree.nodes[node].links = start..self.tree.links.len();
    }

    /// The node for a library in the narrowed context, made if there is none that will do.
    fn node(&mut self, library: usize, parent: Option<usize>) -> usize {
        let nodes = &mut self.tree.nodes;
        if let Some(index) = self.newest[library]
            .filter(|_| self.merges_projects && self.libraries.is_project(library))
        {
            self.tree.approximate |=
                !self.tracking.merge(self.libraries, &mut nodes[index].context, &self.narrowed);
            return index;
        }
        let twins = std::iter::successors(self.newest[library], |index| nodes[*index].twin);
        let mut fitting = twins.enumerate().filter(|(count, index)| {
            nodes[*index].context == self.narrowed || count + 1 >= MAX_COPIES
        });
        if let Some((_, index)) = fitting.next() {
            self.tree.approximate |= nodes[index].context != self.narrowed;
            return index;
        }
        let twin = self.newest[library].replace(nodes.len());
        nodes.push(Node { library, parent, links: 0..0, context: self.narrowed.clone(), twin });
        nodes.len() - 1
    }
}
