//! The exporter for PackageReference.

use std::collections::BTreeMap;

use super::project_file;
use crate::draft::{Draft, Placement, VersionEdit};
use crate::graph::{Dependency, Home, Privacy, Project};
use crate::msbuild::{self, Layout};
use crate::nuget::{Assets, PackageId};
use crate::text::xml::{Editor, Element, Markup, NodeId};

/// How an item is to be written.
#[derive(Clone, Copy)]
pub struct ItemStyle {
    /// Metadata as child elements instead of attributes.
    pub children: bool,
    pub placement: Placement,
}

/// The metadata that `dependency` needs beyond what `base` already says.
fn metadata(
    dependency: &Dependency,
    base: Option<&Dependency>,
    placement: Placement,
    spelled_out: &[&str],
) -> Vec<(&'static str, String)> {
    let version = match placement {
        Placement::Central if base.is_none() => None,
        Placement::Central | Placement::Override => Some("VersionOverride"),
        Placement::Inline => Some("Version"),
    };
    let all = |dependency: &Dependency| {
        [
            version.map(|name| (name, dependency.requirement.to_string())),
            dependency
                .include
                .or(spelled_out.contains(&"IncludeAssets").then_some(Assets::all()))
                .map(|assets| ("IncludeAssets", assets.to_string())),
            (!dependency.exclude.is_empty() || spelled_out.contains(&"ExcludeAssets"))
                .then(|| ("ExcludeAssets", dependency.exclude.to_string())),
            dependency.private.map(|assets| ("PrivateAssets", assets.to_string())),
            dependency.aliases.clone().map(|aliases| ("Aliases", aliases)),
            dependency.no_warn.clone().map(|codes| ("NoWarn", codes)),
            dependency.path_property.then(|| ("GeneratePathProperty", "true".into())),
        ]
    };
    let is_same_version = base.is_some_and(|base| base.requirement == dependency.requirement);
    let given = base.map(all).unwrap_or_default();
    let own = all(dependency).into_iter().skip(usize::from(is_same_version));
    own.filter(|entry| !given.contains(entry)).flatten().collect()
}

/// A dependency's comments and item. Nothing if an inherited item already says it all.
pub fn item(project: &Project, dependency: &Dependency, style: ItemStyle) -> Vec<Markup> {
    spelled_item(project, dependency, style, &[])
}

/// The same, with the asset metadata in `spelled_out` even where it says nothing special.
fn spelled_item(
    project: &Project,
    dependency: &Dependency,
    style: ItemStyle,
    spelled_out: &[&str],
) -> Vec<Markup> {
    let base = || {
        project
            .dependencies
            .iter()
            .find(|other| other.id == dependency.id && other.home != Home::Manifest)
    };
    let base = (dependency.home == Home::Update).then(base).flatten();
    let metadata = metadata(dependency, base, style.placement, spelled_out);
    let mut lines = Vec::new();
    if dependency.home == Home::Replace {
        lines.push(Markup::new("PackageReference").with("Remove", &dependency.id));
    }
    lines.extend(dependency.written_comments().map(Markup::Comment));
    if base.is_none() || !metadata.is_empty() || !lines.is_empty() {
        let element = Markup::new("PackageReference")
            .with(if base.is_some() { "Update" } else { "Include" }, &dependency.id);
        lines.push(metadata.into_iter().fold(
            element,
            |element, (name, value)| match style.children {
                true => element.containing([Markup::leaf(name, value)]),
                false => element.with(name, value),
            },
        ));
    }
    lines
}

