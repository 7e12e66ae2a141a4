//! Scripts, templates and shared build files that look into the packages folder.

use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::{Context, Outcome};
use crate::finding::{Code, Finding};
use crate::msbuild;
use crate::msbuild::PathForm;
use crate::nuget::{PackageId, Version};
use crate::text::Source;
use crate::text::xml::Document;
use crate::workspace::paths;

pub fn review(outcome: &Outcome, scripts: &[Arc<Source>]) -> Vec<Finding> {
    let converted = outcome.drafted.projects().filter(|project| project.is_converted());
    let imported = converted
        .flat_map(|project| &project.now.uses)
        .filter(|found| found.statement.is_none() && found.listed);
    let reported: FxHashSet<(&Path, &PackageId)> =
        imported.map(|found| (found.origin.source.path.as_path(), &found.id)).collect();
    let solution_level = solution_level_packages(&outcome.context);
    let scan = |source: &Source| {
        let is_news = |id: &PackageId, version: Option<&Version>| {
            outcome.vanishing.contains(id, version)
                && !solution_level.contains(id)
                && !reported.contains(&(source.path.as_path(), id))
        };
        package_paths(source, is_news)
    };
    scripts.par_iter().flat_map_iter(|source| scan(source)).collect()
}

/// `.nuget/packages.config` goes on restoring these.
fn solution_level_packages(context: &Context) -> FxHashSet<PackageId> {
    let manifests = context
        .workspace
        .inventory
        .manifests
        .iter()
        .filter(|path| paths::name(paths::folder(path)).eq_ignore_ascii_case(".nuget"));
    let ids = |document: Arc<Document>| {
        document
            .root()
            .children()
            .filter_map(|entry| entry.value("id")?.parse().ok())
            .collect::<Vec<_>>()
    };
    manifests.filter_map(|path| context.workspace.disk.xml(path).ok()).flat_map(ids).collect()
}

fn package_paths(
    source: &Source,
    is_news: impl Fn(&PackageId, Option<&Version>) -> bool,
) -> Vec<Finding> {
    let (mut findings, mut seen) = (Vec::new(), FxHashSet::default());
    for mention in msbuild::mentions(&source.text) {
        let id = match mention.form {
            PathForm::Folder => mention
                .readings()
                .find(|(id, version)| is_news(id, Some(version)))
                .map(|(id, _)| id),
            PathForm::Inexact => mention
                .name
                .parse()
                .ok()
                .filter(|id| is_news(id, None) && !is_url(source, mention.span.start)),
            PathForm::Property | PathForm::GlobalFolder => None,
        };
        if let Some(id) = id.filter(|id| seen.insert(id.clone())) {
            let finding = Finding::warning(
                Code::PackagePath,
                format!(
                    "this path leads to {id} in the packages folder, where nothing will restore it any more"
                ),
            );
            let help = format!(
                "pass $({}) in from the build, or look in the global packages folder",
                id.path_property()
            );
            findings.push(finding.about(&id).at(source.locate(mention.span)).advise(help));
        }
    }
    findings
}

/// A gallery's address also has `packages/<id>` in it.
fn is_url(source: &Source, at: usize) -> bool {
    source.text[..at]
        .rsplit([' ', '\n', '"', '\'', '>'])
        .next()
        .is_some_and(|word| word.contains("://"))
}
