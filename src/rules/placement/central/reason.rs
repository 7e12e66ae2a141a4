//! Why a version stays on its item, as `VersionOverride`.

use std::fmt;

use crate::graph::Requirement;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Reason {
    Differs(Requirement),
    Floats,
    Implicit,
    /// An entry would pin it in this project.
    Pins(String),
    OtherEntry,
    Global,
    NotLiteral,
    UnseenProperty,
    LocalProperty,
    Adjusts,
    InTarget,
    NotImported,
    /// The central file is not ours to extend.
    Closed,
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Differs(entry) => return write!(f, "the central version is {entry}"),
            Self::Pins(project) => {
                return write!(
                    f,
                    "an entry could move it in {project}, which pins transitive packages"
                );
            }
            Self::Floats => "a central version may not float",
            Self::Implicit => "an SDK may reference it itself, and then refuses an entry",
            Self::OtherEntry => "it has an entry that holds only for some projects or builds",
            Self::Global => "its central version is that of a GlobalPackageReference",
            Self::NotLiteral => "its id or version is not one plain value",
            Self::UnseenProperty => "its property is set in no file that was read, and might float",
            Self::LocalProperty => "its text would be no valid version in other projects",
            Self::Adjusts => "the item only adjusts another",
            Self::InTarget => "the item stands in a target",
            Self::NotImported => "only some builds import its file",
            Self::Closed => {
                "the central file has no entry for it, and is not one that this run extends"
            }
        })
    }
}
