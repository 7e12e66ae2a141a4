//! Findings by their cause: what one edit settles is counted and shown once.

use std::cmp::Reverse;
use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::finding::{Code, Finding, Level};
use crate::nuget::PackageId;
use crate::text::{digest, list};
use crate::workspace::paths;

/// How many places are named in a message for a pull request.
const NAMED_PLACES: usize = 10;

/// A finding, with the project that it belongs to.
pub type Placed<'a> = (Option<&'a Path>, &'a Finding);

#[derive(PartialEq, Eq, Hash)]
enum Key<'a> {
    Named(Code, &'a str),
    Told(Level, Code, Option<&'a PackageId>, &'a str, Option<(&'a Path, Option<usize>, usize)>),
}

fn key(finding: &Finding) -> Key<'_> {
    let Finding { level, code, package, message, location, cause, .. } = finding;
    // Every fault of a file needs its own line number.
    let place = location.as_ref().filter(|_| *level == Level::Error && package.is_none());
    let place = place.map(|at| (at.file.as_path(), at.line, at.column));
    match cause {
        Some(cause) => Key::Named(*code, cause),
        None => Key::Told(*level, *code, package.as_ref(), message, place),
    }
}

/// Equal for the findings that are shown as one, and the same in every checkout.
pub fn id(finding: &Finding) -> String {
    let text = match key(finding) {
        Key::Named(_, cause) => cause.to_owned(),
        Key::Told(level, _, package, message, place) => {
            let package = package.map(PackageId::lower).unwrap_or_default();
            let place = place.map(|(file, line, column)| {
                format!("{}:{}:{column}", paths::slashed(file), line.unwrap_or_default())
            });
            format!("{}\n{package}\n{message}\n{}", level.name(), place.unwrap_or_default())
        }
    };
    let hash: String = digest(text.as_bytes()).chars().take(12).collect();
    format!("{}-{hash}", finding.code())
}

/// The findings with one cause.
pub struct Cause<'a> {
    /// The weightiest of them, which speaks for all, and its project.
    pub finding: &'a Finding,
    pub project: Option<&'a Path>,
    pub members: Vec<Placed<'a>>,
}

/// A finding's file and line.
pub fn position(finding: &Finding) -> Option<String> {
    let line = finding.line().map(|line| format!(":{line}")).unwrap_or_default();
    Some(paths::slashed(finding.file()?) + &line)
}

impl Cause<'_> {
    /// A label, and the projects and lines that the finding's own place does not show.
    pub fn elsewhere(&self) -> Option<(&'static str, Vec<String>)> {
        if self.members.len() == 1 {
            return None;
        }
        // The edit may lie in a library, or in a file that the projects share.
        let is_at_home = self.project.is_none_or(|project| {
            self.finding.file().is_some_and(|file| file.starts_with(paths::folder(project)))
        });
        let own = position(self.finding);
        let place = |(project, finding): &Placed| match project {
            Some(path) if *project != self.project || !is_at_home => Some(paths::slashed(path)),
            _ => position(finding).filter(|position| Some(position) != own.as_ref()),
        };
        let mut seen = FxHashSet::default();
        let places = self.members.iter().filter_map(place);
        let places: Vec<String> = places.filter(|place| seen.insert(place.clone())).collect();
        (!places.is_empty()).then_some((if is_at_home { "also in" } else { "affects" }, places))
    }

    /// Message, help and places as one text.
    pub fn text(&self) -> String {
        let places = self.elsewhere();
        let places = places.map(|(label, all)| format!("\n{label}: {}", list(all, NAMED_PLACES)));
        self.finding.with_help() + &places.unwrap_or_default()
    }
}

/// Errors first, then by harm. Within a code, what recurs most comes first.
pub fn causes<'a>(findings: impl Iterator<Item = Placed<'a>>) -> Vec<Cause<'a>> {
    let (mut causes, mut index): (Vec<Cause>, FxHashMap<Key, usize>) = Default::default();
    for (project, finding) in findings {
        let at = *index.entry(key(finding)).or_insert(causes.len());
        if at == causes.len() {
            causes.push(Cause { finding, project, members: Vec::new() });
        }
        let cause = &mut causes[at];
        if (finding.level, finding.harm) < (cause.finding.level, cause.finding.harm) {
            (cause.finding, cause.project) = (finding, project);
        }
        cause.members.push((project, finding));
    }
    causes.sort_by_key(|Cause { finding, members, .. }| {
        (finding.level, finding.harm, finding.code, Reverse(members.len()))
    });
    causes
}
