//! Seeded solutions that mix what the tests in `builds` show one by one.

#![allow(clippy::print_stdout, reason = "a seed that fails shows its solution")]

use std::collections::BTreeMap;
use std::panic::catch_unwind;

use fastrand::Rng;

use super::project::Item;
use super::solution::Solution;
use super::trial::Trial;

/// A package may depend on those before it.
const IDS: [&str; 4] = ["A", "B", "C", "D"];
/// A project may reference those before it.
const PROJECTS: [&str; 4] = ["Core", "Data", "Web", "App"];
const FLAGS: [&str; 5] = ["", "", "--isolate", "--prune", "--align"];

/// A package in all its versions.
struct Published {
    id: &'static str,
    /// The highest version is this, and the others count up to it from 1.
    versions: usize,
    needs: Vec<usize>,
    has_targets: bool,
}

impl Published {
    fn descriptions(&self) -> impl Iterator<Item = String> {
        let id = self.id;
        let needs: Vec<_> = self.needs.iter().map(|&n| format!("{} 1.0.0", IDS[n])).collect();
        let targets = if self.has_targets { format!("build/{id}.targets") } else { String::new() };
        let rest = format!("{} | lib/net45/{id}.dll {targets}", needs.join("; "));
        (1..=self.versions).map(move |major| format!("{id} {major}.0.0 | {rest}"))
    }
}

fn feed(rng: &mut Rng) -> Vec<Published> {
    let package = |(index, id)| Published {
        id,
        versions: if rng.u8(..4) == 0 { 2 } else { 1 },
        needs: (0..index).filter(|_| rng.u8(..3) == 0).collect(),
        has_targets: rng.u8(..4) == 0,
    };
    IDS.into_iter().enumerate().map(package).collect()
}

/// Some packages with all that they need, as `id version` by their place in the feed.
fn installed(rng: &mut Rng, feed: &[Published], at_least_one: bool) -> BTreeMap<usize, String> {
    let mut pending: Vec<usize> = (0..feed.len()).filter(|_| rng.u8(..3) == 0).collect();
    pending.extend(at_least_one.then(|| rng.usize(..feed.len())));
    let mut chosen = BTreeMap::new();
    while let Some(index) = pending.pop() {
        let Published { id, versions, needs, .. } = &feed[index];
        chosen.insert(index, format!("{id} {}.0.0", rng.usize(1..=*versions)));
        pending.extend(needs);
    }
    chosen
}

fn solution(rng: &mut Rng) -> Solution {
    let feed = feed(rng);
    let descriptions: Vec<_> = feed.iter().flat_map(Published::descriptions).collect();
    println!("{descriptions:?}");
    let mut solution = Solution::with(&descriptions);
    let names = &PROJECTS[rng.usize(..3)..];
    for (place, name) in names.iter().enumerate() {
        let (packages, mut uses) = (installed(rng, &feed, place == 0), Vec::new());
        for (index, package) in &packages {
            uses.push(match rng.u8(..10) {
                0 => Item::Uncopied(package),
                1 => Item::Development(package),
                2 | 3 => Item::Idle(package),
                4..8 if feed[*index].has_targets => Item::Imported(package),
                _ => Item::Package(package),
            });
        }
        let own = rng.usize(..IDS.len() * 3);
        if own < IDS.len() && !packages.contains_key(&own) {
            uses.push(Item::Own(IDS[own]));
        }
        for other in &names[..place] {
            match rng.u8(..8) {
                0 => uses.push(Item::UncopiedProject(other)),
                1 | 2 => {}
                _ => uses.push(Item::Project(other)),
            }
        }
        println!("{name}: {uses:?}");
        solution = solution.project(name, &uses);
    }
    solution
}

/// Beyond the prediction: without a warning, the program does what it did, and no output loses a file.
fn try_seed(seed: u64) {
    let mut rng = Rng::with_seed(seed);
    let flags = FLAGS[rng.usize(..FLAGS.len())];
    println!("seed {seed} {flags}");
    let trial = Trial::of(solution(&mut rng), flags);
    let (changes, report) = (trial.changes(), trial.report.json());
    let owners = report["projects"].as_array().unwrap().iter().chain([&report]);
    let mut findings = owners.flat_map(|owner| owner["findings"].as_array().unwrap());
    let warns = findings.any(|finding| finding["level"] == "warning");
    println!("warns: {warns}, changes: {changes:?}");
    if !warns && flags != "--align" {
        let is_allowed = |change: &String| change.starts_with('+') && flags != "--isolate";
        assert!(changes.iter().all(is_allowed), "{changes:?} in\n{}", trial.projects());
        // What could not be loaded may be among the files that were gained.
        if changes.is_empty() || !trial.before.printed.contains("no ") {
            assert_eq!(trial.after.printed, trial.before.printed);
        }
    }
}

#[test]
#[ignore = "needs mono, xbuild and nuget.exe"]
fn random_solutions_build_as_predicted() {
    let number = |name, usual| std::env::var(name).map_or(usual, |text| text.parse().unwrap());
    let first: u64 = number("XBUILD_FIRST_SEED", 0);
    let seeds = first..first + number("XBUILD_SOLUTIONS", 4);
    let failed: Vec<_> = seeds.filter(|&seed| catch_unwind(|| try_seed(seed)).is_err()).collect();
    assert!(failed.is_empty(), "these seeds failed: {failed:?}");
}
