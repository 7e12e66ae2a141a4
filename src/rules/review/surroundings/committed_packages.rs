//! A repository that commits its packages: which of their folders can go, and which must stay.

use std::collections::BTreeMap;
use std::path::Path;

use super::Around;
use super::packages_folder::Unpacked;
use super::script_paths::{folder_names, segments};
use crate::finding::{Code, Finding};
use crate::msbuild::PathForm;
use crate::text::{count, list};
use crate::workspace::package_folder::readings;
use crate::workspace::paths;

pub fn review(around: &Around) -> Vec<Finding> {
    let mut by_folder: BTreeMap<&Path, Vec<&Unpacked>> = BTreeMap::new();
    for package in around.folder.unpacked.iter().filter(|own| own.is_committed == Some(true)) {
        by_folder.entry(paths::folder(&package.path)).or_default().push(package);
    }
    let is_left = |package: &&Unpacked| {
        readings(paths::name(&package.path))
            .any(|(id, version)| around.outcome.vanishing.contains(&id, Some(&version)))
    };
    by_folder.retain(|_, packages| packages.iter().any(is_left));
    if by_folder.is_empty() {
        return Vec::new();
    }
    let needed = needed(around);
    by_folder
        .into_iter()
        .map(|(folder, packages)| note(around, folder, &packages, &needed))
        .collect()
}

/// Why each folder that is still used must stay.
fn needed<'a>(around: &'a Around) -> BTreeMap<&'a Path, String> {
    let Around { outcome, files, folder, .. } = around;
    let (workspace, mut needed) = (outcome.context.workspace, BTreeMap::new());
    for project in outcome.after.projects() {
        for found in project.uses.iter().filter(|found| found.form == PathForm::Folder) {
            let Some(version) = &found.version else { continue };
            let (name, file) = (paths::name(&project.path), found.file_name());
            let reason = match project.is_flat() {
                true => format!("{name} keeps packages.config"),
                false => format!("{name} uses its {file}, which must move first"),
            };
            for own in folder.folders_of((&found.id, version)) {
                needed.entry(own.path.as_path()).or_insert_with(|| reason.clone());
            }
        }
    }
    let folders = folder_names(around);
    for (script, line) in files.lines() {
        for matches in segments(line.resolved(), &folders).iter().filter_map(|own| own.matcher()) {
            for own in folder.unpacked.iter().filter(|own| matches(paths::name(&own.path))) {
                needed
                    .entry(&own.path)
                    .or_insert_with(|| format!("{} names it", workspace.show(&script.path)));
            }
        }
    }
    for own in &folder.unpacked {
        if readings(paths::name(&own.path)).any(|(id, version)| folder.is_restored((&id, &version)))
        {
            needed.entry(&own.path).or_insert_with(|| "a packages.config lists it".into());
        }
    }
    needed
}

fn note(
    around: &Around,
    folder: &Path,
    packages: &[&Unpacked],
    needed: &BTreeMap<&Path, String>,
) -> Finding {
    let shown = around.outcome.context.workspace.show(folder);
    let staying = packages.iter().filter_map(|own| {
        Some(format!("{} ({})", paths::name(&own.path), needed.get(own.path.as_path())?))
    });
    let staying: Vec<String> = staying.collect();
    let message = format!(
        "the packages are committed, and restore no longer reads that folder: each of them now needs a source; {} of {} can go",
        packages.len() - staying.len(),
        count(packages.len(), "folder"),
    );
    let help = match staying.is_empty() {
        true => format!("once a restore works, run `git rm -r \"{shown}\"`"),
        false => format!("once a restore works, remove all but {}", list(staying, usize::MAX)),
    };
    Finding::note(Code::CommittedPackages, message).in_file(folder).advise(help)
}
