//! Restore cannot tell a project from a package or another project of its name. A project that is
//! not packed gets another `PackageId`, which nothing else reads.

use std::collections::BTreeSet;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Format;
use crate::draft::{Amending, Drafted, View};
use crate::finding::{Code, Finding};
use crate::graph::{Project, Traits};
use crate::msbuild::Phase;
use crate::nuget::PackageId;
use crate::project_id::ProjectId;
use crate::resolve::{ProblemKind, Request};
use crate::rules::Context;
use crate::rules::inputs::{set_property, siblings};

pub fn apply(context: &Context, drafts: &mut Amending) -> Vec<Finding> {
    let (graph, view) = (context.graph, View::drafted(context.graph, drafts));
    let mut bearers: FxHashMap<&PackageId, usize> = FxHashMap::default();
    for id in graph.projects().filter_map(|project| project.package_id.as_ref()) {
        *bearers.entry(id).or_default() += 1;
    }
    // A flat manifest lists every package, so no restore is needed to rule out a clash.
    let declared = graph.projects().flat_map(|project| &project.dependencies).map(|d| &d.id);
    let packaged: FxHashSet<&PackageId> = declared.filter(|id| bearers.contains_key(id)).collect();
    let mut taken = packaged.clone();
    taken.extend(bearers.iter().filter(|(_, count)| **count > 1).map(|(id, _)| *id));
    if taken.is_empty() {
        return Vec::new();
    }
    let is_suspect =
        view.reaching(|own| own.package_id.as_ref().is_some_and(|id| taken.contains(id)));
    let is_new = view.reaching(|own| own.starts_restoring() || own.changes_packages());
    let mut renamed = BTreeSet::new();
    // Namesakes are mostly in different solutions, and never meet.
    let has_clash = |root: ProjectId| {
        let (below, mut met) = (graph.below([root], |_, _| true), FxHashSet::default());
        let mut ids = below.iter().filter_map(|id| graph[*id].package_id.as_ref());
        ids.any(|id| packaged.contains(id) || !met.insert(id))
    };
    let roots = view.par_projects().filter(|own| {
        is_suspect[own.id] && is_new[own.id] && own.will_resolve() && has_clash(own.id)
    });
    for root in roots.collect::<Vec<_>>() {
        settle(context, view, root.id, &mut renamed);
    }
    let mut names: FxHashSet<String> =
        graph.projects().map(|own| own.name.to_lowercase()).collect();
    let mut findings = Vec::new();
    for project in renamed.into_iter().map(|id| &graph[id]) {
        let numbers =
            std::iter::once(String::new()).chain((2..).map(|number: usize| number.to_string()));
        let mut each = numbers.map(|number| format!("{}.Project{number}", project.name));
        let Some(name) = each.find(|name| names.insert(name.to_lowercase())) else { continue };
        set_property(project, drafts.amend(project), "PackageId", &name, Phase::Tail);
        let message = format!(
            "PackageId is set to {name}, or restore could not tell this project from another {}",
            project.name
        );
        findings
            .push(Finding::note(Code::NameClash, message).in_file(&project.path).of(project.id));
    }
    findings
}

/// Adds the projects whose names make the restore of `root` fail.
fn settle(context: &Context, view: View, root: ProjectId, renamed: &mut BTreeSet<ProjectId>) {
    let restore = Request::new(view, context.catalog, root).resolve();
    for clash in restore.problems.iter().filter(|problem| problem.kind == ProblemKind::NameClash) {
        let below = context.graph.below([root], |_, _| true).into_iter().map(|id| view.project(id));
        let bearers: Vec<Drafted> = below
            .filter(|own| {
                own.name.eq_ignore_ascii_case(&clash.subject) && !renamed.contains(&own.id)
            })
            .collect();
        let is_package = restore.packages.iter().any(|package| package.id.is(&clash.subject));
        // Among projects alone, one keeps the name.
        let needed = bearers.len().saturating_sub(usize::from(!is_package));
        let free = bearers.iter().filter(|own| may_rename(context, **own));
        renamed.extend(free.take(needed).map(|own| own.id));
    }
}

/// Restore reads the property only from a project that has PackageReference.
fn may_rename(context: &Context, project: Drafted) -> bool {
    let is_packed =
        |own: &Project| own.traits.contains(Traits::PACKS) || siblings::is_package(context, own);
    project.is_open()
        && project.document.is_some()
        && project.will_resolve()
        && project.final_format() == Some(Format::PackageReference)
        && !is_packed(project.now)
}
