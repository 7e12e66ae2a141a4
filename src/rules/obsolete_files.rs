//! Deletes the files of the old format once no project uses them, with the items that name them.

use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::Context;
use crate::draft::{Drafts, View};
use crate::finding::Finding;
use crate::text::Source;
use crate::workspace::paths;

pub fn apply(context: &Context, drafts: &mut Drafts) -> Vec<Finding> {
    drafts.obsolete = unused_files(View::drafted(context.graph, drafts));
    let deleted: FxHashSet<String> =
        drafts.obsolete.iter().map(|file| paths::key(&file.path)).collect();
    drafts.par_converted().for_each(|(id, draft)| {
        let project = &context.graph[id];
        for (item, path) in &project.owned.manifest_items {
            let key = paths::key(path);
            let is_own =
                project.manifest.as_deref().is_some_and(|manifest| paths::key(manifest) == key);
            if is_own || deleted.contains(&key) || context.workspace.disk.find(path).is_none() {
                draft.superseded.push(*item);
            }
        }
    });
    Vec::new()
}

fn unused_files(view: View) -> Vec<Arc<Source>> {
    let remaining = view.projects().filter(|project| !project.is_converted());
    let mut taken: FxHashSet<&Path> = remaining
        .flat_map(|p| {
            p.now
                .owned
                .files
                .iter()
                .map(|file| file.path.as_path())
                .chain(p.now.manifest.as_deref())
        })
        .collect();
    let each = view.projects().filter_map(|project| Some((project.now, project.draft?)));
    let files = each.flat_map(|(project, draft)| {
        project.owned.files.iter().filter(|_| draft.converts).chain(&draft.obsolete)
    });
    files.filter(|file| taken.insert(&file.path)).cloned().collect()
}
