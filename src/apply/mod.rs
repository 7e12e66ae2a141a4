//! Writes a plan, all or nothing, and takes it back.
//!
//! The journal reaches the disk before any file changes and is marked done after the last one, so
//! a run that dies anywhere in between can be undone.

mod files;
mod journal;
mod store;
#[cfg(test)]
mod tests;

use std::io;
use std::path::{Path, PathBuf};

pub use crate::workspace::repository_prefix;
use files::Files;
use journal::Entry;
pub use journal::Journal;
use store::Store;
pub use store::{FOLDER, has_runs, records, was_interrupted};

use crate::change::FileChange;
use crate::error::{Error, ErrorKind};
use crate::text::digest;
use crate::verify::Record;
use crate::workspace::paths;

/// Called before every change to the disk. Tests make it fail.
type Gate<'a> = &'a dyn Fn() -> io::Result<()>;

/// What [`undo`] did.
#[derive(Debug)]
#[non_exhaustive]
pub struct Undone {
    /// The files that were put back, relative to the root.
    pub restored: Vec<PathBuf>,
    /// Restore output beside them. It describes the migrated projects, and can break their build.
    pub stale: Vec<PathBuf>,
    /// How many earlier runs can still be undone.
    pub remaining: usize,
}

pub fn write(root: &Path, changes: &[FileChange], record: &Record) -> Result<(), Error> {
    write_through(root, changes, record, &|| Ok(()))
}

/// Takes back the last run that wrote in `root`. If a file was edited since, nothing is touched.
pub fn undo(root: &Path) -> Result<Undone, Error> {
    undo_through(root, &|| Ok(()))
}

fn write_through(
    root: &Path,
    changes: &[FileChange],
    record: &Record,
    gate: Gate,
) -> Result<(), Error> {
    if changes.is_empty() {
        return Ok(());
    }
    let files = Files::new(root, gate)?;
    let store = Store::open(&files)?;
    if was_interrupted(root) {
        return Err(ErrorKind::Interrupted.saying(
            "an earlier run was cut off while it was writing; run `migrate --undo` first",
        ));
    }
    let journal = Journal::of(changes, |path| files.permissions(path));
    let run = store.begin(&journal)?;
    let mut written = 0;
    let result = changes.iter().zip(&journal.entries).try_for_each(|(change, entry)| {
        if files.read(&entry.path)?.as_deref() != change.before().as_deref() {
            return Err(ErrorKind::FileChanged
                .saying(format!("{} changed after it was read; run again", entry.path)));
        }
        written += 1;
        files.put(&entry.path, change.after().as_deref(), entry.permissions())
    });
    let finish = |()| store.keep_record(run, record).and_then(|()| store.mark(run, true));
    let Err(error) = result.and_then(finish) else { return Ok(()) };
    let rolled_back =
        journal.entries[..written].iter().rev().try_for_each(|entry| restore(&files, entry));
    Err(error.kind().saying(match rolled_back.and_then(|()| store.discard(run)) {
        Ok(()) => format!("{error}; nothing was changed"),
        Err(_) => format!("{error}; run `migrate --undo` to get the old files back"),
    }))
}

fn restore(files: &Files, entry: &Entry) -> Result<(), Error> {
    let old = entry.old_bytes();
    match files.read(&entry.path)?.as_deref() == old.as_deref() {
        true => files.remove_temporary(&entry.path),
        false => files.put(&entry.path, old.as_deref(), entry.permissions()),
    }
}

fn undo_through(root: &Path, gate: Gate) -> Result<Undone, Error> {
    let files = Files::new(root, gate)?;
    let nothing = || ErrorKind::NotFound.saying("there is no migration to undo here");
    let store = Store::exists(root).then(|| Store::open(&files)).ok_or_else(nothing)??;
    let run = store.last().ok_or_else(nothing)?;
    let journal = store.read(run)?;
    let mut edited = Vec::new();
    for entry in &journal.entries {
        let current = files.read(&entry.path)?;
        // A power cut can leave a renamed file empty.
        let is_ours = current.as_deref().map(digest) == entry.after
            || current.as_ref().is_some_and(Vec::is_empty) && entry.after.is_some();
        let is_old = || current.as_deref() == entry.old_bytes().as_deref();
        if !is_ours && !is_old() {
            edited.push(&entry.path);
        }
    }
    if !edited.is_empty() {
        let names = crate::text::list(edited, 10);
        return Err(ErrorKind::FileChanged.saying(format!(
            "nothing was undone, because that would overwrite later edits to {names}"
        )));
    }
    store.mark(run, false)?;
    let result = journal.entries.iter().rev().try_for_each(|entry| restore(&files, entry));
    result.and_then(|()| store.discard(run)).map_err(|error| {
        error.kind().saying(format!("{error}; run `migrate --undo` again to finish"))
    })?;
    let restored: Vec<PathBuf> =
        journal.entries.iter().map(|entry| entry.path.as_str().into()).collect();
    let projects = restored
        .iter()
        .filter(|path| paths::FileKind::of(paths::name(path)) == Some(paths::FileKind::Project));
    let outputs = projects.flat_map(|path| {
        ["obj".into(), Path::new("obj").join(paths::stem(path))]
            .map(|obj: PathBuf| paths::folder(path).join(obj).join("project.assets.json"))
    });
    let stale =
        outputs.filter(|path| root.join(path).is_file() && !restored.contains(path)).collect();
    Ok(Undone { restored, stale, remaining: store.runs().len() })
}
