//! Which of its ancestors' declarations can make a difference below a library.

use std::ops::Range;

use super::libraries::{Edge, Libraries, ROOT};
use crate::graph::post_order;

/// What the ancestors say about one name. Equal declarations are one class.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Hidden {
    pub name: u32,
    pub nearest: u32,
    pub outermost: u32,
    /// The name is that of an ancestor itself.
    pub on_path: bool,
    /// It is declared on only some of the paths that lead here, and so hides nothing.
    pub partial: bool,
}

/// The names whose place in the tree matters, and which declarations of them lie below each library.
#[derive(Default)]
pub struct Tracking {
    /// For each name, its classes; none if it is not tracked.
    classes: Vec<Range<usize>>,
    /// For each name, whether even an equal declaration hides something.
    irregular: Vec<bool>,
    /// For each class, one of its edges.
    pub samples: Vec<usize>,
    /// For each edge to a tracked name, its class.
    class_of: Vec<u32>,
    /// For each library, `words` words with a bit for each class.
    below: Vec<u64>,
    words: usize,
    /// The libraries, each after those that it leads to.
    pub bottom_up: Vec<usize>,
}

/// Peels off the names that nothing leads to, again and again. What is left is on a cycle or
/// below one.
fn on_or_below_cycles(libraries: &Libraries) -> Vec<bool> {
    // The root's edges come first.
    let own = libraries.all[ROOT].edges.end;
    let leads_on = |index: usize, edge: &Edge| index < own || !edge.private.is_all();
    let mut incoming = vec![0usize; libraries.names.len()];
    for (index, edge) in libraries.edges.iter().enumerate() {
        incoming[edge.name] += usize::from(leads_on(index, edge));
    }
    let mut free = Vec::with_capacity(incoming.len());
    free.extend((0..incoming.len()).filter(|name| incoming[*name] == 0));
    while let Some(name) = free.pop() {
        for library in libraries.named(name) {
            for (_, edge) in
                libraries.edges_of(library).filter(|(index, own)| leads_on(*index, own))
            {
                incoming[edge.name] -= 1;
                if incoming[edge.name] == 0 {
                    free.push(edge.name);
                }
            }
        }
    }
    incoming.into_iter().map(|count| count > 0).collect()
}

impl Tracking {
    pub fn new(libraries: &Libraries) -> Self {
        let mut irregular = on_or_below_cycles(libraries);
        let has_cycle = irregular.contains(&true);
        irregular.iter_mut().zip(&libraries.names).for_each(|(own, name)| *own |= name.irregular);
        let is_tracked = |name: usize| irregular[name] || libraries.names[name].contested;
        let edges = |library: usize| &libraries.edges[libraries.all[library].edges.clone()];
        let bottom_up =
            post_order(libraries.all.len(), |library, nth| Some(edges(library).get(nth)?.to));
        if !(0..irregular.len()).any(is_tracked) {
            return Self { bottom_up, ..Self::default() };
        }
        let mut distinct: Vec<Vec<usize>> = vec![Vec::new(); irregular.len()];
        let mut class_of = vec![0; libraries.edges.len()];
        for (index, edge) in
            libraries.edges.iter().enumerate().filter(|(_, edge)| is_tracked(edge.name))
        {
            let known = &mut distinct[edge.name];
            let is_same = |other: &usize| {
                libraries.edges[*other].to == edge.to && libraries.edges[*other].range == edge.range
            };
            let place = known.iter().position(is_same).unwrap_or(known.len());
            known.extend((place == known.len()).then_some(index));
            class_of[index] = place as u32;
        }
        let mut this = Self { irregular, class_of, bottom_up, ..Self::default() };
        this.classes.reserve(distinct.len());
        for samples in distinct {
            this.classes.push(this.samples.len()..this.samples.len() + samples.len());
            this.samples.extend(samples);
        }
        for (class, edge) in this.class_of.iter_mut().zip(&libraries.edges) {
            *class += this.classes[edge.name].start as u32;
        }
        this.find_below(libraries, has_cycle);
        this
    }

    pub fn tracks(&self, name: usize) -> bool {
        self.classes.get(name).is_some_and(|classes| !classes.is_empty())
    }

    fn find_below(&mut self, libraries: &Libraries, has_cycle: bool) {
        let words = self.samples.len().div_ceil(64);
        let mut below = vec![0u64; words * libraries.all.len()];
        let mut row = vec![0u64; words];
        loop {
            let mut changed = false;
            for &library in &self.bottom_up {
                row.fill(0);
                // A private declaration hides others, but nothing can hide it.
                for (index, edge) in libraries
                    .edges_of(library)
                    .filter(|(_, e)| e.to.is_some() || !e.private.is_all())
                {
                    if self.tracks(edge.name) {
                        row[self.class_of[index] as usize / 64] |= 1 << (self.class_of[index] % 64);
                    }
                    if let Some(to) = edge.to {
                        row.iter_mut()
                            .zip(&below[to * words..])
                            .for_each(|(own, more)| *own |= more);
                    }
                }
                changed |= row != below[library * words..][..words];
                below[library * words..][..words].copy_from_slice(&row);
            }
            // Without a cycle, children first is enough.
            if !(changed && has_cycle) {
                break;
            }
        }
        (self.below, self.words) = (below, words);
    }

