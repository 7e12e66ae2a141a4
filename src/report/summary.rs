//! The last lines of a run: what happened, what was checked, and what to run next.

use super::text::wrap;
use super::{Outcome, Totals, with_level, with_status};
use crate::Undone;
use crate::finding::Level;
use crate::plan::{Plan, Status};
use crate::text::{count, list};
use crate::workspace::paths;

const LABEL_WIDTH: usize = 12;

/// The commands that the summary may suggest.
pub struct Commands {
    /// Absent if it cannot be repeated safely.
    pub apply: Option<String>,
    pub undo: String,
}

/// The first sentence, which Markdown shares.
pub(super) fn headline(plan: &Plan, outcome: Outcome) -> String {
    let (projects, to) = (count(with_status(plan, Status::Migrated).count(), "project"), plan.to);
    let failed = with_status(plan, Status::Failed).count();
    let partly =
        if failed > 0 { format!(", leaving out {failed} that failed") } else { String::new() };
    match outcome {
        Outcome::NothingToDo if plan.projects().is_empty() => "No projects were found.".into(),
        Outcome::NothingToDo => format!("Nothing to migrate to {to}{partly}."),
        Outcome::Previewed => {
            format!("Would migrate {projects} to {to}{partly}. Nothing was written.")
        }
        Outcome::Written => format!("Migrated {projects} to {to}{partly}."),
        Outcome::StoppedByErrors if failed > 0 => {
            format!("Nothing was written, because {} failed.", count(failed, "project"))
        }
        Outcome::StoppedByErrors => "Nothing was written, because of the error above.".into(),
        Outcome::StoppedByWarnings => {
            "Nothing was written, because --strict allows no warnings.".into()
        }
        Outcome::WriteFailed => "The changes could not be written.".into(),
    }
}

/// Labelled lines of figures, which Markdown shares.
pub(super) fn figures(plan: &Plan) -> Vec<(&'static str, String)> {
    let statuses = [Status::Migrated, Status::Unchanged, Status::Skipped, Status::Failed]
        .map(|status| (with_status(plan, status).count(), status.name()));
    let statuses: Vec<String> = statuses
        .iter()
        .filter(|(number, _)| *number > 0)
        .map(|(number, name)| format!("{number} {name}"))
        .collect();
    let mut rows = vec![("Projects", statuses.join(", "))];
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
    let (known, all) = (plan.coverage.known, plan.coverage.known + plan.coverage.unknown);
    let checked = match plan.coverage.unknown {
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

fn finding_counts(plan: &Plan) -> Option<String> {
    let levels =
        [Level::Error, Level::Warning, Level::Note].map(|level| (with_level(plan, level), level));
    let counts: Vec<String> = levels
        .iter()
        .filter(|(number, _)| *number > 0)
        .map(|(number, level)| count(*number, level.name()))
        .collect();
    (!counts.is_empty()).then(|| format!("{} (see -v and --explain CODE)", counts.join(", ")))
}

pub fn render(plan: &Plan, outcome: Outcome, commands: &Commands, width: Option<usize>) -> String {
    let mut rows = figures(plan);
    rows.extend(finding_counts(plan).map(|counts| ("Findings", counts)));
    let restore =
        if plan.to.resolves() { "`msbuild -restore`" } else { "`nuget restore`, then build" };
    rows.extend(
        match outcome {
            Outcome::Previewed => {
                Some(
                    commands.apply.as_ref().map_or(
                        "run again without --dry-run or --check to apply it".into(),
                        |apply| format!("`{apply}` applies it"),
                    ),
                )
            }
            Outcome::Written => Some(format!("run {restore}; `{}` takes it back", commands.undo)),
            Outcome::StoppedByErrors if !plan.is_blocked() && !plan.changes().is_empty() => {
                Some("fix the errors, or pass --keep-going to migrate the other projects".into())
            }
            _ => None,
        }
        .map(|next| ("Next", next)),
    );
    let rows = rows.iter().map(|(label, text)| {
        format!(
            "  \x1b[1m{label:<0$}\x1b[0m{1}\n",
            LABEL_WIDTH - 2,
            wrap(text, width, LABEL_WIDTH, LABEL_WIDTH)
        )
    });
    format!(
        "\x1b[1m{}\x1b[0m\n{}",
        wrap(&headline(plan, outcome), width, 0, 0),
        rows.collect::<String>()
    )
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
