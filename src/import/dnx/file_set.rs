//! A set of files as project.json describes it.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::msbuild::escape;
use crate::text::ends_with_ignore_case;
use crate::text::json::Value;
use crate::workspace::file_sets::{Pattern, is_wild};
use crate::workspace::{Disk, paths};

/// What a set is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Compile,
    Embed,
    Output,
    Publish,
    Pack,
}

/// Where a set is written. Of those that apply to a build, the last in this order replaces the rest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scope {
    /// The older keys at the top of the file.
    Root,
    Common,
    Configuration(usize),
    Framework(usize),
}

/// One path or pattern.
#[derive(Clone)]
pub struct Spec {
    /// As MSBuild text, in which a folder does not stand for its contents.
    pub text: String,
    pub pattern: Pattern,
}

impl Spec {
    pub fn new(folder: &Path, text: &str) -> Self {
        Self { text: escape(text).replace('/', "\\"), pattern: Pattern::new(folder, text) }
    }

    /// The patterns in a string or a list. A folder gives its files that end in `ending`.
    pub fn list(disk: &Disk, folder: &Path, value: &Value, ending: &str) -> Vec<Self> {
        let convert = |text: &str| {
            let text = text.trim().replace('\\', "/").replace("**.", "**/*.");
            let text = text.trim_start_matches("./").trim_start_matches('/');
            let name = text.rsplit('/').next().unwrap_or_default();
            let is_folder = || match disk.find(&paths::join(folder, text)) {
                Some(path) => disk.listing(&path).error.is_none(),
                None => !name.contains('.'),
            };
            let text = match name {
                "*" | "*.*" if !ending.is_empty() => {
                    format!("{}*{ending}", &text[..text.len() - name.len()])
                }
                "" | "**" => format!("{}**/*{ending}", text.trim_end_matches('*')),
                _ if !is_wild(name) && is_folder() => format!("{text}/**/*{ending}"),
                _ => text.to_owned(),
            };
            Self::new(folder, &text)
        };
        let each = value.texts().into_iter().flat_map(|list| list.split(';'));
        each.filter(|text| !text.trim().is_empty()).map(convert).collect()
    }

    pub fn is_outside(&self) -> bool {
        self.text.starts_with("..")
    }

    pub fn has_extension(&self, extension: &str) -> bool {
        ends_with_ignore_case(&self.text, &format!(".{extension}"))
    }

    /// The text before the first segment with a wildcard.
    pub fn start(&self) -> &str {
        let Some(wild) = self.text.find(['*', '?']) else { return &self.text };
        &self.text[..self.text[..wild].rfind('\\').map_or(0, |slash| slash + 1)]
    }
}

pub fn any_matches(specs: &[Spec], file: &Path) -> bool {
    specs.iter().any(|spec| spec.pattern.matches(file))
}

pub fn any_overlaps(specs: &[Spec], other: &Spec) -> bool {
    specs.iter().any(|spec| spec.pattern.may_overlap(&other.pattern))
}

pub fn joined<'a>(specs: impl IntoIterator<Item = &'a Spec>) -> Option<String> {
    let texts: Vec<&str> = specs.into_iter().map(|spec| spec.text.as_str()).collect();
    (!texts.is_empty()).then(|| texts.join(";"))
}

/// Each list outranks those above it.
#[derive(Clone, Default)]
pub struct FileSet {
    pub include: Vec<Spec>,
    pub exclude: Vec<Spec>,
    pub include_files: Vec<Spec>,
    pub exclude_files: Vec<Spec>,
    /// Files that get another path or name.
    pub mappings: Vec<(String, FileSet)>,
}

impl FileSet {
    pub fn included(&self) -> impl Iterator<Item = &Spec> {
        self.include.iter().chain(&self.include_files)
    }

    pub fn excluded(&self) -> impl Iterator<Item = &Spec> {
        self.exclude.iter().chain(&self.exclude_files)
    }

    /// Whether a file belongs to it under its own path.
    pub fn holds(&self, file: &Path) -> bool {
        let by_pattern = any_matches(&self.include, file) && !any_matches(&self.exclude, file);
        (by_pattern || any_matches(&self.include_files, file))
            && !any_matches(&self.exclude_files, file)
    }

    pub fn files(&self, disk: &Disk) -> BTreeSet<PathBuf> {
        let found = self.included().flat_map(|spec| spec.pattern.files(disk));
        found.filter(|file| self.holds(file)).collect()
    }
}

/// A set, with what it is for and where it stands.
pub struct Declared {
    pub purpose: Purpose,
    pub scope: Scope,
    pub set: FileSet,
}
