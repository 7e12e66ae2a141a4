//! `nuget pack` put `Content` items under `content` alone, and only if it was given the project.

use crate::draft::{Amendments, Edit, OwnNuspec};
use crate::graph::Project;
use crate::msbuild::{Item, escape};
use crate::packed::{self, listed};
use crate::text::tree::Tree;
use crate::text::xml::{Markup, NodeId};
use crate::workspace::{Workspace, paths};

/// `own_items` name the nuspec itself.
pub fn apply(
    workspace: &Workspace,
    project: &Project,
    nuspec: &OwnNuspec,
    own_items: &[NodeId],
    amendments: &mut Amendments,
) {
    let Some(evaluation) = packed::evaluate(workspace, project) else { return };
    let own_element = |item: &Item| {
        Some(item.line?.element).filter(|own| project.is_own(own.document)).map(|own| own.id)
    };
    let is_manifest = |id: NodeId| {
        own_items.contains(&id) || project.owned.manifest_items.iter().any(|(own, _)| *own == id)
    };
    let content = evaluation.items("Content");
    let items: Vec<Item> =
        content.all().filter(|item| !own_element(item).is_some_and(is_manifest)).collect();
    // A wildcard may find its first file only in a build.
    if content
        .lines()
        .all(|line| project.is_own(line.element.document) && is_manifest(line.element.id))
    {
        return;
    } else if nuspec.root.child("files").is_some() && nuspec.files().next().is_none() {
        return amendments.additions.set("IncludeContentInPack", "false");
    } else if nuspec.is_alone() {
        // `IncludeContentInPack` would drop the nuspec's files too, and so would `Pack` on a file that is both.
        let why = Markup::Comment(
            "An empty list: pack takes only the items that have a PackagePath.".into(),
        );
        let group = Markup::new("PropertyGroup")
            .containing([why, Markup::leaf("ContentTargetFolders", ";")]);
        return amendments.edits.push(Edit::Last(vec![group]));
    }
    amendments.additions.set("ContentTargetFolders", "content");
    // An element with several files cannot give each its own place.
    let lone =
        items.chunk_by(|a, b| own_element(a) == own_element(b)).filter(|same| same.len() == 1);
    for item in lone.flatten().filter(|item| item.name.is_known) {
        let Some(element) = own_element(item) else { continue };
        let usual = match item.name.text.starts_with("..") {
            true => paths::name(item.name.text.as_ref()),
            false => &item.name.text,
        };
        let (name, value) = match packed::content_path(workspace, project, item) {
            None => ("Pack", "false".into()),
            Some(path) if path == format!("content/{usual}") => continue,
            Some(path) if listed::extension(&path).is_some() => ("PackagePath", escape(&path)),
            Some(path) => ("PackagePath", escape(listed::base(&path))),
        };
        amendments.edits.push(Edit::Attribute { element, name, value });
    }
}
