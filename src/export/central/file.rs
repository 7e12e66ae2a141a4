//! Reads, creates and extends `Directory.Packages.props`.

use std::collections::BTreeMap;
use std::path::Path;

use super::{Central, Group, Versions, literal_range};
use crate::change::FileChange;
use crate::export::{create, edit, package_reference};
use crate::graph::CentralVersions;
use crate::msbuild::{self, Layout};
use crate::nuget::{PackageId, VersionRange};
use crate::text::xml::{Document, Editor, Markup, Style};
use crate::text::{SyntaxError, is_true};
use crate::workspace::Workspace;

const SWITCH: &str = "ManagePackageVersionsCentrally";

/// The entries as written. A range is absent if it needs evaluation.
pub fn entries(document: &Document) -> impl Iterator<Item = (PackageId, Option<VersionRange>)> {
    Layout::of(document).items("PackageVersion").filter_map(|item| {
        Some((
            item.value("Include")?.parse().ok()?,
            literal_range(item).filter(|_| msbuild::conditions(item).is_empty()),
        ))
    })
}

/// What a file says by itself, if it turns central management on.
pub fn read_settings(workspace: &Workspace, path: &Path) -> Option<CentralVersions> {
    let document = workspace.disk.shared_xml(path).ok()?;
    Layout::of(&document).assignments(SWITCH).last().filter(|switch| is_true(&switch.text()))?;
    Some(CentralVersions {
        versions: entries(&document).collect(),
        file: Some(document),
        overrides_allowed: true,
        pins_transitives: false,
    })
}

fn entry(id: &PackageId, range: &VersionRange, as_child: bool) -> Markup {
    let item = Markup::new("PackageVersion").with("Include", id);
    if as_child {
        item.containing([Markup::leaf("Version", range)])
    } else {
        item.with("Version", range)
    }
}

impl Central {
    /// The changes to central files, and to imported files that held versions.
    pub fn changes(&self) -> Result<Vec<FileChange>, SyntaxError> {
        let (mut changes, mut editors) = (Vec::new(), BTreeMap::new());
        for (group, versions) in
            self.groups.iter().filter_map(|group| Some((group, group.versions.as_ref()?)))
        {
            for file in group
                .shared
                .iter()
                .filter(|file| !editors.contains_key(&file.source.path))
                .collect::<Vec<_>>()
            {
                let editor = editors.entry(&file.source.path).or_insert_with(|| Editor::new(file));
                Layout::of(file).items("PackageReference").for_each(|item| {
                    package_reference::place_version(editor, item, Some(versions), None)
                });
            }
            match &group.document {
                Some(document) => extend(
                    editors.entry(&group.path).or_insert_with(|| Editor::new(document)),
                    versions,
                ),
                None => changes.push(create(group.path.clone(), new_file(group, versions))?),
            }
        }
        for editor in editors.into_values() {
            changes.extend(edit(editor)?);
        }
        Ok(changes)
    }
}

fn new_file(group: &Group, versions: &Versions) -> String {
    let switch = Markup::new("PropertyGroup").containing([Markup::leaf(SWITCH, true)]);
    let items = Markup::new("ItemGroup")
        .containing(versions.added.iter().map(|(id, range)| entry(id, range, false)));
    Markup::new("Project").containing([switch, items]).render(&Style::plain(group.newline), "")
}

/// Adds entries to the largest plain group, in the file's own order and style.
fn extend(editor: &mut Editor, versions: &Versions) {
    let layout = Layout::of(editor.document);
    if versions.is_new {
        layout.set_properties(editor, &[(SWITCH.into(), "true".into())]);
    }
    let as_children = layout
        .items("PackageVersion")
        .next()
        .is_some_and(|item| item.named("Version").next().is_some());
    let entries =
        versions.added.iter().map(|(id, range)| (Some(id), vec![entry(id, range, as_children)]));
    let size = |group: &crate::text::xml::Element| group.named("PackageVersion").count();
    match layout
        .plain_groups("ItemGroup")
        .filter(|group| size(group) > 0 || group.children().next().is_none())
        .max_by_key(size)
    {
        _ if versions.added.is_empty() => {}
        Some(group) => package_reference::merge_into(editor, group, "PackageVersion", entries),
        None => editor.append(
            editor.document.root(),
            &[Markup::new("ItemGroup").containing(entries.flat_map(|(_, lines)| lines))],
        ),
    }
}
