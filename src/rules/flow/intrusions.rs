//! Keeps a package from flowing into a project whose build it would change.
//!
//! Where it would replace a file, that project shuts it out. Where a whole project reference is
//! the matter, the reference is closed. Otherwise the package becomes private where it is declared.

use std::mem::discriminant;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::repair::{Repair, can_hide, make};
use crate::Format;
use crate::draft::{Drafted, Drafts, Passage, View};
use crate::finding::{Aspects, Code, Finding, Harm};
use crate::graph::Kind;
use crate::nuget::Assets;
use crate::predict::output::shims;
use crate::predict::{Depth, Holdings, Intrusion, Offence, new_intrusions, predict};
use crate::project_id::ProjectId;
use crate::resolve::{ProblemKind, Request};
use crate::rules::{Comparison, Context, Outcome};
use crate::text::list;

/// One repair can uncover the need for another, but not for long.
const MAX_ROUNDS: usize = 8;

pub fn apply(context: &Context, drafts: &mut Drafts) -> Vec<Finding> {
    // A package that is private for the sake of its version would hide what `--align` is to raise.
    stop(context, drafts, if context.options.align { Depth::Packages } else { Depth::Output })
}

pub fn stop(context: &Context, drafts: &mut Drafts, depth: Depth) -> Vec<Finding> {
    let (mut findings, graph) = (Vec::new(), context.graph);
    let mut is_pending =
        View::drafted(graph, drafts).reaching(|project| project.starts_restoring());
    let mut memory = None;
    for _ in 0..MAX_ROUNDS {
        let view = View::drafted(graph, drafts);
        let mut holdings = Holdings::of(view, context.catalog);
        if let Some(memory) = memory.take() {
            holdings.outputs.recall(memory);
        }
        let roots = view
            .par_projects()
            .filter(|p| is_pending[p.id] && p.will_resolve() && !p.references.is_empty());
        let mut wanted: Vec<_> =
            roots.flat_map_iter(|root| repairs(context, view, root, &holdings, depth)).collect();
        let memory = memory.insert(holdings.outputs.into_memory());
        // What a closed reference lets through can be told only afterwards.
        let closing: FxHashSet<ProjectId> = wanted
            .iter()
            .filter_map(|(repair, ..)| match repair {
                Repair::Close(id, _) => Some(*id),
                _ => None,
            })
            .collect();
        wanted.retain(|(repair, ..)| closing.is_empty() || matches!(repair, Repair::Close(..)));
        let mut touched: FxHashSet<ProjectId> = FxHashSet::default();
        // Many consumers ask for the same repair.
        let mut made = FxHashSet::default();
        wanted.retain(|(repair, offence, _)| made.insert((repair.clone(), discriminant(offence))));
        for (repair, offence, consumer) in wanted {
            let found = make(context, drafts, repair, &offence, &graph[consumer].name);
            touched.extend(found.iter().filter_map(|finding| finding.project));
            findings.extend(found);
        }
        if touched.is_empty() {
            break;
        } else if closing.is_empty() {
            is_pending = graph.reaching(|project| touched.contains(&project.id));
        }
        memory.forget(graph, |project| touched.contains(&project.id));
    }
    findings
}

fn repairs<'a>(
    context: &Context<'a>,
    view: View<'a>,
    root: Drafted<'a>,
    holdings: &Holdings<'a>,
    depth: Depth,
) -> Vec<(Repair, Offence, ProjectId)> {
    let mut wanted = Vec::new();
    for target in 0..root.targets.len() {
        let request = Request { target, ..Request::new(view, context.catalog, root.id) };
        let before = || {
            let old = root
                .is_restored()
                .then(|| Request { view: View::of(context.graph), ..request }.resolve());
            old.into_iter().flat_map(|old| old.packages).map(|package| package.id).collect()
        };
        for intrusion in
            new_intrusions(&predict(request), holdings, depth, Some(context.shipped), before)
        {
            let each = choose(context, view, root, &intrusion).into_iter();
            wanted.extend(each.map(|repair| (repair, intrusion.offence.clone(), root.id)));
        }
    }
    wanted
}

