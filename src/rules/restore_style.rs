//! Without an item of its own, an old-style project is not restored at all.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::Context;
use crate::Format;
use crate::draft::{Drafted, Drafts, View};
use crate::finding::{Code, Finding};
use crate::graph::{Home, Kind};
use crate::project_id::ProjectId;

pub fn apply(context: &Context, drafts: &mut Drafts) -> Vec<Finding> {
    if context.options.to != Format::PackageReference {
        return Vec::new();
    }
    let view = View::drafted(context.graph, drafts);
    let receives = view.reaching(|project| {
        project.will_resolve() && project.final_dependencies().iter().any(|d| !d.is_private())
    });
    let is_touched = view.reaching(|project| project.is_converted());
    let remaining = view.projects().filter(|project| !project.is_converted());
    let staying: FxHashSet<&Path> = remaining.filter_map(|p| p.now.manifest.as_deref()).collect();
    let needs_style = |project: &Drafted| {
        if !project.is_converted() {
            return project.format.is_none()
                && project.is_open()
                && receives[project.id]
                && is_touched[project.id];
        }
        let declared = project.final_dependencies();
        let has_item = declared.iter().any(|d| d.home == Home::Manifest && d.condition.is_none());
        let must_restore = receives[project.id]
            || project.manifest.as_deref().is_some_and(|manifest| staying.contains(manifest))
            || project.targets_in_manifest
            || !declared.is_empty();
        // Beside a manifest that stays, the property also tells a later run that this one is done.
        let is_ambiguous = project.shadowed_manifest.is_some() && project.targets_in_manifest;
        !has_item && must_restore || is_ambiguous
    };
    let classic = view.projects().filter(|project| project.kind == Kind::Classic);
    let ids: Vec<ProjectId> = classic.filter(needs_style).map(|project| project.id).collect();
    let mut findings = Vec::new();
    for project in ids.into_iter().map(|id| &context.graph[id]) {
        let draft = drafts.amend(project, Format::PackageReference);
        draft.additions.set("RestoreProjectStyle", "PackageReference");
        if !draft.converts {
            let message = "RestoreProjectStyle is set, so that the packages of referenced projects reach this one";
            findings.push(
                Finding::note(Code::RestoreStyle, message).in_file(&project.path).of(project.id),
            );
        }
    }
    findings
}
