//! A project that stays as it is, and has paths into another project's packages.

use rustc_hash::FxHashSet;

use super::Outcome;
use crate::finding::{Code, Finding};
use crate::graph::Kind;

pub fn review(outcome: &Outcome) -> Vec<Finding> {
    let mut findings = Vec::new();
    for project in
        outcome.drafted.projects().filter(|p| !p.starts_resolving() && p.kind != Kind::Foreign)
    {
        let mut seen = FxHashSet::default();
        let borrowed = project.uses.iter().filter(|found| {
            found.statement.is_some()
                && found.version.is_some()
                && outcome.vanishing.contains(&found.id, found.version.as_ref())
        });
        findings.extend(borrowed.filter(|found| seen.insert(&found.id)).map(|found| {
                Finding::warning(Code::PackagePath, format!("this project borrows {} from the packages folder, where nothing will restore it any more", found.id))
                    .about(&found.id).of(project.id)
                    .at(found.origin.location())
                    .advise("reference the package in this project, and delete the path")
            }));
    }
    findings
}
