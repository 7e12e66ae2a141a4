//! `nuget pack` put `Content` items under `content` alone, and nowhere with an empty `<files />`.

use super::nuspec::Nuspec;
use crate::draft::Draft;
use crate::graph::Project;
use crate::msbuild::Layout;
use crate::text::tree::Tree;
use crate::text::xml::NodeId;

/// `own_items` name the nuspec itself.
pub fn apply(project: &Project, nuspec: &Nuspec, own_items: &[NodeId], draft: &mut Draft) {
    let is_manifest = |id: &NodeId| {
        own_items.contains(id) || project.owned.manifest_items.iter().any(|(own, _)| own == id)
    };
    let mut own = project.document.iter().flat_map(|file| Layout::of(file).items("Content"));
    let mut imported = project.imports.iter().flat_map(|file| Layout::of(file).items("Content"));
    if !own.any(|item| !is_manifest(&item.id)) && imported.next().is_none() {
        return;
    }
    match nuspec.root.child("files").is_some_and(|files| files.elements().next().is_none()) {
        true => draft.additions.set("IncludeContentInPack", "false"),
        false => draft.additions.set("ContentTargetFolders", "content"),
    }
}
