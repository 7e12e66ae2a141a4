//! Keeps a feed's answers on disk, so that a second run asks nothing.

use std::env;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::text::{MAX_FILE_SIZE, digest};
use crate::workspace::read_bytes;

/// How long an answer that may change is trusted.
const LIFETIME: Duration = Duration::from_secs(24 * 60 * 60);

/// The folder for one feed. A cache that cannot be read or written only costs time.
pub struct Cache(Option<PathBuf>);

fn base_folder() -> Option<PathBuf> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let system = || {
        variable("XDG_CACHE_HOME")
            .or_else(|| variable("LOCALAPPDATA"))
            .or_else(|| Some(env::home_dir()?.join(".cache")))
    };
    variable("NUGET_MIGRATE_CACHE").or_else(|| Some(system()?.join("nuget-migrate")))
}

fn store(path: &Path, value: &impl Serialize) -> Option<()> {
    let folder = path.parent()?;
    fs::create_dir_all(folder).ok()?;
    let mut file = tempfile::NamedTempFile::new_in(folder).ok()?;
    file.write_all(&serde_json::to_vec(value).ok()?).ok()?;
    file.persist(path).ok().map(drop)
}

impl Cache {
    /// The URL is hashed, since it may hold a secret.
    pub fn new(url: &str) -> Self {
        Self(base_folder().map(|base| base.join("v1").join(&digest(url.as_bytes())[..24])))
    }

    /// The stored answer if it `lasts` or is recent; otherwise what `fetch` gives, which is stored.
    pub fn get_or<T: Serialize + DeserializeOwned>(
        &self,
        name: &str,
        lasts: impl Fn(&T) -> bool,
        fetch: impl FnOnce() -> Option<T>,
    ) -> Option<T> {
        let Some(path) = self.0.as_ref().map(|folder| folder.join(format!("{name}.json"))) else {
            return fetch();
        };
        let is_recent = || {
            fs::metadata(&path)
                .and_then(|m| m.modified())
                .is_ok_and(|at| at.elapsed().unwrap_or_default() < LIFETIME)
        };
        let stored = read_bytes(&path, MAX_FILE_SIZE)
            .ok()
            .and_then(|(bytes, _)| serde_json::from_slice(&bytes).ok());
        stored.filter(|answer| lasts(answer) || is_recent()).or_else(|| {
            let answer = fetch()?;
            store(&path, &answer);
            Some(answer)
        })
    }
}
