//! Finds the project that a dependency names.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::text::json::Json;
use crate::workspace::{Workspace, paths};

/// For each folder name, the project files that such folders have or will have.
pub struct Siblings(FxHashMap<String, Vec<PathBuf>>);

impl Siblings {
    pub fn new(workspace: &Workspace) -> Self {
        let inventory = &workspace.inventory;
        let is_dnx = |path: &&PathBuf| paths::name(path).eq_ignore_ascii_case("project.json");
        let manifests: Vec<&PathBuf> = inventory.manifests.iter().filter(is_dnx).collect();
        // A sibling may have been converted by an earlier run.
        let converted = inventory.projects.iter().filter(|path| {
            paths::has_extension(path, "csproj")
                && paths::stem(path) == paths::name(paths::folder(path))
        });
        let mut by_name: FxHashMap<String, Vec<PathBuf>> = FxHashMap::default();
        for folder in converted
            .take_while(|_| !manifests.is_empty())
            .chain(manifests.iter().copied())
            .map(|path| paths::folder(path))
        {
            by_name
                .entry(paths::name(folder).into())
                .or_default()
                .push(folder.join(format!("{}.csproj", paths::name(folder))));
        }
        Self(by_name)
    }

    /// Looks in the parent folder and under `global.json`'s `projects`; with `anywhere`, also
    /// in the rest of the repository, nearest first. Names are case-sensitive, as they were.
    pub fn find(
        &self,
        workspace: &Workspace,
        from: &Path,
        name: &str,
        anywhere: bool,
    ) -> Option<PathBuf> {
        let candidates = self.0.get(name)?.iter().filter(|path| paths::folder(path) != from);
        let mut roots = vec![paths::folder(from).to_owned()];
        if let Some((path, global)) = global_json(workspace, from) {
            let listed = global.root.get("projects").or_else(|| global.root.get("sources"));
            roots.extend(
                listed
                    .iter()
                    .flat_map(|list| list.texts())
                    .map(|root| paths::join(paths::folder(&path), root)),
            );
        }
        let is_searched = |path: &&PathBuf| {
            roots.iter().any(|root| Path::new(&paths::key(path)).starts_with(paths::key(root)))
        };
        let distance = |path: &&PathBuf| {
            (!is_searched(path), paths::relative(from, path).components().count())
        };
        candidates.filter(|path| anywhere || is_searched(path)).min_by_key(distance).cloned()
    }
}

/// The nearest `global.json` that can be read.
pub fn global_json(workspace: &Workspace, folder: &Path) -> Option<(PathBuf, Json)> {
    let path = workspace.disk.file_above(folder, "global.json")?;
    let json = Json::parse(&*workspace.disk.read(&path).ok()?).ok()?;
    Some((path, json))
}
