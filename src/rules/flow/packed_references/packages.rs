//! Gives the package's users what they got of each package, where `PrivateAssets` can do that.

use super::Consumers;
use crate::draft::{Draft, Drafts, Edit, OwnNuspec, View, Way};
use crate::finding::{Code, Finding};
use crate::graph::{Privacy, Project};
use crate::nuget::{Assets, PackageId};
use crate::packed::{self, Difference, Drift};
use crate::rules::Context;
use crate::text::tree::Tree;

/// The check reports what this leaves.
pub fn apply(
    context: &Context,
    drafts: &mut Drafts,
    project: &Project,
    nuspec: &OwnNuspec,
    consumers: Consumers,
) -> Vec<Finding> {
    let old = packed::by_nuget_exe(
        context.workspace,
        View::drafted(context.graph, drafts),
        project,
        nuspec,
    );
    // A nuspec without any list may have been packed through its project after all.
    let is_complete = nuspec.way != Way::Alone { is_guessed: true }
        || nuspec.metadata.child("dependencies").is_some();
    // One item serves every framework, so it cannot hide what another group passes on.
    let groups = old.dependencies.as_deref().unwrap_or_default();
    let is_listed =
        |id: &PackageId| groups.iter().flat_map(|(_, all)| all).any(|own| own.id == *id);
    let mut findings = Vec::new();
    // Each package that turns private stops bringing in others, so the assets are settled second.
    for settles_assets in [false, true] {
        let view = View::drafted(context.graph, drafts);
        let new = packed::dependency_groups(view, view.project(project.id));
        for difference in packed::dependency_differences(context.catalog, &old, &new) {
            let draft = drafts.draft(project);
            findings.extend(match difference {
                Difference::Dependency(id, Drift::Gained(_))
                    if is_complete && !consumers.have_restored && !is_listed(&id) =>
                {
                    set_private(
                        project,
                        draft,
                        &id,
                        |_| Assets::all(),
                        "the package does not depend on it",
                    )
                }
                Difference::Dependency(_, Drift::Assets { lost, gained, through })
                    if settles_assets =>
                {
                    let shown = if consumers.will_restore { Assets::empty() } else { lost };
                    let hidden = if consumers.have_restored || groups.len() > 1 {
                        Assets::empty()
                    } else {
                        gained
                    };
                    let reason = "users of the package get the same assets of it as before";
                    set_private(project, draft, &through, |own| (own - shown) | hidden, reason)
                }
                _ => None,
            });
        }
    }
    findings
}

fn set_private(
    project: &Project,
    draft: &mut Draft,
    id: &PackageId,
    change: impl Fn(Assets) -> Assets,
    reason: &str,
) -> Option<Finding> {
    let converts = draft.converts();
    let mut written = None;
    for dependency in draft.dependencies.iter_mut().filter(|own| own.id == *id && own.is_written())
    {
        let old = dependency.private.unwrap_or(Assets::PRIVATE_BY_DEFAULT);
        let new = change(old);
        // An item that is yet to be written has no place in the project file.
        let item = project.item_of(dependency).filter(|_| !converts);
        if new == old || Assets::parse(&new.to_string()) != Some(new) {
            continue;
        } else if let Some(item) = item.map(|own| own.id) {
            let edits = &mut draft.amendments.edits;
            edits.retain(|own| !matches!(own, Edit::Metadata { item: other, name: "PrivateAssets", .. } if *other == item));
            edits.push(Edit::Metadata { item, name: "PrivateAssets", value: new.to_string() });
        }
        (dependency.private, dependency.privacy) =
            (Some(new), Some(Privacy::Repair(reason.into())));
        written = Some(new);
    }
    let message = format!(r#"{id} gets PrivateAssets="{}", so that {reason}"#, written?);
    Some(Finding::note(Code::PackMetadata, message).about(id))
}
