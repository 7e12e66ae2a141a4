//! What stays in the packages folder although its projects are migrated.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::Outcome;
use super::commands::arguments;
use crate::nuget::{PackageId, Version};
use crate::workspace::build_files::BuildFiles;
use crate::workspace::paths;

/// The packages that leave packages.config, and that come with a fresh checkout.
pub fn committed<'a>(outcome: &'a Outcome) -> FxHashSet<(&'a PackageId, &'a Version)> {
    let context = outcome.context;
    let commits = |path: &Path| context.workspace.repositories.of(path).commits(path) == Some(true);
    let mut folders: Vec<_> = context.workspace.inventory.package_folders.iter().collect();
    folders.retain(|folder| commits(folder));
    let is_committed = |(id, version): &(&PackageId, &Version)| {
        let name = || context.catalog.folder_name(id, version);
        folders.iter().any(|folder| name().is_some_and(|name| commits(&folder.join(name))))
    };
    outcome.vanishing.packages().filter(is_committed).collect()
}

/// The packages that something still restores, each with its version if that is known.
pub fn restored(outcome: &Outcome, files: &BuildFiles) -> Vec<(PackageId, Option<Version>)> {
    let (workspace, graph) = (outcome.context.workspace, outcome.context.graph);
    let mut packages: Vec<_> = outcome
        .vanishing
        .staying()
        .map(|(id, version)| (id.clone(), Some(version.clone())))
        .collect();
    for manifest in graph.unused_manifests() {
        let folder = paths::name(paths::folder(manifest)).to_ascii_lowercase();
        let named = format!("{folder}/{}", paths::name(manifest).to_ascii_lowercase());
        let is_restored = folder == ".nuget" || files.lines().any(|(_, line)| line.has(&[&named]));
        if let Some(document) = is_restored.then(|| workspace.disk.xml(manifest).ok()).flatten() {
            packages.extend(document.root().children().filter_map(|entry| {
                Some((entry.value("id")?.parse().ok()?, entry.value("version")?.parse().ok()))
            }));
        }
    }
    for (script, line) in files.lines() {
        let installed = arguments(line, "nuget", "install");
        let installed =
            installed.filter(|words| !words.iter().any(|w| ["-x", "-excludeversion"].contains(w)));
        let for_paket = script.name().eq_ignore_ascii_case("paket.dependencies")
            && line.code.starts_with("nuget ");
        let words = if for_paket { Some(line.words().skip(1).collect()) } else { installed };
        packages.extend(words.and_then(|words: Vec<&str>| {
            let version = words.iter().skip_while(|word| **word != "-version").nth(1);
            Some((words.first()?.parse().ok()?, version.and_then(|version| version.parse().ok())))
        }));
    }
    packages
}
