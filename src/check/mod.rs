//! Judges the files that a run is about to write, by what they would build. Changes nothing.

mod output;
mod package;
mod unexplained;

use rayon::prelude::*;

use crate::Format;
use crate::catalog::Coverage;
use crate::change::FileChange;
use crate::draft::{Drafted, Drafts, View};
use crate::finding::Finding;
use crate::graph::{Graph, by_owner};
use crate::predict::{Holdings, differences, predict};
use crate::progress::Progress;
use crate::resolve::{Pick, Request};
use crate::rules::review::{self, unknown_packages};
use crate::rules::{Comparison, Context, Outcome, Vanishing};
use crate::verify::{Expected, Prediction};

/// What a check has learnt, apart from findings.
#[derive(Debug, Default)]
pub struct Checked {
    pub coverage: Coverage,
    pub prediction: Prediction,
    /// Whether `--align` and `--isolate` could still be added to the run.
    pub may_align: bool,
    pub may_isolate: bool,
}

/// Returns what there is to say beyond the findings that are `known`, and what else was learnt.
/// The prediction holds the builds only if the run `records` them.
pub fn check(
    context: &Context,
    drafts: &Drafts,
    changes: &[FileChange],
    after: &Graph,
    known: &[Finding],
    records: bool,
    progress: &dyn Progress,
) -> (Vec<Finding>, Checked) {
    if drafts.is_empty() {
        return Default::default();
    }
    let (graph, drafted) = (context.graph, View::drafted(context.graph, drafts));

    // A restore knows a referenced project by its `PackageId`.
    let sees_new_name = |project: Drafted| {
        let mut referenced = project.references.iter().filter_map(|reference| reference.project);
        context.options.pack_metadata && referenced.any(|id| graph[id].name != after[id].name)
    };
    let outcome = Outcome {
        context: *context,
        drafted,
        after,
        is_affected: drafted
            .reaching(|project| project.changes_packages() || sees_new_name(project)),
        declared: graph.projects().flat_map(|p| &p.dependencies).map(|d| &d.id).collect(),

        vanishing: Vanishing::of(drafted),
        holdings: Holdings::after(View::of(after), context.catalog, changes),
    };
    let mut findings: Vec<Finding> =
        review::RESULT.par_iter().flat_map_iter(|rule| rule(&outcome)).collect();
    findings.extend(package::review(&outcome, changes));
    let (_, said) =
        by_owner(graph, known.iter().chain(&findings).filter(|f| !f.explains.aspects.is_empty()));
    // The second import shares the projects whose files stay as they are.
    let is_compared = graph.reaching(|project| !std::ptr::eq(project, &after[project.id]));

    let folders = output::Folders::of(&outcome);

    progress.stage("Checking projects", graph.projects().len());
    let each = drafted.par_projects().zip(after.par_projects()).map(|(project, written)| {
        progress.step();
        let (found, expected) = check_project(
            &outcome,
            &folders,
            project,
            &said[project.id],
            is_compared[project.id],
            records,
        );
        let found: Vec<Finding> = found.into_iter().map(|finding| finding.of(project.id)).collect();
        (found, (written.clone(), expected.into()))
    });
    let (found, predicted): (Vec<_>, Vec<_>) = each.unzip();
    let (coverage, unknown) = unknown_packages::measure(&outcome);
    findings.extend(unknown.into_iter().chain(context.catalog.findings()));
    findings.extend(found.into_iter().flatten());
    let options = context.options;
    let checked = Checked {
        coverage,
        prediction: Prediction(predicted),
        may_align: !options.align && options.to.resolves(),
        may_isolate: !options.isolate && options.to == Format::PackageReference,
    };
    (findings, checked)
}

fn check_project(
    outcome: &Outcome,
    folders: &output::Folders,
    project: Drafted,
    said: &[&Finding],
    is_compared: bool,
    records: bool,
) -> (Vec<Finding>, Vec<Expected>) {
    let (mut findings, mut expected) = (Vec::new(), Vec::new());
    if project.is_converted() {
        findings.extend(review::CONVERTED.iter().flat_map(|rule| rule(outcome, project)));
    }
    let (context, written) = (outcome.context, &outcome.after[project.id]);
    // A flat manifest fixes what a range leaves open, so there the last restore's choice counts.
    let pick = if context.options.to.resolves() { Pick::Declared } else { Pick::Known };
    if !is_compared {
        return (findings, expected);
    }
    let build = |graph, target| {
        predict(Request {
            target,
            pick,
            ..Request::new(View::of(graph), context.catalog, project.id)
        })
    };
    for (index, target) in project.targets.iter().enumerate() {
        let same = written.targets.iter().position(|other| other.framework == target.framework);
        let before = build(context.graph, index);
        let after = build(outcome.after, same.unwrap_or(index));
        let differences = differences(&before, &after);
        let comparison = Comparison {
            project,
            written,
            before: &before,
            after: &after,
            differences: &differences,
        };
        findings.extend(review::BUILDS.iter().flat_map(|rule| rule(outcome, &comparison)));
        findings.extend(unexplained::review(&comparison, said.iter().copied().chain(&findings)));
        let said: Vec<&Finding> = said.iter().copied().chain(&findings).collect();
        findings.extend(folders.review(outcome, &comparison, &said));
        let framework = written.targets.get(same.unwrap_or(index)).unwrap_or(target);
        if records {
            expected.push(Expected::of(written, &framework.framework, &before, &after));
        }
    }
    (findings, expected)
}
