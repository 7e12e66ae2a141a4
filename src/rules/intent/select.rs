//! Which projects are converted, which are skipped, and which fail.

use std::cell::LazyCell;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::draft::{Constraint, Intending, Limit, Standing, View};
use crate::finding::{Code, Finding, Harm, Level};
use crate::graph::{Graph, Home, Kind, Project, by_owner};
use crate::nuget::Family;
use crate::project_id::ProjectId;
use crate::workspace::paths::{self, FileKind};
use crate::workspace::{Owner, Workspace};
use crate::{Format, Options};

/// Begins a draft for each project that is to change format. Of the importers' findings it returns
/// those that matter to this run.
pub fn select<'a>(
    workspace: &Workspace,
    graph: &Graph,
    imported: &[Finding],
    options: &Options,
    constraints: &'a [Constraint],
) -> (Intending<'a>, Vec<Finding>) {
    let (mut drafts, mut unreadable) = (Intending::new(graph, constraints), Vec::new());
    let (mut findings, by_project) = by_owner(graph, imported.iter().cloned());
    let places = graph.par_projects().map(|project| {
        let obstacle = project.obstacle.clone().or_else(|| placement_obstacle(workspace, project));
        (workspace.scope.selects(&project.path, project.manifest.as_deref()), obstacle)
    });
    for (project, (was_asked_for, obstacle)) in graph.projects().zip(places.collect::<Vec<_>>()) {
        let own = &by_project[project.id];
        let is_selected = was_asked_for
            && options.from.is_none_or(|from| project.format.is_none_or(|own| own == from));
        let is_unreadable = own.iter().any(|finding| finding.level == Level::Error);
        if !is_selected || project.format.is_none_or(|own| own == options.to) {
            if is_unreadable && obstacle.is_none() && !workspace.scope.excludes(&project.path) {
                unreadable.push((project, was_asked_for));
            } else if is_selected && !is_unreadable {
                let standing = if obstacle.is_some() { Standing::Fixed } else { Standing::Open };
                drafts.set_standing(project.id, standing);
            }
            continue;
        }
        let manifest = new_manifest(workspace, project, options.to);
        let reason = obstacle.or_else(|| limitation(project, options.to));
        if let Some(reason) = reason.or(manifest.clone().err().filter(|_| !is_unreadable)) {
            drafts.set_standing(project.id, Standing::Skipped);
            findings.push(skipped(workspace, project, &reason));
            continue;
        }
        findings.extend(own.iter().cloned());
        let intent = drafts.intent(project);
        (intent.format, intent.converts, intent.manifest) =
            (options.to, true, manifest.ok().flatten());
        drafts.set_standing(
            project.id,
            if is_unreadable { Standing::Failed } else { Standing::Open },
        );
    }
    for failure in constraints.iter().filter(|constraint| constraint.limit == Limit::Failed) {
        drafts.set_standing(failure.project, Standing::Failed);
        findings.push(failure.finding.clone());
    }
    let view = View::drafted(graph, &drafts);
    let is_consumer = view.reaching(|project| project.is_converted());
    let links = LazyCell::new(|| Links::of(view));
    for (project, was_asked_for) in unreadable {
        // A new central file governs every project below it.
        let is_ours = workspace.scope.holds(&workspace.disk, &project.path);
        if was_asked_for && !workspace.repositories.is_foreign(&project.path)
            || options.central && is_ours
            || is_consumer[project.id]
            || links.may_reach(workspace, project)
        {
            let faults = by_project[project.id].iter().filter(|f| f.code == Code::MalformedFile);
            findings.extend(
                faults.map(|fault| Finding { project: None, ..fault.clone() }.dispensable()),
            );
        }
    }
    (drafts, findings)
}

