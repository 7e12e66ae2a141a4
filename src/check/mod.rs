//! Compares each project's new form with what it had, and reports what differs. Changes nothing.

mod caveats;
mod knowledge;
mod leftovers;
mod losses;
mod packages;
mod restore;
mod scripts;

pub use knowledge::Coverage;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::Format;
use crate::catalog::Catalog;
use crate::finding::{Code, Finding};
use crate::graph::{Graph, Project};
use crate::nuget::PackageId;
use crate::progress::Progress;
use crate::workspace::Workspace;

/// What every check may look at.
struct Context<'a> {
    workspace: &'a Workspace,
    projects: &'a [Project],
    catalog: &'a Catalog,
    /// The ids that any project declared before the migration.
    declared: FxHashSet<&'a PackageId>,
}

/// Adds findings to the graph, and returns how much could be checked.
pub fn check(
    workspace: &Workspace,
    graph: &mut Graph,
    catalog: &Catalog,
    progress: &dyn Progress,
) -> Coverage {
    let projects = graph.projects.as_slice();
    if projects.iter().all(|project| project.draft.is_none()) {
        return Coverage::default();
    }
    let declared = projects
        .iter()
        .flat_map(|project| &project.dependencies)
        .map(|dependency| &dependency.id)
        .collect();
    let context = Context { workspace, projects, catalog, declared };
    let is_affected = graph.reaching(|project| {
        project.draft.as_ref().is_some_and(|draft| draft.converts || !draft.raised.is_empty())
    });
    let leftovers = leftovers::Leftovers::new(projects);
    progress.stage("Checking projects", projects.len());
    let each = projects.par_iter().enumerate().map(|(index, project)| {
        progress.step();
        let mut findings = leftovers.check(&context, project);
        if is_affected[index] {
            findings.extend(restore::check(&context, index));
        }
        if project.is_converted() {
            findings.extend(packages::check(&context, project));
            findings.extend(caveats::check(&context, project));
            findings.extend(losses::check(project));
        }
        findings.extend(caveats::lock_file(project, is_affected[index]));
        findings
    });
    let per_project: Vec<Vec<Finding>> = each.collect();
    let (coverage, unknown) = knowledge::measure(&context);
    let mut general = scripts::check(&context, &leftovers);
    general.extend(unknown.into_iter().chain(catalog.findings()));
    if projects.iter().any(|project| {
        project.is_converted() && project.final_format() == Some(Format::ProjectJson)
    }) {
        let message = "current NuGet and the .NET 10 SDK no longer restore project.json";
        general.push(
            Finding::note(Code::ObsoleteFormat, message)
                .advise("restore with NuGet 3 to 6, or Visual Studio 2015 to 2022"),
        );
    }
    graph.findings.extend(general);
    graph
        .projects
        .iter_mut()
        .zip(per_project)
        .for_each(|(project, findings)| project.findings.extend(findings));
    coverage
}
