//! What `Directory.Packages.props` says.

use std::sync::Arc;

use crate::msbuild::{self, Layout};
use crate::nuget::{Assets, PackageId, VersionRange};
use crate::text::is_true;
use crate::text::xml::{Document, Element};
use crate::workspace::paths;

/// One `PackageVersion`.
#[derive(Debug, Clone)]
pub struct Entry {
    pub id: PackageId,
    /// Absent if it cannot be evaluated or depends on a condition.
    pub range: Option<VersionRange>,
    /// The index of the one target that it is for, if not for all.
    pub only_for: Option<usize>,
}

/// Central package management as it applies to one project.
#[derive(Debug, Clone, Default)]
pub struct CentralVersions {
    /// The file that new entries go into.
    pub file: Option<Arc<Document>>,
    /// Whether Microsoft.Build.CentralPackageVersions manages the versions, and not NuGet.
    pub by_sdk: bool,
    /// In the order of evaluation.
    pub entries: Vec<Entry>,
    pub overrides_allowed: bool,
    pub floats_allowed: bool,
    pub pins_transitives: bool,
    /// The packages whose items have a `Version`, and are not implicit.
    pub versioned: Vec<PackageId>,
    /// Those whose items have a `VersionOverride`.
    pub overridden: Vec<PackageId>,
    /// Those whose items are marked `IsImplicitlyDefined`.
    pub implicit: Vec<PackageId>,
    /// Those that come from a `GlobalPackageReference`.
    pub global: Vec<PackageId>,
}

/// An item's version, if it is one range and needs no evaluation.
pub fn literal_range(item: Element) -> Option<VersionRange> {
    let is_simple = item.named("Version").all(|child| child.attribute("Condition").is_none());
    msbuild::metadata(item, "Version")
        .filter(|_| is_simple && msbuild::metadata(item, "VersionOverride").is_none())?
        .parse()
        .ok()
}

impl CentralVersions {
    pub const FILE_NAME: &str = "Directory.Packages.props";
    pub const SWITCH: &str = "ManagePackageVersionsCentrally";
    pub const OVERRIDES: &str = "CentralPackageVersionOverrideEnabled";
    pub const PINNING: &str = "CentralPackageTransitivePinningEnabled";
    /// The SDK that did the job before NuGet could, and its own switch for overrides.
    pub const SDK: &str = msbuild::VERSIONS_SDK;
    pub const SDK_OVERRIDES: &str = "EnablePackageVersionOverride";
    /// The package that the F# SDK references itself, unless central versions are on.
    pub const FSHARP_CORE: &str = "FSharp.Core";
    /// The SDK gives these its own version unless the item has a `Version`.
    pub const ASP_NET: [&str; 2] = ["Microsoft.AspNetCore.App", "Microsoft.AspNetCore.All"];
    /// What a project takes of a `GlobalPackageReference` under that SDK.
    pub const SDK_GLOBAL_ASSETS: Assets =
        Assets::ANALYZERS.union(Assets::BUILD).union(Assets::BUILD_TRANSITIVE);

    /// Whether the SDK has an item for this package, or gives a version to one that has none.
    pub fn is_platform(id: &str) -> bool {
        let others = ["NETStandard.Library", "Microsoft.NETCore.App"];
        Self::ASP_NET.iter().chain(&others).any(|own| own.eq_ignore_ascii_case(id))
    }

    /// Whether NuGet's central versions can reach a project file.
    pub fn can_reach(project: &Document) -> bool {
        let others = ["proj", "sqlproj", "wixproj", "ilproj", "msbuildproj"];
        !others.iter().any(|extension| paths::has_extension(&project.source.path, extension))
            || Layout::of(project).is_sdk()
    }

    /// What a file says about entries, as written. One that it only changes has no range.
    pub fn written_in(document: &Document) -> impl Iterator<Item = Entry> {
        Layout::of(document).items("PackageVersion").flat_map(|item| {
            let is_plain = item.value("Include").is_some() && msbuild::conditions(item).is_empty();
            let range = literal_range(item).filter(|_| is_plain);
            let each = Self::ids_in(item).into_iter();
            each.map(move |id| Entry { id, range: range.clone(), only_for: None })
        })
    }

    /// The ids that an item spells out.
    pub fn ids_in(item: Element) -> Vec<PackageId> {
        let list = ["Include", "Update", "Remove"].into_iter().find_map(|verb| item.value(verb));
        msbuild::split_list(&list.unwrap_or_default()).filter_map(|id| id.parse().ok()).collect()
    }

    /// Whether a file may turn central management on.
    pub fn is_turned_on_by(document: &Document) -> bool {
        Layout::of(document).assignments(Self::SWITCH).last().is_some_and(|on| is_true(&on.text()))
    }

    /// What a file says by itself, if it turns central management on.
    pub fn of_file(document: Arc<Document>) -> Option<Self> {
        let says = |name: &str| Layout::of(&document).assignments(name).last().map(|p| p.text());
        Self::is_turned_on_by(&document).then(|| Self {
            entries: Self::written_in(&document).collect(),
            overrides_allowed: says(Self::OVERRIDES).is_none_or(|value| is_true(&value)),
            pins_transitives: says(Self::PINNING).is_some_and(|value| is_true(&value)),
            file: Some(document.clone()),
            ..Self::default()
        })
    }

    /// The entries that count for one of the project's targets.
    pub fn entries_for(&self, target: usize) -> impl Iterator<Item = &Entry> {
        self.entries.iter().filter(move |entry| entry.only_for.is_none_or(|own| own == target))
    }
}
