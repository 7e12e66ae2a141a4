//! What each package holds, learnt from folders, lock files and feeds.

mod archive;
mod binary;
mod files;
mod folder;
mod list;
mod lock;
mod name;
mod patches;
mod remote;
mod sightings;
mod sources;
mod words;

use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock};

pub use binary::{Binary, Need, Source, is_assembly};
use elsa::sync::FrozenMap;
pub use files::{BuildFile, Image, included};
use folder::Folder;
use list::List;
pub use name::{Name, stem};
pub use patches::Patch;
use remote::Remote;
use rustc_hash::FxHashMap;
pub use sources::hinted_folders;

use crate::finding::Finding;
use crate::graph::Graph;
use crate::nuget::{Framework, Package, PackageId, Selection, Target, Version};
use crate::project_id::ProjectId;

/// The distinct package versions whose contents decide whether a migration is exact.
#[derive(Debug, Clone, Copy, Default)]
pub struct Coverage {
    pub known: usize,
    pub unknown: usize,
}

type Key = (PackageId, Version);

/// A package and what it gives to each target that has asked.
struct Entry {
    package: Arc<Package>,
    offers: List<Offer>,
}

/// What a package gives to one target. A repository has few targets.
#[derive(Debug)]
pub struct Offer {
    package: Arc<Package>,
    target: Target,
    selection: Selection,
    /// Those of its assemblies that have been asked for.
    binaries: List<Shared>,
}

impl Offer {
    pub fn content(&self) -> (&Package, &Selection) {
        (&self.package, &self.selection)
    }
}

/// Every folder that holds a file shares it.
type Shared = Arc<Binary>;

/// Filled by the first thread that asks. Empty inside if no source has the package.
type Lookup = OnceLock<Option<Entry>>;

impl Entry {
    fn new(package: Package) -> Self {
        Self { package: package.into(), offers: List::default() }
    }

    fn offer(&self, target: &Target) -> &Offer {
        let make = || Offer {
            package: self.package.clone(),
            target: target.clone(),
            selection: self.package.select(target),
            binaries: List::default(),
        };
        self.offers.find_or_add(|own| own.target == *target, make)
    }
}

/// Answers from any thread, and reads each package at most once.
#[derive(Default)]
pub struct Catalog {
    folders: Vec<Folder>,
    remote: Option<Remote>,
    /// A lock file knows a package only as its own framework sees it.
    locked: FxHashMap<Key, Vec<(Framework, Entry)>>,
    /// What the last restore of a project chose.
    restored: FxHashMap<ProjectId, Vec<Key>>,
    /// The packages that projects name. Nearly every question is about one, and takes no lock.
    declared: FxHashMap<PackageId, Vec<(Version, Lookup)>>,
    others: FrozenMap<Key, Box<Lookup>>,
    versions: FrozenMap<PackageId, Box<OnceLock<Vec<Version>>>>,
    files: files::Files,
    /// The assemblies of packages that cannot be read, by their paths in those.
    guessed: FrozenMap<(PackageId, Option<Version>, String), Box<Shared>>,
    /// The assemblies that are in no package, by their names and paths.
    loose: FrozenMap<(String, Option<PathBuf>), Box<Shared>>,
    pub sightings: sightings::Sightings,
    /// Why a package that is there could not be read.
    damage: Mutex<FxHashMap<Key, String>>,
}

impl Catalog {
    /// A package and its part for `target`, if any source has it.
    pub fn select(
        &self,
        id: &PackageId,
        version: &Version,
        target: &Target,
    ) -> Option<(&Package, &Selection)> {
        self.offer(id, version, target).map(Offer::content)
    }

    pub fn offer(&self, id: &PackageId, version: &Version, target: &Target) -> Option<&Offer> {
        let key = || (id.clone(), version.clone());
        let locked = (!self.locked.is_empty()).then(|| self.locked.get(&key())).flatten();
        let mut suitable =
            locked.into_iter().flatten().filter(|(own, _)| lock::serves(own, &target.framework));
        let entry = suitable.next().map(|(_, entry)| entry).or_else(|| self.entry(id, version))?;
        Some(entry.offer(target))
    }

    /// Makes room for the packages that the projects name, and notes what their paths show.
    fn reserve(&mut self, graph: &Graph) {
        self.sightings = sightings::Sightings::of(graph);
        let dependencies = graph.projects().flat_map(|project| &project.dependencies);
        for (id, version) in dependencies.filter_map(|d| Some((&d.id, d.version()?))) {
            let lookups = self.declared.entry(id.clone()).or_default();
            if lookups.iter().all(|(own, _)| own != version) {
                lookups.push((version.clone(), Lookup::new()));
            }
        }
    }

    fn entry(&self, id: &PackageId, version: &Version) -> Option<&Entry> {
        let key = || (id.clone(), version.clone());
        let mut declared = self.declared.get(id).into_iter().flatten();
        let lookup = declared.find(|(own, _)| own == version).map(|(_, lookup)| lookup);
        let lookup = lookup
            .or_else(|| self.others.get(&key()))
            .unwrap_or_else(|| self.others.insert(key(), Box::default()));
        lookup.get_or_init(|| self.read(&key()).map(Entry::new)).as_ref()
    }

    fn read(&self, key: &Key) -> Option<Package> {
        let (id, version) = key;
        let local = self.folders.iter().flat_map(|folder| folder.read(id, version));
        let remote = std::iter::once_with(|| self.remote.as_ref()?.read(id, version)).flatten();
        local.chain(remote).find_map(|result| {
            let problem = match result {
                Ok(package) if (&package.nuspec.id, &package.nuspec.version) == (id, version) => {
                    return Some(package);
                }
                Ok(package) => format!("it holds {} {}", package.nuspec.id, package.nuspec.version),
                Err(problem) => problem,
            };
            self.damage.lock().ok()?.insert(key.clone(), problem);
            None
        })
    }

    /// The versions of a package that the sources have.
    pub fn versions(&self, id: &PackageId) -> &[Version] {
        let lookup = self
            .versions
            .get(id)
            .unwrap_or_else(|| self.versions.insert(id.clone(), Box::default()));
        lookup.get_or_init(|| {
            let local = self.folders.iter().flat_map(|folder| folder.versions(id));
            local.chain(self.remote.iter().flat_map(|remote| remote.versions(id))).collect()
        })
    }

    /// The versions of a package that a project's lock file holds.
    pub fn locked_versions(
        &self,
        project: ProjectId,
        id: &PackageId,
    ) -> impl Iterator<Item = &Version> {
        let locked = self.restored.get(&project).into_iter().flatten();
        locked.filter(move |(known, _)| known == id).map(|(_, version)| version)
    }

    /// The name of the folder that a package was restored to, which need not be normalised.
    pub fn folder_name(&self, id: &PackageId, version: &Version) -> Option<String> {
        self.folders.iter().find_map(|folder| folder.restored_name(id, version))
    }

    /// Why a package that is there could not be read.
    pub fn damage(&self, id: &PackageId, version: &Version) -> Option<String> {
        self.damage.lock().ok()?.get(&(id.clone(), version.clone())).cloned()
    }

    /// One warning for each feed that failed.
    pub fn findings(&self) -> Vec<Finding> {
        self.remote.iter().flat_map(Remote::findings).collect()
    }
}
