//! The one error type of the library.

use std::fmt::Display;
use std::path::Path;

/// What sort of thing went wrong.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An option, or a combination of options, is not valid.
    Usage,
    /// A path or source that was named does not exist, or there is no run to go back to.
    NotFound,
    /// A file that the whole run depends on is malformed, or of a later format.
    Malformed,
    /// The system refused to read or write.
    Io,
    /// The plan has findings of level error, so it cannot be applied.
    PlanHasErrors,
    /// A file is no longer as the run read or left it.
    FileChanged,
    /// Another run is writing in the same root.
    Busy,
    /// An earlier run was cut off, and must be undone first.
    Interrupted,
}

/// Why a run could not start or finish. Faults in single projects are findings instead.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

impl Error {
    /// What sort of error this is. Unlike the text, it stays the same between releases.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl ErrorKind {
    pub(crate) fn saying(self, message: impl Into<String>) -> Error {
        Error { kind: self, message: message.into() }
    }

    /// "cannot `action` `path`: `cause`".
    pub(crate) fn at(self, action: &str, path: &Path, cause: impl Display) -> Error {
        self.saying(format!("cannot {action} {}: {cause}", path.display()))
    }
}
