//! What the causes mean for the next step.

use rustc_hash::FxHashSet;

use super::causes::Cause;
use crate::check::Checked;
use crate::finding::{Code, Finding, Harm, Level};
use crate::text::count;

fn stops_restore(finding: &Finding) -> bool {
    finding.level == Level::Warning && finding.harm == Harm::RestoreFails
}

/// The sentence that comes before all others, if restore will fail.
pub fn restore_failure(causes: &[Cause]) -> Option<String> {
    let fatal: Vec<&Cause> = causes.iter().filter(|cause| stops_restore(cause.finding)).collect();
    let members = fatal.iter().flat_map(|cause| &cause.members);
    let projects: FxHashSet<_> = members
        .filter(|(_, finding)| stops_restore(finding))
        .filter_map(|(path, _)| *path)
        .collect();
    let place = match projects.len() {
        0 => String::new(),
        number => format!(" in {}", count(number, "project")),
    };
    match fatal.len() {
        0 => None,
        1 => Some(format!("Restore will fail{place} until 1 warning is settled.")),
        number => Some(format!("Restore will fail{place} until {number} warnings are settled.")),
    }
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
