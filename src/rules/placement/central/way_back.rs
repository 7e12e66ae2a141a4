//! A central file goes with its last user, if it holds nothing but versions.

use std::collections::BTreeMap;
use std::path::Path;

use crate::Format;
use crate::draft::{Amending, View};
use crate::finding::{Code, Finding};
use crate::graph::{CentralVersions, Project};
use crate::rules::Context;
use crate::text::strip_prefix_ignore_case;
use crate::text::xml::{Document, Element};
use crate::workspace::paths;

pub fn apply(context: &Context, drafts: &mut Amending) -> Vec<Finding> {
    let (workspace, view) = (context.workspace, View::drafted(context.graph, drafts));
    let mut left: BTreeMap<&Path, (&Document, &Project)> = BTreeMap::new();
    for project in context.graph.projects().filter(|own| view.project(own.id).is_converted()) {
        let central = project.settings.central.as_ref().filter(|central| !central.by_sdk);
        let is_named = |file: &&std::sync::Arc<Document>| {
            paths::name(&file.source.path).eq_ignore_ascii_case(CentralVersions::FILE_NAME)
        };
        for file in project.imports.iter().filter(|_| central.is_some()).filter(is_named) {
            left.insert(&file.source.path, (file, project));
        }
    }
    if left.is_empty() {
        return Vec::new();
    }
    // A project that opts out may do so in this file, or be shielded by it from one above.
    for project in
        view.projects().filter(|own| own.final_format() == Some(Format::PackageReference))
    {
        left.retain(|path, _| !project.imports.iter().any(|file| file.source.path == *path));
    }
    let mut findings = Vec::new();
    for (path, (file, last)) in left {
        let is_ours = workspace.scope.holds(&workspace.disk, path)
            && !workspace.scope.excludes(path)
            && workspace.scope.selects(path, None)
            && workspace.repositories.absent_projects().is_empty();
        if is_ours && file.root().children().all(only_versions) {
            drafts.amend(last).obsolete.push(file.source.clone());
        } else {
            let message = "no project that was read takes its versions from this file any more";
            let note = Finding::note(Code::CentralOptOut, message).in_file(path);
            findings.push(note.advise("delete it, unless something else needs what it holds"));
        }
    }
    findings
}

fn only_versions(group: Element) -> bool {
    let is_central = |own: Element| {
        own.is("PackageVersion")
            || own.is(CentralVersions::SWITCH)
            || strip_prefix_ignore_case(own.name(), "CentralPackage").is_some()
    };
    (group.is("PropertyGroup") || group.is("ItemGroup")) && group.children().all(is_central)
}
