//! What the causes mean for the next step.

use rustc_hash::FxHashSet;

use super::causes::Cause;
use crate::catalog::Coverage;
use crate::check::Checked;
use crate::finding::{Code, Finding, Harm, Level};
use crate::plan::Plan;
use crate::text::count;

fn stops_restore(finding: &Finding) -> bool {
    finding.level == Level::Warning && finding.harm <= Harm::RestoreMayFail
}

/// The sentence that says so, if restore will or may fail.
pub fn restore_failure(causes: &[Cause]) -> Option<String> {
    let worst = causes.iter().map(|cause| cause.finding).filter(|f| stops_restore(f));
    let worst = worst.map(|finding| finding.harm).min()?;
    let is_worst = |finding: &Finding| stops_restore(finding) && finding.harm == worst;
    let fatal: Vec<&Cause> = causes.iter().filter(|cause| is_worst(cause.finding)).collect();
    let members = fatal.iter().flat_map(|cause| &cause.members);
    let projects: FxHashSet<_> =
        members.filter(|(_, finding)| is_worst(finding)).filter_map(|(path, _)| *path).collect();
    let place = match projects.len() {
        0 => String::new(),
        number => format!(" in {}", count(number, "project")),
    };
    let will = if worst == Harm::RestoreFails { "will" } else { "may" };
    let are = if fatal.len() == 1 { "is" } else { "are" };
    Some(format!(
        "Restore {will} fail{place} until {} {are} settled.",
        count(fatal.len(), "warning")
    ))
}

/// The note on the packages that could not be read, if the plan does without them.
pub fn unread(plan: &Plan) -> Option<&Finding> {
    let mut findings = plan.findings().iter().filter(|_| !plan.changes().is_empty());
    findings.find(|finding| finding.code == Code::UnknownPackages)
}

/// The sentence that comes first in a clone that has not been restored.
pub fn unread_packages(plan: &Plan) -> Option<String> {
    let Coverage { known, unknown } = unread(plan).map(|_| plan.checked.coverage)?;
    let (which, their) = match known {
        0 => ("The packages".into(), "their"),
        _ => (
            format!("{unknown} of {} packages", known + unknown),
            if unknown == 1 { "its" } else { "their" },
        ),
    };
    Some(format!(
        "{which} could not be read, so {their} dependencies and files went unchecked, and repairs may be missing."
    ))
}

/// The options that would help, and what each would do.
pub fn offer(causes: &[Cause], checked: &Checked) -> Option<String> {
    let has = |code| causes.iter().any(|cause| cause.finding.code == code);
    // A downgrade that only warns has the option in its own help.
    let is_stopped = has(Code::Downgrade) && causes.iter().any(|c| stops_restore(c.finding));
    let offers = [
        (is_stopped && checked.may_align, "--align raises the versions that conflict"),
        (
            (is_stopped || has(Code::FlowingPackages)) && checked.may_isolate,
            "--isolate keeps packages from flowing along project references",
        ),
    ];
    let offers: Vec<&str> = offers.iter().filter(|(helps, _)| *helps).map(|(_, o)| *o).collect();
    (!offers.is_empty()).then(|| offers.join(", or "))
}
