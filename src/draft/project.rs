//! What a project is to become: the decisions that an exporter turns into text.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;

use super::central::{Placement, VersionEdit};
use super::edit::Edit;
use crate::Format;
use crate::graph::{BuildGroup, Dependency, PackageUse, Project};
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
    /// Each with whether it is copied to the output.
    pub assemblies: Vec<(String, bool)>,
    /// Other files to copy there.
    pub native: Vec<String>,
    /// The place of its imports among those of all packages.
    pub rank: usize,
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
    pub superseded: BTreeSet<NodeId>,
    /// The paths, by their place in the project's list, that follow their package to its new folder.
    pub repointed: Vec<usize>,
    /// Packages that the project used without listing them, and now declares.
    pub adopted: Vec<(PackageId, Version)>,
    /// Whether the project must import Microsoft.Common.props first.
    pub needs_common_props: bool,
    /// Asset metadata that every new item must spell out, against a default that it would inherit.
    pub spelled_out: Vec<&'static str>,
    pub edits: Vec<Edit>,
    /// The project references, by their place in the list, along which no assets may arrive.
    pub closed_references: Vec<usize>,
    /// Settings to add to the project file.
    pub additions: BuildGroup,
    /// A folder for restore's output that no other project uses, as MSBuild text.
    pub own_restore_folder: Option<String>,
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
            superseded: BTreeSet::new(),
            repointed: Vec::new(),
            adopted: Vec::new(),
            needs_common_props: false,
            spelled_out: Vec::new(),
            edits: Vec::new(),
            closed_references: Vec::new(),
            additions: BuildGroup::default(),
            own_restore_folder: None,
            installed: Vec::new(),
            packages_folder: PathBuf::new(),
            obsolete: Vec::new(),
            pruned: Vec::new(),
            prunable: Vec::new(),
            raised: Vec::new(),
        }
    }

    /// Whether there will be anything to restore.
    pub fn restores(&self, project: &Project) -> bool {
        project.is_restored() || !self.dependencies.is_empty()
    }

    pub fn removes(&self, found: &PackageUse) -> bool {
        found.statement.is_some_and(|statement| self.superseded.contains(&statement))
    }

    /// Whether it declares the package that a path leads to, at that version.
    pub fn lists(&self, found: &PackageUse) -> bool {
        found.listed
            || self
                .adopted
                .iter()
                .any(|(id, version)| *id == found.id && Some(version) == found.version.as_ref())
    }

    /// Each dependency, with the place for its version.
    pub fn placed(&self) -> impl Iterator<Item = (&Dependency, Placement)> {
        let placements =
            self.placements.iter().copied().chain(std::iter::repeat(Placement::Inline));
        self.dependencies.iter().zip(placements)
    }
}
