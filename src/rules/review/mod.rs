//! The reviews judge the written result, and change nothing.
//!
//! They read the drafts, the files as they will be, and the builds before and after. A rule that
//! repairs and also reviews stays in the folder of its phase, and is listed here.

mod added_package;
mod approximate_graph;
mod audit;
mod broken_reference;
mod central_conflicts;
mod gained_files;
pub mod ignored_file;
mod install_actions;
mod not_expressible;
mod obsolete_format;
mod package_layout;
mod package_root;
mod partly_migrated;
mod patched_files;
mod platform_project;
mod restore_problems;
mod sdk_style;
mod shared_items;
mod shared_manifest;
mod surroundings;
mod unevaluated;
pub mod unknown_packages;
mod version_change;
mod vsix_content;
mod web_project;
mod wpf_build_assets;

use super::{Comparison, Outcome, assets, flow, intent, settings};
use crate::draft::Drafted;
use crate::finding::Finding;

/// For each project that has changed its format.
pub const CONVERTED: &[fn(&Outcome, Drafted) -> Vec<Finding>] = &[
    install_actions::review,
    package_layout::review,
    web_project::review,
    platform_project::review,
    vsix_content::review,
    wpf_build_assets::review,
    package_root::review,
    not_expressible::review,
    unevaluated::review,
];

/// For the builds before and after, of each project that the run affects.
pub const BUILDS: &[fn(&Outcome, &Comparison) -> Vec<Finding>] = &[
    restore_problems::review,
    central_conflicts::review,
    version_change::review,
    added_package::review,
    shared_items::review,
    flow::intrusions::review,
    partly_migrated::review,
    approximate_graph::review,
];

/// For the whole result.
pub const RESULT: &[fn(&Outcome) -> Vec<Finding>] = &[
    intent::borrowed_package::review,
    broken_reference::review,
    shared_manifest::review,
    surroundings::review,
    surroundings::pinned_sdk::review,
    settings::shared_obj::review,
    assets::documentation_files::review,
    gained_files::review,
    patched_files::review,
    audit::review,
    settings::lock_file::review,
    sdk_style::review,
    obsolete_format::review,
];
