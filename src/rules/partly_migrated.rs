//! Packages that stop flowing, because only some projects change format.

use rustc_hash::FxHashSet;

use super::{Comparison, Outcome};
use crate::draft::{Drafted, View};
use crate::finding::{Aspects, Code, Finding};
use crate::nuget::{Assets, PackageId};
use crate::predict::Change;
use crate::resolve::{Request, Resolution, Resolved};
use crate::text::list;

pub fn review(outcome: &Outcome, comparison: &Comparison) -> Vec<Finding> {
    let project = comparison.project;
    let finding = match comparison.after.is_restored {
        true => lost(comparison),
        false if project.is_converted() && project.will_resolve() => lost(comparison),
        false if project.is_converted() || !outcome.is_affected[project.id] => None,
        false => {
            let request =
                Request::new(View::of(outcome.after), outcome.context.catalog, project.id);
            unrestored_consumer(project, &request.resolve())
        }
    };
    finding.into_iter().collect()
}

fn lost(comparison: &Comparison) -> Option<Finding> {
    let lost =
        comparison.differences.iter().filter(|one| one.flows && matches!(one.change, Change::Lost));
    let lost = list(lost.map(|difference| difference.package), 4);
    (!lost.is_empty()).then(|| {
        Finding::warning(
            Code::PartlyMigrated,
            format!("project references no longer bring in {lost}"),
        )
        .in_file(&comparison.project.path)
        .advise("reference those that this project needs, at compile time or at run time")
        .explaining(Aspects::FLOW)
    })
}

/// A project that is not restored gets nothing from the projects that it references.
fn unrestored_consumer(project: Drafted, after: &Resolution) -> Option<Finding> {
    let installed: FxHashSet<&PackageId> =
        project.dependencies.iter().map(|dependency| &dependency.id).collect();
    let has_assemblies = |package: &&Resolved| {
        package.assets.contains(Assets::RUNTIME)
            && package.content.is_none_or(|(_, s)| !s.runtime.is_empty())
    };
    let missed = list(
        after
            .packages
            .iter()
            .filter(has_assemblies)
            .map(|package| package.id)
            .filter(|id| !installed.contains(id)),
        4,
    );
    (!missed.is_empty() && !project.has_failed()).then(|| {
        Finding::warning(Code::PartlyMigrated, format!("this project is not migrated, so {missed} may not reach its output from the projects that are"))
            .in_file(&project.path)
            .advise("migrate it too, or check its output folder")
    })
}
