//! One file before and after.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::text::{Edits, Encoding, Source};

/// A file that a plan creates, changes or deletes.
#[derive(Debug, Clone)]
pub struct FileChange {
    pub(crate) path: PathBuf,
    pub(crate) old: Option<Arc<Source>>,
    /// Edits take a fraction of the memory of the text that they give. They are known to apply.
    pub(crate) new: Option<Arc<Edits>>,
}

impl FileChange {
    pub(crate) fn create(text: String, path: PathBuf) -> Self {
        let mut edits = Edits::default();
        edits.insert(0, text);
        Self { path, old: None, new: Some(edits.into()) }
    }

    pub(crate) fn modify(edits: Edits, old: Arc<Source>) -> Self {
        Self { path: old.path.clone(), old: Some(old), new: Some(edits.into()) }
    }

    pub(crate) fn old_text(&self) -> &str {
        self.old.as_ref().map_or("", |old| &old.text)
    }

    pub(crate) fn new_text(&self) -> Option<String> {
        let edits = self.new.as_ref()?;
        Some(edits.apply(self.old_text()).unwrap_or_else(|_| self.old_text().to_owned()))
    }

    pub(crate) fn new_bytes(&self) -> Option<Vec<u8>> {
        let encoding = self.old.as_ref().map_or(Encoding::UTF8, |old| old.encoding);
        self.new_text().map(|text| encoding.encode(&text).into_owned())
    }

    pub(crate) fn delete(old: Arc<Source>) -> Self {
        Self { path: old.path.clone(), old: Some(old), new: None }
    }

    /// The file, relative to the plan's root.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The bytes on disk when the plan was made; absent for a new file.
    pub fn before(&self) -> Option<Cow<'_, [u8]>> {
        self.old.as_ref().map(|old| old.encoding.encode(&old.text))
    }

    /// The bytes to write, in the file's own encoding; absent if it is deleted.
    pub fn after(&self) -> Option<Cow<'_, [u8]>> {
        self.new_bytes().map(Cow::Owned)
    }
}
