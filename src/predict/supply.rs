//! The result of a prediction.

use std::borrow::Cow;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use crate::catalog::Offer;
use crate::finding::Aspects;
use crate::graph::PackageUse;
use crate::nuget::{Assets, PackageId, Target, Version, file_name};
use crate::resolve::{Request, Resolution, Resolved};
use crate::text::ends_with_ignore_case;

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
    /// Absent if only a feed could tell.
    pub version: Option<&'a Version>,
    /// Absent if its package cannot be read.
    pub offer: Option<&'a Offer>,
    /// The path in the package, with forward slashes.
    pub path: &'a str,
    /// The statement that names it. Absent if restore supplies it.
    pub named_by: Option<&'a PackageUse>,
    /// Whether only project references lead to its package.
    pub flows: bool,
}

impl<'a> File<'a> {
    /// A file that no statement names.
    pub fn of(package: &Resolved<'a>, slot: Slot, path: &'a str) -> Self {
        let Resolved { id, version, offer, own, .. } = *package;
        Self { slot, package: id, version, offer, path, named_by: None, flows: !own }
    }

    pub fn name(&self) -> &'a str {
        file_name(self.path)
    }

    /// Whether the two are one file, as most are that serve both the compiler and the output.
    pub fn is(&self, other: &Self) -> bool {
        self.path == other.path && self.package == other.package
    }

    /// Whether it is an assembly's documentation, which nothing runs on.
    pub fn is_documentation(&self) -> bool {
        self.slot == Slot::Output && ends_with_ignore_case(self.path, ".xml")
    }
}

/// What packages supply to one project's build for one framework.
pub struct Supply<'a> {
    /// What it was predicted from.
    pub request: Request<'a>,
    /// Its packages, installed or resolved, and what restore complains about.
    pub restore: Resolution<'a>,
    /// Whether restore chooses its packages and their files.
    pub is_restored: bool,
    /// The packages whose items give no version.
    pub unversioned: Vec<&'a PackageId>,
    /// The kinds of asset that the project's settings let restore supply.
    pub supplied: Assets,
    /// What the compiler gets, what is imported (restore's in their order), and what is shipped.
    pub files: Vec<File<'a>>,
    /// The framework's assemblies that packages ask for. Each displaces a reference of that name.
    pub framework_assemblies: Vec<(&'a PackageId, &'a str)>,
    /// The place of each package in the restore, once one is asked for.
    places: OnceLock<FxHashMap<PackageId, usize>>,
}

impl<'a> Supply<'a> {
    pub(super) fn new(request: Request<'a>, restore: Resolution<'a>, is_restored: bool) -> Self {
        Self {
            request,
            restore,
            is_restored,
            unversioned: Vec::new(),
            supplied: Assets::all(),
            files: Vec::new(),
            framework_assemblies: Vec::new(),
            places: OnceLock::new(),
        }
    }

    /// Absent if the project's framework cannot be told.
    pub fn target(&self) -> Option<&'a Target> {
        self.request.view.graph[self.request.root].targets.get(self.request.target)
    }

    pub fn package(&self, id: &PackageId) -> Option<&Resolved<'a>> {
        let packages = &self.restore.packages;
        let places = self
            .places
            .get_or_init(|| packages.iter().map(|own| own.id.clone()).zip(0..).collect());
        packages.get(*places.get(id)?)
    }

    /// The files of each package, in their order.
    pub(super) fn files_by_package(&self) -> FxHashMap<&'a PackageId, Cow<'_, [File<'a>]>> {
        let mut files: FxHashMap<_, Cow<[File]>> = FxHashMap::default();
        files.reserve(self.restore.packages.len());
        for run in self.files.chunk_by(|a, b| a.package == b.package) {
            let known = files.entry(run[0].package).and_modify(|own| own.to_mut().extend(run));
            known.or_insert(run.into());
        }
        files
    }

    /// The package whose framework assembly takes the place of a reference to `file`.
    pub fn displaces(&self, file: &str) -> Option<&'a PackageId> {
        let name = file.rsplit_once('.').map_or(file, |(name, _)| name);
        self.framework_assemblies
            .iter()
            .find(|(_, own)| own.eq_ignore_ascii_case(name))
            .map(|(id, _)| *id)
    }
}