fn choose(context: &Context, view: View, root: Drafted, intrusion: &Intrusion) -> Vec<Repair> {
    let Intrusion { package, offence, carrier, suppliers } = intrusion;
    let is_editable = (root.is_converted() || root.starts_restoring())
        && root.kind == Kind::Classic
        && context.options.to == Format::PackageReference;
    let closable =
        root.final_references().enumerate().filter(|(_, Passage { reference, assets, .. })| {
            let is_cause = match offence {
                Offence::NotCopied => !reference.is_copied,
                Offence::AliasedReference => reference.has_aliases,
                _ => false,
            };
            let leads_there = |id: ProjectId| {
                view.graph.below([id], |_, _| true).iter().any(|own| suppliers.contains(own))
            };
            is_editable
                && is_cause
                && !assets.is_empty()
                && reference.item.is_some()
                && reference.project.is_some_and(leads_there)
        });
    let closed: Vec<Repair> = closable.map(|(place, _)| Repair::Close(root.id, place)).collect();
    let can_hide = suppliers.iter().all(|id| can_hide(view.project(*id), carrier));
    let can_shut_out = is_editable
        && !matches!(offence, Offence::Analyzers | Offence::Lacks(_) | Offence::Fails(_));
    let shuts_out = can_shut_out && (!can_hide || matches!(offence, Offence::Replaces(_)));
    if !closed.is_empty() && !is_seen_through(view, root) {
        closed
    } else if shuts_out && let Some(version) = package.version {
        vec![Repair::ShutOut(root.id, package.id.clone(), version.clone())]
    } else if can_hide {
        let assets = match offence {
            Offence::BuildFiles => Assets::PRIVATE_BY_DEFAULT | Assets::BUILD_TRANSITIVE,
            _ => Assets::all(),
        };
        suppliers.iter().map(|id| Repair::Private(*id, (*carrier).clone(), assets)).collect()
    } else {
        Vec::new()
    }
}

/// An SDK-style project references all projects below it, but none behind a closed reference.
fn is_seen_through(view: View, root: Drafted) -> bool {
    let is_above = view.graph.above(|project| project.id == root.id, |own| !own.private.is_all());
    view.projects().any(|project| {
        project.kind == Kind::Sdk
            && is_above[project.id]
            && !project.properties.may_be_true("DisableTransitiveProjectReferences")
    })
}

/// Reports what the written files still let through.
pub fn review(outcome: &Outcome, comparison: &Comparison) -> Vec<Finding> {
    let before = || comparison.before.restore.packages.iter().map(|package| package.id).collect();
    let found = new_intrusions(
        comparison.after,
        &outcome.holdings,
        Depth::Output,
        Some(outcome.context.shipped),
        before,
    );
    let mut findings = Vec::new();
    for Intrusion { package, offence, carrier, suppliers } in found {
        // Restore's own complaint is reported as that.
        let is_refused = comparison.after.restore.problems.iter().any(|own| {
            own.kind == ProblemKind::IncompatiblePackage && own.package.as_ref() == Some(package.id)
        });
        if is_refused || matches!(offence, Offence::Fails(_)) {
            continue;
        }
        let names = list(suppliers.iter().map(|id| &outcome.after[*id].name), 3);
        let message =
            format!("{} now flows in from {names}, and will {}", package.id, offence.effect());
        let help = format!(
            "add PrivateAssets=\"all\" in {names} to {carrier} and to the packages that depend on it"
        );
        let finding = Finding::warning(Code::FlowConflict, message)
            .advise(help)
            .caused_by(format!("{carrier} in {names}"))
            .harming(Harm::OutputDiffers)
            .explaining(Aspects::FLOW)
            .explaining_files(offence.file());
        let finding = match comparison.after.target().filter(|_| offence == Offence::Shims) {
            Some(target) => {
                finding.explaining_files(shims::files(&target.framework).iter().map(String::as_str))
            }
            None => finding,
        };
        findings.push(comparison.locate(finding, package.id));
    }
    findings
}
