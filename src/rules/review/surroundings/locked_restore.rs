//! A script restores in locked mode, and a lock file goes out of date.

use super::Around;
use crate::finding::{Code, Finding, Harm};
use crate::rules::settings::lock_file;
use crate::workspace::commands::Does;

pub fn review(around: &Around) -> Vec<Finding> {
    let Around { outcome, files, targets, .. } = around;
    let mut findings = Vec::new();
    for script in &files.scripts {
        for (step, run) in
            script.runs(Does::LOCKED).filter(|(_, run)| run.does.contains(Does::RESTORE))
        {
            let tops = match targets.given(script, run) {
                Some(given) => given.iter().flat_map(|own| own.projects.clone()).collect(),
                None => outcome.drafted.projects().map(|own| own.id).collect::<Vec<_>>(),
            };
            let mut restored = outcome
                .context
                .graph
                .below(tops, |_, _| true)
                .into_iter()
                .map(|id| outcome.drafted.project(id));
            // A project that sets the mode itself has a warning of its own.
            let stale = restored
                .find(|own| !own.settings.locked_mode && lock_file::is_stale(outcome, *own));
            findings.extend(stale.and_then(|own| own.now.settings.lock_file.as_ref()).map(|file| {
                let file = outcome.context.workspace.show(file);
                let message = format!("this restores in locked mode, and will fail while {file} is out of date (NU1004)");
                let finding = Finding::warning(Code::LockedMode, message).advise(lock_file::REGENERATE);
                finding.at(script.locate(&step.line, "")).harming(Harm::RestoreFails).caused_by("script")
            }));
        }
    }
    findings
}
