//! Turns on NuGet's lock file, and says when one is out of date.

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::Value;

use crate::Format;
use crate::draft::{Amending, Drafted, View};
use crate::finding::{Code, Finding, Harm};
use crate::graph::Project;
use crate::nuget::PackageId;
use crate::rules::{Context, Outcome};
use crate::workspace::paths;

const SWITCH: &str = "RestorePackagesWithLockFile";
const PATH: &str = "NuGetLockFilePath";
const PLAIN_NAME: &str = "packages.lock.json";

pub const REGENERATE: &str = "restore once with -p:RestoreLockedMode=false -p:RestoreForceEvaluate=true, and commit the file";

pub fn apply(context: &Context, drafts: &mut Amending) -> Vec<Finding> {
    let to = context.options.to;
    for project in context.graph.projects() {
        let drafted = View::drafted(context.graph, drafts).project(project.id);
        if context.options.lock_file
            && drafted.is_open()
            && drafted.final_format() == Some(to)
            && !project.settings.writes_lock_file
            && (project.document.is_some() || drafted.is_converted())
        {
            drafts.amend(project).additions.set(SWITCH, "true");
        }
    }
    if to == Format::PackageReference {
        separate(context, drafts);
    }
    Vec::new()
}

fn is_added(project: Drafted, property: &str) -> bool {
    project.draft.is_some_and(|draft| draft.amendments.additions.get(property).is_some())
}

/// The lock file that the next restore creates because of this run.
pub fn new_file(project: Drafted) -> Option<PathBuf> {
    let name = if is_added(project, PATH) {
        format!("packages.{}.lock.json", paths::stem(&project.path))
    } else if is_added(project, SWITCH) && project.settings.lock_file.is_none() {
        PLAIN_NAME.into()
    } else {
        return None;
    };
    Some(project.folder().join(name))
}

/// Projects in one folder would overwrite each other's lock file, and fail in locked mode.
fn separate(context: &Context, drafts: &mut Amending) {
    let mut by_folder: FxHashMap<&Path, Vec<(&Project, bool)>> = FxHashMap::default();
    for project in context.graph.projects() {
        let drafted = View::drafted(context.graph, drafts).project(project.id);
        let (settings, is_turned_on) = (&project.settings, is_added(drafted, SWITCH));
        let uses_plain_name = match &settings.lock_file {
            Some(file) => paths::name(file).eq_ignore_ascii_case(PLAIN_NAME),
            None => settings.writes_lock_file || is_turned_on,
        };
        if uses_plain_name
            && drafted.final_format() == Some(Format::PackageReference)
            && !project.properties.is_defined(PATH)
        {
            let is_newcomer =
                drafted.is_converted() || is_turned_on && settings.lock_file.is_none();
            by_folder.entry(project.folder()).or_default().push((project, is_newcomer));
        }
    }
    let sharing = by_folder.into_values().filter(|users| users.len() > 1).flatten();
    for (project, _) in sharing.filter(|(_, is_newcomer)| *is_newcomer) {
        drafts.amend(project).additions.set(PATH, "packages.$(MSBuildProjectName).lock.json");
    }
}

/// Whether a package that the lock file lists as transitive gains a central version.
fn gains_entry(outcome: &Outcome, project: &Project, lock_file: &Path) -> bool {
    let ids = |project: &Project| -> FxHashSet<PackageId> {
        let central = project.settings.central.iter().filter(|central| !central.by_sdk);
        central.flat_map(|central| &central.entries).map(|entry| entry.id.clone()).collect()
    };
    let new = &ids(&outcome.after[project.id]) - &ids(project);
    if new.is_empty() {
        return false;
    }
    let source = outcome.context.workspace.disk.read(lock_file).ok();
    let Some(root) = source.and_then(|file| serde_json::from_str::<Value>(&file.text).ok()) else {
        return true;
    };
    let frameworks = root["dependencies"].as_object().into_iter().flat_map(|all| all.values());
    frameworks.filter_map(Value::as_object).flatten().any(|(id, package)| {
        package["type"] == "Transitive" && id.parse().is_ok_and(|id: PackageId| new.contains(&id))
    })
}

pub fn review(outcome: &Outcome) -> Vec<Finding> {
    let each = outcome.drafted.projects();
    each.filter_map(|project| Some(state(outcome, project)?.of(project.id))).collect()
}

/// A lock file describes the old graph, also that of a consumer.
pub fn is_stale(outcome: &Outcome, project: Drafted) -> bool {
    project.settings.lock_file.as_ref().is_some_and(|file| {
        outcome.is_affected[project.id]
            || gains_entry(outcome, project.now, file)
            || project.final_dependencies().len() != project.dependencies.len()
    })
}

fn state(outcome: &Outcome, project: Drafted) -> Option<Finding> {
    let settings = &project.settings;
    if is_added(project, PATH) {
        let message = format!(
            "another project shares this folder, so this one's lock file is packages.{}.lock.json",
            paths::stem(&project.path)
        );
        let finding = Finding::note(Code::LockFile, message).in_file(&project.path);
        return Some(finding.advise("restore, and commit the file"));
    }
    let is_turned_on = is_added(project, SWITCH);
    let is_stale = is_stale(outcome, project);
    Some(match &settings.lock_file {
        Some(file) if is_stale && settings.locked_mode => Finding::warning(
            Code::LockedMode,
            "the lock file is out of date, so the next restore in locked mode will fail (NU1004)",
        )
        .in_file(file)
        .harming(Harm::RestoreFails)
        .advise(REGENERATE),
        Some(file) if is_stale => {
            Finding::note(Code::LockFile, "the lock file must be regenerated")
                .in_file(file)
                .advise("restore, and commit the file")
        }
        None if is_turned_on => {
            Finding::note(Code::LockFile, "the next restore creates packages.lock.json")
                .in_file(&project.path)
                .advise("commit it")
        }
        _ => return None,
    })
}
