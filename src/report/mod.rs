//! A plan as people and programs read it. Text from users' files stays text in every format.

pub mod advice;
pub mod against;
mod causes;
mod description;
pub mod diff;
pub mod explain;
pub mod github;
pub mod json;
pub mod markdown;
pub mod proof;
pub mod sarif;
pub mod summary;
#[cfg(test)]
mod tests;
pub mod text;
pub mod verification;

use std::borrow::Cow;
use std::path::{Component, Path, PathBuf};

pub use causes::{Cause, causes};

use crate::finding::Finding;
use crate::plan::{PackageChange, Plan, ProjectReport, Status};

/// What a run did with its plan.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    NothingToDo,
    Previewed,
    Written,
    StoppedByErrors,
    StoppedByWarnings,
    NotProved,
    WriteFailed,
}

/// The figures that every summary gives.
struct Totals {
    packages: usize,
    pruned: usize,
    prunable: usize,
    changed_versions: usize,
}

impl Totals {
    fn of(plan: &Plan) -> Self {
        let packages = || plan.projects().iter().flat_map(|project| &project.packages);
        let reported = |project: &ProjectReport| {
            let is_listed = |finding: &&Finding| {
                project
                    .packages
                    .iter()
                    .any(|p| Some(&p.id) == finding.package() && p.changes_version())
            };
            project
                .findings
                .iter()
                .filter(|finding| {
                    finding.code == crate::finding::Code::VersionChange && !is_listed(finding)
                })
                .count()
        };
        Self {
            packages: packages().count(),
            pruned: packages().filter(|package| package.through.is_some()).count(),
            prunable: plan.projects().iter().map(|project| project.prunable).sum(),
            changed_versions: packages().filter(|p| PackageChange::changes_version(p)).count()
                + plan.projects().iter().map(reported).sum::<usize>(),
        }
    }
}

/// Each number with its name, unless it is zero.
fn counts<const N: usize>(each: [(usize, &str); N]) -> String {
    let shown = each.iter().filter(|(number, _)| *number > 0);
    shown.map(|(number, name)| format!("{number} {name}")).collect::<Vec<_>>().join(", ")
}

fn with_status(plan: &Plan, status: Status) -> impl Iterator<Item = &ProjectReport> {
    plan.projects().iter().filter(move |project| project.status() == status)
}

/// A project that `--check` objects to, and what to say about it.
pub type Pending<'a> = (&'a Path, String);

/// For the formats in which only findings are seen.
pub fn pending(plan: &Plan, ending: Ending) -> Vec<Pending<'_>> {
    let text = format!("this project is not yet migrated; run `migrate --to {}`", plan.to.flag());
    let projects = with_status(plan, Status::Migrated).filter(|_| ending != Ending::Written);
    projects.map(|project| (project.path(), text.clone())).collect()
}

/// Where a finding stands that has neither a file nor a project.
pub fn first_project(plan: &Plan) -> Option<&Path> {
    let projects = with_status(plan, Status::Migrated).chain(plan.projects());
    projects.map(ProjectReport::path).find(|path| from_top(Path::new(""), path).is_some())
}

/// A file as GitHub names it, if it lies in the repository. `prefix` leads from there to the root.
fn from_top(prefix: &Path, file: &Path) -> Option<PathBuf> {
    let mut path = prefix.to_owned();
    for component in file.components() {
        match component {
            Component::Normal(name) => path.push(name),
            Component::ParentDir if path.pop() => {}
            _ => return None,
        }
    }
    file.file_name().is_some().then_some(path)
}

/// Makes visible the characters that could move a cursor or reorder text.
fn printable(text: &str) -> Cow<'_, str> {
    let is_active = |c: char| {
        c.is_control() && c != '\t'
            || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{2028}' | '\u{2029}')
    };
    if !text.contains(is_active) {
        return Cow::Borrowed(text);
    }
    text.chars()
        .map(|c| if is_active(c) { c.escape_default().to_string() } else { c.to_string() })
        .collect()
}
