//! One project, as the importers leave it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{BuildModel, Dependency, Draft, PackageUse};
use crate::Format;
use crate::finding::{Finding, Level};
use crate::nuget::{Assets, PackageId, Target, Version, VersionRange};
use crate::text::xml::{Document, NodeId};
use crate::text::{Location, Source, Span};
use crate::workspace::paths;

/// What sort of file describes the project.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Kind {
    /// An old-style C#, VB or F# project.
    #[default]
    Classic,
    Sdk,
    /// DNX or a .NET Core preview: project.json is the project.
    Dnx,
    /// C++, JavaScript and the like, which only packages.config serves.
    Foreign,
}

bitflags::bitflags! {
    /// What a project builds, where that brings caveats.
    #[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
    pub struct Traits: u8 {
        const WEB = 1;
        const WPF = 2;
        const VSIX = 4;
        /// It runs `nuget pack` on itself.
        const PACKS = 8;
    }
}

/// A reference along which packages flow.
#[derive(Debug, Clone)]
pub struct ProjectReference {
    pub path: PathBuf,
    /// Its index in the graph, if it exists.
    pub project: Option<usize>,
    pub only_for: Option<usize>,
    pub assets: Assets,
    pub private: Assets,
}

impl ProjectReference {
    pub fn new(path: PathBuf) -> Self {
        Self {
            path,
            project: None,
            only_for: None,
            assets: Assets::all(),
            private: Assets::PRIVATE_BY_DEFAULT,
        }
    }
}

/// What belongs to the project's current format, and goes whatever the target is.
#[derive(Debug, Default)]
pub struct Owned {
    /// The manifest first, then its companions.
    pub files: Vec<Arc<Source>>,
    pub elements: Vec<NodeId>,
    pub comments: Vec<Span>,
    /// Elements that go only if the target format keeps the same settings elsewhere.
    pub settings: Vec<NodeId>,
    /// Items that name a manifest, with the file that each names.
    pub manifest_items: Vec<(NodeId, PathBuf)>,
}

/// Central package management as it applies to one project.
#[derive(Debug, Clone)]
pub struct CentralVersions {
    /// The file that new entries go into.
    pub file: Option<Arc<Document>>,
    /// A range is absent if it cannot be evaluated or depends on a condition.
    pub versions: Vec<(PackageId, Option<VersionRange>)>,
    pub overrides_allowed: bool,
    pub pins_transitives: bool,
}

/// The versions that the last restore chose.
#[derive(Debug, Clone, Default)]
pub struct Locked {
    pub versions: Vec<(PackageId, Version)>,
}

/// The properties that steer a restore.
#[derive(Debug, Default)]
pub struct RestoreSettings {
    /// Where restore writes its output.
    pub folder: PathBuf,
    /// Whether `RestoreProjectStyle` already asks for PackageReference.
    pub style_is_set: bool,
    pub all_warnings_are_errors: bool,
    /// Upper-case codes.
    pub errors: Vec<String>,
    pub silenced: Vec<String>,
    pub not_errors: Vec<String>,
    pub lock_file: Option<PathBuf>,
    pub writes_lock_file: bool,
    pub locked_mode: bool,
    pub central: Option<CentralVersions>,
    /// Whether the project turns central management off.
    pub opts_out_of_central: bool,
}

impl RestoreSettings {
    /// Whether a restore warning with this code stops the build.
    pub fn is_fatal(&self, code: &str) -> bool {
        let lists = |codes: &[String]| codes.iter().any(|listed| listed == code);
        (lists(&self.errors) || self.all_warnings_are_errors && !lists(&self.not_errors))
            && !lists(&self.silenced)
    }
}

/// A project, what it depends on, and what is to become of it.
#[derive(Debug, Default)]
pub struct Project {
    pub path: PathBuf,
    /// The name under which a restore knows it.
    pub name: String,
    /// The same, if a package could have that name.
    pub id: Option<PackageId>,
    pub kind: Kind,
    pub traits: Traits,
    pub document: Option<Arc<Document>>,
    /// The local files that it imports.
    pub imports: Vec<Arc<Document>>,
    /// Imports that could not be followed.
    pub lost_imports: Vec<Location>,
    /// Absent if it does not use NuGet.
    pub format: Option<Format>,
    pub manifest: Option<PathBuf>,
    /// A manifest beside it that NuGet passes over.
    pub shadowed_manifest: Option<PathBuf>,
    /// Empty if the framework cannot be told.
    pub targets: Vec<Target>,
    pub runtimes: Vec<String>,
    pub supports: Vec<String>,
    /// Whether fallbacks, runtimes and `supports` come from the manifest, and go with it.
    pub targets_in_manifest: bool,
    pub dependencies: Vec<Dependency>,
    /// Comments in the manifest that belong to no package.
    pub comments: Vec<String>,
    pub references: Vec<ProjectReference>,
    pub uses: Vec<PackageUse>,
    pub owned: Owned,
    pub settings: RestoreSettings,
    pub locked: Option<Locked>,
    pub build: Option<Box<BuildModel>>,
    /// Whether this run may change it.
    pub selected: bool,
    /// Why it cannot be converted to any format.
    pub obstacle: Option<String>,
    /// What the importer has to say if the project is converted.
    pub import_findings: Vec<Finding>,
    pub findings: Vec<Finding>,
    /// Its new form, if it changes.
    pub draft: Option<Box<Draft>>,
    pub skipped: bool,
}

impl Project {
    /// What a .NET Framework build restores for when the project names no runtime.
    pub const DESKTOP_RUNTIMES: [&str; 3] = ["win", "win-x86", "win-x64"];

    pub fn folder(&self) -> &Path {
        paths::folder(&self.path)
    }

    /// `cs`, `vb` or `fs`, as in a package's `analyzers` and `contentFiles`.
    pub fn language(&self) -> &'static str {
        let is = |language: &&str| paths::has_extension(&self.path, &format!("{language}proj"));
        ["vb", "fs"].into_iter().find(is).unwrap_or("cs")
    }

    pub fn has_failed(&self) -> bool {
        self.findings.iter().any(|finding| finding.level == Level::Error)
    }

    /// Whether its manifest changes format.
    pub fn is_converted(&self) -> bool {
        self.draft.as_ref().is_some_and(|draft| draft.converts)
    }

    /// Whether it goes from a flat list of installed packages to a resolved graph.
    pub fn starts_resolving(&self) -> bool {
        self.is_converted() && self.format == Some(Format::PackagesConfig)
    }

    /// Its format once the plan is applied.
    pub fn final_format(&self) -> Option<Format> {
        self.draft.as_ref().map_or(self.format, |draft| Some(draft.format))
    }

    /// Its dependencies once the plan is applied.
    pub fn final_dependencies(&self) -> &[Dependency] {
        self.draft.as_ref().map_or(&self.dependencies, |draft| &draft.dependencies)
    }

    /// The draft, begun as the project is now if there is none.
    pub fn amend(&mut self, format: Format) -> &mut Draft {
        self.draft.get_or_insert_with(|| Box::new(Draft::new(format, self.dependencies.clone())))
    }
}
