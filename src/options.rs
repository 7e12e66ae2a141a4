//! What to migrate, and how.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use crate::error::{Error, ErrorKind};
use crate::nuget::PackageId;

/// One of NuGet's manifest formats.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// `PackageReference` items in the project file.
    PackageReference,
    /// `packages.config`.
    PackagesConfig,
    /// `project.json`.
    ProjectJson,
}

impl Format {
    pub(crate) const ALL: [Self; 3] =
        [Self::PackageReference, Self::PackagesConfig, Self::ProjectJson];

    /// The name on the command line.
    pub(crate) fn flag(self) -> &'static str {
        match self {
            Self::PackageReference => "packagereference",
            Self::PackagesConfig => "packagesconfig",
            Self::ProjectJson => "projectjson",
        }
    }

    /// Whether a restore resolves dependencies and picks assets. If not, the manifest lists every
    /// package and the project names every file.
    pub(crate) fn resolves(self) -> bool {
        self != Self::PackagesConfig
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::PackageReference => "PackageReference",
            Self::PackagesConfig => "packages.config",
            Self::ProjectJson => "project.json",
        })
    }
}

impl FromStr for Format {
    type Err = Error;

    /// Ignores letter case and dots.
    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL
            .into_iter()
            .find(|format| format.flag().eq_ignore_ascii_case(&name.replace('.', "")))
            .ok_or_else(|| ErrorKind::Usage.saying(format!("`{name}` is not a format")))
    }
}

/// The settings of a migration. Start with [`Options::new`], then set fields.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Options {
    /// The format to convert to.
    pub to: Format,
    /// The folder that relative paths start from.
    pub directory: PathBuf,
    /// Folders, solutions, projects or manifests. None means all of `directory`.
    pub paths: Vec<PathBuf>,
    /// Convert only projects in this format.
    pub from: Option<Format>,
    /// Globs of projects to leave alone, relative to the root.
    pub exclude: Vec<String>,
    /// Leave out packages that the remaining ones provably bring in unchanged.
    pub prune: bool,
    /// Packages that `prune` must keep.
    pub keep: Vec<PackageId>,
    /// Raise the versions that conflict across project references.
    pub align: bool,
    /// Keep versions in `Directory.Packages.props`.
    pub central: bool,
    /// Turn on NuGet's lock file.
    pub lock_file: bool,
    /// Move each project's own `.nuspec` into pack properties.
    pub pack_metadata: bool,
    /// Let no package flow along project references, as under packages.config.
    pub isolate: bool,
    /// Also rewrite old-style projects as SDK-style, for the same framework.
    pub sdk_style: bool,
    /// More folders or V3 feed URLs to learn about packages from.
    pub sources: Vec<String>,
    /// Also ask the remote feeds in NuGet.Config, or nuget.org if there are none.
    pub online: bool,
}

impl Options {
    /// Converts everything below the current folder, offline, with nothing optional.
    pub fn new(to: Format) -> Self {
        Self {
            to,
            directory: ".".into(),
            paths: Vec::new(),
            from: None,
            exclude: Vec::new(),
            prune: false,
            keep: Vec::new(),
            align: false,
            central: false,
            lock_file: false,
            pack_metadata: false,
            isolate: false,
            sdk_style: false,
            sources: Vec::new(),
            online: false,
        }
    }

    /// Refuses options that would be silently ignored.
    pub(crate) fn validate(&self) -> Result<(), Error> {
        let modern = self.to == Format::PackageReference;
        let needs = [
            ("--central", self.central && !modern),
            ("--pack-metadata", self.pack_metadata && !modern),
            ("--isolate", self.isolate && !modern),
            ("--sdk-style", self.sdk_style && !modern),
            ("--prune", self.prune && !self.to.resolves()),
            ("--align", self.align && !self.to.resolves()),
            ("--lock-file", self.lock_file && self.to == Format::ProjectJson),
        ];
        match needs.iter().find(|(_, misplaced)| *misplaced) {
            Some((flag, _)) => {
                Err(ErrorKind::Usage.saying(format!("{flag} does not apply to {}", self.to)))
            }
            None => Ok(()),
        }
    }
}
