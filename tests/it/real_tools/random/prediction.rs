//! Holds the predicted output folders against the built ones, file for file.

use std::collections::BTreeSet;
use std::fs;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use nuget_migrate::{Format, Options};

use crate::real_tools::packages;
use crate::real_tools::seen::Seen;
use crate::real_tools::tree::{Tree, stem};
use crate::real_tools::trial::Trial;

pub fn faults(trial: &Trial) -> Vec<String> {
    let old = Tree::of(trial.case).unwrap();
    let mut faults = of_side(trial, "before", &old, trial.before.as_ref().unwrap());
    if !trial.migrated.seen.has_failed() {
        faults.extend(of_side(trial, "after", &trial.migrated.tree, &trial.migrated.seen));
    }
    faults
}

fn of_side(trial: &Trial, side: &str, tree: &Tree, seen: &Seen) -> Vec<String> {
    let mut options = Options::new(Format::PackageReference);
    options.directory = tree.repo.root.clone();
    options.sources.push(tree.beside("feed").display().to_string());
    let (predicted, mut faults) = (options.predicted_outputs().unwrap(), Vec::new());
    for path in tree.projects() {
        let project = stem(&path);
        let files = predicted[project]["files"].as_object().unwrap();
        let built =
            seen.facts.iter().filter(|(own, _)| own.owner == project && own.kind == "output");
        let mut unseen: BTreeSet<&String> = files.keys().collect();
        for (fact, digest) in built {
            unseen.remove(&fact.name);
            let is_right = match files.get(&fact.name).and_then(|own| own.as_str()) {
                Some(source) => bytes(trial, tree, source).is_none_or(|own| {
                    BuildHasherDefault::<DefaultHasher>::new().hash_one(own).to_string() == *digest
                }),
                None => is_written(trial, &fact.name) && predicted[project]["isWhole"] == false,
            };
            if !is_right {
                let source = files.get(&fact.name).map_or("nothing".into(), ToString::to_string);
                faults.push(format!("{side}, {project} has another {} than {source}", fact.name));
            }
        }
        faults.extend(unseen.iter().map(|name| format!("{side}, {project} lacks {name}")));
    }
    faults
}

/// Whether a target or the SDK writes the file, which no prediction can know.
fn is_written(trial: &Trial, name: &str) -> bool {
    let mut packages = trial.case.texts("package").filter_map(|text| text.split(' ').next());
    name.ends_with(".deps.json")
        || name.starts_with("merged/")
        || packages.any(|id| name == format!("{}.txt", id.replace('.', "_")))
}

/// Absent for a file that the build makes, or takes from the toolset.
fn bytes(trial: &Trial, tree: &Tree, source: &str) -> Option<Vec<u8>> {
    if let Some(path) = source.strip_prefix("the checked-in ") {
        return Some(fs::read(tree.repo.root.join(path)).unwrap());
    }
    let (path, name) = source.split_once(" of ")?;
    let mut feed = packages::of(trial.case).into_iter();
    let package = feed.find(|own| format!("{} {}", own.id, own.version) == name).unwrap();
    Some(package.files.into_iter().find(|(own, _)| own == path).unwrap().1)
}
