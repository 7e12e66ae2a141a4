//! The files that an import's path names, with `*`, `?` and `**` anywhere in it.

use std::path::{Path, PathBuf};

use globset::GlobBuilder;

use super::context::Context;
use crate::workspace::paths::{self, FileKind};

/// How many folders one import may search.
const MAX_FOLDERS: usize = 10_000;

/// What preparing one segment takes from the budget.
const SEGMENT_COST: usize = 4 << 10;

fn is_wild(text: &str) -> bool {
    text.contains(['*', '?'])
}

/// The files in the order of import, or nothing if they cannot all be found.
pub fn files(context: &Context, path: &Path) -> Option<Vec<PathBuf>> {
    let base = path.ancestors().find(|start| !is_wild(&start.to_string_lossy()))?;
    let segments: Vec<&str> =
        path.strip_prefix(base).ok()?.iter().flat_map(|s| s.to_str()).collect();
    let mut found: Vec<PathBuf> = context.find(base)?.into_iter().collect();
    let Some((&name, folders)) = segments.split_last().filter(|_| !found.is_empty()) else {
        return Some(found);
    };
    // Listings leave out other kinds of files, and the top of a drive is no place to search.
    let is_unlisted = name.rsplit_once('.').is_some_and(|(_, extension)| !is_wild(extension))
        && FileKind::of(name).is_none();
    if is_unlisted && is_wild(name) || base.parent().is_none() {
        return None;
    }
    for segment in folders.iter().chain((name == "**").then_some(&name)) {
        found = match *segment {
            "**" => with_descendants(context, found)?,
            segment => entries(context, &found, segment, true)?,
        };
    }
    found = match is_wild(name) {
        true => entries(context, &found, name, false)?,
        false => {
            let each = found.iter().map(|folder| context.find(&folder.join(name)));
            each.collect::<Option<Vec<_>>>()?.into_iter().flatten().collect()
        }
    };
    found.sort_by_cached_key(|file| paths::slashed(file).replace('/', "\\").to_uppercase());
    found.dedup();
    Some(found)
}

/// The subfolders, or else the files, of `parents` whose names match.
fn entries(
    context: &Context,
    parents: &[PathBuf],
    pattern: &str,
    folders: bool,
) -> Option<Vec<PathBuf>> {
    context.budget.spend(SEGMENT_COST)?;
    // As on Windows, `*.*` also matches a name without a dot.
    let pattern = if matches!(pattern, "*.*" | "**") { "*" } else { pattern };
    let literal = |piece: &str| match piece.strip_suffix(['*', '?']) {
        Some(start) => globset::escape(start) + &piece[start.len()..],
        None => globset::escape(piece),
    };
    let pattern: String = pattern.to_lowercase().split_inclusive(['*', '?']).map(literal).collect();
    let matcher = globset::GlobSet::new([GlobBuilder::new(&pattern).build().ok()?]).ok()?;
    let mut found = Vec::new();
    for parent in parents {
        let entries = &context.disk.listing(parent).entries;
        context.budget.spend(parent.as_os_str().len() + entries.len())?;
        let matching = entries.iter().filter(|entry| {
            entry.is_folder == folders && matcher.is_match(entry.name.to_lowercase())
        });
        found.extend(matching.map(|entry| parent.join(&entry.name)));
        if found.len() > MAX_FOLDERS {
            return None;
        }
    }
    Some(found)
}

/// The folders and all below them. Links are passed over, since they may lead in a circle.
fn with_descendants(context: &Context, mut folders: Vec<PathBuf>) -> Option<Vec<PathBuf>> {
    let mut next = 0;
    while let Some(parent) = folders.get(next).cloned() {
        let entries = &context.disk.listing(&parent).entries;
        context.budget.spend(parent.as_os_str().len() + entries.len())?;
        let below = entries.iter().filter(|entry| entry.is_folder && !entry.is_link);
        folders.extend(below.map(|entry| parent.join(&entry.name)));
        if folders.len() > MAX_FOLDERS {
            return None;
        }
        next += 1;
    }
    Some(folders)
}
