//! Sets the items of one type against the SDK's glob for that type.

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use super::hidden::{self, lies_in};
use crate::msbuild::{escape, written_metadata};
use crate::restyle::residue;
use crate::restyle::survey::Survey;
use crate::restyle::survey::items::Listed;
use crate::restyle::syntax::{self, is_in};
use crate::text::xml::{Element, NodeId};
use crate::workspace::file_sets::{self, Glob, is_wild};
use crate::workspace::paths;

/// Beyond this many removals a list may be the shorter way.
const MAX_REMOVALS: usize = 10;

/// A path as an item writes it, with every character meaning itself but for a last `**`.
pub fn written(path: &Path) -> String {
    let text = paths::slashed(path);
    let (name, rest) = text.strip_suffix("/**").map_or((&*text, ""), |name| (name, r"\**"));
    let name = escape(name).replace('\'', "%27").replace('*', "%2A").replace('?', "%3F");
    name.replace('/', "\\") + rest
}

/// How a glob takes the place of a list.
#[derive(Default)]
pub struct Replacement {
    /// The items that the glob stands for, each with the path of its first file.
    pub covered: Vec<(NodeId, String)>,
    pub removals: Vec<String>,
}

/// The project's folder as the globs see it.
pub struct Folder<'a> {
    survey: &'a Survey<'a>,
    pub hidden: Vec<PathBuf>,
    /// The files outside the hidden folders, by lower-case path.
    files: FxHashMap<String, &'a Path>,
    output: Vec<PathBuf>,
    left_out: Vec<(PathBuf, bool)>,
}

impl<'a> Folder<'a> {
    pub fn of(survey: &'a Survey<'a>) -> Self {
        let hidden = hidden::folders(survey);
        let shown =
            survey.tree.files.iter().filter(|file| !hidden.iter().any(|f| lies_in(file, f)));
        let files =
            shown.map(|file| (paths::slashed(file).to_lowercase(), file.as_path())).collect();
        Self {
            survey,
            hidden,
            files,
            output: hidden::folders_of(survey, "OutputPath"),
            left_out: hidden::left_out(survey),
        }
    }

    /// Whether the SDK leaves a file out because of its folder: in every build, or only in some.
    fn leaves_out(&self, file: &Path) -> Option<bool> {
        let around =
            self.left_out.iter().filter(|(own, _)| lies_in(&self.survey.folder().join(file), own));
        around.map(|(_, is_sure)| *is_sure).max()
    }

    pub fn has(&self, name: &str) -> bool {
        self.files.contains_key(&name.to_lowercase())
    }

    fn included(&self, item: Element) -> Vec<Listed> {
        let names = self.survey.builds.iter().take(1).flat_map(|own| own.evaluation.included(item));
        names.map(|name| Listed::new(item.name(), name)).collect()
    }

    fn is_in_output(&self, file: &Listed) -> bool {
        self.output.iter().any(|folder| lies_in(&self.survey.folder().join(&file.name), folder))
    }

    fn is_covered(&self, item: Element, files: &[Listed], glob: Glob) -> bool {
        let metadata = written_metadata(item);
        let has_metadata =
            metadata.iter().any(|(name, value)| !residue::is_metadata(item.name(), name, value));
        // The listed spelling names a resource, a page or a copy.
        let is_named = !item.is("Compile")
            && (!item.is("None") || metadata.iter().any(|(name, _)| name.starts_with("Copy")));
        let is_found = |file: &Listed| {
            let on_disk = self.files.get(&file.key);
            on_disk.is_some_and(|path| !is_named || *path == file.path())
                && glob.finds(file.path())
                && !self.is_in_output(file)
                && self.leaves_out(file.path()).is_none()
        };
        let text = item.value("Include").unwrap_or_default();
        // Pack appends the folders that a glob stands for to a `PackagePath`.
        let is_placed = metadata.iter().any(|(name, _)| name.eq_ignore_ascii_case("PackagePath"));
        !files.is_empty()
            && !is_placed
            && !syntax::is_conditional(item)
            && !syntax::is_computed(&text)
            && syntax::is_flat(item)
            && (!has_metadata || files.len() == 1 && !is_wild(&text))
            && files.iter().all(is_found)
    }

