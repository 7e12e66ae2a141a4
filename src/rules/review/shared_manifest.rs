//! Manifests that several projects use or link to.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::draft::Drafted;
use crate::finding::{Code, Finding, Harm};
use crate::graph::Project;
use crate::rules::Outcome;
use crate::text::list;
use crate::workspace::{Workspace, paths};

pub fn review(outcome: &Outcome) -> Vec<Finding> {
    let mut remaining_users: FxHashMap<&Path, Vec<&Project>> = FxHashMap::default();
    let mut replaced: FxHashSet<String> = FxHashSet::default();
    for project in outcome.drafted.projects() {
        let stale = project.draft.iter().flat_map(|draft| &draft.amendments.obsolete);
        replaced.extend(stale.map(|file| paths::key(&file.path)));
        match project.now.manifest.as_deref() {
            Some(manifest) if project.is_converted() => drop(replaced.insert(paths::key(manifest))),
            Some(manifest) => {
                let linked = project
                    .now
                    .owned
                    .files
                    .iter()
                    .map(|file| &*file.path)
                    .filter(|own| *own != manifest);
                for file in linked.chain([manifest]) {
                    remaining_users.entry(file).or_default().push(project.now);
                }
            }
            None => {}
        }
    }
    let each = outcome.drafted.projects().flat_map(|project| {
        let manifest = project.now.manifest.as_deref().filter(|_| project.is_converted());
        let shared = manifest.and_then(|manifest| {
            Some(stays(outcome.context.workspace, manifest, remaining_users.get(manifest)?))
        });
        let found = shared.into_iter().chain(links(outcome.context.workspace, project, &replaced));
        found.map(move |finding| finding.of(project.id))
    });
    each.collect()
}

fn stays(workspace: &Workspace, manifest: &Path, users: &[&Project]) -> Finding {
    let message = format!(
        "{} stays, because {} still uses it",
        paths::name(manifest),
        list(users.iter().map(|user| paths::name(&user.path)), 3)
    );
    let help =
        "it goes once all its projects are migrated; until then update packages in both places";
    let finding = Finding::warning(Code::SharedManifest, message).in_file(manifest).advise(help);
    finding.harming(Harm::Other).caused_by(workspace.show(manifest))
}

/// `replaced` holds the manifests of converted projects, by [`paths::key`].
fn links(workspace: &Workspace, project: Drafted, replaced: &FxHashSet<String>) -> Vec<Finding> {
    let mut findings = Vec::new();
    let Some(document) = &project.document else { return findings };
    for (item, path) in project
        .owned
        .manifest_items
        .iter()
        .filter(|(_, path)| paths::folder(path) != project.folder())
    {
        // Beside a manifest of the project's own, the item is a file like any other.
        let stood_in = project.is_converted() && project.manifest.is_none();
        let goes = replaced.contains(&paths::key(path));
        if !project.is_converted() && goes || stood_in && !goes {
            let fate = if project.is_converted() {
                "which NuGet does not follow"
            } else {
                "which is going away"
            };
            let finding = Finding::warning(
                Code::LinkedManifest,
                format!("this item links to {}, {fate}", workspace.show(path)),
            );
            findings.push(
                finding
                    .at(document.element(*item).location())
                    .advise("delete the item, and reference any package that the project needs")
                    .harming(Harm::Other)
                    .caused_by(workspace.show(path)),
            );
        }
    }
    findings
}
