//! Turns drafts into file contents. There is one exporter for each format, and none knows the source.

mod central_file;
mod edits;
mod file;
mod package_reference;
mod packages_config;
mod project_file;
mod project_json;
mod quoting;
mod sdk_project;
mod solution;

use file::{create, edit};
use rayon::prelude::*;

use crate::Format;
use crate::change::FileChange;
use crate::draft::{Draft, Drafts, View};
use crate::finding::{Code, Finding};
use crate::graph::{Graph, PackageUse, Project};
use crate::text::SyntaxError;
use crate::text::xml::Editor;
use crate::workspace::Workspace;

/// Every file that changes, or else an error for each new text that does not parse.
pub fn export(
    workspace: &Workspace,
    graph: &Graph,
    drafts: &Drafts,
) -> Result<Vec<FileChange>, Vec<Finding>> {
    let view = View::drafted(graph, drafts);
    let each = view.par_projects().filter_map(|project| {
        Some((Some(project.id), export_project(project.now, project.draft?)))
    });
    let shared = [
        central_file::changes(&drafts.files.central),
        other_files(drafts),
        solution::changes(workspace, view, &drafts.files.obsolete),
    ];
    let (mut changes, mut errors) = (Vec::new(), Vec::new());
    for (project, result) in
        each.collect::<Vec<_>>().into_iter().chain(shared.map(|result| (None, result)))
    {
        match result {
            Ok(own) => changes.extend(own),
            Err(error) => errors.push(Finding { project, ..invalid_output(error) }),
        }
    }
    changes.extend(drafts.files.obsolete.iter().cloned().map(FileChange::delete));
    if errors.is_empty() { Ok(changes) } else { Err(errors) }
}

fn other_files(drafts: &Drafts) -> Result<Vec<FileChange>, SyntaxError> {
    let each = drafts.files.edited.iter().filter_map(|(document, changes)| {
        let mut editor = Editor::new(document);
        changes.iter().for_each(|change| edits::write(change, &mut editor));
        edit(editor).transpose()
    });
    each.chain(drafts.files.created.iter().cloned().map(|(path, text)| create(path, text)))
        .collect()
}

fn invalid_output(error: SyntaxError) -> Finding {
    Finding::error(
        Code::InvalidOutput,
        format!("the new text of this file would be broken: {}", error.message),
    )
    .at(*error.location)
    .advise("this is a defect in migrate; please report it with the file")
}

fn export_project(project: &Project, draft: &Draft) -> Result<Vec<FileChange>, SyntaxError> {
    let newline = project.owned.files.first().map_or("\n", |manifest| manifest.newline());
    if let Some(model) = &project.build {
        let text = sdk_project::render(project, draft, model, newline);
        let files = model.files.iter().cloned().chain([(model.path.clone(), text)]);
        return files.map(|(path, text)| create(path, text)).collect();
    }
    let Some(document) = &project.document else { return Ok(Vec::new()) };
    let mut editor = Editor::new(document);
    project_file::clear(project, draft, &mut editor);
    let manifest = match draft.format() {
        Format::PackageReference => {
            package_reference::write(project, draft, &mut editor);
            if !draft.converts() {
                let property =
                    |found: &PackageUse| Some(format!("$({})", found.id.path_property()));
                project_file::repoint(project, draft, &mut editor, property);
            }
            None
        }
        _ if !draft.converts() => None,
        Format::PackagesConfig => Some(packages_config::write(project, draft, &mut editor)),
        Format::ProjectJson => Some(project_json::write(project, draft, &mut editor)),
    };
    draft.amendments.edits.iter().for_each(|edit| edits::write(edit, &mut editor));
    project_file::limit_references(project, draft, &mut editor);
    project_file::complete(project, draft, &mut editor);
    let manifest =
        draft.intent().manifest.clone().zip(manifest).map(|(path, text)| create(path, text));
    edit(editor).transpose().into_iter().chain(manifest).collect()
}
