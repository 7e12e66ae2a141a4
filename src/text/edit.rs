//! Changes to a text by byte range. Every other byte is copied through.

use similar::{Algorithm, DiffTag};

use super::Span;

/// A set of replacements that must not overlap.
#[derive(Debug, Default, Clone)]
pub struct Edits(Vec<(Span, String)>);

/// Two edits claim the same bytes, or one lies outside the text.
#[derive(Debug, PartialEq, Eq)]
pub struct Overlap(pub Span);

impl Edits {
    /// The whole lines to replace in `old` so that it becomes `new`.
    pub fn between(old: &str, new: &str) -> Self {
        let [old, new] = [old, new].map(|text| text.split_inclusive('\n').collect::<Vec<_>>());
        let (mut edits, mut at) = (Self::default(), 0);
        for op in similar::capture_diff_slices(Algorithm::Myers, &old, &new) {
            let end = at + old[op.old_range()].iter().map(|line| line.len()).sum::<usize>();
            if op.tag() != DiffTag::Equal {
                edits.replace(at..end, new[op.new_range()].concat());
            }
            at = end;
        }
        edits
    }

    pub fn replace(&mut self, span: Span, text: impl Into<String>) {
        self.0.push((span, text.into()));
    }

    /// Insertions at one place keep the order in which they were made.
    pub fn insert(&mut self, at: usize, text: impl Into<String>) {
        self.replace(at..at, text);
    }

    pub fn delete(&mut self, span: Span) {
        self.replace(span, String::new());
    }

    /// Each range and its replacement, from the start of the text to its end.
    pub fn in_order(&self) -> Vec<&(Span, String)> {
        let mut sorted: Vec<&(Span, String)> = self.0.iter().collect();
        sorted.sort_by_key(|(span, _)| (span.start, span.end));
        sorted
    }

    /// The parts that no edit reaches into.
    pub fn untouched<T>(
        &self,
        parts: impl Iterator<Item = T>,
        span: impl Fn(&T) -> Span,
    ) -> impl Iterator<Item = T> {
        let edits = self.in_order();
        parts.filter(move |part| {
            let part = span(part);
            let next = edits.get(edits.partition_point(|(span, _)| span.end <= part.start));
            next.is_none_or(|(span, _)| span.start >= part.end)
        })
    }

    pub fn apply(&self, text: &str) -> Result<String, Overlap> {
        let added: usize = self.0.iter().map(|(_, new)| new.len()).sum();
        let removed: usize = self.0.iter().map(|(span, _)| span.len()).sum();
        let mut result = String::with_capacity((text.len() + added).saturating_sub(removed));
        let mut copied = 0;
        for (span, new) in self.in_order() {
            let kept = text.get(span.clone()).and(text.get(copied..span.start));
            result += kept.ok_or_else(|| Overlap(span.clone()))?;
            result += new;
            copied = span.end;
        }
        Ok(result + &text[copied..])
    }
}
