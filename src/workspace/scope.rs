//! Which part of the disk a run is about: the root, the paths asked for, and the exclusions.

use std::path::{Path, PathBuf};

use globset::{GlobBuilder, GlobSet, GlobSetBuilder};
use rustc_hash::FxHashSet;

use super::Disk;
use super::paths::{self, FileKind};
use super::solution::{MemberKind, Solution};
use crate::Options;
use crate::error::{Error, ErrorKind};

/// Decides which projects may change.
pub struct Scope {
    pub root: PathBuf,
    /// Where to look. It is wider than the selection, since consumers are checked too.
    pub search: Vec<PathBuf>,
    /// Projects and manifests that were named, alone or in a solution.
    pub named: Vec<PathBuf>,
    named_keys: FxHashSet<String>,
    folders: Vec<PathBuf>,
    excluded: GlobSet,
}

impl Scope {
    pub fn new(disk: &Disk, options: &Options) -> Result<Self, Error> {
        let current = std::path::absolute(&options.directory)
            .map(|path| paths::normalize(&path))
            .map_err(|error| ErrorKind::Io.at("open", &options.directory, error))?;
        let (mut folders, mut named, mut homes) = (Vec::new(), Vec::new(), Vec::new());
        let whole = [PathBuf::from(".")];
        for given in if options.paths.is_empty() { &whole } else { options.paths.as_slice() } {
            let path = Some(paths::normalize(&current.join(given)))
                .and_then(|exact| disk.find(&exact).or_else(|| exact.exists().then_some(exact)))
                .or_else(|| disk.find(&paths::join(&current, given.to_str()?)))
                .ok_or_else(|| {
                    ErrorKind::NotFound.saying(format!("{} does not exist", given.display()))
                })?;
            if path.is_dir() {
                homes.push(path.clone());
                folders.push(path);
                continue;
            }
            homes.push(paths::folder(&path).to_owned());
            match FileKind::of(paths::name(&path)) {
                Some(FileKind::Solution) => named.extend(members(disk, &path, given)?),
                Some(FileKind::Project | FileKind::PackagesConfig | FileKind::ProjectJson) => {
                    named.push(path)
                }
                _ => {
                    let cause = "it is not a folder, solution, project or manifest";
                    return Err(ErrorKind::Usage.at("migrate", given, cause));
                }
            }
        }
        let holds_all = |folder: &&Path| homes.iter().all(|home| home.starts_with(folder));
        let common = homes.first().and_then(|first| first.ancestors().find(holds_all));
        let root = Some(current.as_path()).filter(holds_all).or(common);
        let root = root
            .ok_or_else(|| ErrorKind::Usage.saying("the paths have no folder in common"))?
            .to_owned();
        Ok(Self {
            search: search_folders(disk, &root, &homes),
            named_keys: named.iter().map(|path| paths::key(path)).collect(),
            excluded: globs(&options.exclude)?,
            root,
            named,
            folders,
        })
    }

    /// Whether a project, or the manifest that it uses, was asked for and not excluded.
    pub fn selects(&self, project: &Path, manifest: Option<&Path>) -> bool {
        let is_named =
            |path: &Path| !self.named.is_empty() && self.named_keys.contains(&paths::key(path));
        let files = || std::iter::once(project).chain(manifest);
        (self.folders.iter().any(|folder| project.starts_with(folder)) || files().any(is_named))
            && !files().any(|path| self.excludes(path))
    }

    /// A glob that matches a folder excludes everything in it.
    pub fn excludes(&self, path: &Path) -> bool {
        !self.excluded.is_empty()
            && paths::relative(&self.root, path)
                .ancestors()
                .any(|path| self.excluded.is_match(path))
    }

    /// Whether `path` lies in the root, also once links are followed.
    pub fn holds(&self, disk: &Disk, path: &Path) -> bool {
        path.starts_with(&self.root)
            && !path
                .ancestors()
                .take_while(|path| *path != self.root)
                .any(|path| disk.is_link(path))
    }
}

fn members(disk: &Disk, path: &Path, given: &Path) -> Result<Vec<PathBuf>, Error> {
    let solution = Solution::read(disk, path).map_err(|error| {
        let line = error.location.line.map(|line| format!("line {line}: ")).unwrap_or_default();
        ErrorKind::Malformed.at("read", given, format!("{line}{}", error.message))
    })?;
    let projects = solution.members.iter().filter(|member| member.kind != MemberKind::File);
    let located = projects.filter_map(|member| match member.kind {
        MemberKind::WebSite => disk.file_in(&disk.find(&member.path)?, "packages.config"),
        _ => disk.find(&member.path),
    });
    Ok(located.collect())
}

/// The root, unless a path lies in a repository of its own below it.
fn search_folders(disk: &Disk, root: &Path, homes: &[PathBuf]) -> Vec<PathBuf> {
    let repository = |home: &PathBuf| {
        let mut inside = home.ancestors().take_while(|folder| *folder != root);
        inside.find(|folder| disk.listing(folder).get(".git").is_some()).unwrap_or(root).to_owned()
    };
    let mut folders: Vec<PathBuf> = homes.iter().map(repository).collect();
    folders.sort();
    folders.dedup_by(|inner, outer| inner.starts_with(outer));
    folders
}

/// As in `.gitignore`, a glob without a slash matches at any depth.
fn globs(patterns: &[String]) -> Result<GlobSet, Error> {
    let invalid = |error: globset::Error| ErrorKind::Usage.saying(format!("--exclude: {error}"));
    let mut set = GlobSetBuilder::new();
    for pattern in patterns {
        let pattern = pattern.replace('\\', "/");
        let pattern = pattern.trim_end_matches('/');
        let anchor = if pattern.contains('/') { "" } else { "**/" };
        let pattern =
            format!("{anchor}{}", pattern.trim_start_matches("./").trim_start_matches('/'));
        let glob =
            GlobBuilder::new(&pattern).case_insensitive(true).literal_separator(true).build();
        set.add(glob.map_err(invalid)?);
    }
    set.build().map_err(invalid)
}
