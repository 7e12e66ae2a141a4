//! A file that has been read, and places in it.

use std::fmt;
use std::path::{Path, PathBuf};

use super::{Edits, Encoding, Span};

/// The longest part of a line that a snippet shows on either side of its place.
const SNIPPET_REACH: usize = 160;

/// A decoded file.
#[derive(Debug)]
pub struct Source {
    pub path: PathBuf,
    pub text: String,
    pub encoding: Encoding,
    pub executable: bool,
}

/// A place in a file.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Location {
    pub file: PathBuf,
    /// Counted from 1; absent when the whole file is meant.
    pub line: Option<usize>,
    pub column: usize,
    /// The line, or as much of it as is worth showing.
    pub snippet: String,
    /// The bytes of the snippet to underline.
    pub marked: (usize, usize),
}

/// Why a file cannot be read, and where.
#[derive(Debug, Clone)]
pub struct SyntaxError {
    pub message: String,
    pub location: Box<Location>,
}

impl Source {
    pub fn decode(path: &Path, bytes: Vec<u8>) -> Result<Self, SyntaxError> {
        let (text, encoding) = Encoding::decode(bytes).map_err(|cause| {
            let location = Location { line: Some(1), ..Location::file(path) };
            SyntaxError { message: cause.into(), location: location.into() }
        })?;
        Ok(Self { path: path.to_owned(), text, encoding, executable: false })
    }

    /// Text that we made.
    pub fn new(path: &Path, text: String) -> Self {
        Self { path: path.to_owned(), text, encoding: Encoding::UTF8, executable: false }
    }

    pub fn slice(&self, span: Span) -> &str {
        self.text.get(span).unwrap_or_default()
    }

    /// The line end that most lines have.
    pub fn newline(&self) -> &'static str {
        let bytes = self.text.as_bytes();
        let count = |byte| memchr::memchr_iter(byte, bytes).count();
        match (count(b'\r'), count(b'\n')) {
            (1.., 0) => "\r",
            (returns, feeds) if returns * 2 > feeds => "\r\n",
            _ => "\n",
        }
    }

    pub fn locate(&self, span: Span) -> Location {
        let boundary =
            |from: usize| (0..=from.min(self.text.len())).rfind(|i| self.text.is_char_boundary(*i));
        let boundary = |from: usize| boundary(from).unwrap_or(0);
        let start = boundary(span.start);
        let (before, after) = self.text.split_at(start);
        let line_start = before.rfind(['\n', '\r']).map_or(0, |index| index + 1);
        let from = line_start.max(boundary(start.saturating_sub(SNIPPET_REACH)));
        let reach = boundary(start + SNIPPET_REACH);
        let to = after[..reach - start].find(['\n', '\r']).map_or(reach, |index| start + index);
        Location {
            file: self.path.clone(),
            line: Some(memchr::memchr_iter(b'\n', before.as_bytes()).count() + 1),
            column: before[line_start..].chars().count() + 1,
            snippet: self.slice(from..to).to_owned(),
            marked: (start - from, boundary(span.end.clamp(start, to)) - from),
        }
    }

    pub fn error(&self, span: Span, message: impl Into<String>) -> SyntaxError {
        SyntaxError { message: message.into(), location: self.locate(span).into() }
    }

    /// The text with the edits made.
    pub fn edited(&self, edits: &Edits) -> Result<String, SyntaxError> {
        edits.apply(&self.text).map_err(|overlap| self.error(overlap.0, "two edits overlap here"))
    }

    /// Blames the first merge-conflict marker, which explains any error after it.
    pub fn conflict_marker(&self) -> Option<SyntaxError> {
        let mut markers = self.text.match_indices("<<<<<<<").map(|(index, _)| index);
        let start = markers.find(|index| *index == 0 || self.text[..*index].ends_with('\n'))?;
        Some(self.error(start..start + 7, "the file holds an unresolved merge conflict"))
    }
}

impl Location {
    /// A whole file.
    pub fn file(path: &Path) -> Self {
        Self {
            file: path.to_owned(),
            line: None,
            column: 1,
            snippet: String::new(),
            marked: (0, 0),
        }
    }
}

impl SyntaxError {
    /// A fault of a whole file.
    pub fn of_file(path: &Path, message: impl fmt::Display) -> Self {
        Self { message: message.to_string(), location: Location::file(path).into() }
    }
}
