//! Scripts, CI files and other files around the projects, which a migration affects but must not edit.

mod commands;
mod manifest_in_use;
mod old_client;
mod old_msbuild;
mod pack_dependencies;
mod packages_folder;
mod reference_assembly;
mod relevance;
mod restore_needed;
mod script_paths;
mod targets;
mod unavailable_package;

use std::path::Path;

use rayon::prelude::*;
use targets::Targets;

use crate::rules::Outcome;

use crate::finding::Finding;
use crate::text::list;
use crate::workspace::build_files::BuildFiles;

/// What the rules in this folder look at.
struct Around<'a> {
    outcome: &'a Outcome<'a>,
    files: &'a BuildFiles,
    targets: Targets,
}

const RULES: [fn(&Around) -> Vec<Finding>; 8] = [
    script_paths::review,
    manifest_in_use::review,
    old_msbuild::review,
    old_client::review,
    restore_needed::review,
    pack_dependencies::review,
    unavailable_package::review,
    reference_assembly::review,
];

pub fn review(outcome: &Outcome) -> Vec<Finding> {
    let mut drafts = outcome.drafted.projects().filter_map(|project| project.draft);
    if !drafts.any(|draft| draft.converts() || !draft.amendments.obsolete.is_empty()) {
        return Vec::new();
    }
    let mut files = outcome.context.build_files(outcome.drafted);
    relevance::narrow(outcome, &mut files.scripts);
    let files = &files;
    let around = Around { outcome, files, targets: Targets::of(outcome) };
    RULES.par_iter().flat_map_iter(|rule| once_per_file(rule(&around))).collect()
}

/// Leaves the first finding of each cause in each file, which then names the other lines.
fn once_per_file(mut findings: Vec<Finding>) -> Vec<Finding> {
    fn key(finding: &Finding) -> (Option<&Path>, &Option<String>, impl Ord + use<>) {
        (finding.file(), &finding.cause, finding.project)
    }
    findings.sort_by(|a, b| (key(a), a.line()).cmp(&(key(b), b.line())));
    findings.dedup_by(|a, b| key(a) == key(b) && a.line() == b.line());
    let merge = |same: &[Finding]| {
        let (mut first, others) = same.split_first().map(|(first, rest)| (first.clone(), rest))?;
        if !others.is_empty() {
            let lines = list(others.iter().filter_map(Finding::line), 8);
            let plural = if others.len() > 1 { "s" } else { "" };
            first.help += &format!("; the same goes for line{plural} {lines}");
        }
        Some(first)
    };
    findings.chunk_by(|a, b| key(a) == key(b)).filter_map(merge).collect()
}
