//! Scripts, templates and shared build files that a migration affects but must not edit.

use std::path::{Path, PathBuf};

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::leftovers::Leftovers;
use super::{Context, caveats};
use crate::finding::{Code, Finding};
use crate::graph::Kind;
use crate::msbuild::{self, PathForm};
use crate::nuget::{PackageId, Version};
use crate::text::xml::Document;
use crate::text::{Source, contains_ignore_case};
use crate::workspace::paths;

pub fn check(context: &Context, leftovers: &Leftovers) -> Vec<Finding> {
    let workspace = context.workspace;
    if leftovers.is_empty() {
        return Vec::new();
    }
    let converted = || context.projects.iter().filter(|project| project.is_converted());
    let imported = converted()
        .flat_map(|project| &project.uses)
        .filter(|found| found.statement.is_none() && found.listed);
    let reported: FxHashSet<(&Path, &PackageId)> =
        imported.map(|found| (found.origin.source.path.as_path(), &found.id)).collect();
    let solution_level = solution_level_packages(context);
    let foreign = context
        .projects
        .iter()
        .filter(|project| project.kind == Kind::Foreign)
        .map(|project| &project.path);
    let solutions = workspace.solutions.iter().map(|solution| &solution.source.path);
    let files: Vec<&PathBuf> = workspace
        .inventory
        .scripts
        .iter()
        .chain(foreign)
        .chain(solutions)
        .filter(|path| !workspace.scope.excludes(path))
        .collect();
    let scan = |source: &Source| {
        let is_news = |id: &PackageId, version: Option<&Version>| {
            leftovers.vanishes(id, version)
                && !solution_level.contains(id)
                && !reported.contains(&(source.path.as_path(), id))
        };
        let mut findings = package_paths(source, is_news);
        findings.extend(pack_commands(context, source));
        findings
    };
    files
        .par_iter()
        .filter_map(|path| workspace.disk.read(path).ok())
        .flat_map_iter(|source| scan(&source))
        .collect()
}

/// `.nuget/packages.config` goes on restoring these.
fn solution_level_packages(context: &Context) -> FxHashSet<PackageId> {
    let manifests = context
        .workspace
        .inventory
        .manifests
        .iter()
        .filter(|path| paths::name(paths::folder(path)).eq_ignore_ascii_case(".nuget"));
    let ids = |document: std::sync::Arc<Document>| {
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

/// `nuget pack` lines that name a converted project.
fn pack_commands(context: &Context, source: &Source) -> Vec<Finding> {
    let (mut findings, mut start) = (Vec::new(), 0);
    for line in source.text.split_inclusive('\n') {
        let mut packed =
            context.projects.iter().filter(|project| caveats::loses_dependencies(project));
        if caveats::runs_pack(line)
            && contains_ignore_case(line, "proj")
            && packed.any(|project| contains_ignore_case(line, paths::name(&project.path)))
        {
            findings.push(
                caveats::pack_finding().at(source.locate(start..start + line.trim_end().len())),
            );
        }
        start += line.len();
    }
    findings
}
