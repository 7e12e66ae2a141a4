//! Gives each item the version that restore takes: its own, an override, or a central one.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::items::{self, ids};
use super::metadata::{Declared, requirement};
use crate::finding::Finding;
use crate::graph::{CentralVersions, Dependency, Entry, Home, Kind, Origin, Project, Requirement};
use crate::msbuild::{self, Evaluation, Phase, Verb};
use crate::nuget::{Assets, PackageId};
use crate::text::xml::Document;
use crate::text::{is_false, is_true};

/// The F# SDK's own reference. It decides before the project's body is read.
pub fn fsharp_core(project: &Project, evaluation: &Evaluation) -> Option<Dependency> {
    let properties = &evaluation.properties;
    if project.kind != Kind::Sdk || project.language() != "fs" {
        return None;
    }
    let is_set_later =
        properties.origin(CentralVersions::SWITCH).is_some_and(|(file, _, phase)| {
            phase > Phase::Body || phase == Phase::Body && Arc::ptr_eq(&file, &evaluation.project)
        });
    let is_central = match is_set_later {
        true => {
            let early = evaluation.statements.iter().filter(|statement| {
                statement.phase <= Phase::Body
                    && !Arc::ptr_eq(&statement.document, &evaluation.project)
            });
            early.map(|statement| &*statement.document).any(CentralVersions::is_turned_on_by)
        }
        false => properties.get(CentralVersions::SWITCH).is_some_and(is_true),
    };
    if is_central && evaluation.central_file.is_some()
        || properties.get("DisableImplicitFSharpCoreReference").is_some_and(is_true)
    {
        return None;
    }
    let version = match properties.is_defined("FSharpCoreImplicitPackageVersion") {
        true => "$(FSharpCoreImplicitPackageVersion)",
        false => "$(FSCorePackageVersion)",
    };
    let (id, origin) =
        (CentralVersions::FSHARP_CORE.parse().ok()?, Origin::new(&evaluation.project.source, 0..0));
    let dependency = Dependency::new(id, Requirement::Unevaluated(version.into()), origin);
    Some(Dependency { home: Home::Import { late: false }, ..dependency })
}

/// The file that NuGet takes central versions from, if they are on.
fn nuget_file(evaluation: &Evaluation) -> Option<Arc<Document>> {
    let is_on = |name| evaluation.properties.get(name).is_some_and(is_true);
    // A repository that imports the file itself must tell NuGet that it has.
    let by_hand = || {
        let mut files =
            evaluation.imports.iter().filter(|_| is_on("CentralPackageVersionsFileImported"));
        files.find(|file| CentralVersions::written_in(file).next().is_some())
    };
    let file = evaluation.central_file.as_ref().or_else(by_hand);
    file.filter(|_| {
        is_on(CentralVersions::SWITCH) && CentralVersions::can_reach(&evaluation.project)
    })
    .cloned()
}

/// The versions that Microsoft.Build.CentralPackageVersions gives. The last `Update` wins.
fn sdk_entries(evaluation: &Evaluation) -> Vec<Dependency> {
    let (items, mut entries) = (evaluation.items("PackageReference"), Vec::new());
    for line in items.lines().rev().filter(|line| line.verb == Verb::Update && line.statement.late)
    {
        if let (Some(named), Some(version)) =
            (ids(evaluation, line), requirement(line.metadata("Version")))
        {
            let origin = Origin::new(&line.element.document.source, line.element.span());
            entries.extend(named.into_iter().map(|id| Dependency {
                condition: msbuild::all_of(&line.conditions),
                ..Dependency::new(id, version.clone(), origin.clone())
            }));
        }
    }
    entries
}

/// Restore reads `VersionOverride` only with central versions.
fn without_entries(evaluation: &Evaluation, declared: Vec<Declared>) -> Vec<Dependency> {
    let may_be_on = |value: Option<&str>| value.is_none_or(is_true);
    let is_open = !evaluation.lost_imports.is_empty()
        || evaluation.central_file.is_some()
            && evaluation.properties.values(CentralVersions::SWITCH).any(may_be_on);
    let each = declared.into_iter().map(|own| match own.version_override.filter(|_| is_open) {
        Some(requirement) => Dependency { requirement, ..own.dependency },
        None => own.dependency,
    });
    each.collect()
}

/// The dependencies of one target. What governs their versions goes into the project's settings.
pub fn settle(
    project: &mut Project,
    evaluation: &Evaluation,
    only_for: Option<usize>,
    declared: Vec<Declared>,
    findings: &mut Vec<Finding>,
) -> Vec<Dependency> {
    let mut items = |kind| -> Vec<Dependency> {
        items::declared(evaluation, kind, None, findings)
            .into_iter()
            .map(|own| own.dependency)
            .collect()
    };
    let (file, entries, global, by_sdk) = if let Some(file) = nuget_file(evaluation) {
        (file, items("PackageVersion"), items("GlobalPackageReference"), false)
    } else if let Some(file) = evaluation.versions_list.clone() {
        // That SDK passes over a project that has a packages.config.
        let has_globals = !evaluation.has_file("packages.config")
            && !evaluation.properties.get("EnableGlobalPackageReferences").is_some_and(is_false);
        let global = if has_globals { items("GlobalPackageReference") } else { Vec::new() };
        (file, sdk_entries(evaluation), global, true)
    } else {
        return without_entries(evaluation, declared);
    };
    let properties = &evaluation.properties;
    let overrides =
        if by_sdk { CentralVersions::SDK_OVERRIDES } else { CentralVersions::OVERRIDES };
    let central = project.settings.central.get_or_insert_with(|| CentralVersions {
        file: Some(file),
        by_sdk,
        overrides_allowed: !properties.possible(overrides).any(is_false),
        floats_allowed: properties.may_be_true("CentralPackageFloatingVersionsEnabled"),
        pins_transitives: !by_sdk && properties.may_be_true(CentralVersions::PINNING),
        ..CentralVersions::default()
    });
    let mut first: FxHashMap<&PackageId, &Requirement> = FxHashMap::default();
    for entry in &entries {
        first.entry(&entry.id).or_insert(&entry.requirement);
    }
    central.entries.extend(entries.iter().map(|entry| {
        let range = entry.range().filter(|_| entry.condition.is_none());
        Entry { id: entry.id.clone(), range: range.cloned(), only_for }
    }));
    let mut dependencies = Vec::new();
    for Declared { mut dependency, version_override, is_implicit, is_listed } in declared {
        let id = dependency.id.clone();
        if is_implicit {
            central.implicit.push(id);
        } else if let Some(requirement) = version_override {
            dependency.requirement = requirement;
            central.overridden.push(id);
        } else if !dependency.lacks_version() {
            // The F# SDK's own item has no place in a file.
            let is_own = !dependency.origin.span.is_empty() && !(by_sdk && is_listed);
            central.versioned.extend(is_own.then_some(id));
        } else if let Some(&requirement) = first.get(&id) {
            dependency.requirement = requirement.clone();
        }
        dependencies.push(dependency);
    }
    central.global.extend(global.iter().map(|global| global.id.clone()));
    dependencies.extend(global.into_iter().map(|global| {
        let (include, private) = match by_sdk {
            true => (global.include.or(Some(CentralVersions::SDK_GLOBAL_ASSETS)), global.private),
            false => (Some(Assets::all() - Assets::COMPILE), None),
        };
        let private = private.or(Some(Assets::all()));
        Dependency { include, private, home: Home::Import { late: true }, ..global }
    }));
    dependencies
}
