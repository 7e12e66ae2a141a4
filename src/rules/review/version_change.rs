//! Restore chooses another version than the project had.

use crate::finding::{Aspects, Code, Finding, Harm, Level};
use crate::nuget::{PackageId, Version};
use crate::predict::Change;
use crate::resolve::Doubt;
use crate::rules::{Comparison, Outcome};

const LATER: &str = "NuGet 6.12 and later may take";

pub fn review(_: &Outcome, comparison: &Comparison) -> Vec<Finding> {
    let each = comparison.differences.iter().filter_map(|difference| {
        let (id, Change::Version { old, new }) = (difference.package, &difference.change) else {
            return None;
        };
        // A version that this project itself declares anew is reported where that is decided.
        let mut declared = comparison.written.dependencies.iter();
        if declared.any(|dependency| dependency.id == *id && dependency.version() == Some(new)) {
            return None;
        }
        // So is one that `--align` raises, also if `--prune` then leaves its item out.
        if comparison
            .project
            .draft
            .is_some_and(|draft| draft.raised.iter().any(|(own, _)| own == id))
        {
            return None;
        }
        let message = match others(comparison, id, new) {
            Some(others) => {
                format!("{id} may change from {old} to {new}; {LATER} {others} instead")
            }
            None => format!("{id} changes from {old} to {new}"),
        };
        let finding = Finding::warning(Code::VersionChange, message)
            .advise("test with the new version, or reference the old one directly");
        Some(comparison.locate(finding.explaining(Aspects::all()).harming(Harm::OutputDiffers), id))
    });
    each.chain(undecided(comparison)).collect()
}

/// The versions that the later resolver may take, if there are others than the one predicted.
fn others(comparison: &Comparison, id: &PackageId, predicted: &Version) -> Option<String> {
    let doubt = comparison.after.restore.doubts.iter().find(|doubt| doubt.id == id)?;
    let others = doubt.versions.iter().filter(|version| **version != predicted);
    let others: Vec<String> = others.map(ToString::to_string).collect();
    (!others.is_empty()).then(|| others.join(" or "))
}

/// The packages whose version now depends on the resolver, where no other finding says so.
fn undecided(comparison: &Comparison) -> Vec<Finding> {
    let (before, after) = (&comparison.before.restore, &comparison.after.restore);
    let mut findings = Vec::new();
    for Doubt { id, .. } in after.doubts.iter().filter(|doubt| doubt.is_choice()) {
        let [old, new] = [before, after].map(|own| own.packages.iter().find(|p| p.id == *id));
        let Some(version) = new.and_then(|new| new.version) else { continue };
        let is_told = after.problems.iter().any(|problem| problem.package.as_ref() == Some(id))
            || old.is_some_and(|old| old.version != Some(version));
        if is_told || before.doubts.iter().any(|old| old.id == *id && old.is_choice()) {
            continue;
        }
        let Some(others) = others(comparison, id, version) else { continue };
        // A package that only starts to flow in is a gain at either version.
        let level = if old.is_some_and(|old| old.own) { Level::Warning } else { Level::Note };
        let message = format!("{id} restores at {version}, but {LATER} {others} instead");
        let finding = Finding::new(level, Code::UncertainVersion, message)
            .advise(format!("reference {id} directly in this project, which settles its version"));
        findings.push(comparison.locate(finding.harming(Harm::OutputDiffers), id));
    }
    findings
}
