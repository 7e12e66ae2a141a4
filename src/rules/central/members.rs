//! Which projects a central file governs, and which must opt out of a new one.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::Format;
use crate::draft::{Drafted, Drafts, View};
use crate::finding::{Code, Finding};
use crate::graph::{CentralVersions, Project};
use crate::msbuild;
use crate::msbuild::Layout;
use crate::project_id::ProjectId;
use crate::rules::Context;
use crate::text::xml::Document;
use crate::workspace::{Workspace, paths};

/// One central file and the projects that it governs.
pub struct Group {
    pub path: PathBuf,
    pub members: Vec<ProjectId>,
    /// Imported files whose items must give up their versions too.
    pub shared: Vec<Arc<Document>>,
}

/// The imported files whose items carry versions.
fn versioned_imports(project: &Project) -> impl Iterator<Item = &Arc<Document>> {
    project.imports.iter().filter(|file| {
        Layout::of(file)
            .items("PackageReference")
            .any(|item| msbuild::metadata(item, "Version").is_some())
    })
}

/// The file that MSBuild would import for a project, whether it exists yet or not.
fn governing_file(workspace: &Workspace, project: &Project) -> PathBuf {
    let own = project
        .settings
        .central
        .as_ref()
        .and_then(|central| Some(central.file.as_ref()?.source.path.clone()));
    own.or_else(|| workspace.disk.file_above(project.folder(), CentralVersions::FILE_NAME))
        .unwrap_or_else(|| workspace.root().join(CentralVersions::FILE_NAME))
}

fn is_editable(workspace: &Workspace, project: Drafted) -> bool {
    let holds = |path: &Path| workspace.scope.holds(&workspace.disk, path);
    holds(&project.path)
        && !project.has_failed()
        && (project.document.is_some() || project.is_converted())
}

/// Whether a project was asked for, and has nothing against central versions.
fn is_willing(project: Drafted) -> bool {
    project.is_open() && !project.settings.opts_out_of_central
}

/// The groups, and what there is to say to the projects outside them.
pub fn find(context: &Context, drafts: &mut Drafts) -> (Vec<Group>, Vec<Finding>) {
    let Context { workspace, graph, options, .. } = *context;
    let holds = |path: &Path| workspace.scope.holds(&workspace.disk, path);
    let mut members: BTreeMap<PathBuf, Vec<ProjectId>> = BTreeMap::new();
    let mut bystanders = Vec::new();
    for project in View::drafted(graph, drafts).projects() {
        let is_concerned =
            options.central || project.draft.is_some() && project.settings.central.is_some();
        if project.final_format() != Some(Format::PackageReference) || !is_concerned {
            continue;
        }
        let file = governing_file(workspace, project.now);
        let can_join = is_editable(workspace, project)
            && holds(&file)
            && versioned_imports(project.now).all(|import| holds(&import.source.path));
        match project.settings.central {
            Some(_) if project.draft.is_none() => {}
            None if !(is_willing(project) && can_join) => {
                bystanders.push((project.id, file, can_join))
            }
            _ => members.entry(file).or_default().push(project.id),
        }
    }
    let mut groups: Vec<Group> =
        members.into_iter().map(|(path, members)| group(context, path, members)).collect();
    let mut findings = Vec::new();
    for (id, file, can_join) in bystanders {
        let group = groups.iter_mut().find(|group| group.path == file);
        let finding = settle_bystander(context, drafts, id, group, can_join);
        findings.extend(finding.map(|finding| finding.in_file(&graph[id].path).of(id)));
    }
    (groups, findings)
}

fn group(context: &Context, path: PathBuf, members: Vec<ProjectId>) -> Group {
    let projects = members.iter().map(|member| &context.graph[*member]);
    let mut shared: Vec<Arc<Document>> = projects
        .filter(|project| project.settings.central.is_none())
        .flat_map(versioned_imports)
        .cloned()
        .collect();
    shared.sort_by(|a, b| a.source.path.cmp(&b.source.path));
    shared.dedup_by(|a, b| a.source.path == b.source.path);
    Group { path, members, shared }
}

/// A project that was not asked for, but that a new central file would capture.
fn settle_bystander(
    context: &Context,
    drafts: &mut Drafts,
    id: ProjectId,
    group: Option<&mut Group>,
    can_join: bool,
) -> Option<Finding> {
    let (project, drafted) = (&context.graph[id], View::drafted(context.graph, drafts).project(id));
    let Some(group) = group.filter(|group| project.path.starts_with(paths::folder(&group.path)))
    else {
        let message = "its versions stay where they are, because a file that would have to change lies outside the root";
        let finding = Finding::warning(Code::CentralOptOut, message)
            .advise("run from a folder that holds them all");
        return (is_willing(drafted) && !can_join).then_some(finding);
    };
    let shares_versions = versioned_imports(project)
        .any(|import| group.shared.iter().any(|shared| Arc::ptr_eq(shared, import)));
    Some(if shares_versions && can_join && !project.settings.opts_out_of_central {
        group.members.push(id);
        let own = versioned_imports(project)
            .filter(|import| !group.shared.iter().any(|shared| Arc::ptr_eq(shared, import)));
        group.shared.extend(own.cloned().collect::<Vec<_>>());
        Finding::note(
            Code::CentralOptOut,
            "its versions go central too, because it imports items whose versions do",
        )
    } else if shares_versions || !is_editable(context.workspace, drafted) {
        Finding::warning(
            Code::CentralOptOut,
            "central versions reach this project, which could not be adjusted to them",
        )
        .advise("move its versions into the central file by hand")
    } else if !project.settings.opts_out_of_central {
        drafts
            .amend(project, Format::PackageReference)
            .additions
            .set(CentralVersions::SWITCH, "false");
        Finding::note(
            Code::CentralOptOut,
            "it opts out of the new central file, and keeps its own versions",
        )
    } else {
        return None;
    })
}
