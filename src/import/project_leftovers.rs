//! What is lost when a project file's own PackageReference items go, or its encoding was guessed.

use super::leftovers::{self, Leftovers};
use crate::Format;
use crate::finding::Finding;
use crate::graph::Project;
use crate::text::xml::{Document, Element};
use crate::workspace::{Disk, paths};

const ASSET_LISTS: [&str; 3] = ["IncludeAssets", "ExcludeAssets", "PrivateAssets"];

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

pub fn check(disk: &Disk, project: &Project) -> Vec<Finding> {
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

fn check_item<'a>(found: &mut Leftovers<'a>, item: Element<'a>) {
    found.attributes(item, &KNOWN);
    found.children(item, &KNOWN);
    found.text_in(item);
    for name in ASSET_LISTS {
        let attribute = item.attribute(name).map(|own| (own.span(), own.value()));
        let children = item.named(name).map(|child| (child.span(), child.text()));
        for (span, text) in attribute.into_iter().chain(children) {
            let words = leftovers::unknown_assets(text.split([';', ',']));
            if !words.is_empty() && !text.contains(['$', '@', '%']) {
                found.report(span, leftovers::misspelt_assets(name, &words, ";"));
            }
        }
    }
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
