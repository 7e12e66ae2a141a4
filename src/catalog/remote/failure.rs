//! Why a request gave no answer.

use std::fmt;
use std::io;

/// Each text continues "the feed …", and never holds a URL or a secret.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Failure {
    /// 401 or 403. It says nothing about other packages: Azure Artifacts refuses one that it lacks.
    Refused(u16),
    /// Another attempt may succeed.
    Passing(String),
    /// Another attempt would fail as well, but another package need not.
    Lasting(String),
    /// Nothing more is asked of this feed.
    Fatal(String),
}

impl Failure {
    pub fn lasting(text: &str) -> Self {
        Self::Lasting(text.to_owned())
    }

    /// Before the answer began.
    pub fn of_request(error: ureq::Error) -> Self {
        match error {
            ureq::Error::Timeout(_) => Self::Fatal("does not answer in time".into()),
            ureq::Error::BadUri(_) | ureq::Error::Http(_) => Self::lasting("has an invalid URL"),
            ureq::Error::Io(error) => Self::Passing(format!("cannot be reached: {error}")),
            ureq::Error::Protocol(_) => Self::Passing("sends an answer that is not HTTP".into()),
            error => Self::Lasting(format!("cannot be reached: {error}")),
        }
    }

    /// While its body was read.
    pub fn of_body(error: io::Error) -> Self {
        match ureq::Error::from(error) {
            error @ ureq::Error::Timeout(_) => Self::of_request(error),
            _ => Self::broken(),
        }
    }

    pub fn broken() -> Self {
        Self::Passing("broke off its answer".into())
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Refused(status) => write!(out, "refuses access (HTTP {status})"),
            Self::Passing(text) | Self::Lasting(text) | Self::Fatal(text) => out.write_str(text),
        }
    }
}
