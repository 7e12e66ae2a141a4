//! The last lines of a run: what happened, what was checked, and what to run next.

use super::text::wrap;
use super::{Cause, Ending, Totals, advice, counts, with_status};
use crate::Undone;
use crate::finding::{Code, Level};
use crate::plan::{Plan, Status};
use crate::prove::Proof;
use crate::text::{count, list};
use crate::workspace::paths;

const LABEL_WIDTH: usize = 12;

/// The commands that the summary may suggest.
pub struct Commands {
    /// Absent if it cannot be repeated safely.
    pub apply: Option<String>,
    /// The same, with a proof.
    pub prove: Option<String>,
    /// These two are in backticks, and may add where to run them.
    pub verify: String,
    pub undo: String,
}

/// The first sentence, which Markdown shares.
pub(super) fn headline(plan: &Plan, ending: Ending) -> String {
    let (projects, to) = (count(with_status(plan, Status::Migrated).count(), "project"), plan.to);
    let failed = with_status(plan, Status::Failed).count();
    let partly =
        if failed > 0 { format!(", leaving out {failed} that failed") } else { String::new() };
    match ending {
        Ending::NothingToDo if plan.projects().is_empty() => "No projects were found.".into(),
        Ending::NothingToDo => format!("Nothing to migrate to {to}{partly}."),
        Ending::Previewed => {
            format!("Would migrate {projects} to {to}{partly}. Nothing was written.")
        }
        Ending::Written => format!("Migrated {projects} to {to}{partly}."),
        Ending::StoppedByErrors if failed > 0 => {
            format!("Nothing was written, because {} failed.", count(failed, "project"))
        }
        Ending::StoppedByErrors => "Nothing was written, because of the error above.".into(),
        Ending::StoppedByWarnings if !plan.has(Level::Warning) => {
            "Nothing was written, because --strict allows no unread packages.".into()
        }
        Ending::StoppedByWarnings => {
            "Nothing was written, because --strict allows no warnings.".into()
        }
        Ending::NotProved => "Nothing was written.".into(),
        Ending::WriteFailed => "The changes could not be written.".into(),
    }
}

/// Labelled lines of figures, which Markdown shares.
pub(super) fn figures(plan: &Plan) -> Vec<(&'static str, String)> {
    let statuses = [Status::Migrated, Status::Unchanged, Status::Skipped, Status::Failed]
        .map(|status| (with_status(plan, status).count(), status.name()));
    let mut rows = vec![("Projects", counts(statuses))];
    let kept = plan.all_findings().filter(|(_, own)| own.code == Code::OldStyleKept).count();
    let styles = [(plan.restyled.len(), "rewritten"), (kept, "kept old-style")];
    rows.push(("SDK-style", counts(styles)));
    let totals = Totals::of(plan);
    if totals.packages > 0 || totals.changed_versions > 0 {
        let pruning = match (totals.pruned, totals.prunable) {
            (0, 0) => String::new(),
            (0, could) => format!("; --prune could leave out {could}"),
            (pruned, _) => format!(", {pruned} left out as transitive"),
        };
        rows.push((
            "Packages",
            format!(
                "{} moved, {} changed{pruning}",
                totals.packages - totals.pruned,
                count(totals.changed_versions, "version")
            ),
        ));
    }
    let coverage = plan.checked.coverage;
    let (known, all) = (coverage.known, coverage.known + coverage.unknown);
    let checked = match coverage.unknown {
        _ if plan.changes().is_empty() => String::new(),
        0 if known == 0 => "declared versions, also across project references".into(),
        0 => format!("versions, dependencies and assets of every package ({all})"),
        _ if known == 0 => {
            format!("declared versions and paths only; {} could not be read", count(all, "package"))
        }
        unknown => format!(
            "versions, dependencies and assets of {known} of {all} packages; {unknown} could not be read"
        ),
    };
    rows.push(("Checked", checked));
    rows.retain(|(_, text)| !text.is_empty());
    rows
}

/// Findings with one cause count as one.
pub(super) fn finding_counts(causes: &[Cause]) -> Option<(&'static str, String)> {
    let number = |level| causes.iter().filter(|cause| cause.finding.level == level).count();
    let levels = [Level::Error, Level::Warning, Level::Note].map(|level| (number(level), level));
    let counts: Vec<String> = levels
        .iter()
        .filter(|(number, _)| *number > 0)
        .map(|(number, level)| count(*number, level.name()))
        .collect();
    let text = format!("{} (see -v and --explain CODE)", counts.join(", "));
    (!counts.is_empty()).then_some(("Findings", text))
}

