//! "Nearest wins": a declaration hides every deeper one of the same name.
//!
//! A library gets one node for each different set of ancestors' declarations that can matter
//! below it. Names with one version cannot matter, so most graphs unfold into themselves.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::libraries::{Edge, Libraries, ROOT};
use crate::graph::post_order;

/// The work, beyond a share for each edge, after which nodes are shared whatever their ancestors.
const BASE_BUDGET: usize = 40_000;
const BUDGET_PER_EDGE: usize = 8;

/// What the ancestors say about one name. Equal declarations are the same edge here.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Hidden {
    bit: usize,
    nearest: usize,
    outermost: usize,
    /// The name is that of an ancestor itself.
    on_path: bool,
}

/// Sorted by bit.
type Context = Rc<[Hidden]>;

pub struct Node {
    pub library: usize,
    /// The node from which this one was first reached.
    pub parent: Option<usize>,
    /// Indexes into [`Tree::links`].
    pub links: Range<usize>,
}

/// The unfolded graph. Node 0 is the root.
#[derive(Default)]
pub struct Tree {
    pub nodes: Vec<Node>,
    /// An edge and the node that it leads to.
    pub links: Vec<(usize, usize)>,
    /// A node and its edge that a lower, nearer declaration hides.
    pub lowered: Vec<(usize, usize)>,
    /// A node and its edge that leads back to an ancestor.
    pub cycles: Vec<(usize, usize)>,
    pub approximate: bool,
}

/// The names whose place in the tree matters, and which of them lie below each library.
struct Tracked {
    bits: Vec<Option<usize>>,
    words: usize,
    below: Vec<u64>,
    /// For each edge to such a name, the first edge that declares the same.
    class: Vec<usize>,
}

/// A superset of the names on a cycle: what is left after peeling sources, then sinks.
fn on_cycles(libraries: &Libraries) -> Vec<bool> {
    let mut pairs = Vec::with_capacity(libraries.edges.len());
    for (index, library) in libraries.all.iter().enumerate() {
        let onward =
            libraries.edges_of(index).filter(|(_, edge)| index == ROOT || !edge.private.is_all());
        pairs.extend(onward.map(|(_, edge)| (library.name, edge.name)));
    }
    let mut left = vec![true; libraries.names.len()];
    for _ in 0..2 {
        pairs.sort_by_key(|pair| pair.0);
        let mut incoming = vec![0usize; left.len()];
        pairs.iter().for_each(|(_, to)| incoming[*to] += 1);
        let mut free: Vec<usize> = (0..left.len()).filter(|name| incoming[*name] == 0).collect();
        while let Some(name) = free.pop() {
            left[name] = false;
            let outgoing = &pairs[pairs.partition_point(|pair| pair.0 < name)..];
            for (_, to) in outgoing.iter().take_while(|pair| pair.0 == name) {
                incoming[*to] -= 1;
                free.extend((incoming[*to] == 0).then_some(*to));
            }
        }
        pairs.retain(|(from, to)| left[*from] && left[*to]);
        pairs.iter_mut().for_each(|pair| *pair = (pair.1, pair.0));
    }
    left
}

impl Tracked {
    fn new(libraries: &Libraries) -> Self {
        let mut count = 0;
        let names = libraries.names.iter().zip(on_cycles(libraries));
        let bits =
            names.map(|(name, cyclic)| (name.contested || cyclic).then(|| (count, count += 1).0));
        let bits: Vec<Option<usize>> = bits.collect();
        let words = usize::div_ceil(count, 64);
        let mut tracked =
            Self { bits, words, below: vec![0; words * libraries.all.len()], class: Vec::new() };
        if count > 0 {
            tracked.find_below(libraries);
            tracked.classify(libraries, count);
        }
        tracked
    }

