//! Walks a project and its local imports for properties and the items that NuGet reads.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::layout::{is_common_props, is_language_targets};
use super::properties::{Context, Properties, Undefined};
use super::{condition, own_conditions, split_list, split_package_folder, unescape};
use crate::text::xml::{Document, Element, NodeId};
use crate::text::{Location, SyntaxError, contains_ignore_case, is_false};
use crate::workspace::{Disk, paths};

/// How deep imports may nest.
const MAX_IMPORT_DEPTH: usize = 64;

const ITEM_TYPES: [&str; 4] =
    ["PackageReference", "ProjectReference", "PackageVersion", "GlobalPackageReference"];

/// An item that NuGet reads.
#[derive(Debug, Clone)]
pub struct Item {
    pub document: Arc<Document>,
    pub id: NodeId,
    /// The conditions of enclosing imports and `Choose` branches that could not be decided.
    undecided: Vec<String>,
    /// Whether it comes after the project's own items, out of reach of their `Update` and `Remove`.
    pub late: bool,
}

impl Item {
    pub fn element(&self) -> Element<'_> {
        self.document.element(self.id)
    }
}

/// What a project says once its imports are followed.
pub struct Evaluation<'a> {
    disk: &'a Disk,
    pub project: Arc<Document>,
    pub properties: Properties,
    pub items: Vec<Item>,
    /// The local files that were imported.
    pub imports: Vec<Arc<Document>>,
    /// Imports of local files whose path could not be evaluated.
    pub lost_imports: Vec<Location>,
    /// Where restore writes, if the project moves that in time.
    pub restore_folder: Option<String>,
    undecided: Vec<String>,
    props_done: bool,
    targets_done: bool,
}

impl<'a> Evaluation<'a> {
    pub fn of(
        disk: &'a Disk,
        project: &Arc<Document>,
        properties: Properties,
    ) -> Result<Self, SyntaxError> {
        let mut evaluation = Self {
            disk,
            project: project.clone(),
            properties,
            items: Vec::new(),
            imports: Vec::new(),
            lost_imports: Vec::new(),
            restore_folder: None,
            undecided: Vec::new(),
            props_done: false,
            targets_done: false,
        };
        let root = project.root();
        if root.attribute("Sdk").is_some() || root.named("Sdk").next().is_some() {
            evaluation.common_props(0)?;
        }
        evaluation.walk(project, root, 0)?;
        evaluation.common_targets(0)?;
        Ok(evaluation)
    }

    fn context<'c>(&'c self, file: &'c Document, undefined: Undefined) -> Context<'c> {
        let (project, file) = (&self.project.source.path, &file.source.path);
        Context { properties: &self.properties, disk: self.disk, project, file, undefined }
    }

    pub fn folder(&self) -> &Path {
        paths::folder(&self.project.source.path)
    }

    /// Expands text from `file` with the final properties.
    pub fn expand(&self, file: &Document, text: &str) -> Option<String> {
        Some(unescape(&self.context(file, Undefined::Empty).expand(text)?).into_owned())
    }

    /// Decides an item's or its metadata's condition with the final properties.
    pub fn decide(&self, file: &Document, condition: &str) -> Option<bool> {
        condition::decide(&self.context(file, Undefined::Unknown), self.folder(), condition)
    }

    /// The conditions of an item that remain open, or nothing if one of them is false.
    pub fn open_conditions(&self, item: &Item) -> Option<Vec<String>> {
        let mut open = item.undecided.clone();
        let own = [item.element().parent(), Some(item.element())];
        for condition in own.into_iter().flatten().filter_map(|element| element.value("Condition"))
        {
            match self.decide(&item.document, &condition) {
                Some(true) => {}
                Some(false) => return None,
                None => open.push(condition.into_owned()),
            }
        }
        Some(open)
    }

    /// Runs `visit` unless a condition on `element` is false, noting those that stay undecided.
    fn guarded(
        &mut self,
        element: Element,
        visit: impl FnOnce(&mut Self) -> Result<(), SyntaxError>,
    ) -> Result<(), SyntaxError> {
        let (outer, file) = (self.undecided.len(), element.document);
        let is_branch = element.is("When") || element.is("Otherwise");
        let undefined = if is_branch { Undefined::Unknown } else { Undefined::Empty };
        let mut holds = true;
        for text in own_conditions(element) {
            let folder =
                if element.is("Import") { paths::folder(&file.source.path) } else { self.folder() };
            match condition::decide(&self.context(file, undefined), folder, &text) {
                Some(truth) => holds &= truth,
                None => self.undecided.push(text),
            }
        }
        let result = if holds { visit(self) } else { Ok(()) };
        self.undecided.truncate(outer);
        result
    }

