//! A file that has been read, and places in it.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::lines::Lines;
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
    /// Counted when the first place is asked for.
    lines: OnceLock<Lines>,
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
        Ok(Self { encoding, ..Self::new(path, text) })
    }

    /// Text that we made.
    pub fn new(path: &Path, text: String) -> Self {
        let (path, lines) = (path.to_owned(), OnceLock::new());
        Self { path, text, encoding: Encoding::UTF8, executable: false, lines }
    }

    /// If the encoding was guessed, the same file in each other code page that it may be in.
    pub fn other_readings(&self) -> impl Iterator<Item = Self> {
        self.encoding.other_readings(&self.text).map(|(text, encoding)| Self {
            encoding,
            executable: self.executable,
            ..Self::new(&self.path, text)
        })
    }

    /// If the encoding was guessed, the first character whose byte is not UTF-8.
    pub fn first_guess(&self) -> Option<Span> {
        let bytes = self.encoding.is_guessed().then(|| self.encoding.encode(&self.text))?;
        // The guessed code page has one byte for each character.
        let mark = self.encoding.encode("").len();
        let index = str::from_utf8(&bytes[mark..]).err()?.valid_up_to();
        self.text.char_indices().nth(index).map(|(at, character)| at..at + character.len_utf8())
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
        let (line, column) =
            self.lines.get_or_init(|| Lines::of(&self.text)).find(&self.text, start);
        let (back, after) = (boundary(start.saturating_sub(SNIPPET_REACH)), &self.text[start..]);
        let from =
            self.text[back..start].rfind(['\n', '\r']).map_or(back, |index| back + index + 1);
        let reach = boundary(start + SNIPPET_REACH);
        let to = after[..reach - start].find(['\n', '\r']).map_or(reach, |index| start + index);
        Location {
            file: self.path.clone(),
            line: Some(line),
            column,
            snippet: self.slice(from..to).to_owned(),
            marked: (start - from, boundary(span.end.clamp(start, to)) - from),
        }
    }

    /// A whole line, counted from 1, without its indentation.
    pub fn locate_line(&self, number: usize) -> Location {
        let mut lines = self.text.split_inclusive('\n');
        let start: usize = lines.by_ref().take(number.saturating_sub(1)).map(str::len).sum();
        let line = lines.next().unwrap_or_default();
        self.locate(start + line.len() - line.trim_start().len()..start + line.trim_end().len())
    }

    pub fn error(&self, span: Span, message: impl Into<String>) -> SyntaxError {
        let (mut message, location) = (message.into(), self.locate(span));
        if self.encoding.is_guessed() && !location.snippet.is_ascii() {
            message += " (the file is not UTF-8, and was read as Windows-1252)";
        }
        SyntaxError { message, location: location.into() }
    }

    /// The text with the edits made.
    pub fn edited(&self, edits: &Edits) -> Result<String, SyntaxError> {
        edits.apply(&self.text).map_err(|overlap| self.error(overlap.0, "two edits overlap here"))
    }

    /// What happened to the whole file, if that explains why it does not parse.
    pub fn damage(&self) -> Option<SyntaxError> {
        let zero = || {
            let message = "the file holds a zero byte: it is binary, damaged, or partly UTF-16";
            self.text.find('\0').map(|at| self.error(at..at + 1, message))
        };
        let pointer = || {
            let message = "the file is a Git LFS pointer; run `git lfs pull`";
            self.text.starts_with("version https://git-lfs").then(|| self.error(0..0, message))
        };
        self.conflict_marker().or_else(zero).or_else(pointer)
    }

    fn conflict_marker(&self) -> Option<SyntaxError> {
        let mut markers = self.text.match_indices("<<<<<<<").map(|(index, _)| index);
        let start = markers.find(|at| *at == 0 || self.text[..*at].ends_with(['\n', '\r']))?;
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
