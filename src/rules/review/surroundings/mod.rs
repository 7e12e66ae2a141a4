//! Scripts, CI files and other files around the projects, which a migration affects but must not edit.

mod calls;
mod central_file;
mod committed_packages;
mod first_restore;
mod holds;
mod locked_restore;
mod manifest_in_use;
mod old_client;
mod old_msbuild;
mod pack_dependencies;
mod packages_folder;
pub mod pinned_sdk;
mod reference_assembly;
mod relevance;
mod restore_needed;
mod script_paths;
mod script_searches;
mod targets;
mod unavailable_package;

use std::path::Path;

use calls::Calls;
use holds::Holds;
use packages_folder::PackagesFolder;
use rayon::prelude::*;
use targets::Targets;

use crate::draft::Drafted;
use crate::finding::Finding;
use crate::project_id::PerProject;
use crate::rules::Outcome;
use crate::text::list;
use crate::workspace::build_files::BuildFiles;

/// What the rules in this folder look at: the commands, and what the run changes for them.
struct Around<'a> {
    outcome: &'a Outcome<'a>,
    files: &'a BuildFiles,
    calls: Calls<'a>,
    folder: PackagesFolder,
    holds: PerProject<Holds>,
    targets: Targets<'a>,
}

const RULES: [fn(&Around) -> Vec<Finding>; 13] = [
    // Does each build still have a restore that covers it?
    restore_needed::review,
    old_msbuild::review,
    old_client::review,
    locked_restore::review,
    first_restore::review,
    unavailable_package::review,
    // Does anything reach a file that is gone, or miss one that is new?
    script_paths::review,
    script_searches::review,
    manifest_in_use::review,
    central_file::review,
    pack_dependencies::review,
    reference_assembly::review,
    committed_packages::review,
];

pub fn review(outcome: &Outcome) -> Vec<Finding> {
    let changes = |project: Drafted| {
        let is_rewritten = !std::ptr::eq(project.now, &outcome.after[project.id]);
        is_rewritten || project.draft.is_some_and(|own| !own.amendments.obsolete.is_empty())
    };
    if !outcome.drafted.projects().any(changes) {
        return Vec::new();
    }
    let mut files = outcome.context.build_files(outcome.drafted);
    relevance::narrow(outcome, &mut files.scripts);
    let files = &files;
    let folder = PackagesFolder::of(outcome, files);
    let holds = Holds::of_each(outcome, &folder);
    let targets = Targets::of(outcome, files, &holds);
    let around = Around { outcome, files, calls: Calls::of(files), folder, holds, targets };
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