    /// The files that shared projects add, or nothing if something else adds such items.
    fn added_elsewhere(&self, kind: &str, own: &[Element]) -> Option<Vec<Listed>> {
        let (project, mut shared) = (self.survey.project, Vec::new());
        let own: FxHashSet<NodeId> = own.iter().map(|item| item.id).collect();
        let imported = project.imports.iter().flat_map(|file| file.root().descendants());
        let local = self.survey.document.root().descendants().filter(|e| !own.contains(&e.id));
        for element in local.chain(imported) {
            let is_item = element.is(kind)
                && is_in(element, "ItemGroup")
                && element.attribute("Include").is_some();
            if is_item && paths::has_extension(&element.document.source.path, "projitems") {
                shared.extend(self.included(element));
            } else if is_item
                || element.is("Output")
                    && element.value("ItemName").is_some_and(|name| name == kind)
            {
                return None;
            }
        }
        Some(shared)
    }

    /// Whether the glob, which sorts its files, would run static initializers in another order.
    fn reorders(&self, covered: &FxHashSet<&str>) -> bool {
        let place = |key: &String| match covered.contains(key.as_str()) {
            true => (false, key.to_uppercase().replace('/', "\\")),
            false => (true, String::new()),
        };
        self.survey.sources.ordered_files().any(|files| !files.iter().map(place).is_sorted())
    }

    /// Nothing if the project must keep its list. `is_harmless` tells the files that the glob may
    /// find although no item names them.
    pub fn replace(
        &self,
        kind: &str,
        glob: Glob,
        is_harmless: impl Fn(&Path) -> bool,
    ) -> Option<Replacement> {
        let own: Vec<Element> = self.survey.outline.items().filter(|item| item.is(kind)).collect();
        let lists: Vec<Vec<Listed>> = own.iter().map(|item| self.included(*item)).collect();
        let include = |item: &Element| item.value("Include").unwrap_or_default().into_owned();
        // A file may be `None` twice, so nothing stands in that glob's way.
        let is_strict = kind != "None";
        let shared = self.added_elsewhere(kind, &own).or_else(|| (!is_strict).then(Vec::new))?;
        let is_obscure = |item: &Element| {
            syntax::is_computed(&include(item)) || item.attribute("Remove").is_some()
        };
        let is_output = |file: &Listed| glob.finds(file.path()) && self.is_in_output(file);
        if is_strict && (own.iter().any(is_obscure) || lists.iter().flatten().any(is_output)) {
            return None;
        }

        let (mut covered, listed): (Vec<_>, Vec<_>) =
            own.iter().zip(&lists).partition(|(item, files)| self.is_covered(**item, files, glob));
        let stay = || listed.iter().flat_map(|(_, files)| *files).chain(&shared);
        let staying: FxHashSet<&str> = stay().map(|file| file.key.as_str()).collect();
        covered.retain(|(_, files)| files.iter().all(|file| !staying.contains(file.key.as_str())));
        let wanted = || covered.iter().flat_map(|(_, files)| *files);
        let mut settled: FxHashSet<&str> = wanted().map(|file| file.key.as_str()).collect();
        if kind == "Compile" && self.reorders(&settled) {
            return None;
        }

        // A wildcard that stays is removed as a whole, or each new file would come in twice.
        let mut removals = Vec::new();
        for (item, files) in listed.iter().filter(|(item, _)| is_strict && is_wild(&include(item)))
        {
            if item.attribute("Exclude").is_none()
                && files.iter().any(|file| glob.finds(file.path()))
            {
                removals.push(include(item));
                settled.extend(files.iter().map(|file| file.key.as_str()));
            }
        }
        let found = self
            .files
            .iter()
            .filter(|(key, _)| !settled.contains(key.as_str()))
            .map(|(_, path)| *path);
        let to_come = stay()
            .filter(|file| is_strict && !self.files.contains_key(&file.key))
            .map(Listed::path);
        let unwanted: Vec<&Path> = found
            .chain(to_come)
            .filter(|file| {
                glob.finds(file) && !is_harmless(file) && self.leaves_out(file) != Some(true)
            })
            .collect();
        removals.extend(
            file_sets::cover(&unwanted, wanted().map(Listed::path))
                .iter()
                .map(|path| written(path)),
        );
        if is_strict && removals.len() > MAX_REMOVALS.max(wanted().count()) {
            return None;
        }
        let path = |files: &[Listed]| Some(written(self.files.get(&files.first()?.key)?));
        let covered =
            covered.iter().filter_map(|(item, files)| Some((item.id, path(files)?))).collect();
        Some(Replacement { covered, removals })
    }
}
