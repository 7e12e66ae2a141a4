//! What `Directory.Packages.props` says.

use std::sync::Arc;

use crate::msbuild::{self, Layout};
use crate::nuget::{PackageId, VersionRange};
use crate::text::is_true;
use crate::text::xml::{Document, Element};

/// Central package management as it applies to one project.
#[derive(Debug, Clone)]
pub struct CentralVersions {
    /// The file that new entries go into.
    pub file: Option<Arc<Document>>,
    /// A range is absent if it cannot be evaluated or depends on a condition.
    pub versions: Vec<(PackageId, Option<VersionRange>)>,
    pub overrides_allowed: bool,
    pub pins_transitives: bool,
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

    /// A file's entries as written. A range is absent if it needs evaluation.
    pub fn entries(document: &Document) -> impl Iterator<Item = (PackageId, Option<VersionRange>)> {
        Layout::of(document).items("PackageVersion").filter_map(|item| {
            Some((
                item.value("Include")?.parse().ok()?,
                literal_range(item).filter(|_| msbuild::conditions(item).is_empty()),
            ))
        })
    }

    /// What a file says by itself, if it turns central management on.
    pub fn of_file(document: Arc<Document>) -> Option<Self> {
        Layout::of(&document).assignments(Self::SWITCH).last().filter(|on| is_true(&on.text()))?;
        Some(Self {
            versions: Self::entries(&document).collect(),
            file: Some(document),
            overrides_allowed: true,
            pins_transitives: false,
        })
    }
}
