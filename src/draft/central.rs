//! Where versions are to be written.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use super::Edit;
use crate::graph::Requirement;
use crate::nuget::{PackageId, VersionRange};
use crate::text::Span;
use crate::text::xml::{Document, Markup, NodeId};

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
    /// Whether the item says nothing but its version, and goes with it.
    pub is_emptied: bool,
    /// The comments that move to the entry.
    pub comments: Vec<Span>,
}

/// A `PackageVersion` to write.
#[derive(Debug, Clone)]
pub struct NewEntry {
    /// A range, or text with properties.
    pub version: Requirement,
    /// Its place in the list of `Update` items that it comes from, if it does.
    pub place: Option<usize>,
    pub comments: Vec<String>,
}

/// An imported file that changes along with the central one.
#[derive(Debug, Clone)]
pub struct SharedFile {
    pub document: Arc<Document>,
    pub versions: BTreeMap<NodeId, VersionEdit>,
    pub edits: Vec<Edit>,
    pub removed: Vec<NodeId>,
}

impl SharedFile {
    pub fn of(document: &Arc<Document>) -> Self {
        let (versions, edits, removed) = Default::default();
        Self { document: document.clone(), versions, edits, removed }
    }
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
    /// The projects, and the folders with a last slash, for which it turns that off again. Each
    /// path starts at the file's folder, and comes with the reason.
    pub exempt: BTreeMap<String, String>,
    pub added: BTreeMap<PackageId, NewEntry>,
    /// `GlobalPackageReference` items, with their comments.
    pub global: Vec<Markup>,
    pub shared: Vec<SharedFile>,
    pub newline: &'static str,
}
