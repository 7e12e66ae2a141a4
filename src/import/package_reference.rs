//! The importer for PackageReference, central versions included.

use std::sync::Arc;

use super::comments;
use crate::Format;
use crate::finding::{Code, Finding};
use crate::graph::{CentralVersions, Dependency, Home, Origin, Project, Requirement};
use crate::msbuild::{self, Evaluation, Item, Layout};
use crate::nuget::{Assets, PackageId, VersionRange};
use crate::text::xml::Document;
use crate::text::{is_false, is_true};

/// An item's metadata: absent, its value, or the text that could not be evaluated.
fn metadata(evaluation: &Evaluation, item: &Item, name: &str) -> Option<Result<String, String>> {
    let element = item.element();
    let mut value = element.value(name).map(|text| (text, true));
    for child in element.named(name) {
        match child
            .value("Condition")
            .map_or(Some(true), |condition| evaluation.decide(&item.document, &condition))
        {
            Some(false) => {}
            decided => value = Some((child.text(), decided.is_some())),
        }
    }
    let (text, certain) = value.filter(|(text, _)| !text.is_empty())?;
    let expanded = evaluation
        .expand(&item.document, &text)
        .filter(|value| certain && !value.trim().is_empty());
    Some(expanded.ok_or_else(|| text.into_owned()))
}

fn requirement(value: Result<String, String>) -> Requirement {
    match value {
        Ok(text) => text.parse().map_or(Requirement::Unevaluated(text), Requirement::Range),
        Err(text) => Requirement::Unevaluated(text),
    }
}

fn apply_metadata(dependency: &mut Dependency, evaluation: &Evaluation, item: &Item) {
    let get = |name| metadata(evaluation, item, name);
    let flags = |name| Assets::parse(&get(name)?.ok()?);
    if let Some(version) = get("VersionOverride").or_else(|| get("Version")) {
        dependency.requirement = requirement(version);
    }
    dependency.include = flags("IncludeAssets").or(dependency.include);
    dependency.exclude = flags("ExcludeAssets").unwrap_or(dependency.exclude);
    dependency.private = flags("PrivateAssets").or(dependency.private);
    dependency.aliases = get("Aliases").and_then(Result::ok).or(dependency.aliases.take());
    dependency.no_warn = get("NoWarn").and_then(Result::ok).or(dependency.no_warn.take());
    dependency.path_property |=
        get("GeneratePathProperty").is_some_and(|value| value.is_ok_and(|value| is_true(&value)));
}

/// The ids in an item's `Include`, `Update` or `Remove`.
fn ids(
    evaluation: &Evaluation,
    item: &Item,
    attribute: &str,
) -> Option<Result<Vec<PackageId>, String>> {
    let text = item.element().value(attribute)?;
    let list = evaluation.expand(&item.document, &text).filter(|list| !list.trim().is_empty());
    let ids = list.and_then(|list| msbuild::split_list(&list).map(|id| id.parse().ok()).collect());
    Some(ids.ok_or_else(|| text.into_owned()))
}

fn unevaluated(item: &Item, what: String) -> Finding {
    Finding::warning(Code::Unevaluated, format!("{what} cannot be evaluated without MSBuild"))
        .at(item.element().location())
        .advise("the item stays as it is and went unchecked; check it by hand")
}

/// Plays the items of one type in order: `Include`, `Update`, `Remove`.
fn play(evaluation: &Evaluation, kind: &str, findings: &mut Vec<Finding>) -> Vec<Dependency> {
    let mut declared: Vec<Dependency> = Vec::new();
    for item in evaluation.items.iter().filter(|item| item.element().is(kind)) {
        let Some(conditions) = evaluation.open_conditions(item) else { continue };
        let is_own = Arc::ptr_eq(&item.document, &evaluation.project);
        let mut verbs = ["Include", "Update", "Remove"].into_iter();
        let (verb, named) = match verbs.find_map(|verb| Some((verb, ids(evaluation, item, verb)?)))
        {
            Some((verb, Ok(named))) => (verb, named),
            Some((verb, Err(text))) => {
                findings.push(unevaluated(item, format!("`{verb}=\"{text}\"`")));
                continue;
            }
            None => continue,
        };
        let remarks = if is_own { comments::of(item.element()) } else { Vec::new() };
        let apply = |dependency: &mut Dependency| {
            apply_metadata(dependency, evaluation, item);
            remarks.iter().for_each(|(_, comment)| dependency.read_comment(comment));
        };
        match (verb, msbuild::all_of(&conditions)) {
            ("Include", condition) => declared.extend(named.into_iter().map(|id| {
                let origin = Origin::new(&item.document.source, item.element().span());
                let mut dependency =
                    Dependency::new(id, Requirement::Unevaluated(String::new()), origin);
                dependency.condition.clone_from(&condition);
                dependency.home =
                    if is_own { Home::Project } else { Home::Import { late: item.late } };
                apply(&mut dependency);
                dependency
            })),
            ("Update", None) => {
                declared.iter_mut().filter(|known| named.contains(&known.id)).for_each(apply)
            }
            (_, None) => declared.retain(|known| !named.contains(&known.id)),
            (verb, Some(condition)) => {
                if let Some(known) = declared.iter().find(|known| named.contains(&known.id)) {
                    findings.push(
                        unevaluated(item, format!("the condition `{condition}` of this {verb}"))
                            .about(&known.id),
                    );
                }
            }
        }
    }
    declared
}

