//! The settings that a restore needs in order to give each project what it had.

use std::collections::BTreeMap;

use crate::finding::{Code, Finding};
use crate::graph::{Graph, Home, Kind, Project};
use crate::workspace::paths;
use crate::{Format, Options};

pub fn settle(graph: &mut Graph, options: &Options) {
    if options.to == Format::PackageReference {
        set_restore_style(graph);
    }
    if options.to.resolves() {
        separate_restore_folders(graph);
    }
    for project in &mut graph.projects {
        if project.starts_resolving() {
            defuse_bcl_build(project);
        }
        let can_lock = project.selected
            && project.obstacle.is_none()
            && !project.has_failed()
            && project.final_format() == Some(options.to);
        if options.lock_file
            && can_lock
            && !project.settings.writes_lock_file
            && (project.document.is_some() || project.draft.is_some())
        {
            project.amend(options.to).additions.set("RestorePackagesWithLockFile", "true");
        }
    }
}

/// Without an item of its own, an old-style project is not restored at all.
fn set_restore_style(graph: &mut Graph) {
    let offers = |project: &Project| {
        project.final_format().is_some_and(Format::resolves)
            && project.final_dependencies().iter().any(|d| !d.is_private())
    };
    let (receives, is_touched) = (graph.reaching(offers), graph.reaching(Project::is_converted));
    let mut users: BTreeMap<_, usize> = BTreeMap::new();
    for manifest in graph
        .projects
        .iter()
        .filter(|project| !project.is_converted())
        .filter_map(|p| p.manifest.clone())
    {
        *users.entry(manifest).or_default() += 1;
    }
    for (index, project) in
        graph.projects.iter_mut().enumerate().filter(|(_, project)| project.kind == Kind::Classic)
    {
        let has_item = project
            .final_dependencies()
            .iter()
            .any(|d| d.home == Home::Manifest && d.condition.is_none());
        if project.is_converted() {
            let manifest_stays =
                project.manifest.as_ref().is_some_and(|manifest| users.contains_key(manifest));
            let needs_it = receives[index]
                || manifest_stays
                || project.targets_in_manifest
                || !project.final_dependencies().is_empty();
            // Beside a manifest that stays, the property also tells a later run that this one is done.
            let is_ambiguous = project.shadowed_manifest.is_some() && project.targets_in_manifest;
            if !has_item && needs_it || is_ambiguous {
                project
                    .amend(Format::PackageReference)
                    .additions
                    .set("RestoreProjectStyle", "PackageReference");
            }
        } else if project.format.is_none()
            && project.selected
            && project.obstacle.is_none()
            && receives[index]
            && is_touched[index]
        {
            project
                .amend(Format::PackageReference)
                .additions
                .set("RestoreProjectStyle", "PackageReference");
            let message = "RestoreProjectStyle is set, so that the packages of referenced projects reach this one";
            project
                .findings
                .push(Finding::note(Code::RestoreStyle, message).in_file(&project.path));
        }
    }
}

/// Projects with one restore folder would overwrite each other's `project.assets.json`. The plain
/// `obj` counts as shared with every neighbour, whose own setting may not hold in each build.
fn separate_restore_folders(graph: &mut Graph) {
    let mut users: rustc_hash::FxHashMap<String, usize> = Default::default();
    for project in graph.projects.iter().filter(|project| project.kind != Kind::Foreign) {
        let (own, plain) = (&project.settings.folder, project.folder().join("obj"));
        for folder in [Some(own), Some(&plain).filter(|plain| *plain != own)].into_iter().flatten()
        {
            *users.entry(paths::key(folder)).or_default() += 1;
        }
    }
    for project in graph.projects.iter_mut().filter(|project| project.kind == Kind::Classic) {
        let Some(draft) =
            project.draft.as_mut().filter(|draft| draft.format == Format::PackageReference)
        else {
            continue;
        };
        if users.get(&paths::key(&project.settings.folder)).is_some_and(|count| *count > 1) {
            draft.own_restore_folder = true;
            let message =
                "another project uses the same obj folder, so this one gets its own restore output";
            project.findings.push(Finding::note(Code::SharedObj, message).in_file(&project.path));
        }
    }
}

/// Microsoft.Bcl.Build's targets read packages.config, and fail once it is gone.
fn defuse_bcl_build(project: &mut Project) {
    let Some(draft) = &mut project.draft else { return };
    let Some(package) =
        draft.dependencies.iter().find(|dependency| dependency.id.is("Microsoft.Bcl.Build"))
    else {
        return;
    };
    let message = "SkipValidatePackageReferences is set, so that Microsoft.Bcl.Build stops looking for packages.config";
    project.findings.push(
        Finding::note(Code::BclBuild, message).about(&package.id).at(package.origin.location()),
    );
    draft.additions.set("SkipValidatePackageReferences", "true");
}
