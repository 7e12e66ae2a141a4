//! The files that a project reads, and the versions that stand in them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::graph::{CentralVersions, Project};
use crate::msbuild::{self, Layout, Phase};
use crate::text::xml::{Document, Element};
use crate::text::{contains_ignore_case, is_false, is_true};
use crate::workspace::package_folder::split_package_folder;
use crate::workspace::{Workspace, paths};

/// The SDK adds these in a target, unless the project has an item.
const ADDED_LATE: [&str; 3] = [
    "Microsoft.NETFramework.ReferenceAssemblies",
    "Microsoft.NET.ILLink.Tasks",
    "Microsoft.DotNet.ILCompiler",
];

/// Whether the SDK may reference a package itself, and then refuses an entry for it (NU1009).
pub fn is_implicit(id: &str) -> bool {
    CentralVersions::is_platform(id) || ADDED_LATE.iter().any(|own| own.eq_ignore_ascii_case(id))
}

pub fn is_marked_implicit(item: Element) -> bool {
    msbuild::metadata(item, "IsImplicitlyDefined").is_some_and(|value| is_true(&value))
}

/// The project file and what it imports today.
pub fn documents(project: &Project) -> impl Iterator<Item = &Arc<Document>> {
    project.document.iter().chain(&project.imports)
}

/// The items, also those in targets, whose `Version` central management would refuse.
pub fn versioned_items(document: &Document) -> impl Iterator<Item = Element<'_>> {
    document.root().descendants().filter(|item| {
        item.is("PackageReference")
            && item.parent().is_some_and(|group| group.is("ItemGroup"))
            && msbuild::metadata(*item, "Version").is_some()
            && !is_marked_implicit(*item)
            && !item.value("Update").is_some_and(|id| CentralVersions::is_platform(&id))
    })
}

pub fn updates_a_version(document: &Document) -> bool {
    document.source.text.contains("Update")
        && versioned_items(document).any(|item| item.attribute("Update").is_some())
}

pub fn is_in_target(item: Element) -> bool {
    item.ancestors().any(|element| element.is("Target"))
}

/// The item definition that gives every reference a `Version`.
pub fn version_definition(document: &Document) -> Option<Element<'_>> {
    let groups = document.root().named("ItemDefinitionGroup");
    let mut definitions = groups.flat_map(|group| group.named("PackageReference"));
    definitions.find(|definition| msbuild::metadata(*definition, "Version").is_some())
}

/// The file that an import names, whatever its condition, if plain properties spell it out.
fn imported_path(project: &Project, import: Element) -> Option<PathBuf> {
    let (text, folder) = (import.value("Project")?, paths::folder(&import.document.source.path));
    let (mut path, mut rest) = (String::new(), &*text);
    while let Some((before, after)) = rest.split_once("$(") {
        let (name, tail) = after.split_once(')')?;
        path += before;
        path += &match name.to_ascii_lowercase().as_str() {
            "msbuildthisfiledirectory" => format!("{}/", folder.display()),
            "msbuildprojectdirectory" => project.folder().display().to_string(),
            _ => project.properties.get(name)?.to_owned(),
        };
        rest = tail;
    }
    Some(paths::join(folder, &msbuild::unescape(&(path + rest))))
}

/// The imported files with versioned items, also those that only some other build imports.
pub fn versioned_imports(workspace: &Workspace, project: &Project) -> Vec<Arc<Document>> {
    let mut files: Vec<Arc<Document>> = documents(project).cloned().collect();
    let is_in_package = |path: &Path| {
        let way = paths::backslashed(project.folder(), paths::folder(path));
        way.split('\\').any(|name| split_package_folder(name).is_some())
    };
    let mut next = 0;
    while let Some(file) = files.get(next).cloned() {
        let imports = file.root().descendants().filter(|element| element.is("Import"));
        for path in imports.filter_map(|import| imported_path(project, import)) {
            let is_new = |path: &PathBuf| files.iter().all(|known| known.source.path != *path);
            let found = Some(path).filter(|path| !is_in_package(path));
            let found = found.and_then(|path| workspace.disk.find(&path)).filter(is_new);
            files.extend(found.and_then(|path| workspace.disk.shared_xml(&path).ok()));
        }
        next += 1;
    }
    files.retain(|file| file.source.path != project.path && versioned_items(file).next().is_some());
    files
}

/// Whether a property gets its value before the central file is read.
pub fn is_set_early(project: &Project, name: &str) -> bool {
    project.properties.origin(name).is_some_and(|(.., phase)| phase < Phase::Body)
}

/// The same for a property that is added to the project.
pub fn is_added_early(project: &Project) -> bool {
    let Some(document) = &project.document else { return false };
    let (root, layout) = (document.root(), Layout::of(document));
    let first = layout.plain_groups("PropertyGroup").next();
    root.attribute("Sdk").is_none()
        && root.named("Sdk").next().is_none()
        && layout.common_props().is_none_or(|props| first.is_some_and(|group| group.id < props.id))
}

/// The central file that MSBuild would import for a project, whether it exists yet or not.
pub fn governing_file(workspace: &Workspace, project: &Project) -> Option<PathBuf> {
    let central = project.settings.central.as_ref().filter(|central| !central.by_sdk);
    if let Some(file) = central.and_then(|central| central.file.as_ref()) {
        return Some(file.source.path.clone());
    }
    let early = |name| project.properties.get(name).filter(|_| is_set_early(project, name));
    if early("ImportDirectoryPackagesProps").is_some_and(is_false)
        || project.document.as_ref().is_some_and(|own| !CentralVersions::can_reach(own))
    {
        return None;
    }
    let named = "DirectoryPackagesPropsPath";
    if is_set_early(project, named) {
        let path = workspace.disk.find(&paths::join(project.folder(), early(named)?))?;
        return project.imports.iter().any(|file| file.source.path == path).then_some(path);
    }
    let new = || {
        let root = workspace.root();
        project.path.starts_with(root).then(|| root.join(CentralVersions::FILE_NAME))
    };
    workspace.disk.file_above(project.folder(), CentralVersions::FILE_NAME).or_else(new)
}

/// Whether a project that gets the file `own` reads the central file at `path`, or may once that
/// exists.
pub fn reads(workspace: &Workspace, project: &Project, own: &Path, path: &Path) -> bool {
    let looks_above = || {
        let Ok(file) = workspace.disk.shared_xml(own) else { return false };
        let imports = file.root().descendants().filter(|element| element.is("Import"));
        imports.count() > 0 && contains_ignore_case(&file.source.text, CentralVersions::FILE_NAME)
    };
    own == path
        || project.imports.iter().any(|file| file.source.path == path)
        || own.starts_with(paths::folder(path))
            && workspace.disk.find(path).is_none()
            && looks_above()
}
