//! Turns on NuGet's lock file, and says when one is out of date.

use super::{Context, Outcome};
use crate::draft::{Drafted, Drafts, View};
use crate::finding::{Code, Finding};

const SWITCH: &str = "RestorePackagesWithLockFile";

pub fn apply(context: &Context, drafts: &mut Drafts) -> Vec<Finding> {
    let to = context.options.to;
    for project in context.graph.projects().filter(|_| context.options.lock_file) {
        let drafted = View::drafted(context.graph, drafts).project(project.id);
        if drafted.is_open()
            && drafted.final_format() == Some(to)
            && !project.settings.writes_lock_file
            && (project.document.is_some() || drafted.draft.is_some())
        {
            drafts.amend(project, to).additions.set(SWITCH, "true");
        }
    }
    Vec::new()
}

pub fn review(outcome: &Outcome) -> Vec<Finding> {
    let each = outcome.drafted.projects();
    each.filter_map(|project| Some(state(project, outcome.is_affected[project.id])?.of(project.id)))
        .collect()
}

/// A lock file describes the old graph, also that of a consumer.
fn state(project: Drafted, is_affected: bool) -> Option<Finding> {
    let settings = &project.settings;
    let is_turned_on = project.draft.is_some_and(|draft| draft.additions.get(SWITCH).is_some());
    let is_stale = is_affected
        || project
            .draft
            .is_some_and(|draft| draft.dependencies.len() != project.dependencies.len());
    let regenerate = "restore once with -p:RestoreLockedMode=false -p:RestoreForceEvaluate=true, and commit the file";
    Some(match &settings.lock_file {
        Some(file) if is_stale && settings.locked_mode => Finding::warning(
            Code::LockedMode,
            "the lock file is out of date, so the next restore in locked mode will fail (NU1004)",
        )
        .in_file(file)
        .advise(regenerate),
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
