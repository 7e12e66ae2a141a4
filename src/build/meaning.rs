//! What counts of a file whose bytes differ for no reason.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// A part of a file that is compared by itself.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Detail {
    Version,
    Key,
    Platform,
    Type,
    /// The instructions and string literals of an assembly.
    Code,
    Resource,
    /// An assembly that it references.
    Reference,
    Redirect,
    /// A section of a config file, or a [`Statement`] of a package's nuspec.
    Setting,
    /// A file in an archive, or one that a `.deps.json` names.
    Entry,
    /// The lines of a text, in any order.
    Lines,
    /// Whether a program can load an assembly.
    Loading,
    /// Where a project builds its assembly, if it does.
    Place,
}

/// For each detail, the value of each subject, such as a type.
pub type Meaning = BTreeMap<Detail, BTreeMap<String, String>>;

/// One kind of thing that a nuspec says.
#[derive(Clone, Copy)]
pub enum Statement {
    /// Words, such as its description.
    Field,
    Dependency,
    /// What it keeps of a dependency from its users.
    Exclusion,
    FrameworkAssembly,
}

impl Statement {
    fn opening(self) -> &'static str {
        match self {
            Self::Field => "its ",
            Self::Dependency => "the dependency ",
            Self::Exclusion => "the exclusion of ",
            Self::FrameworkAssembly => "the framework assembly ",
        }
    }

    /// Its subject in a meaning. `text` starts with a name.
    pub fn about(self, text: &str) -> String {
        format!("{}{text}", self.opening())
    }

    /// The kind and the name in such a subject.
    pub fn of(subject: &str) -> Option<(Self, &str)> {
        let all = [Self::Field, Self::Dependency, Self::Exclusion, Self::FrameworkAssembly];
        all.into_iter()
            .find_map(|own| Some((own, subject.strip_prefix(own.opening())?.split(' ').next()?)))
    }
}