    /// One edge for each distinct declaration of a tracked name.
    pub fn declarations(&self, name: usize) -> impl Iterator<Item = usize> {
        self.classes.get(name).cloned().unwrap_or_default().map(|class| self.samples[class])
    }

    /// Those of them that a library makes, or one that it leads to.
    pub fn declarations_below(&self, library: usize, name: usize) -> impl Iterator<Item = usize> {
        let classes = self.classes.get(name).cloned().unwrap_or_default();
        classes.filter(move |class| self.is_below(*class, library)).map(|class| self.samples[class])
    }

    /// Whether any declaration above a library can matter to it.
    pub fn has_any_below(&self, library: usize) -> bool {
        self.below[library * self.words..][..self.words].iter().any(|word| *word != 0)
    }

    fn is_below(&self, class: usize, library: usize) -> bool {
        self.below[library * self.words + class / 64] >> (class % 64) & 1 == 1
    }

    /// Whether something below `library` would fare differently without this declaration above it.
    pub fn matters(&self, hidden: &Hidden, library: usize) -> bool {
        let name = hidden.name as usize;
        let differs = |class: usize| {
            self.irregular[name]
                || class != hidden.outermost as usize
                || hidden.nearest != hidden.outermost
        };
        self.classes[name].clone().any(|class| self.is_below(class, library) && differs(class))
    }

    /// Adds a library's own declarations to a context, which is sorted by name.
    pub fn extend(&self, libraries: &Libraries, library: usize, context: &mut Vec<Hidden>) {
        for (index, edge) in libraries.edges_of(library).filter(|(_, edge)| self.tracks(edge.name))
        {
            let (name, class) = (edge.name as u32, self.class_of[index]);
            match context.binary_search_by_key(&name, |hidden| hidden.name) {
                Ok(at) if context[at].partial && !self.irregular[edge.name] => {
                    context[at] =
                        Hidden { partial: false, ..self.join(libraries, context[at], class) };
                }
                // Otherwise a nearer one that hides a downgrade is a downgrade itself.
                Ok(at) if self.irregular[edge.name] => context[at].nearest = class,
                Ok(_) => {}
                Err(at) => context.insert(
                    at,
                    Hidden {
                        name,
                        nearest: class,
                        outermost: class,
                        on_path: false,
                        partial: false,
                    },
                ),
            }
        }
    }

    /// Of two declarations that hide a name on different paths, the lower decides what is a
    /// downgrade. The other stays as `nearest`, where it only says that there were two.
    fn join(&self, libraries: &Libraries, hidden: Hidden, class: u32) -> Hidden {
        let lowest = |class: u32| {
            libraries.edges[self.samples[class as usize]].range.and_then(|range| range.min())
        };
        match class {
            same if same == hidden.outermost => hidden,
            lower if lowest(lower) < lowest(hidden.outermost) => {
                Hidden { outermost: lower, nearest: hidden.outermost, ..hidden }
            }
            higher => Hidden { nearest: higher, ..hidden },
        }
    }

    /// Adds another path's context to a project's. Returns false if that loses something.
    pub fn merge(
        &self,
        libraries: &Libraries,
        context: &mut Vec<Hidden>,
        other: &[Hidden],
    ) -> bool {
        if context == other {
            return true;
        }
        let is_regular = |hidden: &Hidden| !self.irregular[hidden.name as usize];
        let is_exact =
            context.iter().filter(|h| !is_regular(h)).eq(other.iter().filter(|h| !is_regular(h)));
        let mut others = other.iter().copied().peekable();
        let partial = |hidden: Hidden| Hidden { partial: true, ..hidden };
        for own in std::mem::take(context) {
            context.extend(
                std::iter::from_fn(|| others.next_if(|other| other.name < own.name)).map(partial),
            );
            context.push(match others.next_if(|other| other.name == own.name) {
                Some(other) if is_regular(&own) => {
                    let both = self.join(
                        libraries,
                        self.join(libraries, own, other.nearest),
                        other.outermost,
                    );
                    Hidden { partial: own.partial || other.partial, ..both }
                }
                Some(_) => own,
                None => partial(own),
            });
        }
        context.extend(others.map(partial));
        is_exact
    }

    pub fn is_irregular(&self, name: usize) -> bool {
        self.irregular.get(name).is_some_and(|irregular| *irregular)
    }
}
