//! Paths as Windows users write them, on any system. Pure text: nothing here asks the disk.

use std::path::{Component, MAIN_SEPARATOR, Path, PathBuf};

use crate::text::ends_with_ignore_case;

/// Resolves `.` and `..` without following links, as MSBuild does.
pub fn normalize(path: &Path) -> PathBuf {
    let mut result = PathBuf::with_capacity(path.as_os_str().len());
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => drop(result.pop()),
            other => result.push(other),
        }
    }
    result
}

/// The path that `text`, with either kind of slash, names when read in `folder`.
pub fn join(folder: &Path, text: &str) -> PathBuf {
    normalize(&folder.join(text.trim().replace('\\', "/")))
}

/// Whether a relative path is only names, with one `separator` between each two.
fn is_plain(text: &str, separator: char) -> bool {
    text.split(separator).all(|name| !matches!(name, "" | "." | "..") && !name.contains(['/', ':']))
}

/// What [`join`], [`relative`] and [`slashed`] make of a text that only names a way down.
pub fn plainly_below(text: &str) -> Option<String> {
    Some(text.trim().replace('\\', "/")).filter(|text| is_plain(text, '/'))
}

/// The way from `folder` to `path`.
pub fn relative(folder: &Path, path: &Path) -> PathBuf {
    let inside = || path.to_str()?.strip_prefix(folder.to_str()?)?.strip_prefix(MAIN_SEPARATOR);
    if let Some(rest) = inside().filter(|rest| folder.has_root() && is_plain(rest, MAIN_SEPARATOR))
    {
        return rest.into();
    }
    let shared = folder.components().zip(path.components()).take_while(|(a, b)| a == b).count();
    if shared == 0 {
        return path.to_owned();
    }
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    up.chain(path.components().skip(shared)).collect()
}

/// With forward slashes, for reports.
pub fn slashed(path: &Path) -> String {
    path.to_string_lossy().replace(MAIN_SEPARATOR, "/")
}

/// The way from `folder` to `path` with backslashes, for project files.
pub fn backslashed(folder: &Path, path: &Path) -> String {
    slashed(&relative(folder, path)).replace('/', "\\")
}

/// Equal for paths that Windows takes for the same.
pub fn key(path: &Path) -> String {
    path.to_string_lossy().to_lowercase()
}

pub fn folder(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

pub fn name(path: &Path) -> &str {
    path.file_name().and_then(|name| name.to_str()).unwrap_or_default()
}

pub fn stem(path: &Path) -> &str {
    path.file_stem().and_then(|stem| stem.to_str()).unwrap_or_default()
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// Whether a packages.config lists a solution's own packages, which its restore always fetches.
pub fn is_solution_manifest(manifest: &Path) -> bool {
    name(folder(manifest)).eq_ignore_ascii_case(".nuget")
}

/// What a file is to a migration, going by its name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FileKind {
    Project,
    Solution,
    PackagesConfig,
    ProjectJson,
    /// Anything else that may name a package folder.
    Script,
    /// Read only when something asks for it by name.
    Support,
}

const SCRIPTS: [&str; 23] = [
    "props",
    "targets",
    "projitems",
    "tasks",
    "msbuild",
    "build",
    "ps1",
    "psm1",
    "cmd",
    "bat",
    "sh",
    "cake",
    "csx",
    "fsx",
    "tt",
    "ttinclude",
    "t4",
    "yml",
    "yaml",
    "nuspec",
    "wxs",
    "iss",
    "runsettings",
];

impl FileKind {
    pub fn of(name: &str) -> Option<Self> {
        let (stem, extension) = name.rsplit_once('.')?;
        let is = |wanted: &[&str]| wanted.iter().any(|w| w.eq_ignore_ascii_case(extension));
        let first_word = stem.split('.').next().unwrap_or_default();
        Some(if is(&["config"]) && first_word.eq_ignore_ascii_case("packages") {
            Self::PackagesConfig
        } else if is(&["json"]) && stem.rsplit('.').next()?.eq_ignore_ascii_case("project") {
            Self::ProjectJson
        } else if is(&["sln", "slnx", "slnf"]) {
            Self::Solution
        } else if is(&SCRIPTS) {
            Self::Script
        } else if is(&["config", "json", "nupkg", "vstemplate", "vdproj", "lproj", "references"]) {
            Self::Support
        } else if ends_with_ignore_case(extension, "proj") {
            Self::Project
        } else {
            return None;
        })
    }

    pub fn is_manifest(name: &str) -> bool {
        matches!(Self::of(name), Some(Self::PackagesConfig | Self::ProjectJson))
    }
}
