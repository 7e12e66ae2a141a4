//! Which projects are converted, which are skipped, and which fail.

use std::path::PathBuf;

use crate::finding::{Code, Finding, Level};
use crate::graph::{Graph, Home, Kind, Project};
use crate::nuget::Family;
use crate::text::contains_ignore_case;
use crate::workspace::Workspace;
use crate::workspace::paths::{self, FileKind};
use crate::{Format, Options};

/// Begins a draft for each project that is to change format.
pub fn select(workspace: &Workspace, graph: &mut Graph, options: &Options) {
    let mut unreadable = Vec::new();
    for (index, project) in graph.projects.iter_mut().enumerate() {
        let was_asked_for = project.selected;
        project.selected &=
            options.from.is_none_or(|from| project.format.is_none_or(|own| own == from));
        let findings = std::mem::take(&mut project.import_findings);
        let is_unreadable = findings.iter().any(|finding| finding.level == Level::Error);
        if !project.selected || project.format.is_none_or(|own| own == options.to) {
            if is_unreadable
                && project.obstacle.is_none()
                && !workspace.scope.excludes(&project.path)
            {
                unreadable.push((index, was_asked_for, findings));
            }
            project.selected &= !is_unreadable;
            continue;
        }
        let manifest = new_manifest(workspace, project, options.to);
        let reason = project.obstacle.clone().or_else(|| limitation(project, options.to));
        if let Some(reason) = reason.or(manifest.clone().err().filter(|_| !is_unreadable)) {
            project.skipped = true;
            project.findings.push(
                Finding::note(Code::UnsupportedProject, format!("skipped: {reason}"))
                    .in_file(&project.path),
            );
            continue;
        }
        project.findings.extend(findings);
        if !is_unreadable {
            let draft = project.amend(options.to);
            (draft.converts, draft.manifest) = (true, manifest.ok().flatten());
        }
    }
    let is_consumer = graph.reaching(Project::is_converted);
    for (index, was_asked_for, findings) in unreadable {
        // A new central file governs every project below it.
        if was_asked_for
            || options.central
            || is_consumer[index]
            || may_be_linked(workspace, graph, index)
        {
            let faults = findings.into_iter().filter(|finding| finding.code == Code::MalformedFile);
            graph.findings.extend(faults.map(Finding::dispensable));
        }
    }
}

/// Whether an unreadable project is referenced, or may reference one that is converted.
fn may_be_linked(workspace: &Workspace, graph: &Graph, index: usize) -> bool {
    let project = &graph.projects[index];
    let mut references = graph.projects.iter().flat_map(|other| &other.references);
    let names_converted = |text: &str| {
        graph.projects.iter().filter(|other| other.is_converted()).any(|other| {
            contains_ignore_case(text, paths::name(&other.path))
                || text.contains(&format!("\"{}\"", other.name))
        })
    };
    let mut files = std::iter::once(&project.path).chain(&project.manifest);
    references.any(|reference| reference.project == Some(index))
        || files
            .any(|path| workspace.disk.read(path).map_or(true, |file| names_converted(&file.text)))
}

/// Why the target format cannot serve a project.
fn limitation(project: &Project, to: Format) -> Option<String> {
    let family = project.targets.first().map(|target| target.framework.family());
    match project.kind {
        _ if to == Format::PackageReference => None,
        Kind::Sdk => Some(format!("an SDK-style project cannot use {to}")),
        Kind::Dnx => Some(format!("it would become an SDK-style project, which cannot use {to}")),
        _ if family == Some(Family::Uap) && !to.resolves() => {
            Some(format!("a UWP project gets its framework from packages, which {to} cannot do"))
        }
        _ if project.dependencies.iter().any(|d| d.home == Home::Project) => {
            Some("it mixes two formats; migrate it to PackageReference first".into())
        }
        _ if family.is_none() && project.document.is_some() => {
            Some("its target framework cannot be told without MSBuild".into())
        }
        _ => None,
    }
}

/// The file to create. Beside other projects it carries the project's name, or they would use it.
fn new_manifest(
    workspace: &Workspace,
    project: &Project,
    to: Format,
) -> Result<Option<PathBuf>, String> {
    let listing = workspace.disk.listing(project.folder());
    let (stem, is_alone) =
        (paths::stem(&project.path), listing.files_of(FileKind::Project).count() <= 1);
    let name = match (to, is_alone) {
        (Format::PackageReference, _) => return Ok(None),
        _ if project.dependencies.is_empty()
            && project.comments.is_empty()
            && project.manifest.is_none() =>
        {
            return Ok(None);
        }
        (Format::PackagesConfig, true) => "packages.config".into(),
        (Format::PackagesConfig, false) => format!("packages.{}.config", stem.replace(' ', "_")),
        (Format::ProjectJson, true) => "project.json".into(),
        (Format::ProjectJson, false) => format!("{stem}.project.json"),
    };
    match listing.get(&name) {
        Some(taken) => Err(format!("{} already exists, and is never overwritten", taken.name)),
        None => Ok(Some(project.folder().join(name))),
    }
}
