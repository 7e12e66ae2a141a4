//! Searches a folder for the files that a migration reads.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::disk::{Disk, Listing};
use super::owners::Repositories;
use super::package_folder::split_package_folder;
use super::paths::{self, FileKind};
use crate::finding::Finding;
use crate::text::SyntaxError;

pub const NEVER_SOURCE: [&str; 7] =
    [".git", ".vs", ".idea", ".migrate", "bin", "obj", "node_modules"];

/// Whether the search leaves out what has this name.
pub fn is_never_source(name: &str) -> bool {
    NEVER_SOURCE.iter().any(|own| own.eq_ignore_ascii_case(name))
}

/// Everything of interest below some folders, in a fixed order.
#[derive(Debug, Default)]
pub struct Inventory {
    pub projects: Vec<PathBuf>,
    pub solutions: Vec<PathBuf>,
    pub manifests: Vec<PathBuf>,
    /// Folders that hold restored packages.
    pub package_folders: Vec<PathBuf>,
    /// Folders with a `.git`.
    pub(super) repositories: Vec<PathBuf>,
    pub findings: Vec<Finding>,
}

/// The usual case of the next function, told without listing the folder.
fn holds_own_archive(folder: &Path) -> bool {
    let name = paths::name(folder);
    split_package_folder(name).is_some() && folder.join(format!("{name}.nupkg")).is_file()
}

/// Whether a folder is one unpacked package, in the solution's layout or the global one.
pub fn is_restored_package(folder: &Path, listing: &Listing) -> bool {
    let (name, parent) = (paths::name(folder), paths::name(paths::folder(folder)));
    let has_archive = |stem: &str| listing.get(&format!("{stem}.nupkg")).is_some();
    if split_package_folder(name).is_some() {
        let has_project = listing.files_of(FileKind::Project).next().is_some();
        has_archive(name) || parent.eq_ignore_ascii_case("packages") && !has_project
    } else {
        // `nuget install -ExcludeVersion` leaves the version out.
        let starts_with_digit = name.starts_with(|c: char| c.is_ascii_digit());
        starts_with_digit && has_archive(&format!("{parent}.{name}"))
            || parent.eq_ignore_ascii_case("packages") && has_archive(name)
    }
}

impl Inventory {
    /// Goes level by level, so no depth of folders can exhaust the stack. Links are not followed.
    pub fn of(disk: &Disk, mut level: Vec<PathBuf>) -> Self {
        let mut inventory = Self::default();
        while !level.is_empty() {
            let list =
                |folder: &PathBuf| (!holds_own_archive(folder)).then(|| disk.listing(folder));
            let listings: Vec<Option<&Listing>> = level.par_iter().map(list).collect();
            let mut next = Vec::new();
            for (folder, listing) in level.iter().zip(listings) {
                match listing.filter(|listing| !is_restored_package(folder, listing)) {
                    Some(listing) => inventory.add(folder, listing, &mut next),
                    None => inventory.package_folders.push(paths::folder(folder).to_owned()),
                }
            }
            level = next;
        }
        inventory.package_folders.dedup();
        inventory
    }

    /// Leaves out what lies in a stranger's work tree, or in a folder that git ignores and that
    /// holds none of the `homes`. Returns the projects that were ignored.
    pub(super) fn leave_out_strays(
        &mut self,
        all: &Repositories,
        homes: &[PathBuf],
    ) -> Vec<PathBuf> {
        let is_stranger = |path: &Path| all.strangers.iter().any(|top| path.starts_with(top));
        let is_ignored = |path: &Path| {
            let (repository, folder) = (all.of(path), paths::folder(path));
            let holds_it = |home: &&PathBuf| folder.starts_with(home);
            repository.is_git()
                && repository.ignores(folder, true)
                && !homes.iter().filter(holds_it).any(|home| repository.ignores(home, true))
        };
        let is_stray = |path: &Path| is_stranger(path) || is_ignored(path);
        self.projects.retain(|path| !is_stranger(path));
        self.solutions.retain(|path| !is_stray(path));
        self.manifests.retain(|path| !is_stray(path));
        self.package_folders.retain(|path| !is_stranger(path));
        self.findings.retain(|finding| !finding.file().is_some_and(is_stray));
        self.projects.extract_if(.., |path| is_ignored(path)).collect()
    }

    fn add(&mut self, folder: &Path, listing: &Listing, subfolders: &mut Vec<PathBuf>) {
        let mut unreadable = |path: &Path, cause: String| {
            self.findings.push(Finding::unreadable(SyntaxError::of_file(path, cause)));
        };
        if let Some(error) = &listing.error {
            unreadable(folder, format!("the folder cannot be read: {error}"));
        }
        for path in &listing.undecodable {
            unreadable(path, "the name is not Unicode, so it was passed over".into());
        }
        for entry in &listing.entries {
            if entry.name == ".git" {
                self.repositories.push(folder.to_owned());
            }
            let list = match FileKind::of(&entry.name) {
                _ if is_never_source(&entry.name) => continue,
                _ if entry.is_folder && entry.is_link => continue,
                _ if entry.is_folder => &mut *subfolders,
                Some(FileKind::Project) => &mut self.projects,
                Some(FileKind::Solution) => &mut self.solutions,
                Some(FileKind::PackagesConfig | FileKind::ProjectJson) => &mut self.manifests,
                Some(FileKind::Script | FileKind::Support) | None => continue,
            };
            list.push(folder.join(&entry.name));
        }
    }
}