    fn walk(
        &mut self,
        file: &Arc<Document>,
        parent: Element,
        depth: usize,
    ) -> Result<(), SyntaxError> {
        for element in parent.children() {
            if element.is("ItemGroup") {
                let read =
                    element.children().filter(|item| ITEM_TYPES.iter().any(|name| item.is(name)));
                let late = self.targets_done && !Arc::ptr_eq(file, &self.project);
                let item = |item: Element| Item {
                    document: file.clone(),
                    id: item.id,
                    undecided: self.undecided.clone(),
                    late,
                };
                self.items.extend(read.map(item));
            } else if element.is("PropertyGroup") {
                self.guarded(element, |this| {
                    element.children().try_for_each(|property| {
                        this.guarded(property, |this| this.assign(property))
                    })
                })?;
            } else if element.is("Import") {
                self.import(element, depth)?;
            } else if ["ImportGroup", "Choose", "When", "Otherwise"]
                .iter()
                .any(|name| element.is(name))
            {
                // Counted with the imports, so that the two limits do not multiply on the stack.
                self.guarded(element, |this| this.walk(file, element, depth + 1))?;
            }
        }
        Ok(())
    }

    fn assign(&mut self, property: Element) -> Result<(), SyntaxError> {
        let text = property.text();
        let value =
            self.context(property.document, Undefined::Empty).expand(&text).map(Cow::into_owned);
        self.properties.assign(property.name(), value, self.undecided.is_empty());
        Ok(())
    }

    fn import(&mut self, element: Element, depth: usize) -> Result<(), SyntaxError> {
        let text = element.value("Project").unwrap_or_default();
        if is_common_props(element) {
            return self.common_props(depth);
        } else if is_language_targets(element) {
            return self.common_targets(depth);
        }
        // Packages' own build files are judged by the catalog, not evaluated.
        let in_package = |path: &str| {
            path.split(['\\', '/']).rev().skip(1).any(|s| split_package_folder(s).is_some())
        };
        if in_package(&text) || text.contains("$(Pkg") || element.attribute("Sdk").is_some() {
            return Ok(());
        }
        let Some(list) = self.expand(element.document, &text) else {
            if !["$(MSBuildExtensions", "$(MSBuildTools", "$(MSBuildBin", "$(VS", "$(Registry"]
                .iter()
                .any(|p| contains_ignore_case(&text, p))
            {
                self.lost_imports.push(element.location());
            }
            return Ok(());
        };
        self.guarded(element, |this| {
            if depth >= MAX_IMPORT_DEPTH {
                let message = format!("imports are nested more than {MAX_IMPORT_DEPTH} deep");
                return Err(element.document.source.error(element.span(), message));
            }
            let folder = paths::folder(&element.document.source.path);
            let files =
                split_list(&list).flat_map(|path| this.matching(&paths::join(folder, path)));
            files.collect::<Vec<_>>().iter().try_for_each(|path| this.include(path, depth))
        })
    }

    /// The files that a path names, with `*` in its last segment.
    fn matching(&self, path: &Path) -> Vec<PathBuf> {
        let Some((start, end)) = paths::name(path).split_once('*') else {
            return self.disk.find(path).into_iter().collect();
        };
        let Some(folder) = self.disk.find(paths::folder(path)) else { return Vec::new() };
        let matches = |name: &str| {
            crate::text::strip_prefix_ignore_case(name, start)
                .is_some_and(|rest| crate::text::ends_with_ignore_case(rest, end))
        };
        self.disk
            .listing(&folder)
            .files()
            .filter(|f| matches(&f.name))
            .map(|f| folder.join(&f.name))
            .collect()
    }

    /// MSBuild reads each file once, which also ends cycles.
    fn include(&mut self, path: &Path, depth: usize) -> Result<(), SyntaxError> {
        let known = self.imports.iter().chain([&self.project]).any(|file| file.source.path == path);
        if known || paths::name(path).eq_ignore_ascii_case("NuGet.targets") {
            return Ok(());
        }
        let file = self.disk.shared_xml(path)?;
        self.imports.push(file.clone());
        self.walk(&file, file.root(), depth + 1)
    }

    fn implicit(&mut self, name: &str, switch: &str, depth: usize) -> Result<(), SyntaxError> {
        let enabled = !self.properties.get(switch).is_some_and(is_false);
        let file = self.disk.file_above(self.folder(), name).filter(|_| enabled);
        let outer = std::mem::take(&mut self.undecided);
        let result = file.map_or(Ok(()), |file| self.include(&file, depth));
        self.undecided = outer;
        result
    }

    fn common_props(&mut self, depth: usize) -> Result<(), SyntaxError> {
        if std::mem::replace(&mut self.props_done, true) {
            return Ok(());
        }
        self.implicit("Directory.Build.props", "ImportDirectoryBuildProps", depth)?;
        let names = ["MSBuildProjectExtensionsPath", "BaseIntermediateOutputPath"];
        self.restore_folder =
            names.iter().find_map(|name| self.properties.get(name)).map(str::to_owned);
        self.implicit("Directory.Packages.props", "ImportDirectoryPackagesProps", depth)
    }

    /// The common targets import the common props if the project has not.
    fn common_targets(&mut self, depth: usize) -> Result<(), SyntaxError> {
        self.targets_done |= !self.props_done;
        let was_first = !self.props_done || !std::mem::replace(&mut self.targets_done, true);
        self.common_props(depth)?;
        match was_first {
            true => self.implicit("Directory.Build.targets", "ImportDirectoryBuildTargets", depth),
            false => Ok(()),
        }
    }
}
