//! One file before and after.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::text::{Encoding, Source};

/// A file that a plan creates, changes or deletes.
#[derive(Debug)]
pub struct FileChange {
    pub(crate) path: PathBuf,
    pub(crate) old: Option<Arc<Source>>,
    pub(crate) new: Option<String>,
}

impl FileChange {
    pub(crate) fn create(text: String, path: PathBuf) -> Self {
        Self { path, old: None, new: Some(text) }
    }

    pub(crate) fn modify(text: String, old: Arc<Source>) -> Self {
        Self { path: old.path.clone(), old: Some(old), new: Some(text) }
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
        let encoding = self.old.as_ref().map_or(Encoding::UTF8, |old| old.encoding);
        self.new.as_ref().map(|text| encoding.encode(text))
    }
}
