//! The edits to a project file that are the same for every target format.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::edits;
use super::quoting;
use crate::draft::{Draft, Edit};
use crate::graph::{PackageUse, Project, Role};
use crate::msbuild::{self, Layout};
use crate::text::contains_ignore_case;
use crate::text::xml::{Editor, Element, Markup};
use crate::workspace::paths;

/// Removes what the old format owned, and what restore now supplies.
pub fn clear(project: &Project, draft: &Draft, editor: &mut Editor) {
    draft
        .superseded
        .iter()
        .chain(&draft.amendments.obsolete_items)
        .for_each(|id| editor.remove(*id));
    draft.amendments.obsolete_comments.iter().for_each(|span| editor.remove_comment(span.clone()));
    if let Some(folder) = &draft.amendments.own_restore_folder {
        let property = Markup::leaf("MSBuildProjectExtensionsPath", folder);
        let (layout, group) =
            (Layout::of(editor.document), [Markup::new("PropertyGroup").containing([property])]);
        match layout.common_props() {
            Some(import) => editor.insert_before(import, &group),
            None => layout.add_at_top(editor, &group),
        }
    }
    if draft.needs_common_props {
        Layout::of(editor.document).add_at_top(editor, &[Layout::common_props_import()]);
    }
    if !draft.converts() {
        return;
    }
    project.owned.elements.iter().for_each(|id| editor.remove(*id));
    project.owned.comments.iter().for_each(|span| editor.remove_comment(span.clone()));
    let document = editor.document;
    let mut called = FxHashMap::default();
    for target in document.root().children().filter(|child| msbuild::is_guard_target(*child)) {
        let is_text = |child: Element| {
            child.is("PropertyGroup") && child.children().all(|property| property.is("ErrorText"))
        };
        let is_called = || {
            document.source.text.matches(&*target.value("Name").unwrap_or_default()).count()
                > document
                    .root()
                    .children()
                    .filter(|other| other.value("Name") == target.value("Name"))
                    .count()
        };
        if target.children().all(|child| is_text(child) || editor.is_removed(child))
            && !*called.entry(target.value("Name")).or_insert_with(is_called)
        {
            editor.remove(target.id);
        }
    }
}

/// Closes project references, and makes them private.
pub fn limit_references(project: &Project, draft: &Draft, editor: &mut Editor) {
    for (name, places) in
        [("ExcludeAssets", &draft.closed_references), ("PrivateAssets", &draft.private_references)]
    {
        // One item may name several projects.
        let items: BTreeSet<_> =
            places.iter().filter_map(|at| project.references[*at].item).collect();
        for item in items {
            edits::write(&Edit::Metadata { item, name, value: "all".into() }, editor);
        }
    }
}

/// Adds the draft's settings and the manifest's item, and removes the groups that are left empty.
pub fn complete(project: &Project, draft: &Draft, editor: &mut Editor) {
    let (document, layout) = (editor.document, Layout::of(editor.document));
    layout.set_properties(editor, &draft.amendments.additions.properties);
    if !draft.amendments.additions.items.is_empty() {
        layout.add_groups(
            editor,
            &[Markup::new("ItemGroup").containing(draft.amendments.additions.items.clone())],
        );
    }
    if let Some(manifest) = &draft.intent().manifest {
        let item = [Markup::new("None").with("Include", msbuild::escape(paths::name(manifest)))];
        let old = project
            .owned
            .manifest_items
            .iter()
            .map(|(id, _)| document.element(*id))
            .find(|old| editor.is_removed(*old));
        match (old, layout.group_with("None")) {
            (Some(old), _) => editor.insert_after(old, &item),
            (None, Some(group)) => editor.append(group, &item),
            (None, None) => layout.add_groups(editor, &[Markup::new("ItemGroup").containing(item)]),
        }
    }
    editor.remove_emptied(msbuild::is_group);
}

/// Points each remaining path at the folder that `folder_of` gives, as MSBuild text.
pub fn repoint(
    project: &Project,
    draft: &Draft,
    editor: &mut Editor,
    folder_of: impl Fn(&PackageUse) -> Option<String>,
) {
    let document = editor.document;
    let uses = draft.repointed.iter().map(|place| &project.uses[*place]);
    let uses = uses.filter_map(|found| Some((document.element(found.statement?), found)));
    let uses: Vec<_> = uses.filter(|(statement, _)| !editor.is_removed(*statement)).collect();
    let uses: Vec<_> = uses
        .into_iter()
        .filter_map(|(statement, found)| Some((statement, found, folder_of(found)?)))
        .collect();

    for group in uses.chunk_by(|a, b| a.0.id == b.0.id) {
        let Some((statement, ..)) = group.first() else { continue };
        let has_role = |role: Role| {
            draft.format().resolves() && group.iter().any(|(_, found, _)| found.role == role)
        };
        if has_role(Role::Import) {
            rewrite_import(editor, *statement, group);
            continue;
        }
        for (_, found, folder) in group {
            let start = found.origin.span.start;
            let holder = document.element_at(start).unwrap_or(*statement);
            let attribute =
                holder.attributes().map(|own| own.value_span()).find(|own| own.contains(&start));
            let floor = attribute.as_ref().map_or(holder.content().start, |own| own.start);
            let quotes = quoting::around(found, floor).filter(|_| draft.format().resolves());
            let written = |text: &str| {
                if attribute.is_some() { text.replace('"', "&quot;") } else { text.into() }
            };
            let opening = written(quotes.as_ref().map_or("", |own| own.opening));
            editor.replace(
                found.origin.span.clone(),
                opening + &quick_xml::escape::escape(folder.as_str()),
            );
            if let Some(quotes) = quotes {
                editor.replace(quotes.end..quotes.end, written("\""));
            }
        }
    }
}

/// An import must wait for the first restore, and come after the common props.
fn rewrite_import(editor: &mut Editor, import: Element, uses: &[(Element, &PackageUse, String)]) {
    let source = &import.document.source;
    let value = |name: &str| {
        let span = import.attribute(name)?.value_span();
        let (mut text, mut copied) = (String::new(), span.start);
        for (_, found, folder) in
            uses.iter().filter(|(_, found, _)| span.contains(&found.origin.span.start))
        {
            text = text
                + source.slice(copied..found.origin.span.start)
                + &quick_xml::escape::escape(folder.as_str());
            copied = found.origin.span.end;
        }
        Some(crate::text::xml::unescape(&(text + source.slice(copied..span.end))).into_owned())
    };
    let path = value("Project").unwrap_or_default();
    let guard = format!("Exists('{path}')");
    let condition = match value("Condition").filter(|condition| !condition.is_empty()) {
        Some(own) if contains_ignore_case(&own, &guard) => own,
        Some(own) => format!("({own}) And {guard}"),
        None => guard,
    };
    let markup = [Markup::new("Import")
        .with("Project", path)
        .with("Condition", condition)
        .with_some("Label", import.value("Label"))];
    let anchor = Layout::of(import.document).common_props().filter(|props| import.id < props.id);
    editor.insert_after(anchor.unwrap_or(import), &markup);
    editor.remove(import.id);
}
