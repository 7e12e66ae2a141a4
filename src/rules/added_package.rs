//! Packages that a project did not have, from dependencies or along project references.

use super::{Comparison, Outcome};
use crate::finding::{Aspects, Code, Finding};
use crate::nuget::PackageId;
use crate::predict::Change;
use crate::resolve::Resolved;
use crate::text::{count, list};

pub fn review(outcome: &Outcome, comparison: &Comparison) -> Vec<Finding> {
    let project = comparison.project;
    // What an imported package needs was already restored with it.
    let is_listed =
        |id: &PackageId| project.dependencies.iter().any(|d| d.id == *id && d.is_written());
    let (mut findings, mut flowing) = (Vec::new(), Vec::new());
    for difference in comparison.differences {
        let Change::Added(package) = difference.change else { continue };
        let is_new = |by: &&PackageId| match package.own {
            _ if comparison.before.is_restored => false,
            true => is_listed(by),
            false => !outcome.declared.contains(package.id),
        };
        match package.through.filter(is_new) {
            Some(by) => findings.push(comparison.locate(added(package, by), by).about(package.id)),
            None => flowing.extend((!package.own).then_some(package.id)),
        }
    }
    if !flowing.is_empty() {
        let (number, names) = (count(flowing.len(), "more package"), list(flowing, 4));
        let finding = Finding::note(
            Code::FlowingPackages,
            format!("project references now bring in {number}: {names}"),
        );
        findings.push(finding.in_file(&project.path).explaining(Aspects::FLOW));
    }
    findings
}

fn added(package: &Resolved, by: &PackageId) -> Finding {
    let version = package.version.map(|version| format!(" {version}")).unwrap_or_default();
    let message =
        format!("{}{version} was not installed, and restore adds it for {by}", package.id);
    Finding::warning(Code::AddedPackage, message)
        .advise("if it was left out on purpose, reference it with ExcludeAssets=\"all\"")
        .explaining(Aspects::all())
}
