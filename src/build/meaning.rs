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
    /// A section of a config file.
    Setting,
    /// A file in an archive, or one that a `.deps.json` names.
    Entry,
    /// What a package's nuspec says in words, such as its description.
    Field,
    /// A package that a package depends on, with its range.
    Dependency,
    /// What a package keeps of a dependency from its users.
    Excluded,
    /// An assembly of the framework that a package makes its users reference.
    FrameworkAssembly,
    /// The lines of a text, in any order.
    Lines,
    /// Whether a program can load an assembly.
    Loading,
    /// Where a project builds its assembly, if it does.
    Place,
}

/// For each detail, the value of each subject, such as a type.
pub type Meaning = BTreeMap<Detail, BTreeMap<String, String>>;
