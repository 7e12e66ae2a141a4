//! What NuGet objects to in a project's central versions, before it resolves anything.

use rustc_hash::FxHashSet;

use crate::graph::{CentralVersions, Kind, Project};
use crate::nuget::{Family, PackageId};

/// The properties with which the SDK references the trimmer's package.
const TRIMMING: [&str; 6] = [
    "PublishTrimmed",
    "PublishAot",
    "PublishSingleFile",
    "IsTrimmable",
    "IsAotCompatible",
    "EnableTrimAnalyzer",
];

/// One kind of objection.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fault {
    /// An item has a `Version`.
    OwnVersion,
    /// An implicit reference has an entry.
    ImplicitEntry,
    /// An item has neither an entry nor an override.
    NoEntry,
    FloatingEntry,
    /// An item has an override, and overrides are off.
    Override,
    /// An item has no version, and central versions are off.
    NoVersion,
    /// An id has two entries. This one is only a warning.
    SecondEntry,
}

impl Fault {
    pub fn nuget_code(self) -> &'static str {
        match self {
            Self::OwnVersion => "NU1008",
            Self::ImplicitEntry => "NU1009",
            Self::NoEntry => "NU1010",
            Self::FloatingEntry => "NU1011",
            Self::Override => "NU1013",
            Self::NoVersion => "NU1015",
            Self::SecondEntry => "NU1506",
        }
    }
}

/// Whether the SDK adds its own reference to a package that the project does not name.
fn is_added_by_sdk(project: &Project, target: usize, id: &PackageId) -> bool {
    let Some(framework) = project.targets.get(target).map(|target| &target.framework) else {
        return false;
    };
    let is_added = match framework.family() {
        Family::NetStandard => id.is("NETStandard.Library") && framework.version() < [2, 1, 0, 0],
        Family::Net => id.is("Microsoft.NETFramework.ReferenceAssemblies"),
        _ => {
            id.is("Microsoft.NET.ILLink.Tasks")
                && TRIMMING.iter().any(|name| project.properties.may_be_true(name))
        }
    };
    is_added && project.kind == Kind::Sdk && project.dependencies.iter().all(|d| d.id != *id)
}

fn entry_faults<'a>(
    project: &Project,
    central: &'a CentralVersions,
    target: usize,
) -> Vec<(Fault, &'a PackageId)> {
    let (mut faults, mut seen) = (Vec::new(), FxHashSet::from_iter(&central.global));
    for entry in central.entries_for(target) {
        let id = &entry.id;
        if central.implicit.contains(id) || is_added_by_sdk(project, target, id) {
            faults.push((Fault::ImplicitEntry, id));
        }
        let Some(range) = &entry.range else { continue };
        if !seen.insert(id) {
            faults.push((Fault::SecondEntry, id));
        } else if range.is_floating() && !central.floats_allowed {
            faults.push((Fault::FloatingEntry, id));
        }
    }
    faults
}

/// The objections to a project as its files stand, for all of its targets.
pub fn central_faults(project: &Project) -> Vec<(Fault, &PackageId)> {
    let bare = project.dependencies.iter().filter(|d| d.lacks_version()).map(|d| &d.id);
    let bare =
        bare.filter(|id| project.kind != Kind::Sdk || !CentralVersions::is_platform(id.as_str()));
    let Some(central) = &project.settings.central else {
        return bare.map(|id| (Fault::NoVersion, id)).collect();
    };
    let mut faults: Vec<_> =
        bare.filter(|id| !central.implicit.contains(id)).map(|id| (Fault::NoEntry, id)).collect();
    faults.extend(central.versioned.iter().map(|id| (Fault::OwnVersion, id)));
    if !central.overrides_allowed {
        faults.extend(central.overridden.iter().map(|id| (Fault::Override, id)));
    }
    for target in (0..project.targets.len().max(1)).filter(|_| !central.by_sdk) {
        faults.extend(entry_faults(project, central, target));
    }
    faults
}
