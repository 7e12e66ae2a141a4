//! The files that git tracks. Names start at the top, and have forward slashes.

use std::sync::OnceLock;

use gix_index::entry::{Flags, Mode};
use gix_index::{Entry, decode};

use super::store::Store;

pub struct Index {
    file: gix_index::File,
    /// Every name in lower case and in order. Absent if git minds case here.
    folded: Option<OnceLock<Vec<Vec<u8>>>>,
}

impl Index {
    /// Absent if there is none, or it is damaged.
    pub fn read(store: &Store) -> Option<Self> {
        // Opening a pipe would block.
        store.index.is_file().then_some(())?;
        let options = decode::Options { thread_limit: Some(1), ..Default::default() };
        let file = gix_index::File::at(&store.index, store.hash, true, options).ok()?;
        Some(Self { file, folded: store.ignores_case.then(OnceLock::new) })
    }

    fn name(&self, entry: &Entry) -> &[u8] {
        entry.path(&self.file)
    }

    /// Whether this file, or a file in this folder, is tracked.
    pub fn holds(&self, name: &str) -> bool {
        let entries = self.file.entries();
        let from = |start: &[u8]| {
            let at = entries.partition_point(|entry| self.name(entry) < start);
            entries.get(at).map(|entry| self.name(entry))
        };
        if is_among(name, from) {
            return true;
        }
        let Some(folded) = &self.folded else { return false };
        let folded = folded.get_or_init(|| {
            let mut names: Vec<_> =
                entries.iter().map(|own| self.name(own).to_ascii_lowercase()).collect();
            names.sort_unstable();
            names
        });
        is_among(&name.to_ascii_lowercase(), |start| {
            folded.get(folded.partition_point(|own| own.as_slice() < start)).map(Vec::as_slice)
        })
    }

    /// The tracked files in a folder.
    pub fn below(&self, folder: &str) -> impl Iterator<Item = &str> {
        let entries =
            self.file.prefixed_entries(format!("{folder}/").as_str().into()).unwrap_or_default();
        entries.iter().filter_map(|entry| std::str::from_utf8(self.name(entry)).ok())
    }

    fn names(&self, test: impl Fn(&Entry) -> bool) -> impl Iterator<Item = &str> {
        let entries = self.file.entries().iter().filter(move |entry| test(entry));
        entries.filter_map(|entry| std::str::from_utf8(self.name(entry)).ok())
    }

    pub fn files(&self) -> impl Iterator<Item = &str> {
        self.names(|entry| entry.mode != Mode::COMMIT && entry.mode != Mode::DIR)
    }

    pub fn submodules(&self) -> impl Iterator<Item = &str> {
        self.names(|entry| entry.mode == Mode::COMMIT)
    }

    /// What git does not expect on disk. A sparse index names whole folders, with a final slash.
    pub fn skipped(&self) -> impl Iterator<Item = &str> {
        self.names(|entry| entry.flags.contains(Flags::SKIP_WORKTREE))
    }
}

/// `from` gives the first of the tracked names that is not below the one that it is given.
fn is_among<'a>(name: &str, from: impl Fn(&[u8]) -> Option<&'a [u8]>) -> bool {
    let folder = if name.is_empty() { String::new() } else { format!("{name}/") };
    from(name.as_bytes()) == Some(name.as_bytes())
        || from(folder.as_bytes()).is_some_and(|own| own.starts_with(folder.as_bytes()))
}
