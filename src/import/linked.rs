//! Tells a project.json that projects only link to from one that is a project itself.

use std::path::{Path, PathBuf};

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::project_json;
use crate::graph::{Kind, Project};
use crate::msbuild;
use crate::text::ends_with_ignore_case;
use crate::text::xml::Document;
use crate::workspace::{Disk, paths};

/// The project.json files without a project file that are some project's item, that nothing
/// references, and that say no more than a manifest does.
pub fn manifests(disk: &Disk, projects: &[&Project]) -> FxHashSet<PathBuf> {
    let is_lone = |project: &&&Project| {
        project.kind == Kind::Dnx && project.manifest.as_ref() == Some(&project.path)
    };
    if !projects.iter().any(|project| is_lone(&project)) {
        return FxHashSet::default();
    }
    let links: FxHashSet<String> = projects
        .par_iter()
        .flat_map_iter(|project| {
            let documents = project.document.iter().chain(&project.imports);
            documents.flat_map(|document| links(project.folder(), document))
        })
        .collect();
    let references = projects.iter().flat_map(|project| &project.references);
    let referenced: FxHashSet<String> =
        references.map(|reference| paths::key(paths::folder(&reference.path))).collect();
    let is_linked = |path: &Path| {
        let key = paths::slashed(path).to_lowercase();
        links.contains(&key) || key.match_indices('/').any(|(at, _)| links.contains(&key[at + 1..]))
    };
    let lone = projects.iter().filter(is_lone).map(|project| &project.path);
    lone.filter(|path| is_linked(path) && !referenced.contains(&paths::key(paths::folder(path))))
        .filter(|path| disk.read(path).is_ok_and(|source| project_json::is_manifest_only(&source)))
        .cloned()
        .collect()
}

/// The project.json files that a file's items name, in lower case and with forward slashes. Of a
/// path that starts with a property of the user's, only the end is given.
fn links(folder: &Path, document: &Document) -> Vec<String> {
    let items = document.root().descendants().filter_map(|item| item.value("Include"));
    let link = |text: &str| {
        let (folder, rest) = match text.rsplit_once(')').filter(|_| text.starts_with("$(")) {
            None => (folder, text),
            Some(("$(MSBuildProjectDirectory", rest)) => (folder, rest),
            Some(("$(MSBuildThisFileDirectory", rest)) => {
                (paths::folder(&document.source.path), rest)
            }
            Some((_, rest)) => (Path::new(""), rest),
        };
        let path = paths::join(folder, msbuild::unescape(rest).trim_start_matches(['/', '\\']));
        // The bare name could be any of them.
        (path.iter().count() > 1).then(|| paths::slashed(&path).to_lowercase())
    };
    let each = items.flat_map(|list| {
        let named = list.split(';').map(str::trim);
        named
            .filter(|text| ends_with_ignore_case(text, "project.json"))
            .filter_map(link)
            .collect::<Vec<_>>()
    });
    each.collect()
}
