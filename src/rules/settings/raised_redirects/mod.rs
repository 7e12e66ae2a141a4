//! Keeps binding redirects right in every project that ships an assembly which `--align` raises.

mod config;
mod moved;

use std::path::PathBuf;
use std::sync::Arc;

use rayon::prelude::*;

use crate::build::Redirect;
use crate::catalog::{Binary, Source};
use crate::draft::{Amending, Edit, View};
use crate::finding::{Code, Finding, Harm};
use crate::graph::{Kind, Project, Traits};
use crate::nuget::Family;
use crate::predict::output::{Binding, Outputs, config_file};
use crate::rules::Context;
use crate::text::xml::{Document, Markup};
use crate::workspace::paths;
use moved::{Moved, moved};

pub fn apply(context: &Context, drafts: &mut Amending) -> Vec<Finding> {
    let views = [View::of(context.graph), View::drafted(context.graph, drafts)];
    let raises =
        |project: &Project| drafts.get(project.id).is_some_and(|own| !own.raised.is_empty());
    if !context.graph.projects().any(raises) {
        return Vec::new();
    }
    let is_reached = context.graph.above(raises, |_| true);
    let outputs = [context.shipped, &Outputs::new(views[1], context.catalog, &[])];
    let projects = context.graph.par_projects().filter(|project| {
        is_reached[project.id]
            && project.targets.iter().any(|own| own.framework.family() == Family::Net)
    });
    let each = projects.map(|project| (project.id, moved(context, views, outputs, project)));
    let mut findings = Vec::new();
    for (id, moved) in each.collect::<Vec<_>>() {
        let found = follow(context, drafts, &context.graph[id], &moved);
        findings.extend(found.into_iter().map(|finding| finding.of(id)));
    }
    findings
}

fn origin(file: &Binary) -> String {
    match &file.source {
        Source::Package { id, version: Some(version), .. } => format!("{id} {version}"),
        _ => file.to_string(),
    }
}

fn about(finding: Finding, file: &Binary) -> Finding {
    file.package().into_iter().fold(finding, Finding::about)
}

/// The config files of a project that exist. The build ships the first.
fn configs(context: &Context, project: &Project) -> Vec<PathBuf> {
    let disk = &context.workspace.disk;
    let beside =
        ["app.config", "web.config"].iter().filter_map(|name| disk.file_in(project.folder(), name));
    let mut all = Vec::from_iter(config_file(project).and_then(|path| disk.find(&path)));
    for path in beside {
        if !all.contains(&path) {
            all.push(path);
        }
    }
    all
}

fn follow(
    context: &Context,
    drafts: &mut Amending,
    project: &Project,
    moved: &[Moved],
) -> Vec<Finding> {
    let (workspace, mut findings) = (context.workspace, Vec::new());
    let (paths, is_application) = (configs(context, project), Binding::of(project).is_application);
    let shipped = config_file(project).and_then(|path| workspace.disk.find(&path));
    let needed = || {
        moved
            .iter()
            .filter(|own| own.is_needed)
            .filter_map(|own| Some((own, own.redirect.as_ref()?)))
    };
    for config in paths.iter().filter_map(|path| workspace.disk.xml(path).ok()) {
        let path = &config.source.path;
        // A file that two projects share can follow only one of them.
        let earlier = drafts.files.edited.iter().find(|(other, _)| other.source.path == *path);
        let is_editable = workspace.scope.holds(&workspace.disk, path) && earlier.is_none();
        let done = earlier.map_or(&[][..], |(_, edits)| edits);
        let (mut edits, mut missing) = (Vec::new(), Vec::new());
        for own in moved {
            match config::find(&config, &own.file.identity.key) {
                Some(element) => {
                    let changes = own
                        .redirect
                        .as_ref()
                        .map(|redirect| config::update(element, redirect, own.is_needed));
                    let finding = match (changes, &own.redirect) {
                        (Some(changes), _) if changes.iter().all(|edit| done.contains(edit)) => {
                            continue;
                        }
                        (Some(changes), Some(Redirect { to, .. })) if is_editable => {
                            edits.extend(changes);
                            let message = format!(
                                "this binding redirect now leads to {to}, the assembly of {}",
                                origin(&own.file)
                            );
                            Finding::note(Code::BindingRedirect, message)
                        }
                        _ => outdated(drafts, context, project, &own.file),
                    };
                    findings.push(about(finding, &own.file).at(element.location()));
                }
                None => missing.extend(needed().filter(|(other, _)| std::ptr::eq(*other, own))),
            }
        }
        // A library's config counts only in its tests, and there only if it has redirects at all.
        let is_read =
            shipped.as_ref() == Some(path) && (is_application || config::has_any(&config));
        if is_read && is_editable && !missing.is_empty() {
            edits.push(config::add(&config, missing.iter().map(|(_, redirect)| *redirect)));
            findings
                .extend(missing.iter().map(|(own, redirect)| added(own, redirect).in_file(path)));
        }
        save(drafts, config, edits);
    }
    let is_ours = View::drafted(context.graph, drafts).project(project.id).is_open();
    if shipped.is_none() && is_application && is_ours && needed().next().is_some() {
        let Some(path) = create(context, drafts, project, needed().map(|(_, redirect)| redirect))
        else {
            return findings;
        };
        findings.extend(needed().map(|(own, redirect)| added(own, redirect).in_file(&path)));
    }
    findings
}

fn save(drafts: &mut Amending, config: Arc<Document>, edits: Vec<Edit>) {
    if !edits.is_empty() {
        drafts.files().edited.push((config, edits));
    }
}

/// Gives a program its first config file. A file of that name that it does not ship is left alone.
fn create<'r>(
    context: &Context,
    drafts: &mut Amending,
    project: &Project,
    redirects: impl Iterator<Item = &'r Redirect>,
) -> Option<PathBuf> {
    let name = if project.traits.contains(Traits::WEB) { "Web.config" } else { "App.config" };
    let (path, document) = (project.folder().join(name), project.document.as_ref()?);
    let is_taken = context.workspace.disk.file_in(project.folder(), name).is_some()
        || drafts.files.created.iter().any(|(other, _)| *other == path);
    let named = config_file(project);
    if is_taken || named.as_ref().is_some_and(|own| paths::key(own) != paths::key(&path)) {
        return None;
    }
    if named.is_none() && project.kind == Kind::Classic {
        drafts.amend(project).additions.items.push(Markup::new("None").with("Include", name));
    }
    drafts.files().created.push((path.clone(), config::text(redirects, document.source.newline())));
    Some(path)
}

fn added(moved: &Moved, redirect: &Redirect) -> Finding {
    let (Redirect { assembly, to, .. }, origin) = (redirect, origin(&moved.file));
    let message =
        format!("a new binding redirect leads {assembly} to {to}, the assembly of {origin}");
    about(Finding::note(Code::BindingRedirect, message), &moved.file)
}

fn outdated(drafts: &Amending, context: &Context, project: &Project, file: &Binary) -> Finding {
    let view = View::drafted(context.graph, drafts);
    let below = context.graph.below([project.id], |_, _| true).into_iter();
    let mut declared = below.flat_map(|id| view.project(id).final_dependencies());
    let message = match declared.find(|d| Some(&d.id) == file.package()) {
        Some(d) => format!(
            "this binding redirect dates from before {} was raised to {}",
            d.id, d.requirement
        ),
        None => format!("this binding redirect no longer fits {file}"),
    };
    Finding::warning(Code::BindingRedirect, message)
        .advise("point it at the new assembly version; the build names it in warning MSB3247 or MSB3276")
        .harming(Harm::OutputDiffers)
}
