//! Seeded libraries, packed by nuget.exe before `--pack-metadata` and by MSBuild after it.
//!
//! A warning must name each difference between the two packages, and none that is not there.

mod library;
mod package;
mod proof;

use std::collections::BTreeSet;
use std::env;

use super::case::Case;
use super::trial::{self, Trial};

/// The seeds that CI tries.
const LIBRARIES: u64 = 12;

#[test]
#[ignore = "needs scripts/toolset.sh and NUGET_EXE"]
fn random_packages_differ_as_predicted() {
    let number = |name, usual| env::var(name).map_or(usual, |text| text.parse().unwrap());
    let first = number("PACK_FIRST_SEED", 0);
    let seeds = first..first + number("PACK_SEEDS", LIBRARIES);
    let cases: Vec<_> =
        seeds.clone().flat_map(|seed| Case::parse_all(&library::text(seed))).collect();
    let failed = seeds.zip(trial::run_all(&cases, judge)).filter(|(_, faults)| !faults.is_empty());
    let failed: Vec<_> = failed
        .map(|(seed, faults)| {
            format!("{}FAULT {seed}: {}\n", library::text(seed), faults.join("; "))
        })
        .collect();
    assert!(failed.is_empty(), "{} seeds failed:\n{}", failed.len(), failed.join("\n"));
}

fn judge(trial: &Trial) -> Vec<String> {
    let seen = &trial.migrated.seen;
    if seen.has_failed() {
        return seen
            .log
            .lines()
            .filter(|line| line.contains(": error "))
            .map(String::from)
            .collect();
    }
    let [old, new] =
        [trial.before.as_ref().unwrap(), seen].map(|own| package::facts(&own.packages[0]));
    let differing = old.keys().chain(new.keys()).filter(|key| old.get(key) != new.get(key));
    let differing: BTreeSet<_> = differing.collect();

    let findings = trial.findings();
    let warnings = findings.iter().filter(|(_, own)| own["level"] == "warning");
    let warnings: Vec<(&str, &str)> = warnings
        .map(|(_, own)| (own["code"].as_str().unwrap(), own["message"].as_str().unwrap()))
        .collect();
    let names = |message: &str, subject: &str| {
        message.split([' ', ',', ';', '<', '>']).any(|word| word == subject)
    };
    let mut faults = Vec::new();
    for key @ (kind, subject) in &differing {
        if !warnings.iter().any(|(_, message)| names(message, subject)) {
            faults.push(format!(
                "no warning names the {kind} {subject}: {:?} => {:?}",
                old.get(key),
                new.get(key)
            ));
        }
    }
    let predicted =
        warnings.iter().filter(|(code, _)| ["pack-difference", "nuspec-dependency"].contains(code));
    for (_, message) in predicted {
        let is_real = |path: &str| differing.iter().any(|(_, subject)| subject == path);
        let mut paths = message.split([' ', ',']).filter(|word| word.contains('/'));
        if !differing.iter().any(|(_, subject)| names(message, subject)) || !paths.all(is_real) {
            faults.push(format!("this is not so: {message}"));
        }
    }
    faults
}
