//! What git knows of a folder, told without running it.

mod ignores;
mod index;
mod store;
#[cfg(all(test, unix))]
mod tests;

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

pub use ignores::IgnoreRule;
use ignores::Ignores;
use index::Index;
use store::Store;

use super::paths;

/// A work tree, or a plain folder that may have been exported from one.
pub struct Repository {
    top: PathBuf,
    /// The folder that it was found from, which may be reached through a link, and its name in git.
    start: (PathBuf, PathBuf),
    store: Option<Store>,
    index: OnceLock<Option<Index>>,
    ignores: Ignores,
}

/// The way from the top of the git repository to `folder`; empty at the top, or outside any.
/// `git apply` and GitHub read paths from the top, wherever they are started.
pub fn repository_prefix(folder: &Path) -> PathBuf {
    locate(folder).map(|(_, prefix)| prefix).unwrap_or_default()
}

/// The top, in the spelling of `folder` if it can be, and the way down from it.
fn locate(folder: &Path) -> Option<(PathBuf, PathBuf)> {
    // Git goes by the real folders.
    let real = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
    let top = store::find_top(&real)?;
    let prefix = real.strip_prefix(top).ok()?;
    let spelled = folder.ancestors().nth(prefix.components().count());
    let spelled =
        spelled.filter(|own| *own == top || own.canonicalize().is_ok_and(|own| own == top));
    Some((spelled.unwrap_or(top).to_owned(), prefix.to_owned()))
}

impl Repository {
    /// A folder that git ignores is no part of the repository above it.
    pub fn around(folder: &Path) -> Self {
        let found = locate(folder).map(|(top, prefix)| {
            let store = Store::of(&top);
            Self::new(top, (folder.to_owned(), prefix), Some(store))
        });
        let holds_it = |own: &Self| own.top == folder || !own.ignores(folder, true);
        let plain = || Self::new(folder.to_owned(), (folder.to_owned(), PathBuf::new()), None);
        found.filter(holds_it).unwrap_or_else(plain)
    }

    fn new(top: PathBuf, start: (PathBuf, PathBuf), store: Option<Store>) -> Self {
        let ignores = match &store {
            Some(store) => Ignores::new(&top, &store.excludes, store.ignores_case),
            None => Ignores::new(&top, &[], false),
        };
        Self { top, start, store, index: OnceLock::new(), ignores }
    }

    /// The top of the work tree. Without git, the folder itself.
    pub fn top(&self) -> &Path {
        &self.top
    }

    pub fn is_git(&self) -> bool {
        self.store.is_some()
    }

    fn index(&self) -> Option<&Index> {
        self.index.get_or_init(|| Index::read(self.store.as_ref()?)).as_ref()
    }

    /// A path as git names it, if it lies in the work tree.
    fn name(&self, path: &Path) -> Option<String> {
        let (folder, prefix) = &self.start;
        let name = match path.strip_prefix(folder) {
            Ok(rest) => paths::slashed(&prefix.join(rest)),
            Err(_) => paths::slashed(path.strip_prefix(&self.top).ok()?),
        };
        Some(name.trim_end_matches('/').to_owned())
    }

    fn path(&self, name: &str) -> PathBuf {
        let ((folder, prefix), name) = (&self.start, Path::new(name));
        paths::normalize(
            &name.strip_prefix(prefix).map_or(self.top.join(name), |rest| folder.join(rest)),
        )
    }

    /// Whether git tracks this file, or one in this folder. Absent without an index.
    pub fn tracks(&self, path: &Path) -> Option<bool> {
        let index = self.index()?;
        Some(self.name(path).is_some_and(|name| index.holds(&name)))
    }

    /// Whether git tracks a file in this folder whose name passes `test`. Absent without an index.
    pub fn tracks_any(&self, folder: &Path, test: impl Fn(&str) -> bool) -> Option<bool> {
        let index = self.index()?;
        Some(self.name(folder).is_some_and(|name| index.below(&name).any(test)))
    }

    /// The line that keeps a path out of a commit. The path need not exist. What is tracked has none.
    pub fn ignore_rule(&self, path: &Path, is_folder: bool) -> Option<IgnoreRule> {
        let name = self.name(path)?;
        if self.index().is_some_and(|index| index.holds(&name)) {
            return None;
        }
        self.ignores.rule(&name, is_folder)
    }

    pub fn ignores(&self, path: &Path, is_folder: bool) -> bool {
        self.ignore_rule(path, is_folder).is_some()
    }

    /// Whether a path comes with a fresh checkout. Without an index, the sign is an ignore file that
    /// lets it pass, and without that we cannot tell.
    pub fn commits(&self, path: &Path) -> Option<bool> {
        let passes =
            || self.name(path).is_some() && path.exists() && !self.ignores(path, path.is_dir());
        self.tracks(path).or_else(|| self.ignores.exist().then(passes))
    }

    /// The tracked files whose names pass `test`.
    pub fn tracked(&self, test: impl Fn(&str) -> bool) -> Vec<PathBuf> {
        let files = self.index().into_iter().flat_map(Index::files);
        let own = files.filter(|name| test(name.rsplit('/').next().unwrap_or(name)));
        own.map(|name| self.path(name)).collect()
    }

    /// The folders of the submodules, checked out or not, in order.
    pub fn submodules(&self) -> Vec<PathBuf> {
        let declared = store::declared_submodules(&self.top);
        let declared = declared.iter().filter_map(|folder| self.name(folder));
        let linked = self.index().into_iter().flat_map(Index::submodules).map(str::to_owned);
        let mut all: Vec<PathBuf> = declared.chain(linked).map(|name| self.path(&name)).collect();
        all.sort();
        all.dedup();
        all
    }

    /// The projects that a sparse checkout leaves out. Where the index is sparse too, it names only
    /// the folders that are left out, and those are given.
    pub fn absent_projects(&self) -> Vec<PathBuf> {
        let may_be_project = |name: &&str| {
            name.ends_with('/') || paths::FileKind::of(name) == Some(paths::FileKind::Project)
        };
        let skipped = self.index().into_iter().flat_map(Index::skipped).filter(may_be_project);
        skipped.map(|name| self.path(name)).filter(|path| !path.exists()).collect()
    }
}
