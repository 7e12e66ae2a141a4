//! The record of one run: a line of JSON, then the old bytes of each file. See `docs/undo.md`.

use std::borrow::Cow;
use std::io::{self, Write};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::files::Permissions;
use crate::change::FileChange;
use crate::text::digest;
use crate::workspace::paths;

/// The format that this release writes. Every later release must still read it.
const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Header<T> {
    version: u32,
    files: T,
}

/// A file as it was.
#[derive(Serialize, Deserialize)]
struct Before<'a> {
    length: usize,
    sha256: String,
    permissions: Option<Permissions>,
    #[serde(skip)]
    content: Content<'a>,
}

/// Where a file's old bytes are.
enum Content<'a> {
    /// They are encoded when needed, or a run would hold every file twice.
    Planned(&'a FileChange),
    Stored(Vec<u8>),
}

impl Default for Content<'_> {
    fn default() -> Self {
        Self::Stored(Vec::new())
    }
}

/// One file of a run.
#[derive(Serialize, Deserialize)]
pub struct Entry<'a> {
    pub path: String,
    before: Option<Before<'a>>,
    /// The SHA-256 of what the run wrote; absent if it deleted the file.
    pub after: Option<String>,
}

impl Entry<'_> {
    pub fn old_bytes(&self) -> Option<Cow<'_, [u8]>> {
        match &self.before.as_ref()?.content {
            Content::Planned(change) => change.before(),
            Content::Stored(bytes) => Some(bytes.into()),
        }
    }

    pub fn permissions(&self) -> Option<Permissions> {
        self.before.as_ref()?.permissions
    }
}

pub struct Journal<'a> {
    pub entries: Vec<Entry<'a>>,
}

impl<'a> Journal<'a> {
    pub fn of(
        changes: &'a [FileChange],
        permissions: impl Fn(&str) -> Option<Permissions>,
    ) -> Self {
        let entry = |change: &'a FileChange| Entry {
            path: paths::slashed(change.path()),
            before: change.before().map(|bytes| Before {
                length: bytes.len(),
                sha256: digest(&bytes),
                permissions: None,
                content: Content::Planned(change),
            }),
            after: change.after().as_deref().map(digest),
        };
        let mut entries: Vec<Entry> = changes.par_iter().map(entry).collect();
        for Entry { path, before, .. } in &mut entries {
            before.iter_mut().for_each(|before| before.permissions = permissions(path));
        }
        Self { entries }
    }

    pub fn write(&self, out: impl Write) -> io::Result<()> {
        let mut out = io::BufWriter::new(out);
        serde_json::to_writer(&mut out, &Header { version: VERSION, files: &self.entries })?;
        out.write_all(b"\n")?;
        self.entries
            .iter()
            .filter_map(Entry::old_bytes)
            .try_for_each(|bytes| out.write_all(&bytes))?;
        out.flush()
    }

    /// An error says what is wrong with the journal.
    pub fn parse(bytes: &[u8]) -> Result<Self, String> {
        let damaged = |cause: &dyn std::fmt::Display| format!("it is damaged: {cause}");
        let (line, rest) =
            bytes.split_at(memchr::memchr(b'\n', bytes).map_or(bytes.len(), |end| end + 1));
        let Header::<Option<serde::de::IgnoredAny>> { version, .. } =
            serde_json::from_slice(line).map_err(|error| damaged(&error))?;
        if version != VERSION {
            return Err(format!(
                "it has format version {version}; undo it with the release that wrote it, or a later one"
            ));
        }
        let Header::<Vec<Entry>> { files: mut entries, .. } =
            serde_json::from_slice(line).map_err(|error| damaged(&error))?;
        let mut rest = rest;
        for Entry { path, before, .. } in &mut entries {
            let Some(before) = before else { continue };
            let stored = rest
                .split_at_checked(before.length)
                .filter(|(own, _)| digest(own) == before.sha256);
            let (own, tail) =
                stored.ok_or_else(|| damaged(&format!("the copy of {path} is not intact")))?;
            (before.content, rest) = (Content::Stored(own.to_vec()), tail);
        }
        Ok(Self { entries })
    }
}
