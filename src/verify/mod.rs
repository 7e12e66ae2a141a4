//! Compares a real build with what a run predicted. It runs no program and writes nothing.

mod allowance;
mod assets;
mod output;
mod prediction;
mod record;
mod reported;
mod restore;
mod result;
mod stored;

use std::path::Path;

use output::Outputs;
pub use prediction::{Expected, Prediction};
use rayon::prelude::*;
pub use record::Record;
pub use result::{Verdict, Verification, VerifiedProject, VerifyOptions};

use crate::error::{Error, ErrorKind};
use crate::finding::{Code, Finding};
use crate::text::count;
use crate::workspace::{Scope, paths};

/// `runs` has the records in their order, and nothing for a run that stored none.
pub fn compare(
    root: &Path,
    runs: Vec<Option<Record>>,
    scope: &Scope,
) -> Result<Verification, Error> {
    // A run without a record may have outdated any prediction before it.
    let unrecorded = runs.iter().rposition(Option::is_none).map_or(0, |last| last + 1);
    let record = runs.into_iter().skip(unrecorded).flatten().reduce(Record::followed_by);
    let record = record.ok_or_else(|| {
        ErrorKind::NotFound.saying(
            "the last run stored no prediction; take it back with `migrate --undo` and run it again",
        )
    })?;
    let restores: Vec<_> =
        record.projects.par_iter().map(|entry| restore::compare(root, &record, entry)).collect();
    let outputs = Outputs::new(root, &record, restores.iter().map(|r| &r.allowance).collect());
    let each = record.projects.par_iter().zip(&restores).enumerate();
    let selected =
        each.filter(|(_, (entry, _))| scope.selects(&paths::join(root, &entry.path), None));
    let compared = selected.map(|(index, (entry, restore))| {
        use {output::State as Output, restore::State as Restore};
        let (output, found) = match restore.state {
            Restore::Missing | Restore::Failed => (Output::Absent, Vec::new()),
            Restore::NotNeeded | Restore::Compared => outputs.compare(index),
        };
        let findings = restore.findings.iter().cloned().chain(found).collect();
        let project = VerifiedProject::new(
            entry.path.as_str().into(),
            findings,
            restore.state == Restore::Compared,
            matches!(output, Output::Compared | Output::Predicted),
        );
        (project, restore.state == Restore::Failed)
    });
    let (projects, failed): (Vec<VerifiedProject>, Vec<bool>) = compared.unzip();
    if projects.is_empty() {
        return Err(ErrorKind::NotFound.saying("no run has affected a project here"));
    } else if !failed.contains(&true) && projects.iter().all(|p| !p.has_restore && !p.has_output) {
        return Err(ErrorKind::NotFound.saying(
            "nothing has been restored and built since the migration; run `msbuild -restore -t:Rebuild` first, with `-p:RestoreForce=true` if restore finds nothing to do",
        ));
    }
    let left_out = (unrecorded > 0).then(|| {
        let message = format!("{} left no prediction to compare", count(unrecorded, "earlier run"));
        Finding::note(Code::NotCompared, message)
    });
    Ok(Verification { root: root.to_owned(), projects, findings: left_out.into_iter().collect() })
}