    fn find_below(&mut self, libraries: &Libraries) {
        let edges = |library: usize| &libraries.edges[libraries.all[library].edges.clone()];
        let order =
            post_order(libraries.all.len(), |library, nth| Some(edges(library).get(nth)?.to));
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &library in &order {
                // A private declaration hides others, but nothing can hide it.
                for edge in
                    edges(library).iter().filter(|edge| edge.to.is_some() || !edge.private.is_all())
                {
                    for word in 0..self.words {
                        let own = self.bits[edge.name]
                            .filter(|bit| bit / 64 == word)
                            .map_or(0, |bit| 1 << (bit % 64));
                        let more = own | edge.to.map_or(0, |to| self.below[to * self.words + word]);
                        let known = &mut self.below[library * self.words + word];
                        changed |= more & !*known != 0;
                        *known |= more;
                    }
                }
            }
        }
    }

    fn classify(&mut self, libraries: &Libraries, count: usize) {
        let mut distinct: Vec<Vec<usize>> = vec![Vec::new(); count];
        for (index, edge) in libraries.edges.iter().enumerate() {
            let is_same = |other: &&usize| {
                let other = &libraries.edges[**other];
                other.range == edge.range && other.to == edge.to
            };
            let known = self.bits[edge.name].map(|bit| &mut distinct[bit]);
            let class = known.as_ref().and_then(|known| known.iter().find(is_same)).copied();
            known.filter(|_| class.is_none()).into_iter().for_each(|known| known.push(index));
            self.class.push(class.unwrap_or(index));
        }
    }

    fn is_below(&self, library: usize, bit: usize) -> bool {
        self.below[library * self.words + bit / 64] >> (bit % 64) & 1 == 1
    }

    /// The context with a library's own declarations added.
    fn extend(&self, libraries: &Libraries, library: usize, context: &[Hidden]) -> Vec<Hidden> {
        let mut result = context.to_vec();
        for (index, edge) in libraries.edges_of(library) {
            let Some(bit) = self.bits[edge.name] else { continue };
            let class = self.class[index];
            match result.binary_search_by_key(&bit, |hidden| hidden.bit) {
                Ok(at) => result[at].nearest = class,
                Err(at) => result
                    .insert(at, Hidden { bit, nearest: class, outermost: class, on_path: false }),
            }
        }
        result
    }
}

fn lowers(near: &Edge, far: &Edge) -> bool {
    near.range.zip(far.range).is_some_and(|(near, far)| !near.starts_at_or_above(far))
}

impl Tree {
    pub fn unfold(libraries: &Libraries) -> Self {
        let (tracked, edges) = (Tracked::new(libraries), &libraries.edges);
        let mut budget = BASE_BUDGET + BUDGET_PER_EDGE * edges.len();
        let mut tree = Self::default();
        tree.nodes.push(Node { library: ROOT, parent: None, links: 0..0 });
        let empty: Context = Rc::new([]);
        let mut contexts = vec![empty.clone()];
        // Each library's first node, and its node for the empty context.
        let mut first: Vec<Option<usize>> = vec![None; libraries.all.len()];
        let mut plain = first.clone();
        let mut known: FxHashMap<(usize, Context), usize> = FxHashMap::default();
        let mut narrowed = Vec::new();

        let mut current = 0;
        while let Some(library) = tree.nodes.get(current).map(|node| node.library) {
            let (context, start) = (contexts[current].clone(), tree.links.len());
            let extended = tracked.extend(libraries, library, &context);
            for (index, edge) in
                libraries.edges_of(library).filter(|(_, e)| library == ROOT || !e.private.is_all())
            {
                let bit = tracked.bits[edge.name];
                let hidden = bit
                    .and_then(|bit| context.binary_search_by_key(&bit, |h| h.bit).ok())
                    .map(|at| context[at]);
                let direct = libraries.names[edge.name].direct.filter(|_| library != ROOT);
                if [ROOT, libraries.all[library].name].contains(&edge.name)
                    || hidden.is_some_and(|h| h.on_path)
                {
                    tree.cycles.push((current, index));
                } else if let Some((nearest, outermost)) =
                    hidden.map(|h| (h.nearest, h.outermost)).or(direct.map(|d| (d, d)))
                {
                    if lowers(&edges[nearest], edge)
                        && lowers(&edges[outermost], edge)
                        && edges[outermost].to.is_some()
                    {
                        tree.lowered.push((current, index));
                    }
                } else if let Some(to) = edge.to {
                    narrowed.clear();
                    let relevant =
                        extended.iter().filter(|hidden| tracked.is_below(to, hidden.bit));
                    narrowed.extend(
                        relevant.map(|h| Hidden { on_path: h.on_path || Some(h.bit) == bit, ..*h }),
                    );
                    budget = budget.saturating_sub(1 + narrowed.len());
                    let (next, context) = (
                        tree.nodes.len(),
                        if narrowed.is_empty() {
                            empty.clone()
                        } else {
                            narrowed.as_slice().into()
                        },
                    );
                    let node = match first[to] {
                        Some(shared) if budget == 0 => {
                            tree.approximate |= contexts[shared] != context;
                            shared
                        }
                        _ if context.is_empty() => *plain[to].get_or_insert(next),
                        _ => *known.entry((to, context.clone())).or_insert(next),
                    };
                    if node == next {
                        first[to].get_or_insert(next);
                        tree.nodes.push(Node { library: to, parent: Some(current), links: 0..0 });
                        contexts.push(context);
                    }
                    tree.links.push((index, node));
                }
            }
            tree.nodes[current].links = start..tree.links.len();
            current += 1;
        }
        tree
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
        let mut queue: std::collections::VecDeque<usize> = starts.into_iter().collect();
        while let Some(node) = queue.pop_front() {
            if !std::mem::replace(&mut seen[node], true) && visit(node) {
                queue.extend(self.links_of(node).iter().map(|(_, child)| *child));
            }
        }
    }
}
