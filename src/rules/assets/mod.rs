//! The second phase settles which statements restore takes over, which assets are excluded, and
//! which paths are repointed.
//!
//! It reads each package at its installed version, and no other project's draft.

mod analyzers;
mod assembly_references;
mod build_imports;
mod changing_steps;
mod companion_files;
mod content_files;
mod dead_paths;
pub(super) mod documentation_files;
mod flatten;
mod generated_redirects;
mod hidden_assemblies;
mod import_order;
mod loose_copies;
mod needless_repairs;
mod package_paths;
mod package_wildcards;
mod reference_assemblies;
mod reference_readers;
mod repointed_statements;
mod runtime_assets;
mod satellite_packages;
mod sdk_borrowers;
mod standard_contracts;

use super::{Context, Handover, Rule};
use crate::draft::{Draft, Drafts};
use crate::finding::Finding;
use crate::graph::Project;

/// A rule for a project that changes its format, or declares a package that it borrowed.
pub enum AssetRule {
    /// It looks at one package whose files the project names itself so far.
    Package(fn(&mut Handover)),
    Project(fn(&Context, &Project, &mut Draft) -> Vec<Finding>),
}

/// These look at all projects at once, and run first.
pub const SHARED_RULES: &[Rule<Drafts>] =
    &[documentation_files::apply, reference_assemblies::apply];

pub const RULES: &[AssetRule] = &[
    AssetRule::Project(dead_paths::apply),
    // Each of these finds a reason for references to stay, which `assembly_references` obeys.
    AssetRule::Project(reference_readers::apply),
    AssetRule::Project(loose_copies::apply),
    AssetRule::Package(sdk_borrowers::apply),
    AssetRule::Package(companion_files::apply),
    AssetRule::Package(hidden_assemblies::apply),
    AssetRule::Package(runtime_assets::apply),
    AssetRule::Project(generated_redirects::apply),
    AssetRule::Project(standard_contracts::apply),
    // The handover, for each kind of asset.
    AssetRule::Package(assembly_references::apply),
    AssetRule::Package(build_imports::apply),
    AssetRule::Package(content_files::apply),
    AssetRule::Project(satellite_packages::apply),
    AssetRule::Project(analyzers::apply),
    AssetRule::Project(import_order::apply),
    // The way back.
    AssetRule::Project(flatten::apply),
    AssetRule::Project(needless_repairs::apply),
    // The paths that are left.
    AssetRule::Project(package_wildcards::apply),
    AssetRule::Project(package_paths::apply),
    AssetRule::Project(repointed_statements::apply),
];
