//! The text files that can drive a build.

mod manifests;
mod names;
mod script;

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

pub use manifests::{ManifestMention, manifest_mentions};
use rayon::prelude::*;
use rustc_hash::FxHashSet;
pub use script::Script;

pub use super::commands::Line;

use super::package_folder::split_package_folder;
use super::paths::FileKind;
use super::walk::is_never_source;
use super::{Workspace, paths, read_bytes};
use crate::nuget::{Version, product_version};
use crate::text::{Encoding, MAX_FILE_SIZE, strip_prefix_ignore_case};

/// Nobody writes a larger script, and a thread holds one file at a time.
const MAX_SCRIPT_SIZE: u64 = 4 << 20;

/// So much of a file tells whether it is text.
const HEAD_SIZE: u64 = 4096;

/// What lies around the projects, in a fixed order.
#[derive(Default)]
pub struct BuildFiles {
    pub scripts: Vec<Script>,
    /// The copies of nuget.exe.
    pub clients: Vec<PathBuf>,
}

/// What one folder holds.
#[derive(Default)]
struct Found {
    folders: Vec<PathBuf>,
    files: Vec<PathBuf>,
    clients: Vec<PathBuf>,
}

impl BuildFiles {
    /// Another party's code is searched only if it holds one of the `changing` projects.
    pub fn scan<'a>(workspace: &Workspace, changing: impl Iterator<Item = &'a Path>) -> Self {
        let mut ours = FxHashSet::default();
        for project in changing {
            project.ancestors().skip(1).all(|folder| ours.insert(folder.as_os_str()));
        }
        let mut all = Self::default();
        let mut level = match &workspace.above.top {
            Some(top) => vec![top.clone()],
            None => workspace.scope.search.clone(),
        };
        let mut files = Vec::new();
        while !level.is_empty() {
            let search = |folder: &PathBuf| search(workspace, &ours, folder);
            for found in std::mem::take(&mut level).par_iter().map(search).collect::<Vec<_>>() {
                level.extend(found.folders);
                files.extend(found.files);
                all.clients.extend(found.clients);
            }
        }
        all.scripts.par_extend(files.into_par_iter().filter_map(read));
        all.scripts.sort_by(|a, b| a.path.cmp(&b.path));
        all.clients.sort();
        all
    }

    /// Every line, with its script.
    pub fn lines(&self) -> impl Iterator<Item = (&Script, &Line)> {
        self.scripts.iter().flat_map(|script| script.lines.iter().map(move |line| (script, line)))
    }
}

/// The version of a nuget.exe.
pub fn client_version(path: &Path) -> Option<Version> {
    product_version(&read_bytes(path, MAX_FILE_SIZE).ok()?.0)
}

/// Links are not followed.
fn search(workspace: &Workspace, ours: &FxHashSet<&OsStr>, folder: &Path) -> Found {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let entries: Vec<_> = entries
        .filter_map(|entry| Some((entry.file_name().into_string().ok()?, entry.file_type().ok()?)))
        .collect();
    let mut found = Found::default();
    let names = entries.iter().map(|(name, _)| name.as_str());
    if !ours.contains(folder.as_os_str()) && is_package(folder, names) {
        return found;
    }
    let (all, repository) = (&workspace.repositories, workspace.repositories.of(folder));
    let is_for_builds = [workspace.root(), repository.top()]
        .iter()
        .any(|top| folder.strip_prefix(top).is_ok_and(names::is_for_builds));
    let counts = |path: &Path, is_folder: bool| {
        !workspace.scope.excludes(path) && !repository.ignores(path, is_folder)
    };
    let has = |test: &dyn Fn(&str) -> bool| entries.iter().any(|(name, _)| test(name));
    for (name, kind) in &entries {
        if kind.is_dir() && name.eq_ignore_ascii_case("bin") {
            let is_project = |own: &str| FileKind::of(own) == Some(FileKind::Project);
            if !has(&is_project) && has(&|own| own.eq_ignore_ascii_case("web.config")) {
                found.files.extend(refresh_files(&folder.join(name)));
            }
        } else if kind.is_dir() && !is_never_source(name) {
            let path = folder.join(name);
            let is_others = names::is_test_data(name) || names::is_vendored(name);
            if ours.contains(path.as_os_str())
                || !is_others && !all.is_foreign(&path) && counts(&path, true)
            {
                found.folders.push(path);
            }
        } else if kind.is_file() && name.eq_ignore_ascii_case("nuget.exe") {
            found.clients.push(folder.join(name));
        } else if kind.is_file()
            && (names::may_drive_a_build(name, is_for_builds) || names::may_link_files(name))
        {
            found.files.extend(Some(folder.join(name)).filter(|path| counts(path, false)));
        }
    }
    found
}

/// In a Web Site's `Bin`, each of these names the file that a build copies there.
fn refresh_files(folder: &Path) -> impl Iterator<Item = PathBuf> {
    let files = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    files.filter(|path| paths::has_extension(path, "refresh") && path.is_file())
}

/// Whether a folder is a package that NuGet, Paket or Cake has unpacked.
fn is_package<'a>(folder: &Path, mut names: impl Iterator<Item = &'a str>) -> bool {
    let (own, parent) = (paths::name(folder), paths::name(paths::folder(folder)));
    parent.eq_ignore_ascii_case("packages") && split_package_folder(own).is_some()
        || names.any(|name| {
            strip_prefix_ignore_case(name, own)
                .is_some_and(|rest| rest.starts_with('.') && rest.ends_with(".nupkg"))
        })
}

/// Whether a file starts as our patches and reports do. They quote the paths that a run removes.
pub fn is_saved_report(start: &[u8]) -> bool {
    // A shell may have saved it with a byte order mark, as UTF-16, or with other line ends.
    let letters = start.iter().take(400).filter(|byte| byte.is_ascii_graphic());
    let start: String = letters.map(|byte| char::from(*byte)).collect();
    let openings = ["diff--git", "{\"version\":1,", "##Migrateto", "warning[", "note[", "error["];
    openings.iter().any(|opening| start.starts_with(opening))
        || start.starts_with('{') && start.contains("sarif")
}

fn read(path: PathBuf) -> Option<Script> {
    let (file, mut bytes) = (File::open(&path).ok()?, Vec::with_capacity(HEAD_SIZE as usize));
    (&file).take(HEAD_SIZE).read_to_end(&mut bytes).ok()?;
    let is_wide =
        matches!(bytes[..], [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [1..=0x7F, 0, _, 0, ..]);
    let is_api_documentation = || memchr::memmem::find(&bytes, b"<doc>").is_some();
    if bytes.contains(&0) && !is_wide || is_api_documentation() || is_saved_report(&bytes) {
        return None;
    }
    if bytes.len() as u64 == HEAD_SIZE {
        file.metadata().ok().filter(|metadata| metadata.len() <= MAX_SCRIPT_SIZE)?;
        (&file).take(MAX_SCRIPT_SIZE).read_to_end(&mut bytes).ok()?;
    }
    let text = Encoding::decode(bytes).ok()?.0;
    if !names::may_link_files(paths::name(&path)) {
        return Script::parse(path, &text);
    }
    // The rest of a resx is prose. A link is a path, then a semicolon and a type.
    text.contains("ResXFileRef").then_some(())?;
    let is_link = |line: &&str| line.contains("<value>") && line.contains(";System.");
    let links: Vec<&str> =
        text.lines().map(|line| Some(line).filter(is_link).unwrap_or_default()).collect();
    Script::parse(path, &links.join("\n"))
}
