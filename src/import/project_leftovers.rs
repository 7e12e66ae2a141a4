//! What is lost from a project file: with its PackageReference items, with an xproj as a whole, or
//! to a guessed encoding.

use super::leftovers::{self, Leftovers};
use crate::Format;
use crate::finding::Finding;
use crate::graph::{Kind, Project};
use crate::text::xml::{Document, Element};
use crate::workspace::{Disk, paths};

/// What the importer reads from an item, and what only steers Visual Studio's own display.
const KNOWN: [&str; 14] = [
    "Include",
    "Update",
    "Remove",
    "Condition",
    "Label",
    "Version",
    "VersionOverride",
    "IncludeAssets",
    "ExcludeAssets",
    "PrivateAssets",
    "Aliases",
    "NoWarn",
    "GeneratePathProperty",
    "Visible",
];

/// What Visual Studio writes into every xproj. project.json decides the build, and not these.
const XPROJ_PROPERTIES: [&str; 15] = [
    "AssemblyName",
    "BaseIntermediateOutputPath",
    "DevelopmentServerPort",
    "OutputPath",
    "ProduceOutputsOnBuild",
    "ProjectGuid",
    "RootNamespace",
    "SccAuxPath",
    "SccLocalPath",
    "SccProjectName",
    "SccProvider",
    "SchemaVersion",
    "TargetFrameworkVersion",
    "VisualStudioVersion",
    "VSToolsPath",
];
const XPROJ_ITEMS: [&str; 6] = [
    "Content",
    "DnxInvisibleCompile",
    "DnxInvisibleContent",
    "DnxInvisibleFolder",
    "ProjectReference",
    "Service",
];

pub fn check(disk: &Disk, project: &Project) -> Vec<Finding> {
    if project.kind == Kind::Dnx && paths::has_extension(&project.path, "xproj") {
        return disk.xml(&project.path).map(|xproj| check_xproj(&xproj)).unwrap_or_default();
    }
    let Some(document) = &project.document else { return Vec::new() };
    let mut found = Leftovers::of(&document.source);
    if project.format == Some(Format::PackageReference) {
        let owned = project.owned.elements.iter().map(|id| document.element(*id));
        owned
            .filter(|item| item.is("PackageReference"))
            .for_each(|item| check_item(&mut found, item));
    }
    let mut findings = found.finish();
    if document.source.encoding.is_guessed() && depends_on_encoding(disk, project, document) {
        findings.extend(leftovers::guessed_encoding(&document.source));
    }
    findings
}

fn check_xproj(xproj: &Document) -> Vec<Finding> {
    let mut found = Leftovers::of(&xproj.source);
    for child in xproj.root().children() {
        let is_toolset =
            || child.value("Project").is_some_and(|path| path.starts_with("$(VSToolsPath)"));
        match () {
            () if child.is("PropertyGroup") => found.children(child, &XPROJ_PROPERTIES),
            () if child.is("ItemGroup") => found.children(child, &XPROJ_ITEMS),
            () if child.is("ProjectExtensions") || child.is("Import") && is_toolset() => {}
            () => found.dropped(child.span(), &format!("this <{}> of the xproj", child.name())),
        }
    }
    found.finish()
}

fn check_item<'a>(found: &mut Leftovers<'a>, item: Element<'a>) {
    found.attributes(item, &KNOWN);
    found.children(item, &KNOWN);
    found.text_in(item);
}

/// Whether text that is not ASCII leaves or enters the file, or keeps a project from being found.
fn depends_on_encoding(disk: &Disk, project: &Project, document: &Document) -> bool {
    let written = project.dependencies.iter().filter(|dependency| dependency.is_written());
    let mut moved = written
        .flat_map(|own| own.comments.iter().map(String::as_str).chain([own.id.as_str()]))
        .chain(project.comments.iter().map(String::as_str));
    let mut references = project.references.iter().map(|reference| &reference.path);
    moved.any(|text| !text.is_ascii())
        || references.any(|path| {
            !paths::backslashed(paths::folder(&document.source.path), path).is_ascii()
                && disk.find(path).is_none()
        })
}
