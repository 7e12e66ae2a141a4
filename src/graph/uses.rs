//! The places where a project names a file in a package.

use super::Origin;
use crate::msbuild::PathForm;
use crate::nuget::{PackageId, Version};
use crate::text::xml::NodeId;

/// What was set by hand on an assembly reference.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct AssemblySettings {
    /// `Private=False`.
    pub not_copied: bool,
    pub aliases: Option<String>,
    /// Something that no package-wide setting expresses, such as `EmbedInteropTypes`.
    pub special: Option<String>,
}

/// What a project does with a path.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Role {
    Assembly(AssemblySettings),
    Import,
    Analyzer,
    /// The check that an install adds for each import.
    Guard,
    /// A condition on one of the above, which comes and goes with it.
    Incidental,
    /// A property's value, which is fixed where it is defined.
    Property,
    /// Anything else: an item, a task, a command.
    Other,
}

/// One path into a package.
#[derive(Debug, Clone)]
pub struct PackageUse {
    pub id: PackageId,
    /// Absent if the path does not spell it out.
    pub version: Option<Version>,
    pub form: PathForm,
    /// Whether the project declares this package at this version.
    pub listed: bool,
    pub role: Role,
    /// The path below the package's folder, with forward slashes.
    pub inner: String,
    /// The text that names the package's folder, prefix included.
    pub origin: Origin,
    /// The end of the whole path, if it is a word of a command without quotes.
    pub bare_end: Option<usize>,
    /// The item, import, property or task that holds the path. Absent in an imported file.
    pub statement: Option<NodeId>,
    /// What must hold for the statement to count, apart from the file being there.
    pub condition: Option<String>,
}
