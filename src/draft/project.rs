//! What a project is to become: the decisions that an exporter turns into text.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use super::central::{Placement, VersionEdit};
use super::edit::Edit;
use crate::Format;
use crate::graph::{BuildGroup, Dependency};
use crate::nuget::{PackageId, Version};
use crate::text::Source;
use crate::text::xml::NodeId;

/// A package as a flat manifest installs it, with each file that the project must name.
#[derive(Debug, Clone)]
pub struct Installed {
    pub dependency: Dependency,
    pub version: Version,
    /// The package's folder in the packages folder.
    pub folder: String,
    pub assemblies: Vec<String>,
    pub copied: bool,
    pub framework_assemblies: Vec<String>,
    pub imports: Vec<String>,
    pub analyzers: Vec<String>,
}

/// The new form of a project.
#[derive(Debug, Clone)]
pub struct Draft {
    pub format: Format,
    /// False if the format stays and only settings change.
    pub converts: bool,
    /// The manifest to create, if the format has a file of its own and there is something to list.
    pub manifest: Option<PathBuf>,
    pub dependencies: Vec<Dependency>,
    /// Where the version of each dependency is written. Empty without central versions.
    pub placements: Vec<Placement>,
    /// What happens to the versions of the items that the project file already has.
    pub version_edits: BTreeMap<NodeId, VersionEdit>,
    /// Statements that name a package's files, and that a restore makes needless.
    pub superseded: Vec<NodeId>,
    /// Statements whose paths must stay as they are.
    pub frozen: Vec<NodeId>,
    pub edits: Vec<Edit>,
    /// The project references, by their place in the list, along which no assets may arrive.
    pub closed_references: Vec<usize>,
    /// Settings to add to the project file.
    pub additions: BuildGroup,
    /// Whether restore's output moves to a folder that no other project uses.
    pub own_restore_folder: bool,
    /// The closure, if the format is flat.
    pub installed: Vec<Installed>,
    /// Where such a format's packages are restored to.
    pub packages_folder: PathBuf,
    /// Other files that the change makes obsolete.
    pub obsolete: Vec<Arc<Source>>,
    /// Packages left out, each with one that brings it in.
    pub pruned: Vec<(PackageId, PackageId)>,
    /// The packages that `--prune` would leave out, unless a restore complains about them.
    pub prunable: Vec<PackageId>,
    /// Packages whose version was raised, with the old one.
    pub raised: Vec<(PackageId, Version)>,
}

impl Draft {
    pub fn new(format: Format, dependencies: Vec<Dependency>) -> Self {
        Self {
            format,
            converts: false,
            manifest: None,
            dependencies,
            placements: Vec::new(),
            version_edits: BTreeMap::new(),
            superseded: Vec::new(),
            frozen: Vec::new(),
            edits: Vec::new(),
            closed_references: Vec::new(),
            additions: BuildGroup::default(),
            own_restore_folder: false,
            installed: Vec::new(),
            packages_folder: PathBuf::new(),
            obsolete: Vec::new(),
            pruned: Vec::new(),
            prunable: Vec::new(),
            raised: Vec::new(),
        }
    }

    /// Each dependency, with the place for its version.
    pub fn placed(&self) -> impl Iterator<Item = (&Dependency, Placement)> {
        let placements =
            self.placements.iter().copied().chain(std::iter::repeat(Placement::Inline));
        self.dependencies.iter().zip(placements)
    }
}
