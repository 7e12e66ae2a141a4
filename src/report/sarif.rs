//! `--format sarif`: SARIF 2.1.0, for code scanning.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::Path;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::{Outcome, pending};
use crate::finding::{Code, Level};
use crate::plan::Plan;
use crate::workspace::paths;

const URI_PATH: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

/// In a message, brackets would start a link and braces a placeholder.
fn message(text: &str) -> Value {
    let text = text.replace('{', "{{").replace('}', "}}");
    json!({ "text": if text.contains("](") { text.replace('[', "\\[").replace(']', "\\]") } else { text } })
}

fn result(
    code: Code,
    level: Level,
    text: &str,
    file: Option<&Path>,
    position: Option<(usize, usize)>,
) -> Value {
    let locations = file.map(|file| {
        let uri = utf8_percent_encode(&paths::slashed(file), URI_PATH).to_string();
        let (line, column) = position.unwrap_or((1, 1));
        json!({ "physicalLocation": {
            "artifactLocation": { "uri": uri, "uriBaseId": "%SRCROOT%" },
            "region": { "startLine": line, "startColumn": column },
        } })
    });
    json!({ "ruleId": code.name(), "level": level.name(), "message": message(text), "locations": Vec::from_iter(locations) })
}

pub fn write(plan: &Plan, outcome: Outcome, out: &mut dyn Write) -> io::Result<()> {
    let mut codes: BTreeSet<Code> = plan.all_findings().map(|(_, finding)| finding.code).collect();
    let mut results: Vec<Value> = Vec::new();
    for (project, finding) in plan.all_findings() {
        let position =
            finding.location.as_ref().and_then(|location| Some((location.line?, location.column)));
        results.push(result(
            finding.code,
            finding.level,
            &finding.with_help(),
            finding.file().or(project.map(|p| p.path())),
            position,
        ));
    }
    for (path, text) in pending(plan, outcome) {
        codes.insert(Code::PendingMigration);
        results.push(result(Code::PendingMigration, Level::Note, &text, Some(path), None));
    }
    let rule = |code: &Code| {
        json!({
            "id": code.name(),
            "shortDescription": { "text": code.summary() },
            "help": { "text": code.page().replace("**", ""), "markdown": code.page() },
        })
    };
    let driver = json!({ "name": "nuget-migrate", "version": env!("CARGO_PKG_VERSION"), "rules": codes.iter().map(rule).collect::<Vec<_>>() });
    let log = json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{ "tool": { "driver": driver }, "columnKind": "unicodeCodePoints", "results": results }],
    });
    serde_json::to_writer_pretty(&mut *out, &log)?;
    out.write_all(b"\n")
}
