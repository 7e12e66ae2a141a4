//! The stages in their order.

mod outlets;
#[cfg(test)]
mod tests;

use crate::catalog::Catalog;
use crate::change::FileChange;
use crate::draft::{Constraint, Drafts, Limit, View};
use crate::error::Error;
use crate::finding::{Code, Finding, Level};
use crate::graph::{Graph, Kind, Project};
use crate::options::Options;
use crate::plan::Plan;
use crate::predict::output::Outputs;
use crate::progress::{Progress, Silent};
use crate::prove::{self, Builder, Proof, Retreat};
use crate::rules::review::ignored_file;
use crate::rules::{Context, Restorers, intent};
use crate::workspace::{Disk, Scope, Workspace};
use crate::{apply, check, decide, export, import, restyle};

/// The stage that makes bytes of drafts. Tests put a faulty one in its place.
type Exporter<'a> =
    &'a dyn Fn(&Workspace, &Graph, &Drafts) -> Result<Vec<FileChange>, Vec<Finding>>;

/// What a plan is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// The command only shows it and ends, so it need not hold the prediction that `--verify` reads.
    Preview,
    Apply,
}

pub fn plan(options: &Options, purpose: Purpose, progress: &dyn Progress) -> Result<Plan, Error> {
    plan_through(options, purpose, progress, &[], &export::export)
}

/// Builds both sides of a plan. Where that does not hold, it plans again with a retreat.
pub fn prove(plan: Plan, options: &Options, builder: Builder) -> Result<(Plan, Proof), Error> {
    let scope = Scope::new(&Disk::default(), options)?;
    let planner = |retreats: &[Retreat]| {
        plan_through(options, Purpose::Apply, &Silent, retreats, &export::export)
    };
    prove::migration(plan, &scope, builder, &planner)
}

fn plan_through(
    options: &Options,
    purpose: Purpose,
    progress: &dyn Progress,
    retreats: &[Retreat],
    export: Exporter,
) -> Result<Plan, Error> {
    options.validate()?;
    let workspace = &Workspace::discover(options)?;
    let (before, imported) = import::import(workspace, progress);
    let (graph, imported) = (&before, &imported);
    let (selection, _) = intent::select(workspace, graph, imported, options, &[]);
    let selection = View::drafted(graph, &selection);
    let may_change = selection.projects().filter(|project| {
        project.is_converted()
            || options.sdk_style && project.is_open() && project.kind == Kind::Classic
    });
    let changing: Vec<&Project> = may_change.map(|project| project.now).collect();
    let (catalog, unread) = Catalog::open(workspace, graph, &changing, options, progress)?;

    let restorers = &Restorers::of(&workspace.disk, graph);
    let shipped = &Outputs::new(View::of(graph), &catalog, &[]);
    let context = Context { workspace, graph, catalog: &catalog, options, restorers, shipped };
    let mut constraints = match options.sdk_style {
        true => restyle::refusals(workspace, selection),
        false => Vec::new(),
    };
    for retreat in retreats {
        let project = graph.projects().find(|own| workspace.show(&own.path) == retreat.project);
        constraints.extend(project.map(|own| retreat.constraint(own)));
    }
    // The constraints only grow, so the attempts end.
    let Attempt { drafts, changes, mut findings } = loop {
        match attempt(&context, imported, &constraints, export) {
            Ok(done) => break done,
            Err(more) => constraints.extend(more),
        }
    };
    findings.extend(unread);

    let after = import::again(workspace, graph, &changes);
    let records = purpose == Purpose::Apply;
    let (found, checked) =
        check::check(&context, &drafts, &changes, &after, &findings, records, progress);
    findings.extend(found);
    if apply::was_interrupted(workspace.root()) {
        findings.push(interrupted());
    }
    let view = View::drafted(graph, &drafts);
    findings.extend(ignored_file::review(workspace, view, &changes));
    Ok(Plan::new(workspace.root(), options.to, view, changes, findings, checked))
}

/// What a run would write.
struct Attempt {
    drafts: Drafts,
    changes: Vec<FileChange>,
    findings: Vec<Finding>,
}

/// Decides and exports, or else returns what the next attempt must keep to.
fn attempt(
    context: &Context,
    imported: &[Finding],
    constraints: &[Constraint],
    export: Exporter,
) -> Result<Attempt, Vec<Constraint>> {
    let (drafts, findings) = decide::decide(context, imported, constraints)?;
    let Context { workspace, graph, options, .. } = *context;
    let mut changes = match export(workspace, graph, &drafts) {
        Ok(changes) => changes,
        // A broken file that is no one project's stops them all.
        Err(errors) if errors.iter().any(|error| error.project.is_none()) => {
            let earlier = findings.into_iter().filter(|finding| finding.level == Level::Error);
            let findings = earlier.chain(errors).collect();
            return Ok(Attempt { drafts: Drafts::new(graph), changes: Vec::new(), findings });
        }
        Err(errors) => {
            let failures = errors.into_iter().filter_map(|own| Constraint::new(Limit::Failed, own));
            return Err(failures.collect());
        }
    };
    if options.sdk_style {
        let migrated = import::again(workspace, graph, &changes);
        changes = restyle::restyle(context, View::drafted(graph, &drafts), &migrated, &changes)?;
    }
    Ok(Attempt { drafts, changes, findings })
}

fn interrupted() -> Finding {
    let message = "an earlier run was cut off while it was writing, or is still at work";
    Finding::error(Code::InterruptedRun, message)
        .advise("run `migrate --undo` to get the old files back, then start again")
}
