//! Manifests that no project uses. They are left alone.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::Context;
use crate::draft::Drafts;
use crate::finding::{Code, Finding};
use crate::graph::{Kind, Project};
use crate::workspace::Workspace;
use crate::workspace::paths::{self, FileKind};

pub fn apply(context: &Context, _: &mut Drafts) -> Vec<Finding> {
    let Context { workspace, graph, .. } = *context;
    let asked_for =
        graph.projects().rev().filter(|p| workspace.scope.selects(&p.path, p.manifest.as_deref()));
    let shadowing: FxHashMap<&Path, &Project> =
        asked_for.filter_map(|p| Some((p.shadowed_manifest.as_deref()?, p))).collect();
    let report = |manifest: &Path| match shadowing.get(manifest) {
        Some(project) => Some(ignored(project, manifest).of(project.id)),
        None if workspace.scope.selects(manifest, None) => orphan(workspace, manifest),
        None => None,
    };
    graph.unused_manifests().iter().filter_map(|manifest| report(manifest)).collect()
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
