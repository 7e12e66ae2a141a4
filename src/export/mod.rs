//! Turns drafts into file contents. There is one exporter for each format, and none knows the source.

mod central;
mod package_reference;
mod packages_config;
mod project_file;
mod project_json;
mod sdk_project;
mod solution;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use central::Central;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::change::FileChange;
use crate::finding::{Code, Finding};
use crate::graph::{Draft, Graph, Project};
use crate::progress::Progress;
use crate::text::json::Json;
use crate::text::xml::{Document, Editor};
use crate::text::{Source, SyntaxError};
use crate::workspace::{Workspace, paths};
use crate::{Format, Options};

/// What every exporter may look at.
struct Context<'a> {
    workspace: &'a Workspace,
    central: &'a Central,
    /// The manifests that go, by [`paths::key`].
    deleted: &'a FxHashSet<String>,
}

/// Every file that changes. A project whose output does not parse fails, and changes nothing.
pub fn export(
    workspace: &Workspace,
    graph: &mut Graph,
    options: &Options,
    progress: &dyn Progress,
) -> Vec<FileChange> {
    let central = Central::decide(workspace, graph, options);
    let deleted = obsolete_files(graph).iter().map(|file| paths::key(&file.path)).collect();
    let context = Context { workspace, central: &central, deleted: &deleted };
    progress.stage("Preparing the changes", graph.projects.len());
    let each = graph.projects.par_iter_mut().enumerate().flat_map_iter(|(index, project)| {
        progress.step();
        let result =
            project.draft.as_deref().map(|draft| export_project(&context, index, project, draft));
        // Thousands of parsed projects would otherwise stay beside their new text.
        (project.document, project.uses) = (None, Vec::new());
        let changes = result.unwrap_or(Ok(Vec::new())).unwrap_or_else(|error| {
            project.findings.push(invalid_output(error));
            project.draft = None;
            Vec::new()
        });
        project.draft.take_if(|draft| changes.is_empty() && !draft.converts);
        changes
    });
    let mut changes: Vec<FileChange> = each.collect();
    let obsolete = obsolete_files(graph);
    match central
        .changes()
        .and_then(|shared| Ok((shared, solution::changes(workspace, graph, &obsolete)?)))
    {
        Ok((shared, solutions)) => changes.extend(shared.into_iter().chain(solutions)),
        Err(error) => graph.findings.push(invalid_output(error)),
    }
    changes.extend(obsolete.into_iter().map(FileChange::delete));
    changes
}

fn invalid_output(error: SyntaxError) -> Finding {
    Finding::error(
        Code::InvalidOutput,
        format!("the new text of this file would be broken: {}", error.message),
    )
    .at(*error.location)
    .advise("this is a defect in migrate; please report it with the file")
}

/// The files of the old format, once no remaining project uses them.
fn obsolete_files(graph: &Graph) -> Vec<Arc<Source>> {
    let remaining = graph.projects.iter().filter(|project| !project.is_converted());
    let mut taken: FxHashSet<&Path> = remaining
        .flat_map(|p| {
            p.owned.files.iter().map(|file| file.path.as_path()).chain(p.manifest.as_deref())
        })
        .collect();
    let each = graph.projects.iter().filter_map(|project| Some((project, project.draft.as_ref()?)));
    let files = each.flat_map(|(project, draft)| {
        project.owned.files.iter().filter(|_| draft.converts).chain(&draft.obsolete)
    });
    files.filter(|file| taken.insert(&file.path)).cloned().collect()
}

fn export_project(
    context: &Context,
    index: usize,
    project: &Project,
    draft: &Draft,
) -> Result<Vec<FileChange>, SyntaxError> {
    let newline = project.owned.files.first().map_or("\n", |manifest| manifest.newline());
    if let Some(model) = &project.build {
        let text = sdk_project::render(project, draft, model, context.central.of(index), newline);
        let files = model.files.iter().cloned().chain([(model.path.clone(), text)]);
        return files.map(|(path, text)| create(path, text)).collect();
    }
    let Some(document) = &project.document else { return Ok(Vec::new()) };
    let mut editor = Editor::new(document);
    project_file::clear(context, project, draft, &mut editor);
    let manifest = match draft.format {
        Format::PackageReference => {
            (package_reference::write(project, draft, context.central.of(index), &mut editor), None)
                .1
        }
        _ if !draft.converts => None,
        Format::PackagesConfig => Some(packages_config::write(project, draft, &mut editor)),
        Format::ProjectJson => Some(project_json::write(project, draft, &mut editor)),
    };
    project_file::complete(project, draft, &mut editor);
    let manifest = draft.manifest.clone().zip(manifest).map(|(path, text)| create(path, text));
    edit(editor).transpose().into_iter().chain(manifest).collect()
}

/// Parses our own output.
fn verify(path: &Path, text: String) -> Result<(), SyntaxError> {
    let source = Arc::new(Source::new(path, text));
    match paths::has_extension(path, "json") {
        true => Json::parse(&source).map(drop),
        false => Document::parse(source).map(drop),
    }
}

fn create(path: PathBuf, text: String) -> Result<FileChange, SyntaxError> {
    verify(&path, text.clone())?;
    Ok(FileChange::create(text, path))
}

/// Nothing if the edits leave the file as it was.
fn edit(editor: Editor) -> Result<Option<FileChange>, SyntaxError> {
    let (document, edits) = (editor.document, editor.finish());
    let (source, changes) = (&document.source, edits.in_order());
    if changes.iter().all(|(span, new)| source.slice(span.clone()) == new) {
        return Ok(None);
    }
    // Top-level elements that no edit reaches into have been parsed already, and are most of the file.
    let mut abridged = edits.clone();
    for element in document.root().children().map(|child| child.span()) {
        let next = changes.get(changes.partition_point(|(span, _)| span.end <= element.start));
        if next.is_none_or(|(span, _)| span.start >= element.end) {
            abridged.replace(element, "<a/>");
        }
    }
    let check = |edits| verify(&source.path, source.edited(edits)?);
    check(&abridged).or_else(|_| check(&edits))?;
    Ok(Some(FileChange::modify(edits, source.clone())))
}