/// Adds the packages that the project and its imports declare for one of its targets.
pub fn read_items(
    project: &mut Project,
    evaluation: &Evaluation,
    only_for: Option<usize>,
) -> Vec<Finding> {
    let mut findings = Vec::new();
    let mut declared = play(evaluation, "PackageReference", &mut findings);
    let properties = &evaluation.properties;
    let file = evaluation.imports.iter().find(|file| {
        crate::workspace::paths::name(&file.source.path)
            .eq_ignore_ascii_case("Directory.Packages.props")
    });
    if properties.get("ManagePackageVersionsCentrally").is_some_and(is_true) && file.is_some() {
        let entries = play(evaluation, "PackageVersion", &mut findings);
        for dependency in declared.iter_mut().filter(|d| d.lacks_version()) {
            if let Some(entry) = entries.iter().rfind(|entry| entry.id == dependency.id) {
                dependency.requirement = entry.requirement.clone();
            }
        }
        declared.extend(play(evaluation, "GlobalPackageReference", &mut findings).into_iter().map(
            |global| Dependency {
                include: Some(Assets::all() - Assets::COMPILE),
                private: Some(Assets::all()),
                home: Home::Import { late: true },
                ..global
            },
        ));
        let certain = |entry: &Dependency| -> Option<VersionRange> {
            entry.range().filter(|_| entry.condition.is_none()).cloned()
        };
        let central = project.settings.central.get_or_insert_with(|| CentralVersions {
            file: file.cloned(),
            versions: Vec::new(),
            overrides_allowed: !properties
                .get("CentralPackageVersionOverrideEnabled")
                .is_some_and(is_false),
            pins_transitives: properties.may_be_true("CentralPackageTransitivePinningEnabled"),
        });
        central.versions.extend(entries.iter().map(|entry| (entry.id.clone(), certain(entry))));
    }
    project
        .dependencies
        .extend(declared.into_iter().map(|dependency| Dependency { only_for, ..dependency }));
    findings
}

/// Makes the project's own items its manifest.
pub fn claim(project: &mut Project, document: &Document) -> Vec<Finding> {
    let mut findings = Vec::new();
    project.format = Some(Format::PackageReference);
    let own = project.dependencies.iter_mut().filter(|dependency| dependency.home == Home::Project);
    own.for_each(|dependency| dependency.home = Home::Manifest);
    for item in Layout::of(document).items("PackageReference") {
        project.owned.elements.push(item.id);
        project.owned.comments.extend(comments::of(item).into_iter().map(|(span, _)| span));
        let is_read =
            || project.dependencies.iter().any(|dependency| dependency.origin.span == item.span());
        if let Some(id) = item.value("Include").filter(|_| {
            project.targets.len() == 1 && !msbuild::conditions(item).is_empty() && !is_read()
        }) {
            let message = format!("{id} is left out: its condition does not hold for this project");
            findings.push(
                Finding::warning(Code::NotExpressible, message)
                    .at(item.location())
                    .advise("add it by hand if some build needs it"),
            );
        }
        let Some(group) = item
            .parent()
            .filter(|group| group.children().next().is_some_and(|first| first.id == item.id))
        else {
            continue;
        };
        if group.children().all(|child| child.is("PackageReference")) {
            for (span, text) in comments::loose(group) {
                project.owned.comments.push(span);
                project.comments.push(text.to_owned());
            }
        }
    }
    findings
}
