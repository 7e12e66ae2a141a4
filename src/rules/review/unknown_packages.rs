//! How many of the packages were known, and so could be checked.

use std::collections::BTreeSet;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::catalog::Coverage;
use crate::finding::{Code, Finding};
use crate::rules::Outcome;
use crate::text::{count, list};
use crate::workspace::paths;

/// Without a name, nuget.exe restores only the one solution of the current folder.
fn restore_command(outcome: &Outcome) -> String {
    let workspace = outcome.context.workspace;
    let solutions =
        workspace.solutions.iter().filter(|own| !paths::has_extension(&own.source.path, "slnf"));
    let largest = solutions.clone().rev().max_by_key(|own| own.members.len());
    let Some(name) = largest.map(|own| workspace.show(&own.source.path)) else {
        return "`nuget restore -PackagesDirectory packages` for each project".into();
    };
    let name = if name.contains(' ') { format!("\"{name}\"") } else { name };
    let others = if solutions.count() > 1 { " and the same for the other solutions" } else { "" };
    format!("`nuget restore {name}`{others}")
}

pub fn measure(outcome: &Outcome) -> (Coverage, Option<Finding>) {
    let context = outcome.context;
    // Between two formats that resolve, the same declarations give the same restore.
    let mut packages = FxHashMap::default();
    for project in outcome.drafted.projects() {
        let listed =
            project.now.dependencies.iter().filter(|d| d.is_written() && project.hands_over());
        let installed = project
            .draft
            .into_iter()
            .flat_map(|draft| &draft.installed)
            .map(|one| (&one.dependency.id, &one.version));
        for key in listed.filter_map(|d| Some((&d.id, d.version()?))).chain(installed) {
            let target = packages.entry(key).or_insert(None);
            *target = target.or(project.now.targets.first());
        }
    }
    let unknown = packages.par_iter().filter(|((id, version), target)| {
        target.and_then(|t| context.catalog.select(id, version, t)).is_none()
    });
    let unknown: BTreeSet<_> = unknown.map(|(key, _)| *key).collect();
    let coverage = Coverage { known: packages.len() - unknown.len(), unknown: unknown.len() };
    let damaged = unknown.iter().filter_map(|(id, version)| {
        Some(format!("{id} {version} ({})", context.catalog.damage(id, version)?))
    });
    let damaged = Some(list(damaged, 3))
        .filter(|names| !names.is_empty())
        .map(|names| format!(". Damaged: {names}"))
        .unwrap_or_default();
    let message = format!(
        "{} of {} could not be read ({}), so dependencies, assemblies and build files went unchecked there{damaged}",
        unknown.len(),
        count(packages.len(), "package"),
        list(unknown.iter().map(|(id, version)| format!("{id} {version}")), 3),
    );
    let help =
        format!("run {} first, or pass --source DIR-or-URL or --online", restore_command(outcome));
    (
        coverage,
        (!unknown.is_empty()).then(|| Finding::note(Code::UnknownPackages, message).advise(help)),
    )
}