/// A project that was named, and that only its place keeps from being converted, is a warning.
fn skipped(workspace: &Workspace, project: &Project, reason: &str) -> Finding {
    if let Some(Owner::Submodule(folder)) = workspace.owner(&project.path) {
        let name = workspace.show(folder);
        let message = format!(
            "skipped: it lies in the submodule {name}, which no commit of this repository can change"
        );
        let help = format!(
            "run `migrate` in {name} and commit there, or pass `--exclude \"./{name}\"` to leave it as it is"
        );
        let finding = Finding::warning(Code::Submodule, message).advise(help).caused_by(name);
        return finding.in_file(&project.path).of(project.id);
    }
    let message = format!("skipped: {reason}");
    let is_left_behind = project.obstacle.is_none()
        && workspace.scope.names(&project.path)
        && placement_obstacle(workspace, project).is_some();
    let finding = match is_left_behind {
        true => Finding::warning(Code::UnsupportedProject, message)
            .harming(Harm::Other)
            .advise("migrate it where its files really are, or leave it out with --exclude"),
        false => Finding::note(Code::UnsupportedProject, message),
    };
    finding.in_file(&project.path).of(project.id)
}

/// We write only plain files inside the root.
fn placement_obstacle(workspace: &Workspace, project: &Project) -> Option<String> {
    let mut files = std::iter::once(project.path.as_path()).chain(project.manifest.as_deref());
    let file: &Path = files.find(|file| !workspace.scope.holds(&workspace.disk, file))?;
    Some(if !file.starts_with(workspace.root()) {
        "it lies outside the root; run from a folder that holds it".into()
    } else if workspace.repositories.is_foreign(file) {
        "it belongs to another git repository".into()
    } else {
        format!("{} is reached through a symbolic link", workspace.show(file))
    })
}

/// What ties an unreadable project to this run.
struct Links {
    referenced: FxHashSet<ProjectId>,
    /// The file names of the converted projects, in lower case.
    files: FxHashSet<String>,
    names: FxHashSet<String>,
}

impl Links {
    fn of(view: View) -> Self {
        let references = view.graph.projects().flat_map(|project| &project.references);
        let converted = || view.projects().filter(|project| project.is_converted());
        Self {
            referenced: references.filter_map(|reference| reference.project).collect(),
            files: converted().map(|project| paths::name(&project.path).to_lowercase()).collect(),
            names: converted().map(|project| project.name.clone()).collect(),
        }
    }

    /// Whether a project is referenced, or may reference one that is converted.
    fn may_reach(&self, workspace: &Workspace, project: &Project) -> bool {
        let is_file = |word: &str| self.files.contains(word.trim());
        // A name may hold an apostrophe or a bracket, or stand next to one.
        let has_file = |piece: &str| is_file(piece) || piece.split(['\'', ')']).any(is_file);
        let names_converted = |text: &str| {
            text.to_lowercase().split(['"', '/', '\\', '<', '>', ';', '\n']).any(has_file)
                || text.split('"').any(|word| self.names.contains(word))
        };
        let mut files = std::iter::once(&project.path).chain(&project.manifest);
        self.referenced.contains(&project.id)
            || files.any(|path| {
                workspace.disk.read(path).map_or(true, |file| names_converted(&file.text))
            })
    }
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

/// The file to create, if the format has one and there is something to put into it.
fn new_manifest(
    workspace: &Workspace,
    project: &Project,
    to: Format,
) -> Result<Option<PathBuf>, String> {
    let is_empty = project.dependencies.is_empty()
        && project.comments.is_empty()
        && project.manifest.is_none();
    match to == Format::PackageReference || is_empty {
        true => Ok(None),
        false => manifest_path(workspace, project, to).map(Some),
    }
}

/// Beside other projects a manifest carries the project's name, or they would use it.
pub fn manifest_path(
    workspace: &Workspace,
    project: &Project,
    to: Format,
) -> Result<PathBuf, String> {
    let listing = workspace.disk.listing(project.folder());
    let (stem, is_alone) =
        (paths::stem(&project.path), listing.files_of(FileKind::Project).nth(1).is_none());
    let name = match (to == Format::ProjectJson, is_alone) {
        (false, true) => "packages.config".into(),
        (false, false) => format!("packages.{}.config", stem.replace(' ', "_")),
        (true, true) => "project.json".into(),
        (true, false) => format!("{stem}.project.json"),
    };
    match listing.get(&name) {
        Some(taken) => Err(format!("{} already exists, and is never overwritten", taken.name)),
        None => Ok(project.folder().join(name)),
    }
}
