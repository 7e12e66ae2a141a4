//! The line and column of an offset, at a cost that does not grow with the file.

use super::Span;

/// The bytes between two places whose line and column are remembered.
const STEP: usize = 1024;

/// The line and the column, both counted from 1, at every [`STEP`] of a text.
#[derive(Debug)]
pub struct Lines(Vec<(usize, usize)>);

impl Lines {
    pub fn of(text: &str) -> Self {
        let mut marks = vec![(1, 1)];
        for step in 0..text.len() / STEP {
            marks.push(advance(marks[step], text, step * STEP..(step + 1) * STEP));
        }
        Self(marks)
    }

    /// `offset` must lie in `text`, or at its end.
    pub fn find(&self, text: &str, offset: usize) -> (usize, usize) {
        advance(self.0[offset / STEP], text, offset - offset % STEP..offset)
    }
}

fn advance(from: (usize, usize), text: &str, over: Span) -> (usize, usize) {
    let bytes = text.as_bytes();
    over.fold(from, |(line, column), at| match bytes[at] {
        b'\r' if bytes.get(at + 1) == Some(&b'\n') => (line, column),
        b'\r' | b'\n' => (line + 1, 1),
        _ => (line, column + usize::from(text.is_char_boundary(at))),
    })
}
