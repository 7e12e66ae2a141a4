//! The rules. Each file holds one: when it applies, its repair, and what it says.

mod added_package;
mod align;
mod analyzers;
mod approximate_graph;
mod assembly_references;
mod bcl_build;
mod borrowed_package;
mod broken_reference;
mod build_imports;
mod central;
mod conditional_package;
mod content_files;
mod flatten;
mod inherited_package;
mod inputs;
mod install_actions;
mod lock_file;
mod not_expressible;
mod obsolete_files;
mod obsolete_format;
mod pack;
mod package_paths;
mod partly_migrated;
mod platform_project;
mod prune;
mod restore_output;
mod restore_problems;
mod restore_style;
mod runtime_assets;
mod runtime_identifiers;
mod shared_manifest;
mod shared_obj;
mod surroundings;
mod unevaluated;
pub mod unknown_packages;
mod unused_manifest;
mod version_change;
mod vsix_content;
mod web_project;
mod wpf_build_assets;

pub use inputs::{Comparison, Context, Handover, Outcome, Vanishing};

use crate::draft::{Draft, Drafted, Drafts};
use crate::finding::Finding;
use crate::graph::Project;

/// What a rule looks at. The first three amend drafts; the others judge the written result.
pub enum Rule {
    /// One package of a project that leaves packages.config.
    Package(fn(&mut Handover)),
    /// One project that changes format.
    Project(fn(&Context, &Project, &mut Draft) -> Vec<Finding>),
    /// All projects at once.
    Repository(fn(&Context, &mut Drafts) -> Vec<Finding>),
    /// One project that has changed format.
    Converted(fn(&Outcome, Drafted) -> Vec<Finding>),
    /// The builds before and after, of one project that the run affects.
    Builds(fn(&Outcome, &Comparison) -> Vec<Finding>),
    /// The whole result.
    Result(fn(&Outcome) -> Vec<Finding>),
}

/// A rule sees the drafts as those above it have left them.
pub const RULES: &[Rule] = &[
    Rule::Repository(unused_manifest::apply),
    Rule::Project(inherited_package::apply),
    Rule::Package(conditional_package::apply),
    Rule::Package(assembly_references::apply),
    Rule::Package(build_imports::apply),
    Rule::Package(analyzers::apply),
    Rule::Package(content_files::apply),
    Rule::Repository(flatten::apply),
    Rule::Project(restore_output::apply),
    Rule::Project(package_paths::apply),
    Rule::Project(bcl_build::apply),
    Rule::Repository(restore_style::apply),
    Rule::Repository(shared_obj::apply),
    Rule::Repository(lock_file::apply),
    Rule::Repository(align::apply),
    Rule::Repository(prune::apply),
    Rule::Repository(pack::apply),
    Rule::Repository(central::apply),
    Rule::Repository(obsolete_files::apply),
    Rule::Converted(install_actions::review),
    Rule::Converted(runtime_assets::review),
    Rule::Converted(web_project::review),
    Rule::Converted(platform_project::review),
    Rule::Converted(vsix_content::review),
    Rule::Converted(wpf_build_assets::review),
    Rule::Converted(runtime_identifiers::review),
    Rule::Converted(not_expressible::review),
    Rule::Converted(unevaluated::review),
    Rule::Builds(restore_problems::review),
    Rule::Builds(central::review),
    Rule::Builds(version_change::review),
    Rule::Builds(added_package::review),
    Rule::Builds(partly_migrated::review),
    Rule::Builds(approximate_graph::review),
    Rule::Result(borrowed_package::review),
    Rule::Result(broken_reference::review),
    Rule::Result(shared_manifest::review),
    Rule::Result(surroundings::review),
    Rule::Result(lock_file::review),
    Rule::Result(obsolete_format::review),
];
