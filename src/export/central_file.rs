//! Creates and extends `Directory.Packages.props`.

use std::collections::BTreeMap;

use super::file::{create, edit};
use super::{edits, package_reference};
use crate::change::FileChange;
use crate::draft::{CentralFile, NewEntry};
use crate::graph::CentralVersions;
use crate::msbuild::{self, Layout};
use crate::nuget::PackageId;
use crate::text::SyntaxError;
use crate::text::xml::{Editor, Element, Markup, Style};

/// An entry below its comments.
fn entry(id: &PackageId, entry: &NewEntry, as_child: bool) -> Vec<Markup> {
    let item = Markup::new("PackageVersion").with("Include", id);
    let item = match as_child {
        true => item.containing([Markup::leaf("Version", &entry.version)]),
        false => item.with("Version", &entry.version),
    };
    entry.comments.iter().cloned().map(Markup::Comment).chain([item]).collect()
}

/// The changes to central files, and to imported files that held versions.
pub fn changes(files: &[CentralFile]) -> Result<Vec<FileChange>, SyntaxError> {
    let (mut changes, mut editors) = (Vec::new(), BTreeMap::new());
    for file in files {
        for shared in &file.shared {
            let document = &shared.document;
            let editor =
                editors.entry(&document.source.path).or_insert_with(|| Editor::new(document));
            package_reference::edit_versions(editor, &shared.versions);
            shared.edits.iter().for_each(|change| edits::write(change, editor));
            shared.removed.iter().for_each(|id| editor.remove(*id));
        }
        match &file.document {
            Some(document) => {
                extend(editors.entry(&file.path).or_insert_with(|| Editor::new(document)), file)
            }
            None => changes.push(create(file.path.clone(), new_file(file))?),
        }
    }
    for mut editor in editors.into_values() {
        editor.remove_emptied(msbuild::is_group);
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

/// Turns central versions off for the projects whose path starts with `path`.
fn exemption((path, reason): (&String, &String)) -> [Markup; 2] {
    let mut path = msbuild::escape(path);
    for special in ['\'', '"', '`', '(', ')', ','] {
        path = path.replace(special, &format!("%{:02X}", u32::from(special)));
    }
    let start = format!("$([MSBuild]::NormalizePath($(MSBuildThisFileDirectory), '{path}'))");
    let condition = format!(
        "$(MSBuildProjectFullPath.StartsWith({start}, StringComparison.OrdinalIgnoreCase))"
    );
    [
        Markup::Comment(reason.clone()),
        Markup::leaf(CentralVersions::SWITCH, false).with("Condition", condition),
    ]
}

fn group(kind: &str, lines: impl IntoIterator<Item = Markup>) -> Option<Markup> {
    let mut lines = lines.into_iter().peekable();
    lines.peek().is_some().then(|| Markup::new(kind).containing(lines))
}

fn new_file(file: &CentralFile) -> String {
    // A comment may be a heading, so a list that has any keeps its order.
    let has_comments = file.added.values().any(|entry| !entry.comments.is_empty());
    let (mut listed, sorted): (Vec<_>, Vec<_>) =
        file.added.iter().partition(|(_, entry)| has_comments && entry.place.is_some());
    listed.sort_by_key(|(_, entry)| entry.place);
    let entries = |all: Vec<_>| {
        group("ItemGroup", all.into_iter().flat_map(|(id, own)| entry(id, own, false)))
    };
    let groups = [
        Some(switch(file).containing(file.exempt.iter().flat_map(exemption))),
        file.added.is_empty().then(|| Markup::new("ItemGroup")),
        entries(listed),
        entries(sorted),
        group("ItemGroup", file.global.clone()),
    ];
    let root = Markup::new("Project").containing(groups.into_iter().flatten());
    root.render(&Style::plain(file.newline), "")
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
    let entries = file.added.iter().map(|(id, own)| (Some(id), entry(id, own, as_children)));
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
    let exempt = group("PropertyGroup", file.exempt.iter().flat_map(exemption));
    for last in exempt.into_iter().chain(group("ItemGroup", file.global.clone())) {
        editor.append(editor.document.root(), &[last]);
    }
}