pub fn write(project: &Project, draft: &Draft, editor: &mut Editor) {
    let layout = Layout::of(editor.document);
    let existing: Vec<Element> = layout.items("PackageReference").collect();
    let as_children = existing.iter().filter(|item| item.named("Version").next().is_some()).count();
    let as_attributes = existing.iter().filter(|item| item.attribute("Version").is_some()).count();
    let is_isolated =
        draft.converts() && draft.dependencies.iter().any(|d| d.privacy == Some(Privacy::Isolated));
    let first_isolated = draft.dependencies.iter().find(|d| is_isolated && d.is_written());
    let children = as_children > as_attributes;
    let lines = |&(dependency, placement): &(&Dependency, Placement)| {
        let heading = first_isolated.filter(|first| std::ptr::eq(*first, dependency));
        let heading = heading.map(|_| Markup::Comment(Privacy::isolation_comment()));
        let style = ItemStyle { children, placement };
        heading
            .into_iter()
            .chain(spelled_item(project, dependency, style, &draft.amendments.spelled_out))
            .collect::<Vec<_>>()
    };
    edit_versions(editor, &draft.amendments.version_edits);

    // A project that keeps its format gains only what was appended to its draft.
    let new = draft
        .placed()
        .skip(if draft.converts() { 0 } else { project.dependencies.len() })
        .filter(|(d, _)| d.is_written());
    let plain: Vec<_> = new.collect();
    let loose = project.comments.iter().filter(|_| draft.converts()).cloned().map(Markup::Comment);
    let mut groups = Vec::new();
    match layout.group_with("PackageReference") {
        Some(group) => {
            let entries: Vec<_> = plain
                .iter()
                .map(|entry @ (d, _)| ((d.home == Home::Manifest).then_some(&d.id), lines(entry)))
                .collect();
            merge_into(
                editor,
                group,
                "PackageReference",
                entries.into_iter().chain([(None, loose.collect())]),
            );
        }
        None => {
            let lines: Vec<Markup> = plain.iter().flat_map(lines).chain(loose).collect();
            if !lines.is_empty() {
                groups.push(Markup::new("ItemGroup").containing(lines));
            }
        }
    }
    layout.add_groups(editor, &groups);
    if draft.converts() {
        let mut properties = target_properties(project);
        properties.retain(|(name, _)| draft.amendments.additions.get(name).is_none());
        layout.set_properties(editor, &properties);
        project_file::repoint(project, draft, editor, |found| {
            Some(format!("$({})", found.id.path_property()))
        });
    }
}

/// What the manifest said about the project's targets.
fn target_properties(project: &Project) -> Vec<(String, String)> {
    let imports = project
        .targets
        .iter()
        .flat_map(|target| &target.fallback.frameworks)
        .map(ToString::to_string)
        .collect();
    let lists = [
        ("PackageTargetFallback", &imports),
        ("RuntimeIdentifiers", &project.runtimes),
        ("RuntimeSupports", &project.supports),
    ];
    let written =
        lists.into_iter().filter(|(_, list)| project.targets_in_manifest && !list.is_empty());
    written
        .map(|(name, list)| {
            (
                name.into(),
                list.iter().map(|entry| msbuild::escape(entry)).collect::<Vec<_>>().join(";"),
            )
        })
        .collect()
}

/// Adds entries to a group: in their place if the group is sorted and they have an id, else at its end.
pub fn merge_into<'a>(
    editor: &mut Editor,
    group: Element,
    kind: &str,
    entries: impl Iterator<Item = (Option<&'a PackageId>, Vec<Markup>)>,
) {
    let id_of = |item: Element| item.value("Include")?.parse::<PackageId>().ok();
    let present: Vec<(PackageId, Element)> =
        group.named(kind).filter_map(|item| Some((id_of(item)?, item))).collect();
    let is_sorted = present.is_sorted_by_key(|(id, _)| id);
    let mut rest = Vec::new();
    for (id, lines) in entries {
        match id
            .filter(|_| is_sorted)
            .and_then(|id| present.get(present.partition_point(|(other, _)| other <= id)))
        {
            Some((_, next)) => editor.insert_before(*next, &lines),
            None => rest.extend(lines),
        }
    }
    if !rest.is_empty() {
        editor.append(group, &rest);
    }
}

/// Raises and moves the versions of items that stay.
pub fn edit_versions(editor: &mut Editor, edits: &BTreeMap<NodeId, VersionEdit>) {
    for (id, edit) in edits {
        edit_version(editor, editor.document.element(*id), edit);
    }
}

fn edit_version(editor: &mut Editor, item: Element, edit: &VersionEdit) {
    edit.comments.iter().for_each(|span| editor.remove_comment(span.clone()));
    if edit.is_emptied {
        return editor.remove(item.id);
    }
    let (placement, raised) = (edit.placement, &edit.raised_to);
    for name in ["Version", "VersionOverride"] {
        let placement = if name == "Version" { placement } else { Placement::Inline };
        if let Some(attribute) = item.attribute(name) {
            match placement {
                Placement::Central => editor.remove_attribute(attribute),
                Placement::Override => editor.replace(attribute.name_span(), "VersionOverride"),
                Placement::Inline => {}
            }
            raised
                .iter()
                .filter(|_| placement != Placement::Central)
                .for_each(|range| editor.replace(attribute.value_span(), range.as_str()));
        }
        for child in item.named(name) {
            let has_more = item.children().count() > 1
                || item.document.comments(item.content()).next().is_some();
            match placement {
                Placement::Central if has_more => editor.remove(child.id),
                Placement::Central => editor.collapse(item),
                Placement::Override => editor.rename(child, "VersionOverride"),
                Placement::Inline => {}
            }
            raised
                .iter()
                .filter(|_| placement != Placement::Central)
                .for_each(|range| editor.replace(child.content(), range.as_str()));
        }
    }
}