fn next_step(
    plan: &Plan,
    is_proved: bool,
    ending: Ending,
    commands: &Commands,
    will_fail: bool,
) -> Option<String> {
    let Commands { apply, prove, verify, undo } = commands;
    let build = match plan.to.resolves() {
        true => "`msbuild -restore -t:Rebuild`",
        false => "`nuget restore` and `msbuild -t:Rebuild`",
    };
    let first = if will_fail { "settle that; then " } else { "" };
    match advice::unread(plan).filter(|_| !is_proved).map(|finding| (ending, &finding.help)) {
        Some((Ending::Previewed | Ending::StoppedByWarnings, restore)) => {
            return Some(format!("{restore}; then run this again"));
        }
        Some((Ending::Written, restore)) => {
            return Some(format!(
                "{first}run {build}, then {verify}; {undo} takes it back; for a run that checks the packages, {restore}"
            ));
        }
        _ => {}
    }
    Some(match (ending, prove.as_ref().zip(apply.as_ref())) {
        (Ending::Previewed, Some((prove, _))) if is_proved => format!("`{prove}` proves it again, and applies it"),
        (Ending::Previewed, Some((prove, apply))) => format!(
            "{first}`{prove}` builds both sides, and applies it if they agree; without MSBuild, `{apply}` applies it"
        ),
        (Ending::Previewed, None) => format!(
            "{first}run again without --dry-run or --check to apply it, and with --prove to build both sides first"
        ),
        (Ending::Written, _) if is_proved => {
let first = if plan.has(Level::Warning) { "see to the warnings, " } else { "" };
format!("{first}commit it, and open the pull request; {undo} takes it back")}
        (Ending::NotProved, _) => "settle the warnings and prove it again, or run without --prove and mend the result by hand".into(),
        (Ending::Written, _) => format!("{first}run {build}, then {verify}; {undo} takes it back"),
        (Ending::StoppedByErrors, _) if !plan.is_blocked() && !plan.changes().is_empty() => {
            "fix the errors, or pass --keep-going to migrate the other projects".into()
        }
        _ => return None,
    })
}

pub fn render(
    plan: &Plan,
    proof: Option<&Proof>,
    causes: &[Cause],
    ending: Ending,
    commands: &Commands,
    width: Option<usize>,
) -> String {
    // A real restore outranks its prediction.
    let failure = advice::restore_failure(causes).filter(|_| proof.is_none());
    let mut rows = figures(plan);
    rows.extend(proof.into_iter().flat_map(super::proof::figures));
    rows.extend(finding_counts(causes));
    let when = if ending == Ending::Written { "after an undo, " } else { "" };
    rows.extend(
        advice::offer(causes, &plan.checked).map(|offer| ("Try", format!("{when}{offer}"))),
    );
    rows.extend(
        next_step(plan, proof.is_some(), ending, commands, failure.is_some())
            .map(|next| ("Next", next)),
    );
    let headlines: Vec<String> = advice::unread_packages(plan)
        .filter(|_| proof.is_none())
        .into_iter()
        .chain(failure.or(proof.map(super::proof::headline)))
        .chain([headline(plan, ending)])
        .collect();
    table(&headlines, &rows, width)
}

/// Sentences in bold, with labelled rows below them.
pub fn table(headlines: &[String], rows: &[(&str, String)], width: Option<usize>) -> String {
    let headlines =
        headlines.iter().map(|text| format!("\x1b[1m{}\x1b[0m\n", wrap(text, width, 0, 0)));
    let rows = rows.iter().map(|(label, text)| {
        format!(
            "  \x1b[1m{label:<0$}\x1b[0m{1}\n",
            LABEL_WIDTH - 2,
            wrap(text, width, LABEL_WIDTH, LABEL_WIDTH)
        )
    });
    headlines.chain(rows).collect()
}

pub fn undone(undone: &Undone, width: Option<usize>) -> String {
    let mut lines = vec![format!("Restored {}.", count(undone.restored.len(), "file"))];
    if !undone.stale.is_empty() {
        let names = list(undone.stale.iter().map(|path| paths::slashed(paths::folder(path))), 10);
        lines.push(format!(
            "A restore has run since, and its output can break the build. Delete {names}."
        ));
    }
    if undone.remaining > 0 {
        lines.push(format!("{} can be undone too.", count(undone.remaining, "earlier run")));
    }
    lines.iter().map(|line| wrap(line, width, 0, 0) + "\n").collect()
}
