//! The package that a project packs: what `nuget pack` made of its nuspec, what MSBuild's pack makes
//! of the project, and how the two differ. Both sides are those of a release build.

mod by_msbuild;
mod by_nuget_exe;
mod dependencies;
mod difference;
mod files;
pub mod listed;

use std::collections::BTreeMap;

pub use by_msbuild::{by_msbuild, dependency_groups, framework_assembly};
pub use by_nuget_exe::{by_nuget_exe, content_path};
pub use dependencies::{Drift, Groups};
pub use difference::{Difference, dependency_differences, differences};
pub use files::Files;

use crate::graph::Project;
use crate::msbuild::{self, Evaluation, Properties};
use crate::workspace::Workspace;

/// The configuration that `$configuration$` stands for.
pub const CONFIGURATION: &str = "Release";

/// Each field of a nuspec that pack can write, with its property.
pub const FIELDS: [(&str, &str); 24] = [
    ("id", "PackageId"),
    ("version", "PackageVersion"),
    ("authors", "Authors"),
    ("title", "Title"),
    ("description", "Description"),
    ("copyright", "Copyright"),
    ("tags", "PackageTags"),
    ("releaseNotes", "PackageReleaseNotes"),
    ("projectUrl", "PackageProjectUrl"),
    ("iconUrl", "PackageIconUrl"),
    ("icon", "PackageIcon"),
    ("readme", "PackageReadmeFile"),
    ("license", "PackageLicenseExpression"),
    ("license file", "PackageLicenseFile"),
    ("licenseUrl", "PackageLicenseUrl"),
    ("requireLicenseAcceptance", "PackageRequireLicenseAcceptance"),
    ("developmentDependency", "DevelopmentDependency"),
    ("serviceable", "Serviceable"),
    ("repository type", "RepositoryType"),
    ("repository url", "RepositoryUrl"),
    ("repository branch", "RepositoryBranch"),
    ("repository commit", "RepositoryCommit"),
    ("packageTypes", "PackageType"),
    ("minClientVersion", "MinClientVersion"),
];

/// The row of [`FIELDS`] for a name in any case.
pub fn field(name: &str) -> Option<(&'static str, &'static str)> {
    FIELDS.into_iter().find(|(own, _)| own.eq_ignore_ascii_case(name))
}

/// One package.
#[derive(Debug, Default)]
pub struct Packed {
    /// The [`FIELDS`] that it has. A text is absent if it cannot be told.
    pub fields: BTreeMap<&'static str, Option<String>>,
    /// Absent if they cannot be told.
    pub dependencies: Option<Groups>,
    /// By their names in lower case.
    pub framework_assemblies: BTreeMap<String, String>,
    pub files: Files,
}

/// A project as it is evaluated for packing.
pub fn evaluate<'a>(workspace: &'a Workspace, project: &Project) -> Option<Evaluation<'a>> {
    let mut globals = Properties::default();
    globals.set_global("Configuration", CONFIGURATION);
    globals.set_global("Platform", "AnyCPU");
    globals.keeps_defaults = true;
    if let Some(folder) = workspace.solution_folder(&project.path) {
        globals.set_global("SolutionDir", &msbuild::folder_value(folder));
    }
    Evaluation::of(&workspace.disk, project.document.as_ref()?, globals).ok()
}
