//! Which manifest belongs to which project.

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use super::project_json;
use crate::Format;
use crate::finding::{Code, Finding};
use crate::graph::{Graph, Kind, Project};
use crate::workspace::paths::{self, FileKind};
use crate::workspace::{Disk, MemberKind, Workspace};

/// The packages.config for a project: one with its name, or else the folder's.
pub fn packages_config(disk: &Disk, project: &Path) -> Option<PathBuf> {
    let stem = paths::stem(project);
    let names = [
        format!("packages.{}.config", stem.replace(' ', "_")),
        format!("packages.{stem}.config"),
        "packages.config".into(),
    ];
    names.iter().find_map(|name| disk.file_in(paths::folder(project), name))
}

/// The project.json for an old-style project. Beside an xproj, the plain one is the xproj's.
pub fn project_json(disk: &Disk, project: &Path) -> Option<PathBuf> {
    let folder = paths::folder(project);
    let plain = || {
        disk.file_in(folder, "project.json")
            .filter(|_| disk.listing(folder).with_extension("xproj").next().is_none())
    };
    let found =
        disk.file_in(folder, &format!("{}.project.json", paths::stem(project))).or_else(plain)?;
    disk.read(&found).map_or(true, |source| !project_json::is_foreign(&source)).then_some(found)
}

/// Reports the manifests that no project uses. They are left alone.
pub fn report_unused(workspace: &Workspace, graph: &mut Graph) {
    let used: FxHashSet<&Path> =
        graph.projects.iter().filter_map(|project| project.manifest.as_deref()).collect();
    let unused =
        workspace.inventory.manifests.iter().filter(|manifest| !used.contains(manifest.as_path()));
    let unused: Vec<&PathBuf> = unused.collect();
    let shadowing = graph.projects.iter().enumerate().rev().filter(|(_, project)| project.selected);
    let shadowing: FxHashMap<PathBuf, usize> =
        shadowing.filter_map(|(i, p)| Some((p.shadowed_manifest.clone()?, i))).collect();
    for manifest in unused {
        if let Some(project) = shadowing.get(manifest).map(|index| &mut graph.projects[*index]) {
            project.findings.push(ignored(project, manifest));
        } else if !workspace.scope.selects(manifest, None) {
        } else if is_web_site(workspace, manifest) {
            graph.projects.push(web_site(manifest));
        } else if let Some(finding) = orphan(workspace, manifest) {
            graph.findings.push(finding);
        }
    }
}

fn ignored(project: &Project, manifest: &Path) -> Finding {
    let winner = match (&project.manifest, project.kind) {
        (Some(own), _) => format!("{} takes precedence", paths::name(own)),
        (None, Kind::Sdk) => "the project is SDK-style".into(),
        (None, _) => "the project uses PackageReference".into(),
    };
    Finding::warning(
        Code::IgnoredManifest,
        format!("NuGet ignores {}, because {winner}", paths::name(manifest)),
    )
    .in_file(manifest)
    .advise("move any package that is still needed into the project, then delete the file")
}

fn is_web_site(workspace: &Workspace, manifest: &Path) -> bool {
    let (folder, listing) =
        (paths::folder(manifest), workspace.disk.listing(paths::folder(manifest)));
    let mut members = workspace.solutions.iter().flat_map(|solution| &solution.members);
    paths::name(manifest).eq_ignore_ascii_case("packages.config")
        && (listing.get("web.config").is_some()
            && listing.files_of(FileKind::Project).next().is_none()
            || members.any(|m| {
                m.kind == MemberKind::WebSite && paths::key(&m.path) == paths::key(folder)
            }))
}

fn web_site(manifest: &Path) -> Project {
    Project {
        path: manifest.to_owned(),
        kind: Kind::Foreign,
        format: Some(Format::PackagesConfig),
        manifest: Some(manifest.to_owned()),
        selected: true,
        obstacle: Some("a Web Site has no project file to hold its packages".into()),
        ..Project::default()
    }
}

fn orphan(workspace: &Workspace, manifest: &Path) -> Option<Finding> {
    let is_json = FileKind::of(paths::name(manifest)) == Some(FileKind::ProjectJson);
    if is_json
        && !workspace.disk.read(manifest).is_ok_and(|source| source.text.contains("\"frameworks\""))
    {
        return None;
    }
    let message = match paths::name(paths::folder(manifest)).eq_ignore_ascii_case(".nuget") {
        true => "this solution-level manifest belongs to no project, and stays as it is",
        false => "no project uses this manifest, so it stays as it is",
    };
    Some(Finding::note(Code::OrphanManifest, message).in_file(manifest))
}
