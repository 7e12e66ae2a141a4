//! `--format github`: workflow commands that annotate a pull request.

use std::io::{self, Write};
use std::path::Path;

use super::{Cause, Pending, from_top, printable};
use crate::finding::{Code, Level};
use crate::workspace::paths;

/// A line break would start a new command.
fn data(text: &str) -> String {
    printable(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")).into_owned()
}

fn annotation(
    level: Level,
    code: Code,
    file: Option<&Path>,
    line: Option<usize>,
    text: &str,
) -> String {
    let command = if level == Level::Note { "notice" } else { level.name() };
    let file = file.map(|file| {
        format!("file={},", data(&paths::slashed(file)).replace(':', "%3A").replace(',', "%2C"))
    });
    let line = line.map(|line| format!("line={line},"));
    format!(
        "::{command} {}{}title={}::{}\n",
        file.unwrap_or_default(),
        line.unwrap_or_default(),
        code.name(),
        data(text)
    )
}

/// GitHub shows only the first few of each level, so the weightiest come first.
pub fn write(
    causes: &[Cause],
    pending: &[Pending],
    prefix: &Path,
    out: &mut dyn Write,
) -> io::Result<()> {
    let locate = |file: &Path| from_top(prefix, file).unwrap_or_else(|| file.to_owned());
    let pending = pending.iter().map(|(path, text)| {
        (
            Level::Note,
            annotation(Level::Note, Code::PendingMigration, Some(&locate(path)), None, text),
        )
    });
    let findings = causes.iter().map(|cause| {
        let (finding, level) = (cause.finding, cause.finding.level);
        let file = finding.file().or(cause.project).map(locate);
        (level, annotation(level, finding.code, file.as_deref(), finding.line(), &cause.text()))
    });
    let mut lines: Vec<(Level, String)> = pending.chain(findings).collect();
    lines.sort_by_key(|(level, _)| *level);
    lines.iter().try_for_each(|(_, line)| out.write_all(line.as_bytes()))
}
