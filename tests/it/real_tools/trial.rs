//! One migration between two real builds, held against its prediction.

use std::fs;

use serde_json::Value;

use super::solution::Solution;
use super::xbuild::{self, Built};
use crate::support::{Run, TO_REFERENCE};

pub struct Trial {
    pub solution: Solution,
    pub before: Built,
    pub after: Built,
    /// The migration's JSON report.
    pub report: Run,
}

fn names(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array().unwrap().iter().map(|name| name.as_str().unwrap())
}

impl Trial {
    /// Builds, migrates and builds again. The result must be as predicted, for `--verify` too.
    pub fn of(solution: Solution, flags: &str) -> Self {
        let before = xbuild::build(&solution);
        let report = solution.repo.succeed(&format!("{TO_REFERENCE} --format json {flags}"));
        // Nothing may go on working only because the old folder is still there.
        fs::remove_dir_all(solution.repo.root.join("packages")).unwrap();
        let after = xbuild::build(&solution);
        let trial = Self { solution, before, after, report };
        let faults = trial.mispredictions();
        assert!(faults.is_empty(), "{faults:?} in\n{}", trial.projects());
        let verified = trial.solution.repo.run("--verify --format json");
        assert_eq!(verified.code, 0, "{}{}", verified.text(), trial.projects());
        for project in verified.json()["projects"].as_array().unwrap() {
            assert_eq!(project["status"], "as-predicted", "{project}");
            assert_eq!(project["compared"]["output"], true, "{project}");
        }
        trial
    }

    /// What the migration did to the output folders, as by [`Built::changes_since`].
    pub fn changes(&self) -> Vec<String> {
        self.after.changes_since(&self.before)
    }

    /// Both builds printed this, and their outputs are equal.
    pub fn assert_unchanged(&self, printed: &str) {
        assert_eq!([&self.before.printed, &self.after.printed], [printed; 2]);
        assert_eq!(self.changes(), [""; 0], "{}", self.projects());
    }

    /// Builds once more without a repair, to show that the build needs it. `--verify` must object.
    pub fn without(&self, project: &str, repair: &str) -> Built {
        let (repo, file) = (&self.solution.repo, Solution::project_file(project));
        let text = repo.read(&file);
        assert!(text.contains(repair), "{text}");
        repo.write(&file, text.replace(repair, ""));
        let built = xbuild::build(&self.solution);
        let verified = repo.run("--verify --format json");
        assert_eq!(verified.code, 1, "{:?} {}", built.changes_since(&self.before), verified.text());
        repo.write(&file, text);
        built
    }

    /// The text of the project files, for the message of a failure.
    pub fn projects(&self) -> String {
        let Solution { repo, projects } = &self.solution;
        projects.iter().map(|name| repo.read(&Solution::project_file(name))).collect()
    }

    fn record(&self) -> Value {
        serde_json::from_str(&self.solution.repo.read(".migrate/0001.record")).unwrap()
    }

    /// Where the outputs contradict the record. This compares bytes, and allows for less than
    /// `--verify` does.
    fn mispredictions(&self) -> Vec<String> {
        let (record, mut unexplained, mut faults) = (self.record(), self.changes(), Vec::new());
        for entry in record["projects"].as_array().unwrap() {
            let project = entry["assemblies"][0].as_str().unwrap();
            let (before, after) = (&self.before.outputs[project], &self.after.outputs[project]);
            for expected in entry["frameworks"].as_array().unwrap() {
                for fate in ["kept", "gained", "swapped", "lost"] {
                    for file in names(&expected[fate]) {
                        let (old, new) = (before.get(file), after.get(file));
                        let holds = match fate {
                            "kept" => old.is_some() && old == new,
                            "swapped" => old.is_some() && new.is_some() && old != new,
                            // It may have come from a library's output before.
                            "gained" => new.is_some(),
                            _ => new.is_none(),
                        };
                        if !holds {
                            faults.push(format!("{project}/{file} was not {fate}"));
                        }
                        unexplained.retain(|change| change[1..] != format!("{project}/{file}"));
                    }
                }
            }
        }
        faults.extend(unexplained.iter().map(|change| format!("{change} was not predicted")));
        faults
    }
}
