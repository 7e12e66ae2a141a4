//! Tells the differences that a run announced from those that it did not.

use rustc_hash::{FxHashMap, FxHashSet};

use super::allowance::Allowance;
use super::record::{Entry, Record};
use super::stored::Text;
use crate::build::{Change, Detail, Difference, Section};
use crate::nuget::{Assets, PackageId};

/// What a run said about all its projects.
pub struct Announcements<'a> {
    record: &'a Record,
    /// In the order of the record's projects, as is every index here.
    allowances: Vec<Allowance>,
    by_path: FxHashMap<String, usize>,
}

/// What it said about some projects, and about all that they reference, whose output they copy.
pub struct Announced<'a> {
    record: &'a Record,
    reach: Vec<(&'a Entry, &'a Allowance)>,
}

impl<'a> Announcements<'a> {
    pub fn of(record: &'a Record) -> Self {
        Self::new(record, record.projects.iter().map(Allowance::of).collect())
    }

    pub(super) fn new(record: &'a Record, allowances: Vec<Allowance>) -> Self {
        let paths = record.projects.iter().map(|entry| entry.path.to_lowercase());
        Self { record, allowances, by_path: paths.zip(0..).collect() }
    }

    /// The paths are relative to the root.
    pub fn about<'p>(&self, projects: impl IntoIterator<Item = &'p str>) -> Announced<'_> {
        let index = |path: &str| self.by_path.get(&path.to_lowercase()).copied();
        let mut pending: Vec<usize> = projects.into_iter().filter_map(index).collect();
        let mut seen: FxHashSet<usize> = pending.iter().copied().collect();
        while let Some(next) = pending.pop() {
            let known = self.record.projects[next].references.iter().filter_map(|own| index(own));
            pending.extend(known.filter(|other| seen.insert(*other)));
        }
        let pair = |index: usize| (&self.record.projects[index], &self.allowances[index]);
        Announced { record: self.record, reach: seen.into_iter().map(pair).collect() }
    }
}

impl Announced<'_> {
    pub(super) fn projects(&self) -> Vec<&Entry> {
        self.reach.iter().map(|(entry, _)| *entry).collect()
    }

    pub fn covers(&self, difference: &Difference) -> bool {
        let (file, change) = (difference.file(), difference.change);
        let is_about_file = match &difference.detail {
            None => matches!(difference.section, Section::Reference | Section::Output),
            // The build writes redirects for what the new assemblies ask for.
            Some((Detail::Redirect, _)) if change == Change::Gained && self.has_news() => {
                return true;
            }
            // A redirect follows the version that is shipped, and goes if nothing conflicts.
            Some((Detail::Redirect, _)) if self.names(&file, Change::Changed) => return true,
            Some((Detail::Reference, _)) => change == Change::Changed,
            Some((Detail::Redirect | Detail::Entry | Detail::Setting | Detail::Lines, _)) => true,
            Some(_) => return false,
        };
        is_about_file && self.names(&file, change)
            || difference.packages().any(|id| self.covers_package(id, difference))
    }

    /// Whether a package is said to arrive without being named.
    pub fn lets_flow(&self, id: &PackageId) -> bool {
        self.reach.iter().flat_map(|(entry, _)| entry.arriving()).any(|own| own == id)
    }

    /// Whether the run could not see a package's files.
    pub fn is_unread(&self, id: &PackageId) -> bool {
        let predictions = self.reach.iter().flat_map(|(entry, _)| entry.predictions());
        predictions.flat_map(|own| &own.packages).any(|own| !own.read && own.id.0 == *id)
    }

    /// Whether the run could not tell what becomes of the file.
    pub(super) fn leaves_open(&self, difference: &Difference) -> bool {
        let file = difference.file();
        self.reach.iter().any(|(_, own)| own.unknown.covers(&file, difference.change))
    }

    /// `file` is a name in lower case.
    fn names(&self, file: &str, change: Change) -> bool {
        self.record.reported.files.contains(file)
            || self.reach.iter().any(|(_, own)| own.reported.covers(file, change))
    }

    fn has_news(&self) -> bool {
        let mut all = self.reach.iter().flat_map(|(entry, _)| entry.predictions());
        all.any(|own| !own.gained.is_empty() || !own.swapped.is_empty())
    }

    fn covers_package(&self, id: &PackageId, difference: &Difference) -> bool {
        let entries = || self.reach.iter().map(|(entry, _)| *entry);
        let reports = || entries().map(|entry| &entry.reported).chain([&self.record.reported]);
        let predictions = || entries().flat_map(Entry::predictions);
        let file = difference.file();
        let is_kept =
            predictions().flat_map(|own| &own.kept).any(|own| own.eq_ignore_ascii_case(&file));
        // A finding about a package does not announce the loss of what is predicted to stay.
        if is_kept && difference.change == Change::Lost {
            return false;
        } else if difference.section == Section::Output {
            return reports().any(|own| own.packages.contains(&Text(id.clone())));
        }
        // The report lists each package that arrives, which excuses no file that it replaces.
        let mut arriving = predictions().flat_map(|own| &own.packages).filter(|own| own.new);
        let is_new = arriving.any(|own| own.id.0 == *id && own.assets.contains(Assets::COMPILE));
        reports().any(|own| own.warned.contains(id)) || is_new && difference.is_gain()
    }
}
