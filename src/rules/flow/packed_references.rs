//! Pack makes a dependency of every reference, also of a project that is no package.

mod packages;

use crate::draft::{Draft, Drafts, View, Way};
use crate::finding::{Code, Finding};
use crate::project_id::PerProject;
use crate::rules::Context;
use crate::rules::inputs::siblings::{self, Sibling};
use crate::workspace::paths;

pub fn apply(context: &Context, drafts: &mut Drafts) -> Vec<Finding> {
    let mut findings = Vec::new();
    if !context.options.pack_metadata {
        return findings;
    }
    let all_consumers = Consumers::of_each(View::drafted(context.graph, drafts));
    for project in context.graph.projects() {
        let Some(nuspec) = drafts.get(project.id).and_then(|own| own.intent().nuspec.clone())
        else {
            continue;
        };
        let consumers = all_consumers[project.id];
        let mut unlisted = siblings::of(context, project);
        let is_listed = |sibling: &Sibling| {
            nuspec
                .dependency_names()
                .any(|id| sibling.is_named(&nuspec.fill(id).unwrap_or_default()))
        };
        unlisted.retain(|sibling| !is_listed(sibling));
        let draft = drafts.draft(project);
        let mut found: Vec<Finding> = unlisted
            .iter()
            .filter_map(|own| keep_out(&nuspec.way, own, consumers, draft))
            .collect();
        found.extend(packages::apply(context, drafts, project, &nuspec, consumers));
        findings.extend(found.into_iter().map(|own| own.in_file(&project.path).of(project.id)));
    }
    findings
}

/// What the projects that reference a packed one would notice of its `PrivateAssets`.
#[derive(Clone, Copy, Default)]
struct Consumers {
    /// Whether any will be restored, and so gets what is not private.
    will_restore: bool,
    /// Whether any has been getting that.
    have_restored: bool,
}

impl Consumers {
    fn of_each(view: View) -> PerProject<Self> {
        let mut all: PerProject<Self> = view.projects().map(|_| Self::default()).collect();
        for consumer in view.projects() {
            for id in consumer.references.iter().filter_map(|own| own.project) {
                all[id].will_restore |= consumer.will_resolve();
                all[id].have_restored |= consumer.is_restored() && !view.graph[id].is_flat();
            }
        }
        all
    }
}

/// Keeps a project that the nuspec does not list out of the package's dependencies, if it can.
fn keep_out(
    way: &Way,
    sibling: &Sibling,
    consumers: Consumers,
    draft: &mut Draft,
) -> Option<Finding> {
    let name = paths::stem(&sibling.reference.path);
    if matches!(way, Way::ThroughProject { linked, .. } if linked.iter().any(|own| Some(*own) == sibling.reference.project))
    {
        let message = format!(
            "the package will depend on that of {name}, as with -IncludeReferencedProjects"
        );
        let help = r#"if it should not, add PrivateAssets="all" to the ProjectReference"#;
        return Some(Finding::note(Code::PackDifference, message).advise(help));
    } else if sibling.reference.item.is_none() || consumers.have_restored {
        return None;
    }
    draft.private_references.push(sibling.place);
    let message =
        format!("the reference to {name} is now private, because the package did not depend on it");
    let note = Finding::note(Code::PackMetadata, message);
    Some(match way {
        Way::Alone { .. } => note,
        _ => note
            .advise("if -IncludeReferencedProjects packed its assembly, add an item for that file"),
    })
}
