//! What git ignores and what it tracks, told without running it.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use ignore::gitignore::{Gitignore, GitignoreBuilder};

use super::index::Index;
use crate::text::MAX_FILE_SIZE;
use crate::workspace::{paths, read_bytes};

pub const IGNORE_FILE: &str = ".gitignore";

/// The ignore files in force in a folder, the outermost first.
#[derive(Clone, Default)]
pub struct Rules {
    files: Vec<Arc<Gitignore>>,
    /// Below an ignored folder, only tracked files count.
    ignores_all: bool,
}

impl Rules {
    /// The rules with those of a folder's own file.
    pub fn entering(&self, folder: &Path) -> Self {
        self.with(folder, &folder.join(IGNORE_FILE))
    }

    fn with(&self, folder: &Path, file: &Path) -> Self {
        let mut rules = self.clone();
        let Some(text) = read_text(file) else { return rules };
        let mut builder = GitignoreBuilder::new(folder);
        for line in text.trim_start_matches('\u{feff}').lines() {
            // Git passes over a pattern that it cannot read, too.
            builder.add_line(None, line).ok();
        }
        rules.files.extend(builder.build().ok().map(Arc::new));
        rules
    }

    fn ignores(&self, path: &Path, is_folder: bool) -> bool {
        let mut verdicts = self.files.iter().rev().map(|file| file.matched(path, is_folder));
        self.ignores_all
            || verdicts.find(|verdict| !verdict.is_none()).is_some_and(|v| v.is_ignore())
    }
}

/// A work tree, or a plain folder that may have been exported from one.
pub struct Repository {
    top: PathBuf,
    /// Git's own folder.
    store: Option<PathBuf>,
    index: OnceLock<Option<Index>>,
    outermost: OnceLock<Rules>,
}

impl Repository {
    pub fn around(folder: &Path) -> Self {
        let top = folder.ancestors().find(|folder| folder.join(".git").exists());
        let store = top.map(|top| {
            let link = read_text(&top.join(".git"));
            let target = link.as_deref().and_then(|text| text.strip_prefix("gitdir:"));
            paths::join(top, target.unwrap_or(".git"))
        });
        let top = top.unwrap_or(folder).to_owned();
        Self { top, store, index: OnceLock::new(), outermost: OnceLock::new() }
    }

    /// The rules of the folders above this one.
    pub fn rules_above(&self, folder: &Path) -> Rules {
        let exclude =
            |store: &PathBuf| Rules::default().with(&self.top, &store.join("info/exclude"));
        let private = self.store.as_ref().map(exclude).unwrap_or_default();
        let above = folder.ancestors().skip(1).take_while(|above| above.starts_with(&self.top));
        above.collect::<Vec<_>>().iter().rfold(private, |rules, above| rules.entering(above))
    }

    /// The rules for what lies below `path`, unless git ignores it. It ignores no tracked file.
    pub fn admit(&self, rules: &Rules, path: &Path, is_folder: bool) -> Option<Rules> {
        match rules.ignores(path, is_folder) {
            true => self.tracks(path)?.then(|| Rules { files: Vec::new(), ignores_all: true }),
            false => Some(rules.clone()),
        }
    }

    /// Without an index, the sign is an ignore file that lets the folder pass.
    pub fn commits(&self, folder: &Path) -> bool {
        let passes = || {
            let outermost = self.outermost.get_or_init(|| Rules::default().entering(&self.top));
            let way: Vec<_> = folder.ancestors().take_while(|step| *step != self.top).collect();
            let inner = way.iter().try_rfold(outermost.clone(), |rules, step| {
                (!rules.ignores(step, true)).then(|| rules.entering(step))
            });
            !outermost.files.is_empty() && inner.is_some() && folder.is_dir()
        };
        folder.starts_with(&self.top) && self.tracks(folder).unwrap_or_else(passes)
    }

    /// Absent without an index.
    fn tracks(&self, path: &Path) -> Option<bool> {
        let read =
            || Index::parse(&read_bytes(&self.store.as_ref()?.join("index"), 1 << 28).ok()?.0);
        let index = self.index.get_or_init(read).as_ref()?;
        Some(index.holds(&paths::slashed(&paths::relative(&self.top, path))))
    }
}

fn read_text(file: &Path) -> Option<String> {
    Some(String::from_utf8_lossy(&read_bytes(file, MAX_FILE_SIZE).ok()?.0).into_owned())
}
