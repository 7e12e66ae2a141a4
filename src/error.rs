//! The one error type of the library.

use std::fmt::Display;
use std::path::Path;

/// Why a run could not start or finish. Faults in single projects are findings instead.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    message: String,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into() }
    }

    /// "cannot `action` `path`: `cause`".
    pub(crate) fn at(action: &str, path: &Path, cause: impl Display) -> Self {
        Self::new(format!("cannot {action} {}: {cause}", path.display()))
    }
}
