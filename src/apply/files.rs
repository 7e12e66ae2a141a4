//! Replaces files inside the root, each in one step.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::Gate;
use crate::error::{Error, ErrorKind};
use crate::text::MAX_FILE_SIZE;
use crate::workspace::read_bytes;

/// A file's permissions on any system.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Permissions {
    read_only: bool,
    /// Unix's bits, where there are any.
    mode: Option<u32>,
}

impl Permissions {
    fn of(permissions: &fs::Permissions) -> Self {
        #[cfg(unix)]
        let mode = Some(std::os::unix::fs::PermissionsExt::mode(permissions) & 0o777);
        #[cfg(not(unix))]
        let mode = None;
        Self { read_only: permissions.readonly(), mode }
    }

    fn set(self, file: &File) -> io::Result<()> {
        let mut permissions = file.metadata()?.permissions();
        if permissions.readonly() != self.read_only {
            permissions.set_readonly(self.read_only);
        }
        #[cfg(unix)]
        if let Some(mode) = self.mode {
            std::os::unix::fs::PermissionsExt::set_mode(&mut permissions, mode & 0o777);
        }
        file.set_permissions(permissions)
    }
}

/// The only way to the disk for writing. Paths are relative, with forward slashes.
pub struct Files<'a> {
    pub root: PathBuf,
    gate: Gate<'a>,
}

/// The pauses between attempts, in milliseconds: about two seconds in all.
const PAUSES: [u64; 7] = [10, 25, 50, 100, 250, 500, 1000];

/// Visual Studio and virus scanners hold files open for a moment. Windows then reports a sharing
/// or lock violation, or for a rename that access is denied.
fn is_held(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::ResourceBusy
        || cfg!(windows) && matches!(error.raw_os_error(), Some(5 | 32 | 33))
}

fn patiently<T>(mut attempt: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    for pause in PAUSES {
        match attempt() {
            Err(error) if is_held(&error) => std::thread::sleep(Duration::from_millis(pause)),
            result => return result,
        }
    }
    attempt()
}

fn failure(action: &str, name: &str, error: &io::Error) -> Error {
    let hint = if is_held(error) { "; another program may have it open" } else { "" };
    ErrorKind::Io.at(action, Path::new(name), format!("{error}{hint}"))
}

/// Removes a file if it is there.
fn remove(path: &Path) -> io::Result<()> {
    unprotected(path, || fs::remove_file(path))
        .or_else(|error| if error.kind() == io::ErrorKind::NotFound { Ok(()) } else { Err(error) })
}

/// Windows refuses to replace or delete a read-only file, which TFVC checkouts are full of.
/// A file that stays is read-only again afterwards.
fn unprotected(path: &Path, change: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
    let own = cfg!(windows).then(|| fs::metadata(path).ok()).flatten().map(|m| m.permissions());
    let Some(protected) = own.filter(fs::Permissions::readonly) else { return change() };
    let mut writable = protected.clone();
    #[expect(
        clippy::permissions_set_readonly_false,
        reason = "only on Windows, where it is one attribute"
    )]
    writable.set_readonly(false);
    // If this fails, so does the change itself, with the better message.
    fs::set_permissions(path, writable).ok();
    change().inspect_err(|_| drop(fs::set_permissions(path, protected)))
}

/// A fixed name, so that an undo can clear up after a run that died.
fn temporary(path: &Path) -> PathBuf {
    path.with_file_name(".migrate.tmp")
}

impl<'a> Files<'a> {
    pub fn new(root: &Path, gate: Gate<'a>) -> Result<Self, Error> {
        // Not every drive can tell the real name of a folder, and Wine cannot for a long one.
        let real = root.canonicalize().or_else(|error| match root.is_dir() {
            true => std::path::absolute(root),
            false => Err(error),
        });
        Ok(Self { root: real.map_err(|error| ErrorKind::Io.at("open", root, error))?, gate })
    }

    /// Runs one change to the disk, and again while the file is held open.
    pub fn step<T>(
        &self,
        action: &str,
        name: &str,
        mut change: impl FnMut() -> io::Result<T>,
    ) -> Result<T, Error> {
        patiently(|| (self.gate)().and_then(|()| change()))
            .map_err(|error| failure(action, name, &error))
    }

    /// The full path, unless it leaves the root or passes through a link or into `.git`.
    pub fn locate(&self, name: &str) -> Result<PathBuf, Error> {
        let is_plain = |part: Component| matches!(part, Component::Normal(name) if !name.eq_ignore_ascii_case(".git"));
        let path = self.root.join(name.split('/').collect::<PathBuf>());
        let mut inside = path.ancestors().take_while(|above| *above != self.root);
        match !name.is_empty()
            && Path::new(name).components().all(is_plain)
            && !inside.any(Path::is_symlink)
        {
            true => Ok(path),
            false => Err(ErrorKind::Io.at(
                "write",
                Path::new(name),
                "it is not a plain file inside the root",
            )),
        }
    }

    /// Nothing if the file does not exist.
    pub fn read(&self, name: &str) -> Result<Option<Vec<u8>>, Error> {
        // Our own output may be somewhat larger than the largest input.
        let path = self.locate(name)?;
        match patiently(|| read_bytes(&path, 4 * MAX_FILE_SIZE)) {
            Ok((bytes, _)) => Ok(Some(bytes)),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
            Err(error) => Err(failure("read", name, &error)),
        }
    }

    pub fn permissions(&self, name: &str) -> Option<Permissions> {
        Some(Permissions::of(&fs::metadata(self.locate(name).ok()?).ok()?.permissions()))
    }

    pub fn remove_temporary(&self, name: &str) -> Result<(), Error> {
        let path = temporary(&self.locate(name)?);
        if path.symlink_metadata().is_err() {
            return Ok(());
        }
        self.step("clear up beside", name, || remove(&path))
    }

    /// Gives a file these bytes, or deletes it.
    pub fn put(
        &self,
        name: &str,
        bytes: Option<&[u8]>,
        permissions: Option<Permissions>,
    ) -> Result<(), Error> {
        match bytes {
            Some(bytes) => self.put_with(name, |file| {
                file.write_all(bytes)?;
                permissions.map_or(Ok(()), |permissions| permissions.set(file))
            }),
            None => self.locate(name).and_then(|path| self.step("delete", name, || remove(&path))),
        }
    }

    /// Fills a temporary file and renames it into place.
    pub fn put_with(
        &self,
        name: &str,
        fill: impl FnOnce(&mut File) -> io::Result<()>,
    ) -> Result<(), Error> {
        let path = self.locate(name)?;
        self.remove_temporary(name)?;
        let mut file = self.step("write", name, || {
            path.parent().map_or(Ok(()), fs::create_dir_all)?;
            File::create_new(temporary(&path))
        })?;
        // Only once, since a second attempt would append to the first.
        (self.gate)()
            .and_then(|()| fill(&mut file))
            .map_err(|error| failure("write", name, &error))?;
        drop(file);
        self.step("replace", name, || unprotected(&path, || fs::rename(temporary(&path), &path)))
    }
}
