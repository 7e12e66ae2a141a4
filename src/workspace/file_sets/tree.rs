//! Every file below a folder.

use std::fs;
use std::path::{Path, PathBuf};

use crate::workspace::paths::{self, FileKind};

/// How many entries one search may pass, so that a pattern cannot walk a whole drive.
const MAX_ENTRIES: usize = 1_000_000;

/// What lies below a folder. Paths start at that folder, and are sorted.
#[derive(Debug, Default)]
pub struct Tree {
    pub files: Vec<PathBuf>,
    /// Links to folders. They are not followed, since they may lead in a circle.
    pub links: Vec<PathBuf>,
}

impl Tree {
    /// Looks into the subfolders for which `enters` holds.
    pub fn read(root: &Path, enters: impl Fn(&Path) -> bool) -> Self {
        let (mut tree, mut pending, mut passed) = (Self::default(), vec![PathBuf::new()], 0);
        while let Some(folder) = pending.pop().filter(|_| passed < MAX_ENTRIES) {
            for entry in fs::read_dir(root.join(&folder)).into_iter().flatten().flatten() {
                let (path, kind) = (folder.join(entry.file_name()), entry.file_type().ok());
                passed += 1;
                if kind.is_some_and(|kind| kind.is_dir()) {
                    pending.extend(Some(path).filter(|path| enters(path)));
                } else if kind.is_some_and(|kind| kind.is_symlink()) && entry.path().is_dir() {
                    tree.links.push(path);
                } else {
                    tree.files.push(path);
                }
            }
        }
        tree.files.sort();
        tree.links.sort();
        tree
    }

    /// The part of a project's folder that the SDK's globs search.
    pub fn of_project(folder: &Path) -> Self {
        Self::read(folder, |folder| !super::is_left_out(&folder.join("file")))
    }

    /// The folders that hold a project, and so will hold an `obj` and a `bin`.
    pub fn project_folders(&self) -> Vec<&Path> {
        let is_project = |file: &&PathBuf| match FileKind::of(paths::name(file)) {
            Some(FileKind::Project) => !paths::has_extension(file, "proj"),
            kind => kind == Some(FileKind::ProjectJson),
        };
        let mut folders: Vec<&Path> =
            self.files.iter().filter(is_project).map(|file| paths::folder(file)).collect();
        folders.sort();
        folders.dedup();
        folders
    }
}
