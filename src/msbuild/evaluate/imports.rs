//! The imports that a project writes itself.

use std::path::Path;
use std::sync::Arc;

use super::{Step, Walk, names_versions_sdk};
use crate::msbuild::context::Undefined;
use crate::msbuild::escapes::{split_list, unescape};
use crate::msbuild::layout::{imported, is_common_props, is_language_targets, is_plain_targets};
use crate::msbuild::{expand, toolset, wildcard};
use crate::text::xml::{Document, Element};
use crate::text::{SyntaxError, ends_with_ignore_case};
use crate::workspace::package_folder::split_package_folder;
use crate::workspace::{Disk, paths};

/// How deep imports may nest.
const MAX_IMPORT_DEPTH: usize = 64;

fn names_package(path: &str) -> bool {
    path.contains("$(Pkg")
        || path.split(['\\', '/']).rev().skip(1).any(|name| split_package_folder(name).is_some())
}

/// Whether a file is the one through which projects restored themselves before NuGet 2.7.
fn is_restore_target(disk: &Disk, path: &Path) -> bool {
    let restores = |file: Arc<Document>| file.source.text.contains("$(RestoreCommand)");
    paths::name(path).eq_ignore_ascii_case("NuGet.targets")
        && (paths::name(paths::folder(path)).eq_ignore_ascii_case(".nuget")
            || disk.shared_xml(path).map_or(true, restores))
}

/// Whether a statement imports what looks like a package's build file.
pub fn imports_package(statement: Element) -> bool {
    names_package(&imported(statement))
}

impl Walk<'_> {
    pub(super) fn import_group(&mut self, file: &Arc<Document>, group: Element) -> Step {
        let holds = self.holds(group);
        if holds == Some(false) {
            group.named("Import").for_each(|import| self.note_if_in_package(file, import));
        }
        self.under(group, holds, |this| this.children(file, group))
    }

    pub(super) fn import(&mut self, file: &Arc<Document>, element: Element) -> Step {
        let text = element.value("Project").unwrap_or_default();
        let (is_props, is_targets) = (is_common_props(element), is_language_targets(element));
        // Packages' own build files are judged by the catalog, not evaluated.
        if !is_props && !is_targets && names_package(&text) && !self.is_own_file(file, &text) {
            self.note(file, element);
            return Ok(());
        }
        let (holds, is_sdk) = (self.holds(element), element.attribute("Sdk").is_some());
        if holds == Some(false) {
            self.note_if_in_package(file, element);
            return Ok(());
        }
        self.note(file, element);
        if let Some(names) = element.value("Sdk").filter(|_| is_props) {
            self.name_sdk(&names);
        }
        match () {
            () if is_props => self.common_props(),
            () if is_sdk && names_versions_sdk(element) => self.versions_list(),
            () if is_targets => self.language_targets(
                is_plain_targets(element) || ends_with_ignore_case(&text, "Common.targets"),
            ),
            () if is_sdk => Ok(()),
            () => self.under(element, holds, |this| this.follow(element, &text)),
        }
    }

    /// Whether a path that looks like one into a package leads to a file of the repository, in a
    /// folder such as `Build.2.0`.
    fn is_own_file(&self, holder: &Document, text: &str) -> bool {
        let (disk, folder) = (self.result.disk, paths::folder(&holder.source.path));
        let path = self.result.expand(holder, text).map(|path| paths::join(folder, &path));
        let Some(path) = path.filter(|_| !text.contains("$(Pkg")) else { return false };
        let is_package = |own: &Path| {
            let Some((id, _)) = split_package_folder(paths::name(own)) else { return false };
            let Some(own) = disk.find(own) else { return true };
            let has = |extension| disk.listing(&own).with_extension(extension).next().is_some();
            paths::name(paths::folder(&own)).eq_ignore_ascii_case("packages")
                || has("nupkg")
                || has("nuspec")
                || path.starts_with(own.join("build")) && id.is(paths::stem(&path))
        };
        !path.ancestors().skip(1).take_while(|own| !folder.starts_with(own)).any(is_package)
    }

    /// Lists an import that is skipped, perhaps only because its package is not restored.
    fn note_if_in_package(&mut self, file: &Arc<Document>, import: Element) {
        let (text, folder) =
            (import.value("Project").unwrap_or_default(), paths::folder(&file.source.path));
        let leads_there =
            |path: String| names_package(&paths::backslashed(folder, &paths::join(folder, &path)));
        if names_package(&text) || self.result.expand(file, &text).is_some_and(leads_there) {
            self.note(file, import);
        }
    }

    fn follow(&mut self, element: Element, text: &str) -> Step {
        let file = element.document;
        let (context, folder) =
            (self.result.context(file, Undefined::Empty), paths::folder(&file.source.path));
        let files = expand::expand(&context, text).and_then(|list| {
            let each =
                split_list(&list).map(|path| wildcard::files(&context, folder, &unescape(path)));
            each.collect::<Option<Vec<_>>>()
        });
        let Some(files) = files else {
            self.lose(element, text);
            return Ok(());
        };
        if self.depth > MAX_IMPORT_DEPTH {
            let message = format!("imports are nested more than {MAX_IMPORT_DEPTH} deep");
            return Err(file.source.error(element.span(), message));
        }
        let is_missing = files.iter().any(Vec::is_empty) && !text.contains('*');
        self.result.misses_import |= is_missing && !toolset::is_toolset_path(text);
        for path in files.iter().flatten() {
            self.include(path)?;
            self.check_budget(element)?;
        }
        Ok(())
    }

    /// Records that the file which `element` names with `text` cannot be read.
    pub(super) fn lose(&mut self, element: Element, text: &str) {
        let is_toolset = toolset::is_toolset_path(text);
        self.result.progress.framework_is_open |= !(is_toolset && toolset::keeps_framework(text));
        if !is_toolset {
            self.result.lost_imports.push(element.location());
        }
    }

    /// MSBuild reads each file once, which also ends cycles.
    pub(super) fn include(&mut self, path: &Path) -> Result<Option<Arc<Document>>, SyntaxError> {
        let result = &mut self.result;
        result.budget.spend(result.imports.len());
        let known =
            result.imports.iter().chain([&result.project]).find(|file| file.source.path == path);
        if known.is_some() || is_restore_target(result.disk, path) {
            return Ok(known.cloned());
        }
        let file = result.disk.shared_xml(path)?;
        result.imports.push(file.clone());
        self.children(&file, file.root())?;
        self.end_of_file(file.root())?;
        Ok(Some(file))
    }
}
