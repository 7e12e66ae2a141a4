//! Decides what becomes of each project: it selects them, then lets each rule amend the drafts.

mod select;

use rayon::prelude::*;
pub use select::select;

use crate::draft::{Draft, Drafts, Standing};
use crate::finding::{Finding, Level};
use crate::graph::Project;
use crate::rules::{Context, Handover, RULES, Rule};

/// Completes the drafts that [`select`] began.
pub fn decide(context: &Context, selection: Drafts) -> (Drafts, Vec<Finding>) {
    let (mut drafts, mut findings) = (selection, Vec::new());
    let is_local = |rule: &Rule| matches!(rule, Rule::Package(_) | Rule::Project(_));
    // Neighbouring rules that look at one project share a pass over the projects.
    for rules in RULES.chunk_by(|a, b| is_local(a) && is_local(b)) {
        let found: Vec<Finding> = match rules {
            [Rule::Repository(rule)] => rule(context, &mut drafts),
            [first, ..] if is_local(first) => {
                let each = drafts.par_converted().flat_map_iter(|(id, draft)| {
                    let found = amend(context, rules, &context.graph[id], draft);
                    found.into_iter().map(move |finding| finding.of(id))
                });
                each.collect()
            }
            _ => continue,
        };
        let errors = found.iter().filter(|finding| finding.level == Level::Error);
        errors.filter_map(|f| f.project).for_each(|id| drafts.set_standing(id, Standing::Failed));
        findings.extend(found);
    }
    (drafts, findings)
}

fn amend(context: &Context, rules: &[Rule], project: &Project, draft: &mut Draft) -> Vec<Finding> {
    let mut findings = Vec::new();
    for rules in rules.chunk_by(|a, b| matches!((a, b), (Rule::Package(_), Rule::Package(_)))) {
        findings.extend(match rules {
            [Rule::Project(rule)] => rule(context, project, draft),
            _ => Handover::each(context, project, draft, |handover| {
                for rule in rules {
                    if let Rule::Package(rule) = rule {
                        rule(handover);
                    }
                }
            }),
        });
    }
    findings
}
