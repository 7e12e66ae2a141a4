//! One way in which two builds differ.

use std::fmt;

use super::meaning::{Detail, Statement};
use super::{Origin, Section};
use crate::nuget::{PackageId, file_name};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    Gained,
    Lost,
    Changed,
}

impl Change {
    pub fn name(self) -> &'static str {
        match self {
            Self::Gained => "gained",
            Self::Lost => "lost",
            Self::Changed => "changed",
        }
    }
}

#[derive(Debug, Clone)]
pub struct Difference {
    pub section: Section,
    /// The name of the item.
    pub name: String,
    /// The part of a file that differs, with its subject. Absent if the item differs as a whole.
    pub detail: Option<(Detail, String)>,
    pub change: Change,
    /// What it was and what it is, where that tells a person something.
    pub values: Option<(String, String)>,
    /// Where the item came from, and where it comes from now.
    pub origins: [Origin; 2],
}

/// Equal for the same difference in another pair of builds.
pub type Key = (Section, String, Option<(Detail, String)>, Change);

impl Difference {
    /// Stands for the fields of a nuspec among the files that a finding accounts for.
    pub const FIELDS_FILE: &str = ".nuspec";

    /// The same for a package's dependency on `id`.
    pub fn dependency_file(id: &str) -> String {
        format!("{id}.nupkg")
    }

    /// The same for the assets that the package excludes from that dependency.
    pub fn assets_file(id: &str) -> String {
        format!("{id}.assets")
    }

    pub fn key(&self) -> Key {
        (self.section, self.name.to_lowercase(), self.detail.clone(), self.change)
    }

    pub fn is_in(&self, detail: Detail) -> bool {
        self.detail.as_ref().is_some_and(|(own, _)| *own == detail)
    }

    /// Whether the compiler or the output only gains something that takes nothing's place.
    pub fn is_gain(&self) -> bool {
        let is_file = matches!(self.section, Section::Reference | Section::Output);
        self.change == Change::Gained
            && (self.detail.is_none() && is_file
                || self.is_in(Detail::Redirect)
                || self.is_in(Detail::Entry))
    }

    /// What is gained, in a word or two.
    pub fn gain(&self) -> String {
        match &self.detail {
            Some((Detail::Redirect, name)) => format!("a redirect of {name}"),
            Some((_, entry)) => format!("{entry} in {}", self.name),
            None => self.name.clone(),
        }
    }

    /// The lower-case name of the file that the difference is about. A reference, a redirect and an
    /// archive's entry are about the file that they name.
    pub fn file(&self) -> String {
        match &self.detail {
            Some((Detail::Reference | Detail::Redirect, name)) => format!("{name}.dll"),
            Some((Detail::Setting, subject)) => match Statement::of(subject) {
                Some((Statement::Field, _)) => Self::FIELDS_FILE.into(),
                Some((Statement::Dependency, id)) => Self::dependency_file(id),
                Some((Statement::Exclusion, id)) => Self::assets_file(id),
                Some((Statement::FrameworkAssembly, name)) => format!("{name}.dll"),
                None => file_name(&self.name).into(),
            },
            Some((Detail::Entry, path)) => file_name(path).into(),
            _ => file_name(&self.name).into(),
        }
        .to_lowercase()
    }

    pub fn packages(&self) -> impl Iterator<Item = &PackageId> {
        self.origins.iter().filter_map(Origin::package)
    }
}

/// A sentence that starts with the item's name, for an output file.
impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = &self.name;
        let verb = |gained, lost, changed| match self.change {
            Change::Gained => gained,
            Change::Lost => lost,
            Change::Changed => changed,
        };
        let Some((detail, subject)) = &self.detail else {
            match self.section {
                Section::Output => write!(f, "{name} {}", verb("is new", "is gone", "changes"))?,
                section => {
                    let verb = verb("now gets the", "no longer gets the", "gets another");
                    write!(f, "the compiler {verb} {} {name}", section.name())?;
                }
            }
            return self.write_values(f);
        };
        let verb = verb("gains", "loses", "changes");
        match detail {
            Detail::Version => write!(f, "{name} changes its version"),
            Detail::Key => write!(f, "{name} changes its public key or culture"),
            Detail::Platform => write!(f, "{name} changes the platform that it runs on"),
            Detail::Type => write!(f, "{name} {verb} the type {subject}"),
            Detail::Code => write!(f, "{name} changes its code"),
            Detail::Place if self.change == Change::Lost => write!(f, "{name} is no longer built"),
            Detail::Place => write!(f, "{name} is built into another folder"),
            Detail::Resource => write!(f, "{name} {verb} the resource {subject}"),
            Detail::Reference => write!(f, "{name} {verb} its reference to {subject}"),
            Detail::Redirect => write!(f, "{name} {verb} the redirect of {subject}"),
            Detail::Setting if Statement::of(subject).is_some() => {
                write!(f, "{name} {verb} {subject}")
            }
            Detail::Setting => write!(f, "{name} {verb} the section {subject}"),
            Detail::Entry => write!(f, "{name} {verb} {subject}"),
            Detail::Lines => write!(f, "{name} changes"),
            Detail::Loading => {
                let reason = self.values.as_ref().map_or("", |(_, reason)| reason);
                return write!(f, "{name} can no longer load {subject}: {reason}");
            }
        }?;
        self.write_values(f)
    }
}

impl Difference {
    fn write_values(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.values {
            Some((old, new)) => write!(f, " (was {old}, is {new})"),
            None => Ok(()),
        }
    }
}
