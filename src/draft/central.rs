//! Where versions are to be written.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use crate::nuget::{PackageId, VersionRange};
use crate::text::xml::{Document, NodeId};

/// Where an item's version is written.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Placement {
    #[default]
    Inline,
    Central,
    Override,
}

/// A change to the version of an item that stays.
#[derive(Debug, Clone, Default)]
pub struct VersionEdit {
    pub placement: Placement,
    pub raised_to: Option<VersionRange>,
}

/// A `Directory.Packages.props` to create or extend.
#[derive(Debug, Clone)]
pub struct CentralFile {
    pub path: PathBuf,
    /// Absent if the file is new.
    pub document: Option<Arc<Document>>,
    /// Whether it must turn central management on.
    pub turns_on: bool,
    /// Whether that must leave standing an opt-out that is read before the file.
    pub yields: bool,
    pub added: BTreeMap<PackageId, VersionRange>,
    /// Imported files whose items give up their versions to it.
    pub shared: Vec<(Arc<Document>, BTreeMap<NodeId, VersionEdit>)>,
    pub newline: &'static str,
}
