//! Projects with one restore folder would overwrite each other's `project.assets.json`.

use rustc_hash::FxHashMap;

use super::Context;
use crate::Format;
use crate::draft::Drafts;
use crate::finding::{Code, Finding};
use crate::graph::Kind;
use crate::workspace::paths;

/// The plain `obj` counts as shared with every neighbour, whose own setting may not hold in each build.
pub fn apply(context: &Context, drafts: &mut Drafts) -> Vec<Finding> {
    let (graph, mut findings) = (context.graph, Vec::new());
    let mut users: FxHashMap<String, usize> = Default::default();
    for project in graph.projects().filter(|project| project.kind != Kind::Foreign) {
        let (own, plain) = (&project.settings.folder, project.folder().join("obj"));
        for folder in [Some(own), Some(&plain).filter(|plain| *plain != own)].into_iter().flatten()
        {
            *users.entry(paths::key(folder)).or_default() += 1;
        }
    }
    for project in graph.projects().filter(|project| project.kind == Kind::Classic) {
        let Some(draft) =
            drafts.get_mut(project.id).filter(|draft| draft.format == Format::PackageReference)
        else {
            continue;
        };
        if users.get(&paths::key(&project.settings.folder)).is_some_and(|count| *count > 1) {
            draft.own_restore_folder = true;
            let message =
                "another project uses the same obj folder, so this one gets its own restore output";
            findings.push(
                Finding::note(Code::SharedObj, message).in_file(&project.path).of(project.id),
            );
        }
    }
    findings
}
