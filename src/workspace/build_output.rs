//! What a restore and a build have left on disk.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;

use serde::{Deserialize, Serialize};

use super::{paths, read_bytes};
use crate::text::{MAX_FILE_SIZE, strip_prefix_ignore_case, strip_suffix_ignore_case};

/// A file list lies at most this far down, as in `obj/x86/Debug/net472/win-x86`.
const LIST_DEPTH: usize = 4;

const ASSEMBLY_EXTENSIONS: [&str; 3] = ["dll", "exe", "winmd"];

/// Tells one writing of a file from another.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stamp {
    pub size: u64,
    /// Nanoseconds since 1970.
    pub modified: u64,
}

/// Files by their path in a folder, with forward slashes.
pub type Contents = BTreeMap<String, Stamp>;

/// Nothing unless it is a file.
pub fn stamp(path: &Path) -> Option<Stamp> {
    let metadata = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
    let age = metadata.modified().ok().and_then(|time| time.duration_since(UNIX_EPOCH).ok());
    let modified = age.and_then(|age| age.as_nanos().try_into().ok()).unwrap_or_default();
    Some(Stamp { size: metadata.len(), modified })
}

/// Where to look for the builds of one project.
pub struct Places<'a> {
    pub root: &'a Path,
    pub project: PathBuf,
    /// The names that its assembly may have, without an extension.
    pub assemblies: &'a [String],
    /// The folders such as `obj`.
    pub intermediate: Vec<PathBuf>,
    /// The output folders that the project names.
    pub outputs: Vec<PathBuf>,
}

/// An output folder that holds a project's assembly.
pub struct Built {
    pub folder: PathBuf,
    pub assembly: Stamp,
    /// The files in it that MSBuild says it wrote, in lower case.
    pub listed: BTreeSet<String>,
}

/// The files below a folder, to a depth. Links to folders are not followed.
fn files_below(top: &Path, depth: usize, enters: impl Fn(&Path) -> bool) -> Vec<PathBuf> {
    let (mut files, mut pending) = (Vec::new(), vec![(top.to_owned(), 0)]);
    while let Some((folder, level)) = pending.pop() {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            let path = entry.path();
            if !entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                files.push(path);
            } else if level < depth && enters(&path) {
                pending.push((path, level + 1));
            }
        }
    }
    files
}

/// Everything in an output folder, but for the subfolders that `enters` turns down.
pub fn contents(folder: &Path, enters: impl Fn(&Path) -> bool) -> Contents {
    let files = files_below(folder, usize::MAX, enters);
    let entry =
        |path: &PathBuf| Some((paths::slashed(path.strip_prefix(folder).ok()?), stamp(path)?));
    files.iter().filter_map(entry).collect()
}

impl Places<'_> {
    /// One for each output folder. MSBuild's own lists come first, since a build can move its output.
    pub fn builds(&self) -> Vec<Built> {
        let name = format!("{}.FileListAbsolute.txt", paths::name(&self.project));
        let all = self.intermediate.iter().flat_map(|top| files_below(top, LIST_DEPTH, |_| true));
        let mut lists: Vec<PathBuf> =
            all.filter(|path| paths::name(path).eq_ignore_ascii_case(&name)).collect();
        lists.sort_by_cached_key(|path| {
            (std::cmp::Reverse(stamp(path).map(|stamp| stamp.modified)), path.clone())
        });
        let named = self.outputs.iter().filter_map(|folder| {
            let assembly = self.assembly_names().find_map(|name| stamp(&folder.join(name)))?;
            Some(Built { folder: folder.clone(), assembly, listed: BTreeSet::new() })
        });
        let mut builds: Vec<Built> =
            lists.iter().filter_map(|list| self.listed_build(list)).chain(named).collect();
        builds.sort_by_cached_key(|built| paths::key(&built.folder));
        builds.dedup_by_key(|built| paths::key(&built.folder));
        builds
    }

    fn assembly_names(&self) -> impl Iterator<Item = String> {
        let names = |stem| ASSEMBLY_EXTENSIONS.map(|extension| format!("{stem}.{extension}"));
        self.assemblies.iter().flat_map(names)
    }

    fn listed_build(&self, list: &Path) -> Option<Built> {
        let files = self.read_list(list)?;
        let names: Vec<String> = self.assembly_names().collect();
        let copies = files.iter().filter(|file| {
            names.iter().any(|name| name.eq_ignore_ascii_case(paths::name(file)))
                && !file.starts_with(paths::folder(list))
        });
        // Deeper copies are those in `ref` or `app.publish`.
        let (file, assembly) = copies
            .filter_map(|file| Some((file, stamp(file)?)))
            .min_by_key(|(file, _)| file.components().count())?;
        let folder = paths::folder(file);
        let inside = files.iter().filter_map(|file| file.strip_prefix(folder).ok());
        let listed = inside.map(|path| paths::slashed(path).to_lowercase()).collect();
        Some(Built { folder: folder.to_owned(), assembly, listed })
    }

    /// The paths are absolute. Those beside the list show where the root was for that build.
    fn read_list(&self, list: &Path) -> Option<Vec<PathBuf>> {
        let (bytes, _) = read_bytes(list, MAX_FILE_SIZE).ok()?;
        let text =
            String::from_utf8_lossy(&bytes).trim_start_matches('\u{FEFF}').replace('\\', "/");
        let own = paths::slashed(&paths::relative(self.root, paths::folder(list)));
        let then = text.lines().rev().find_map(|line| {
            strip_suffix_ignore_case(line.rsplit_once('/')?.0, &own).filter(|r| r.ends_with('/'))
        });
        let locate = |line| {
            let inside = then.and_then(|then| strip_prefix_ignore_case(line, then));
            paths::join(self.root, inside.unwrap_or(line))
        };
        Some(text.lines().map(locate).collect())
    }
}
