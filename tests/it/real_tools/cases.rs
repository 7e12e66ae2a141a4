//! Holds each case in `tests/builds` to what it says.

use std::collections::BTreeSet;
use std::env;

use super::case::{Case, Line};
use super::difference::Difference;
use super::edit;
use super::random::prediction;
use super::trial::{self, Outcome, Trial};
use crate::support::{manifest_folder, read_tree};

/// Each is named as in `flow/own-assembly`, after its file.
fn all() -> Vec<Case> {
    let mut all = Vec::new();
    for (path, bytes) in read_tree(&manifest_folder().join("tests/builds")) {
        let Some(topic) = path.strip_suffix(".txt").filter(|_| !path.contains('/')) else {
            continue;
        };
        for mut case in Case::parse_all(str::from_utf8(&bytes).unwrap()) {
            case.name = format!("{topic}/{}", case.name);
            all.push(case);
        }
    }
    all
}

#[test]
fn cases_can_be_read_and_have_distinct_names() {
    let mut names = BTreeSet::new();
    for case in all() {
        assert!(names.insert(case.name.clone()), "{} is there twice", case.name);
    }
    assert!(!names.is_empty());
}

/// Those that `BUILD_CASES` asks for.
pub fn chosen() -> Vec<Case> {
    let (wanted, mut cases) = (env::var("BUILD_CASES").unwrap_or_default(), all());
    cases.retain(|case| wanted.split(',').any(|part| case.name.contains(part)));
    assert!(!cases.is_empty(), "no case is named like {wanted}");
    cases
}

#[test]
#[ignore = "needs scripts/toolset.sh and nuget.exe"]
fn cases_build_as_they_say() {
    let cases = chosen();
    let (mut failed, mut text) = (0, String::new());
    for (case, faults) in cases.iter().zip(trial::run_all(&cases, judge)) {
        if !faults.is_empty() {
            failed += 1;
            text += &format!("\n{}:\n  {}\n", case.name, faults.join("\n  "));
        }
    }
    assert!(failed == 0, "{failed} of {} cases failed:\n{text}", cases.len());
}

fn judge(trial: &Trial) -> Vec<String> {
    let Trial { case, migrated, unrepaired, .. } = trial;
    let mut faults = Vec::new();
    compare("differs", listed(case.texts("differs")), differences(migrated), &mut faults);
    if migrated.seen.has_failed() {
        return [faults, vec![migrated.seen.log.clone()]].concat();
    }
    if ["output/", "flow/", "back/"].iter().any(|own| case.name.starts_with(own))
        && case.texts("steps").next().is_none()
    {
        faults.extend(prediction::faults(trial));
    }
    let warnings = trial.findings().into_iter().filter(|(_, own)| own["level"] == "warning");
    let codes = warnings.map(|(_, own)| own["code"].as_str().unwrap().to_owned()).collect();
    compare(
        "warns",
        case.words("warns").into_iter().map(String::from).collect(),
        codes,
        &mut faults,
    );
    for (said, report) in case.texts("prove").zip(&trial.reports) {
        if report["proof"]["result"] != said {
            faults.push(format!("`prove: {said}` is not true of {}", report["proof"]));
        }
    }
    check_files(trial, &mut faults);
    check_program(trial, &mut faults);
    match (migrated.verified.code != 0, case.texts("verify").any(|text| text == "objects")) {
        (true, false) => faults.push(format!("--verify objects: {}", migrated.complaints())),
        (false, true) => faults.push("--verify no longer objects".into()),
        _ => {}
    }
    for (line, outcome) in case.lines("without").zip(unrepaired) {
        let found = match outcome {
            Ok(outcome) => check_unrepaired(line, outcome),
            Err(why) => vec![why.clone()],
        };
        faults.extend(found.iter().map(|fault| format!("without {}: {fault}", line.text)));
    }
    faults
}

/// Each difference of lines such as `App: +output A.dll; ~prints`.
pub fn listed<'a>(texts: impl Iterator<Item = &'a str>) -> BTreeSet<String> {
    let mut all = BTreeSet::new();
    for (owner, list) in texts.flat_map(str::lines).map(|line| line.split_once(": ").unwrap()) {
        all.extend(list.split("; ").map(|one| format!("{owner}: {one}")));
    }
    all
}

fn differences(outcome: &Outcome) -> BTreeSet<String> {
    outcome.differences.iter().map(ToString::to_string).collect()
}

fn compare(key: &str, said: BTreeSet<String>, seen: BTreeSet<String>, faults: &mut Vec<String>) {
    faults.extend(seen.difference(&said).map(|one| format!("unexpected `{key}: {one}`")));
    faults.extend(said.difference(&seen).map(|one| format!("missing `{key}: {one}`")));
}

fn check_files(trial: &Trial, faults: &mut Vec<String>) {
    let tree = &trial.migrated.tree;
    if !tree.repo.root.join(".migrate").exists() {
        faults.push("the migration wrote nothing".into());
    }
    for (key, is_wanted) in [("writes", true), ("omits", false)] {
        for line in trial.case.texts(key) {
            let (name, pattern) = line.split_once(": ").unwrap();
            let text = tree.read(name);
            if text.as_ref().map(|text| edit::find(text, pattern).is_some()) != Ok(is_wanted) {
                faults.push(format!("`{key}: {line}` is not true of {text:?}"));
            }
        }
    }
}

/// Two builds would also agree if the program had never worked.
fn check_program(trial: &Trial, faults: &mut Vec<String>) {
    let (printed, said) = (trial.migrated.seen.printed(), trial.case.texts("prints").next());
    if let Some(said) = said {
        if !printed.values().any(|text| *text == said) {
            faults.push(format!("missing `prints: {said}` in {printed:?}"));
        }
    } else if printed.values().any(|text| text.contains("no ") || text.contains("Exception")) {
        faults.push(format!("a program does not load: {printed:?}"));
    }
}

/// The repair must be needed, and `--verify` must notice what it can see of its absence.
fn check_unrepaired(line: &Line, outcome: &Outcome) -> Vec<String> {
    let (said, shown) = (listed(line.details("shows")), differences(outcome));
    let mut faults = Vec::new();
    if said.is_empty() || !said.is_subset(&shown) {
        faults.push(format!("it should show {said:?}, and shows {shown:?}"));
    }
    let is_shipped = outcome.differences.iter().any(Difference::is_shipped);
    let is_missed = is_shipped && outcome.verified.code == 0;
    match (is_missed, line.details("verify").any(|text| text == "misses it")) {
        (true, false) => faults.push("--verify misses it".into()),
        (false, true) => faults.push("--verify no longer misses it".into()),
        _ => {}
    }
    faults
}
