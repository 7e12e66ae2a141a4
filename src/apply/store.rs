//! The `.migrate` folder: its lock, and one journal and one record for each run.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use super::files::Files;
use super::journal::Journal;
use crate::error::{Error, ErrorKind};
use crate::verify::Record;
use crate::workspace::read_bytes;

pub const FOLDER: &str = ".migrate";
const IGNORE_FILE: &str = ".migrate/.gitignore";
const LOCK_FILE: &str = ".migrate/lock";

/// The folder, locked for as long as this lives. The system frees the lock of a run that dies.
pub struct Store<'a> {
    files: &'a Files<'a>,
    lock: Option<File>,
}

/// The numbers of the journals with this extension.
fn numbers(root: &Path, extension: &str) -> Vec<u32> {
    let entries = fs::read_dir(root.join(FOLDER)).into_iter().flatten().flatten();
    entries
        .filter_map(|entry| entry.file_name().to_str()?.strip_suffix(extension)?.parse().ok())
        .collect()
}

/// Whether a journal says that its run did not finish.
pub fn was_interrupted(root: &Path) -> bool {
    !numbers(root, ".pending").is_empty()
}

/// Whether any run has left its journal here.
pub fn has_runs(root: &Path) -> bool {
    was_interrupted(root) || !numbers(root, ".done").is_empty()
}

/// The record of each finished run, the earliest first. Release 0.1.0 stored none.
pub fn records(root: &Path) -> Result<Vec<Option<Record>>, Error> {
    if was_interrupted(root) {
        return Err(ErrorKind::Interrupted
            .saying("a run was cut off while it was writing, or is still at work; `migrate --undo` takes it back"));
    }
    let mut runs = numbers(root, ".done");
    runs.sort_unstable();
    let read = |name: String| match read_bytes(&root.join(&name), u64::MAX) {
        Ok((bytes, _)) => Record::parse(&bytes)
            .map(Some)
            .map_err(|cause| ErrorKind::Malformed.at("use", Path::new(&name), cause)),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => Err(ErrorKind::Io.at("read", Path::new(&name), error)),
    };
    runs.into_iter().map(record_name).map(read).collect()
}

fn record_name(run: u32) -> String {
    format!("{FOLDER}/{run:04}.record")
}

fn name(run: u32, done: bool) -> String {
    format!("{FOLDER}/{run:04}.{}", if done { "done" } else { "pending" })
}

/// Whether `file` is still the one at `path`, and not one that a finishing run has just deleted.
fn is_current(file: &File, path: &Path) -> bool {
    #[cfg(unix)]
    let identity = |metadata: fs::Metadata| std::os::unix::fs::MetadataExt::ino(&metadata);
    #[cfg(not(unix))]
    let identity = |metadata: fs::Metadata| metadata.created().ok();
    file.metadata()
        .map(identity)
        .is_ok_and(|own| fs::metadata(path).map(identity).is_ok_and(|current| own == current))
}

impl<'a> Store<'a> {
    pub fn exists(root: &Path) -> bool {
        root.join(FOLDER).is_dir()
    }

    pub fn open(files: &'a Files<'a>) -> Result<Self, Error> {
        let (folder, path) = (files.locate(FOLDER)?, files.locate(LOCK_FILE)?);
        let lock = files.step("create", LOCK_FILE, || {
            fs::create_dir_all(&folder)?;
            File::options().create(true).append(true).read(true).open(&path)
        })?;
        match lock.try_lock() {
            Ok(()) if is_current(&lock, &path) => Ok(Self { files, lock: Some(lock) }),
            Err(fs::TryLockError::Error(error)) => {
                Err(ErrorKind::Io.at("lock", Path::new(LOCK_FILE), error))
            }
            _ => Err(ErrorKind::Busy
                .saying("another run is writing here; try again when it has finished")),
        }
    }

    pub fn runs(&self) -> Vec<u32> {
        [numbers(&self.files.root, ".pending"), numbers(&self.files.root, ".done")].concat()
    }

    pub fn last(&self) -> Option<u32> {
        self.runs().into_iter().max()
    }

    fn is_done(&self, run: u32) -> bool {
        numbers(&self.files.root, ".done").contains(&run)
    }

    /// Puts a journal safely on the disk, and returns the run's number.
    pub fn begin(&self, journal: &Journal) -> Result<u32, Error> {
        let run = self.last().unwrap_or(0).saturating_add(1);
        self.files.put(IGNORE_FILE, Some(b"*\n"), None)?;
        self.files.put_with(&name(run, false), |file| {
            journal.write(&mut *file).and_then(|()| file.sync_all())
        })?;
        Ok(run)
    }

    pub fn keep_record(&self, run: u32, record: &Record) -> Result<(), Error> {
        self.files.put_with(&record_name(run), |file| {
            let mut out = io::BufWriter::new(file);
            serde_json::to_writer(&mut out, record)?;
            out.write_all(b"\n").and_then(|()| out.flush())
        })
    }

    pub fn mark(&self, run: u32, done: bool) -> Result<(), Error> {
        let (from, to) = (
            self.files.locate(&name(run, self.is_done(run)))?,
            self.files.locate(&name(run, done))?,
        );
        self.files.step("update", &name(run, done), || fs::rename(&from, &to))
    }

    pub fn read(&self, run: u32) -> Result<Journal<'static>, Error> {
        let name = name(run, self.is_done(run));
        let bytes =
            read_bytes(&self.files.locate(&name)?, u64::MAX).map_err(|error| error.to_string());
        bytes
            .and_then(|(bytes, _)| Journal::parse(&bytes))
            .map_err(|cause| ErrorKind::Malformed.at("use", Path::new(&name), cause))
    }

    pub fn discard(&self, run: u32) -> Result<(), Error> {
        self.files.put(&record_name(run), None, None)?;
        self.files.put(&name(run, false), None, None)
    }
}

/// Without a journal, the folder goes too. What cannot be removed does no harm.
impl Drop for Store<'_> {
    fn drop(&mut self) {
        if self.runs().is_empty() {
            self.files.remove_temporary(IGNORE_FILE).ok();
            [IGNORE_FILE, LOCK_FILE].iter().for_each(|name| drop(self.files.put(name, None, None)));
            drop(self.lock.take());
            fs::remove_dir(self.files.root.join(FOLDER)).ok();
        }
    }
}
