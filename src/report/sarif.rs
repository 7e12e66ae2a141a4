//! `--format sarif`: SARIF 2.1.0, for code scanning.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::{Cause, Pending, from_top};
use crate::finding::{Code, Level};
use crate::text::count;
use crate::workspace::paths;

const URI_PATH: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

/// GitHub rejects a whole file for a run past its limit of 25,000.
const MAX_RESULTS: usize = 24_999;

/// One result.
struct Entry {
    code: Code,
    level: Level,
    text: String,
    /// A file, from the top of the repository. GitHub rejects a result without one.
    file: PathBuf,
    position: Option<(usize, usize)>,
}

/// How many results of each kind there are.
type Tally = BTreeMap<(Level, Code), usize>;

/// In a message, brackets would start a link and braces a placeholder.
fn message(text: &str) -> Value {
    let text = text.replace('{', "{{").replace('}', "}}");
    json!({ "text": if text.contains("](") { text.replace('[', "\\[").replace(']', "\\]") } else { text } })
}

/// A finding with no file in the repository stands at its project, or else at the `first` project.
fn entries(
    causes: &[Cause],
    pending: &[Pending],
    first: Option<&Path>,
    prefix: &Path,
) -> Vec<Entry> {
    let locate = |file: Option<&Path>| from_top(prefix, file?);
    let entry = |code, level, text: String, file: Option<&Path>, position, project| {
        if let Some(file) = locate(file) {
            return Entry { code, level, text, file, position };
        }
        let text = match file.map(paths::slashed).filter(|name| !name.is_empty()) {
            Some(name) => {
                let line = position.map(|(line, _)| format!(":{line}")).unwrap_or_default();
                format!("{name}{line}: {text}")
            }
            None => text,
        };
        let file = locate(project).or_else(|| locate(first)).unwrap_or_else(|| ".".into());
        Entry { code, level, text, file, position: None }
    };
    let found = causes.iter().map(|cause| {
        let Cause { finding, project, .. } = *cause;
        let position = finding.location.as_ref().and_then(|at| Some((at.line?, at.column)));
        let file = finding.file().or(project);
        entry(finding.code, finding.level, cause.text(), file, position, project)
    });
    let waiting = pending.iter().map(|(path, text)| {
        entry(Code::PendingMigration, Level::Note, text.clone(), Some(path), None, None)
    });
    found.chain(waiting).collect()
}

/// The `most` weightiest in their old order, and what was left out. Errors come first, then
/// warnings. Within a level the codes take turns, so that a frequent one hides no rare one.
fn weightiest(entries: Vec<Entry>, most: usize) -> (Vec<Entry>, Tally) {
    let (mut seen, mut left_out) = (Tally::new(), Tally::new());
    let mut ranked = Vec::new();
    for (index, entry) in entries.into_iter().enumerate() {
        let turn = seen.entry((entry.level, entry.code)).or_default();
        *turn += 1;
        ranked.push((*turn, index, entry));
    }
    ranked.sort_by_key(|(turn, index, entry)| (entry.level, *turn, *index));
    for (_, _, entry) in ranked.drain(most.min(ranked.len())..) {
        *left_out.entry((entry.level, entry.code)).or_default() += 1;
    }
    ranked.sort_by_key(|(_, index, _)| *index);
    (ranked.into_iter().map(|(_, _, entry)| entry).collect(), left_out)
}

fn result(entry: &Entry) -> Value {
    let uri = utf8_percent_encode(&paths::slashed(&entry.file), URI_PATH).to_string();
    let (line, column) = entry.position.unwrap_or((1, 1));
    let location = json!({ "physicalLocation": {
        "artifactLocation": { "uri": uri, "uriBaseId": "%SRCROOT%" },
        "region": { "startLine": line, "startColumn": column },
    } });
    json!({ "ruleId": entry.code.name(), "level": entry.level.name(), "message": message(&entry.text), "locations": [location] })
}

/// The invocation that says what was left out.
fn omission(left_out: &Tally) -> Value {
    let kinds = left_out.iter().map(|((level, code), number)| {
        format!("{} ({})", code.name(), count(*number, level.name()))
    });
    let text = format!(
        "{} left out to stay under GitHub's limit of 25,000: {}. `--format json` has them all.",
        count(left_out.values().sum(), "result"),
        kinds.collect::<Vec<_>>().join(", "),
    );
    let notification = json!({ "level": "warning", "message": message(&text) });
    json!({ "executionSuccessful": true, "toolExecutionNotifications": [notification] })
}

/// `prefix` leads from the top of the git repository to the root.
pub fn write(
    causes: &[Cause],
    pending: &[Pending],
    first: Option<&Path>,
    prefix: &Path,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (entries, left_out) = weightiest(entries(causes, pending, first, prefix), MAX_RESULTS);
    let codes: BTreeSet<Code> = entries.iter().map(|entry| entry.code).collect();
    let rule = |code: &Code| {
        json!({
            "id": code.name(),
            "shortDescription": { "text": code.summary() },
            "help": { "text": code.page().replace("**", ""), "markdown": code.page() },
        })
    };
    let driver = json!({ "name": "nuget-migrate", "version": env!("CARGO_PKG_VERSION"), "rules": codes.iter().map(rule).collect::<Vec<_>>() });
    let mut run = json!({ "tool": { "driver": driver }, "columnKind": "unicodeCodePoints" });
    if !left_out.is_empty() {
        run["invocations"] = json!([omission(&left_out)]);
    }
    run["results"] = entries.iter().map(result).collect();
    let mut log = json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
    });
    log["runs"] = Value::Array(vec![run]);
    serde_json::to_writer_pretty(&mut *out, &log)?;
    out.write_all(b"\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn errors_and_rare_codes_outlast_a_frequent_note() {
        let frequent = (Level::Note, Code::VersionChange);
        let rest = [
            (Level::Note, Code::PendingMigration),
            (Level::Warning, Code::FeedUnavailable),
            (Level::Warning, Code::FeedUnavailable),
            (Level::Error, Code::MalformedFile),
        ];
        let keep = |most| {
            let all = [frequent; 5].into_iter().chain(rest).map(|(level, code)| Entry {
                code,
                level,
                text: String::new(),
                file: "a".into(),
                position: None,
            });
            let (kept, left_out) = weightiest(all.collect(), most);
            (kept.iter().map(|entry| (entry.level, entry.code)).collect::<Vec<_>>(), left_out)
        };
        assert_eq!(keep(5), ([&[frequent], &rest[..]].concat(), Tally::from([(frequent, 4)])));
        assert_eq!(keep(2).0, rest[2..]);
        assert!(keep(9).1.is_empty());
    }
}
