//! Git's own folder, and the settings that decide how its files are read.

use std::env;
use std::path::{Path, PathBuf};

use gix_config::file::Metadata;
use gix_index::hash::Kind;

use crate::text::MAX_FILE_SIZE;
use crate::workspace::{paths, read_bytes};

/// What belongs to one work tree.
pub struct Store {
    pub index: PathBuf,
    /// The ignore files that apply everywhere and are not committed, the strongest first.
    pub excludes: Vec<PathBuf>,
    pub ignores_case: bool,
    pub hash: Kind,
}

impl Store {
    pub fn of(top: &Path) -> Self {
        // In a submodule or a linked work tree, `.git` is a file that names the folder.
        let entry = top.join(".git");
        let linked = entry.is_file().then(|| gix_discover::path::from_gitdir_file(&entry).ok());
        let own = linked.flatten().unwrap_or(entry);
        let pointer = Some(own.join("commondir")).filter(|file| file.is_file());
        let common = pointer.and_then(|file| gix_discover::path::from_plain_file(&file)?.ok());
        let common = common.map_or_else(|| own.clone(), |path| own.join(path));

        let home = env::var_os("HOME").map(PathBuf::from).or_else(env::home_dir);
        let shared = env::var_os("XDG_CONFIG_HOME").filter(|path| !path.is_empty());
        let shared = shared.map(PathBuf::from).or_else(|| Some(home.as_ref()?.join(".config")));
        let strongest_first = [
            Some(common.join("config")),
            home.as_ref().map(|home| home.join(".gitconfig")),
            shared.as_ref().map(|folder| folder.join("git/config")),
        ];
        let configs: Vec<_> = strongest_first.iter().flatten().filter_map(|f| config(f)).collect();
        let text = |key: &str| Some(configs.iter().find_map(|own| own.string(key))?.to_string());
        let of_user = match text("core.excludesFile") {
            Some(path) => match path.strip_prefix("~/") {
                Some(rest) => home.map(|home| home.join(rest)),
                None => Some(top.join(path)),
            },
            None => shared.map(|folder| folder.join("git/ignore")),
        };
        let ignores_case = configs.iter().find_map(|own| own.boolean("core.ignoreCase").ok()?);
        let is_sha256 = text("extensions.objectFormat").is_some_and(|name| name == "sha256");
        Self {
            index: own.join("index"),
            excludes: std::iter::once(common.join("info/exclude")).chain(of_user).collect(),
            ignores_case: ignores_case == Some(true),
            hash: if is_sha256 { Kind::Sha256 } else { Kind::Sha1 },
        }
    }
}

fn config(file: &Path) -> Option<gix_config::File> {
    let (bytes, _) = read_bytes(file, MAX_FILE_SIZE).ok()?;
    gix_config::File::from_bytes_no_includes(&bytes, Metadata::api(), Default::default()).ok()
}

/// The folders that `.gitmodules` names.
pub fn declared_submodules(top: &Path) -> Vec<PathBuf> {
    let Some(file) = config(&top.join(".gitmodules")) else { return Vec::new() };
    let sections = file.sections_by_name("submodule").into_iter().flatten();
    let folders =
        sections.filter_map(|own| Some(paths::join(top, &own.value("path")?.to_string())));
    folders.filter(|folder| folder.starts_with(top) && folder != top).collect()
}

/// The top of the work tree that holds `folder`, which must be free of links.
pub fn find_top(folder: &Path) -> Option<&Path> {
    let ceilings = env::var_os("GIT_CEILING_DIRECTORIES").unwrap_or_default();
    let ceilings: Vec<PathBuf> =
        env::split_paths(&ceilings).filter_map(|path| path.canonicalize().ok()).collect();
    let is_searched = |above: &&Path| *above == folder || !ceilings.iter().any(|own| own == above);
    let is_top = |above: &&Path| [".git", ".git/HEAD"].iter().any(|n| above.join(n).is_file());
    folder.ancestors().take_while(is_searched).find(is_top)
}
