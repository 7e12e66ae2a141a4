//! Finding things: folders, solutions, NuGet.Config, and paths that ignore case.

mod above;
mod arguments;
mod assembly_info;
pub mod build_files;
pub mod build_output;
pub mod commands;
mod config;
mod disk;
pub mod file_sets;
mod owners;
pub mod package_folder;
pub mod paths;
mod repository;
mod scope;
mod solution;
mod walk;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use above::Above;
pub use assembly_info::{AssemblyAttributes, source_files};
pub use config::{Config, PackageSource};
pub use disk::{Disk, Listing, read_bytes};
pub use owners::{Owner, Repositories};
use paths::FileKind;
use rayon::prelude::*;
pub use repository::{Repository, repository_prefix};
use rustc_hash::{FxHashMap, FxHashSet};
pub use scope::Scope;
pub use solution::{MemberKind, Solution};
pub use walk::{Inventory, is_never_source};

use crate::change::FileChange;
use crate::finding::Finding;
use crate::{Error, Options};

/// The repository as it is on disk.
pub struct Workspace {
    pub disk: Disk,
    pub scope: Arc<Scope>,
    pub inventory: Arc<Inventory>,
    pub solutions: Arc<Vec<Solution>>,
    pub repositories: Arc<Repositories>,
    pub above: Arc<Above>,
    /// The folder of the nearest solution that lists each project, by [`paths::key`].
    solution_folders: Arc<FxHashMap<String, PathBuf>>,
}

impl Workspace {
    pub fn discover(options: &Options) -> Result<Self, Error> {
        let mut disk = Disk::default();
        let mut scope = Scope::new(&disk, options)?;
        let repository = Repository::around(&scope.root);
        // The second task reads git's index while the first waits for the disk.
        let search = || Inventory::of(&disk, scope.search.clone());
        let (mut inventory, _) = rayon::join(search, || repository.tracks(&scope.root));
        disk.settle(&scope.root);
        let repositories = Repositories::new(repository, &inventory.repositories, &scope.homes);
        scope.foreign = [&repositories.submodules[..], &repositories.strangers].concat();
        let ignored = inventory.leave_out_strays(&repositories, &scope.homes);
        let above =
            Above::of(&disk, repositories.of(&scope.root), &scope.root, &inventory.projects);
        inventory.projects.extend(above.projects.iter().cloned());
        inventory.solutions.extend(above.solutions.iter().cloned());
        for path in &scope.named {
            match FileKind::of(paths::name(path)) {
                Some(FileKind::Project) => inventory.projects.push(path.clone()),
                Some(FileKind::PackagesConfig | FileKind::ProjectJson) => {
                    inventory.manifests.push(path.clone())
                }
                _ => {}
            }
        }
        let found: FxHashSet<&PathBuf> = inventory.solutions.iter().collect();
        let hidden: BTreeSet<&PathBuf> =
            scope.solutions.iter().filter(|path| !found.contains(path)).collect();
        inventory.solutions.extend(hidden.into_iter().cloned());
        inventory.findings.extend(scope.findings.iter().cloned());

        let read: Vec<_> =
            inventory.solutions.par_iter().map(|path| Solution::read(&disk, path)).collect();
        let mut solutions = Vec::new();
        for solution in read {
            match solution {
                Ok(solution) => solutions.push(solution),
                Err(error) if scope.selects(&error.location.file, None) => {
                    inventory.findings.push(Finding::unreadable(error));
                }
                Err(_) => {}
            }
        }
        let solution_folders = solution_folders(&solutions);
        // A project that git ignores may be generated, and counts if a solution builds it.
        let listed =
            ignored.into_iter().filter(|own| solution_folders.contains_key(&paths::key(own)));
        inventory.projects.extend(listed);
        for list in [&mut inventory.projects, &mut inventory.manifests] {
            list.par_sort_unstable_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
            list.dedup();
        }
        Ok(Self {
            disk,
            scope: scope.into(),
            inventory: inventory.into(),
            solutions: solutions.into(),
            repositories: repositories.into(),
            above: above.into(),
            solution_folders: solution_folders.into(),
        })
    }

    /// The same repository, with its files read as they will be once `changes` are written.
    pub fn after(&self, changes: &[FileChange]) -> Self {
        Self {
            disk: self.disk.after(changes),
            scope: self.scope.clone(),
            inventory: self.inventory.clone(),
            solutions: self.solutions.clone(),
            repositories: self.repositories.clone(),
            above: self.above.clone(),
            solution_folders: self.solution_folders.clone(),
        }
    }

    pub fn root(&self) -> &Path {
        &self.scope.root
    }

    /// What `$(SolutionDir)` is for a project.
    pub fn solution_folder(&self, project: &Path) -> Option<&Path> {
        self.solution_folders.get(&paths::key(project)).map(PathBuf::as_path)
    }

    /// The folder whose NuGet.Config applies to a project.
    pub fn config_folder<'a>(&'a self, project: &'a Path) -> &'a Path {
        self.solution_folder(project).unwrap_or(paths::folder(project))
    }

    /// The file in the root that a path leads to, once links are followed.
    pub fn real(&self, path: &Path) -> Option<PathBuf> {
        let (real, root) =
            (self.disk.find(path)?.canonicalize().ok()?, self.root().canonicalize().ok()?);
        Some(self.root().join(real.strip_prefix(root).ok()?))
    }

    /// A path as a message shows it.
    pub fn show(&self, path: &Path) -> String {
        paths::slashed(&paths::relative(self.root(), path))
    }
}

fn solution_folders(solutions: &[Solution]) -> FxHashMap<String, PathBuf> {
    let mut folders: FxHashMap<String, PathBuf> = FxHashMap::default();
    for solution in solutions.iter().filter(|s| !paths::has_extension(&s.source.path, "slnf")) {
        let folder = paths::folder(&solution.source.path);
        for member in solution.members.iter().filter(|member| member.kind == MemberKind::Project) {
            let rank = |folder: &Path| (member.path.starts_with(folder), folder.as_os_str().len());
            let best = folders.entry(paths::key(&member.path)).or_insert_with(|| folder.to_owned());
            if rank(folder) > rank(best) {
                *best = folder.to_owned();
            }
        }
    }
    folders
}
