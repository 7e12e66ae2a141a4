//! A plan as people and programs read it. Text from users' files stays text in every format.

pub mod diff;
pub mod explain;
pub mod github;
pub mod json;
pub mod markdown;
pub mod sarif;
pub mod summary;
pub mod text;

use std::borrow::Cow;
use std::path::Path;

use rustc_hash::FxHashMap;

use crate::finding::{Finding, Level};
use crate::plan::{PackageChange, Plan, ProjectReport, Status};

/// What a run did with its plan.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    NothingToDo,
    Previewed,
    Written,
    StoppedByErrors,
    StoppedByWarnings,
    WriteFailed,
}

/// One finding, and every place where it recurs.
struct Group<'a> {
    finding: &'a Finding,
    /// The project of each occurrence, or its file if it has none.
    places: Vec<&'a Path>,
}

/// Errors first. Within a code, what recurs most comes first.
fn groups(
    plan: &Plan,
    wanted: impl Fn(Option<&ProjectReport>, &Finding) -> bool,
) -> Vec<Group<'_>> {
    let (mut groups, mut index): (Vec<Group>, FxHashMap<_, usize>) = Default::default();
    for (project, finding) in
        plan.all_findings().filter(|(project, finding)| wanted(*project, finding))
    {
        // Every fault of a file needs its own line number.
        let place = finding
            .location
            .as_ref()
            .filter(|_| finding.level == Level::Error && finding.package.is_none())
            .map(|at| (&at.file, at.line, at.column));
        let at = *index
            .entry((finding.level, finding.code, &finding.package, &finding.message, place))
            .or_insert(groups.len());
        if at == groups.len() {
            groups.push(Group { finding, places: Vec::new() });
        }
        groups[at].places.extend(project.map(ProjectReport::path).or(finding.file()));
    }
    groups.iter_mut().for_each(|group| group.places.dedup());
    groups.sort_by_key(|group| {
        (group.finding.level, group.finding.code, std::cmp::Reverse(group.places.len()))
    });
    groups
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

fn with_status(plan: &Plan, status: Status) -> impl Iterator<Item = &ProjectReport> {
    plan.projects().iter().filter(move |project| project.status() == status)
}

fn with_level(plan: &Plan, level: Level) -> usize {
    plan.all_findings().filter(|(_, finding)| finding.level == level).count()
}

/// The projects that `--check` objects to, for formats in which only findings are seen.
fn pending(plan: &Plan, outcome: Outcome) -> impl Iterator<Item = (&Path, String)> {
    let projects = with_status(plan, Status::Migrated).filter(move |_| outcome != Outcome::Written);
    projects.map(|project| {
        (
            project.path(),
            format!("this project is not yet migrated; run `migrate --to {}`", plan.to.flag()),
        )
    })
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
