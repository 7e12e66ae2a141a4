//! Creates and extends `Directory.Packages.props`.

use std::collections::BTreeMap;

use super::file::{create, edit};
use super::package_reference;
use crate::change::FileChange;
use crate::draft::CentralFile;
use crate::graph::CentralVersions;
use crate::msbuild::Layout;
use crate::nuget::{PackageId, VersionRange};
use crate::text::SyntaxError;
use crate::text::xml::Element;
use crate::text::xml::{Editor, Markup, Style};

fn entry(id: &PackageId, range: &VersionRange, as_child: bool) -> Markup {
    let item = Markup::new("PackageVersion").with("Include", id);
    if as_child {
        item.containing([Markup::leaf("Version", range)])
    } else {
        item.with("Version", range)
    }
}

/// The changes to central files, and to imported files that held versions.
pub fn changes(files: &[CentralFile]) -> Result<Vec<FileChange>, SyntaxError> {
    let (mut changes, mut editors) = (Vec::new(), BTreeMap::new());
    for file in files {
        for (document, edits) in &file.shared {
            let editor =
                editors.entry(&document.source.path).or_insert_with(|| Editor::new(document));
            package_reference::edit_versions(editor, edits);
        }
        match &file.document {
            Some(document) => {
                extend(editors.entry(&file.path).or_insert_with(|| Editor::new(document)), file)
            }
            None => changes.push(create(file.path.clone(), new_file(file))?),
        }
    }
    for editor in editors.into_values() {
        changes.extend(edit(editor)?);
    }
    Ok(changes)
}

fn switch(file: &CentralFile) -> Markup {
    let unless_set = file.yields.then(|| format!("'$({})' == ''", CentralVersions::SWITCH));
    Markup::new("PropertyGroup").containing([
        Markup::leaf(CentralVersions::SWITCH, true).with_some("Condition", unless_set)
    ])
}

fn new_file(file: &CentralFile) -> String {
    let items = Markup::new("ItemGroup")
        .containing(file.added.iter().map(|(id, range)| entry(id, range, false)));
    Markup::new("Project").containing([switch(file), items]).render(&Style::plain(file.newline), "")
}

/// Adds entries to the largest plain group, in the file's own order and style.
fn extend(editor: &mut Editor, file: &CentralFile) {
    let layout = Layout::of(editor.document);
    if file.turns_on && file.yields {
        layout.add_at_top(editor, &[switch(file)]);
    } else if file.turns_on {
        layout.set_properties(editor, &[(CentralVersions::SWITCH.into(), "true".into())]);
    }
    let as_children = layout
        .items("PackageVersion")
        .next()
        .is_some_and(|item| item.named("Version").next().is_some());
    let entries =
        file.added.iter().map(|(id, range)| (Some(id), vec![entry(id, range, as_children)]));
    let size = |group: &Element| group.named("PackageVersion").count();
    match layout
        .plain_groups("ItemGroup")
        .filter(|group| size(group) > 0 || group.children().next().is_none())
        .max_by_key(size)
    {
        _ if file.added.is_empty() => {}
        Some(group) => package_reference::merge_into(editor, group, "PackageVersion", entries),
        None => editor.append(
            editor.document.root(),
            &[Markup::new("ItemGroup").containing(entries.flat_map(|(_, lines)| lines))],
        ),
    }
}
