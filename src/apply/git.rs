//! Where a root lies in its git repository.

use std::path::{Path, PathBuf};

/// The way from the top of the repository to `root`; empty at the top, or outside any repository.
/// `git apply` and GitHub read paths from the top, wherever they are started.
pub fn repository_prefix(root: &Path) -> PathBuf {
    // Git goes by the real folders, and stops below a ceiling.
    let root = root.canonicalize().unwrap_or_else(|_| root.to_owned());
    let ceilings = std::env::var_os("GIT_CEILING_DIRECTORIES").unwrap_or_default();
    let ceilings: Vec<PathBuf> =
        std::env::split_paths(&ceilings).filter_map(|path| path.canonicalize().ok()).collect();
    let is_searched = |folder: &&Path| *folder == root || !ceilings.iter().any(|own| own == folder);
    // In a submodule or a linked work tree, `.git` is a file.
    let is_top = |folder: &&Path| [".git", ".git/HEAD"].iter().any(|n| folder.join(n).is_file());
    let top = root.ancestors().take_while(is_searched).find(is_top);
    top.and_then(|top| root.strip_prefix(top).ok()).map(Path::to_owned).unwrap_or_default()
}
