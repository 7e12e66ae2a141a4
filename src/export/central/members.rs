//! Which projects a central file governs, and which must opt out of a new one.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use super::Group;
use crate::finding::{Code, Finding};
use crate::graph::{Graph, Project};
use crate::msbuild::{self, Layout};
use crate::text::xml::Document;
use crate::workspace::Workspace;
use crate::{Format, Options};

const FILE_NAME: &str = "Directory.Packages.props";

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
    own.or_else(|| workspace.disk.file_above(project.folder(), FILE_NAME))
        .unwrap_or_else(|| workspace.root().join(FILE_NAME))
}

fn is_editable(workspace: &Workspace, project: &Project) -> bool {
    let holds = |path: &std::path::Path| workspace.scope.holds(&workspace.disk, path);
    holds(&project.path)
        && !project.has_failed()
        && (project.document.is_some() || project.is_converted())
}

pub fn find(workspace: &Workspace, graph: &mut Graph, options: &Options) -> Vec<Group> {
    let holds = |path: &std::path::Path| workspace.scope.holds(&workspace.disk, path);
    let mut members: BTreeMap<PathBuf, Vec<usize>> = BTreeMap::new();
    let mut bystanders = Vec::new();
    for (index, project) in graph.projects.iter_mut().enumerate() {
        if project.final_format() != Some(Format::PackageReference)
            || !options.central && project.draft.is_none()
        {
            continue;
        }
        // A converted DNX project has not been evaluated, so the file itself has to tell.
        if project.build.is_some() {
            project.settings.central = workspace
                .disk
                .file_above(project.folder(), FILE_NAME)
                .and_then(|path| super::file::read_settings(workspace, &path));
        }
        if project.settings.central.is_none() && !options.central {
            continue;
        }
        let file = governing_file(workspace, project);
        let can_join = is_editable(workspace, project)
            && holds(&file)
            && versioned_imports(project).all(|import| holds(&import.source.path));
        match project.settings.central {
            Some(_) if project.draft.is_none() => {}
            Some(_) => members.entry(file).or_default().push(index),
            None if project.selected
                && project.obstacle.is_none()
                && !project.settings.opts_out_of_central
                && can_join =>
            {
                members.entry(file).or_default().push(index)
            }
            None => bystanders.push((index, file, can_join)),
        }
    }
    let mut groups: Vec<Group> =
        members.into_iter().map(|(path, members)| group(workspace, graph, path, members)).collect();
    for (index, file, can_join) in bystanders {
        let group = groups.iter_mut().find(|group| group.path == file);
        settle_bystander(workspace, &mut graph.projects[index], index, group, can_join);
    }
    for member in groups.iter().flat_map(|group| &group.members) {
        graph.projects[*member].amend(Format::PackageReference);
    }
    groups
}

fn group(workspace: &Workspace, graph: &Graph, path: PathBuf, members: Vec<usize>) -> Group {
    let projects = || members.iter().map(|member| &graph.projects[*member]);
    let mut shared: Vec<Arc<Document>> = projects()
        .filter(|project| project.settings.central.is_none())
        .flat_map(versioned_imports)
        .cloned()
        .collect();
    shared.sort_by(|a, b| a.source.path.cmp(&b.source.path));
    shared.dedup_by(|a, b| a.source.path == b.source.path);
    let sources = projects().filter_map(|project| {
        project.document.as_ref().map(|document| &document.source).or(project.owned.files.first())
    });
    let newline = sources.map(|source| source.newline()).next().unwrap_or("\n");
    Group {
        document: workspace.disk.shared_xml(&path).ok(),
        path,
        members,
        shared,
        versions: None,
        newline,
    }
}

/// A project that was not asked for, but that a new central file would capture.
fn settle_bystander(
    workspace: &Workspace,
    project: &mut Project,
    index: usize,
    group: Option<&mut Group>,
    can_join: bool,
) {
    let Some(group) = group
        .filter(|group| project.path.starts_with(crate::workspace::paths::folder(&group.path)))
    else {
        if project.selected
            && project.obstacle.is_none()
            && !project.settings.opts_out_of_central
            && !can_join
        {
            let message = "its versions stay where they are, because a file that would have to change lies outside the root";
            project.findings.push(
                Finding::warning(Code::CentralOptOut, message)
                    .in_file(&project.path)
                    .advise("run from a folder that holds them all"),
            );
        }
        return;
    };
    let shares_versions = versioned_imports(project)
        .any(|import| group.shared.iter().any(|shared| Arc::ptr_eq(shared, import)));
    let finding = if shares_versions && can_join && !project.settings.opts_out_of_central {
        group.members.push(index);
        let own = versioned_imports(project)
            .filter(|import| !group.shared.iter().any(|shared| Arc::ptr_eq(shared, import)));
        group.shared.extend(own.cloned().collect::<Vec<_>>());
        Finding::note(
            Code::CentralOptOut,
            "its versions go central too, because it imports items whose versions do",
        )
    } else if shares_versions || !is_editable(workspace, project) {
        Finding::warning(
            Code::CentralOptOut,
            "central versions reach this project, which could not be adjusted to them",
        )
        .advise("move its versions into the central file by hand")
    } else if !project.settings.opts_out_of_central {
        project
            .amend(Format::PackageReference)
            .additions
            .set("ManagePackageVersionsCentrally", "false");
        Finding::note(
            Code::CentralOptOut,
            "it opts out of the new central file, and keeps its own versions",
        )
    } else {
        return;
    };
    project.findings.push(finding.in_file(&project.path));
}
