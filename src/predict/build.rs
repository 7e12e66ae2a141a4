//! The result of a prediction.

use crate::finding::Aspects;
use crate::graph::PackageUse;
use crate::nuget::{Assets, PackageId, file_name};
use crate::resolve::Resolution;

/// What a file is to a build.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Slot {
    /// The compiler references it.
    Reference,
    Analyzer,
    Import,
    /// It lands in the output folder.
    Output,
}

impl Slot {
    /// The assets of a package that fill it.
    pub fn assets(self) -> Assets {
        match self {
            Self::Reference => Assets::COMPILE,
            Self::Analyzer => Assets::ANALYZERS,
            Self::Import => Assets::BUILD | Assets::BUILD_TRANSITIVE,
            Self::Output => Assets::RUNTIME,
        }
    }

    pub fn aspect(self) -> Aspects {
        match self {
            Self::Reference => Aspects::REFERENCES,
            Self::Analyzer => Aspects::ANALYZERS,
            Self::Import => Aspects::IMPORTS,
            Self::Output => Aspects::OUTPUT,
        }
    }
}

/// A package's file in a build.
#[derive(Debug, Clone, Copy)]
pub struct File<'a> {
    pub slot: Slot,
    pub package: &'a PackageId,
    /// The path in the package, with forward slashes.
    pub path: &'a str,
    /// The statement that names it. Absent if restore supplies it.
    pub named_by: Option<&'a PackageUse>,
}

impl<'a> File<'a> {
    pub fn name(&self) -> &'a str {
        file_name(self.path)
    }
}

/// One project's build for one framework.
pub struct Build<'a> {
    /// Its packages, installed or resolved, and what restore complains about.
    pub restore: Resolution<'a>,
    /// Whether restore chooses its packages and their files.
    pub is_restored: bool,
    /// The packages whose items give no version.
    pub unversioned: Vec<&'a PackageId>,
    pub files: Vec<File<'a>>,
}

impl<'a> Build<'a> {
    pub(super) fn new(restore: Resolution<'a>, is_restored: bool) -> Self {
        Self { restore, is_restored, unversioned: Vec::new(), files: Vec::new() }
    }
}
