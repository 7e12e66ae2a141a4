//! Seeded solutions that mix what the cases show one by one. Whatever differs must have been reported.

pub mod prediction;
mod solution;

use std::env;

use serde_json::Value;

use super::case::Case;
use super::difference::{Change, Difference};
use super::tree::{file_name, stem};
use super::trial::{self, Trial};

/// The seeds that CI tries.
const SOLUTIONS: u64 = 60;

/// Faults that are still to be mended, with the seeds that show them. A seed that passes must go.
const KNOWN_FAULTS: &[(&str, &[u64])] = &[];

#[test]
#[ignore = "needs scripts/toolset.sh"]
fn random_solutions_differ_only_as_reported() {
    let number = |name, usual| env::var(name).map_or(usual, |text| text.parse().unwrap());
    let first = number("BUILD_FIRST_SEED", 0);
    let seeds = first..first + number("BUILD_SOLUTIONS", SOLUTIONS);
    let cases: Vec<_> =
        seeds.clone().flat_map(|seed| Case::parse_all(&solution::text(seed))).collect();
    let (mut failed, mut text) = (Vec::new(), String::new());
    for (seed, faults) in seeds.zip(trial::run_all(&cases, judge)) {
        match KNOWN_FAULTS.iter().find(|(_, seeds)| seeds.contains(&seed)) {
            None if !faults.is_empty() => {
                text += &format!("\n{}  {}\n", solution::text(seed), faults.join("\n  "));
            }
            Some((fault, _)) if faults.is_empty() => {
                text += &format!("\nseed {seed} passes, and is listed for: {fault}\n");
            }
            _ => continue,
        }
        failed.push(seed);
    }
    assert!(failed.is_empty(), "these seeds failed: {failed:?}\n{text}");
}

#[test]
#[ignore = "needs scripts/toolset.sh"]
fn random_solutions_are_proved() {
    let seeds = 0..6;
    let text = |seed| solution::text(seed) + "prove:\n";
    let cases: Vec<_> = seeds.clone().flat_map(|seed| Case::parse_all(&text(seed))).collect();
    for (seed, faults) in seeds.zip(trial::run_all(&cases, judge)) {
        let is_listed = KNOWN_FAULTS.iter().any(|(_, seeds)| seeds.contains(&seed));
        let is_refused = |fault: &String| {
            fault.contains("Not proved") && (is_listed || fault.contains("(NU1605)"))
        };
        assert!(faults.iter().all(is_refused), "{}{}", text(seed), faults.join("\n"));
    }
}

fn judge(trial: &Trial) -> Vec<String> {
    let outcome = &trial.migrated;
    let silent = outcome.differences.iter().filter(|difference| !is_reported(trial, difference));
    let mut faults: Vec<_> =
        silent.map(|difference| format!("not reported: {difference}")).collect();
    if faults.is_empty() && !outcome.seen.has_failed() && outcome.verified.code != 0 {
        faults.push(format!("--verify objects: {}", outcome.complaints()));
    }
    faults.extend(prediction::faults(trial));
    let retreats = trial.findings().into_iter().filter(|(_, own)| own["code"] == "retreat");
    faults.extend(retreats.map(|(_, own)| format!("the proof had to retreat: {}", own["message"])));
    faults
}

fn is_reported(trial: &Trial, Difference { change, fact }: &Difference) -> bool {
    let is_near = |path: &str| stem(path) == fact.owner || fact.owner == "log";
    let mut findings = trial.findings();
    findings.retain(|(path, _)| path.is_none_or(is_near));
    let findings: Vec<&Value> = findings.into_iter().map(|(_, finding)| finding).collect();
    let has = |code: &str| findings.iter().any(|finding| finding["code"] == code);
    let names = |code: &str, file: &str| {
        findings.iter().any(|own| own["code"] == code && own.to_string().contains(file))
    };
    let warns_of = |word: &str| {
        let mut warnings = findings.iter().filter(|finding| finding["level"] == "warning");
        warnings.any(|finding| finding.to_string().contains(word))
    };
    let differs_in = |kind: &str, name: Option<&str>| {
        let mut all = trial.migrated.differences.iter().map(|difference| &difference.fact);
        all.any(|own| {
            own.owner == fact.owner && own.kind == kind && name.is_none_or(|name| own.name == name)
        })
    };
    // Each file of the feed is named after its package.
    let package = file_name(&fact.name).split('.').next().unwrap();
    match (*change, fact.kind) {
        (_, "error" | "warning") if fact.name == "NU1605" => has("downgrade"),
        (_, "error") => warns_of(&fact.name),
        // The others are about conflicts between assemblies, which show in the output.
        (_, "warning") => true,
        (Change::Gained, "reference" | "output") if has("flowing-packages") => true,
        (Change::Gained, "output") if names("gained-files", &fact.name) => true,
        // An install copies a package's documentation, on which nothing runs.
        (Change::Gained, "output") if fact.name.ends_with(".xml") => true,
        (Change::Lost, "output") if fact.name.ends_with(".xml") => has("documentation-files"),
        // The compiler gets a reference assembly, or another copy of what is shipped as before.
        (Change::Replaced, "reference") if !differs_in("output", Some(&fact.name)) => true,
        // A reference that is gained or raised may need another redirect.
        (_, "output") if fact.name.ends_with(".exe.config") => differs_in("reference", None),
        (_, "assembly") => differs_in("reference", None),
        (_, "prints") if loads_less(trial, &fact.owner) => warns_of("redirect"),
        (_, "prints") => differs_in("output", None),
        _ => warns_of(package),
    }
}

/// Whether a program fails to load an assembly that it always loaded before.
fn loads_less(trial: &Trial, program: &str) -> bool {
    let before = trial.before.as_ref().unwrap().printed()[program];
    let mut calls = trial.migrated.seen.printed()[program].split(['(', ')', ',']).map(str::trim);
    calls.any(|call| {
        call.strip_prefix("no ").is_some_and(|name| before.contains(name) && !before.contains(call))
    })
}
