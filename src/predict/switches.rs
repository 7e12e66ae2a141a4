//! The properties that switch parts of the package build off.

use crate::graph::{Kind, Project};
use crate::msbuild::Phase;
use crate::nuget::Family;

/// A property, and what it must not be.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Switch {
    Style,
    Targets,
    Resolve,
    Copy,
    ImportProps,
    ImportTargets,
    FrameworkReferences,
}

impl Switch {
    /// The property, the value that switches it off, and the one that switches it on.
    pub fn setting(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Style => ("RestoreProjectStyle", "PackagesConfig", "PackageReference"),
            Self::Targets => ("SkipImportNuGetBuildTargets", "true", "false"),
            Self::Resolve => ("ResolveNuGetPackages", "false", "true"),
            Self::Copy => ("CopyNuGetImplementations", "false", "true"),
            Self::ImportProps => ("ImportProjectExtensionProps", "false", "true"),
            Self::ImportTargets => ("ImportProjectExtensionTargets", "false", "true"),
            Self::FrameworkReferences => ("IncludeFrameworkReferencesFromNuGet", "false", "true"),
        }
    }

    /// The last phase in which the toolset has not read it yet.
    pub fn deadline(self) -> Phase {
        match self {
            Self::ImportProps => Phase::DirectoryProps,
            Self::Targets | Self::ImportTargets => Phase::Body,
            _ => Phase::Tail,
        }
    }

    /// Whether some build has it off. The SDK knows only one of them, under another name.
    pub fn is_off(self, project: &Project) -> bool {
        if project.kind == Kind::Sdk && self == Self::FrameworkReferences {
            return project.properties.may_be_true("DisableLockFileFrameworks");
        }
        let (name, off, _) = self.setting();
        let is_portable =
            project.targets.iter().any(|target| target.framework.family() == Family::Portable);
        let is_off = |value: &str| {
            value.eq_ignore_ascii_case(off) || value.is_empty() && self == Self::Copy && is_portable
        };
        project.kind == Kind::Classic
            && project.properties.values(name).flatten().any(is_off)
            && project.properties.phase(name).is_none_or(|phase| phase <= self.deadline())
    }
}
