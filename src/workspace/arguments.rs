//! What a `PATH` argument names. Windows shells leave its wildcards to the program.

use std::path::{Component, Path, PathBuf};

use globset::GlobBuilder;

use super::disk::{Disk, Entry};
use super::paths::{self, FileKind};
use super::walk::{is_never_source, is_restored_package};
use crate::error::{Error, ErrorKind};

const WILDCARDS: [char; 2] = ['*', '?'];

/// The path as the disk spells it or, if there is none, all that its wildcards match.
pub fn resolve(disk: &Disk, current: &Path, given: &Path) -> Result<Vec<PathBuf>, Error> {
    // `C:App` starts in the current folder of that drive, which only Windows knows.
    let has_drive = matches!(given.components().next(), Some(Component::Prefix(_)));
    let anchored = (has_drive && !given.has_root()).then(|| std::path::absolute(given).ok());
    let anchored = anchored.flatten();
    let given = anchored.as_deref().unwrap_or(given);
    let exact = paths::normalize(&current.join(given));
    let text = given.to_str().unwrap_or_default();
    let found = disk.find(&exact).or_else(|| exact.exists().then_some(exact));
    let found = found.or_else(|| disk.find(&paths::join(current, given.to_str()?)));
    let (found, fault) = match found {
        None if text.contains(WILDCARDS) => (
            expand(disk, &paths::join(current, text)),
            "matches no folder, solution, project or manifest",
        ),
        found => (found.into_iter().collect(), "does not exist"),
    };
    match found.is_empty() {
        true => Err(ErrorKind::NotFound.saying(format!("{} {fault}", given.display()))),
        false => Ok(found),
    }
}

fn expand(disk: &Disk, pattern: &Path) -> Vec<PathBuf> {
    let is_plain =
        |path: &&Path| disk.find(path).is_some() || !paths::slashed(path).contains(WILDCARDS);
    let Some(base) = pattern.ancestors().find(is_plain) else { return Vec::new() };
    let mut found: Vec<PathBuf> = disk.find(base).into_iter().collect();
    for segment in paths::relative(base, pattern).iter().filter_map(|segment| segment.to_str()) {
        found = match segment {
            "**" => with_descendants(disk, found),
            _ if segment.contains(WILDCARDS) => matching(disk, &found, segment),
            _ => found.iter().filter_map(|folder| disk.find(&folder.join(segment))).collect(),
        };
        found.sort();
        found.dedup();
    }
    found.retain(|path| {
        let kind = FileKind::of(paths::name(path));
        !matches!(kind, None | Some(FileKind::Script | FileKind::Support)) || path.is_dir()
    });
    found
}

/// The entries that a search would see.
fn entries<'a>(disk: &'a Disk, folder: &Path) -> impl Iterator<Item = (PathBuf, &'a Entry)> {
    let entries = disk.listing(folder).entries.iter().filter(|entry| !is_never_source(&entry.name));
    entries.map(|entry| (folder.join(&entry.name), entry)).filter(|(path, entry)| {
        !entry.is_folder || !entry.is_link && !is_restored_package(path, disk.listing(path))
    })
}

fn matching(disk: &Disk, folders: &[PathBuf], segment: &str) -> Vec<PathBuf> {
    let literal = |piece: &str| match piece.strip_suffix(WILDCARDS) {
        Some(start) => globset::escape(start) + &piece[start.len()..],
        None => globset::escape(piece),
    };
    let pattern: String = segment.to_lowercase().split_inclusive(WILDCARDS).map(literal).collect();
    let glob = GlobBuilder::new(&pattern).build();
    let Ok(matcher) = glob.and_then(|glob| globset::GlobSet::new([glob])) else {
        return Vec::new();
    };
    let all = folders.iter().flat_map(|folder| entries(disk, folder));
    all.filter(|(_, entry)| matcher.is_match(entry.name.to_lowercase()))
        .map(|(path, _)| path)
        .collect()
}

/// `folders` is sorted.
fn with_descendants(disk: &Disk, mut folders: Vec<PathBuf>) -> Vec<PathBuf> {
    folders.dedup_by(|inner, outer| inner.starts_with(outer));
    let mut next = 0;
    while let Some(folder) = folders.get(next).cloned() {
        let below = entries(disk, &folder).filter(|(_, entry)| entry.is_folder);
        folders.extend(below.map(|(path, _)| path));
        next += 1;
    }
    folders
}
