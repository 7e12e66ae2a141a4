//! Which scripts concern a run on one solution of a repository that has others.

use std::path::{Path, PathBuf};

use crate::rules::Outcome;
use crate::text::contains_ignore_case;
use crate::workspace::build_files::Script;
use crate::workspace::paths;

/// Leaves out the scripts beyond the given folders that name nothing in them.
pub fn narrow(outcome: &Outcome, scripts: &mut Vec<Script>) {
    let workspace = outcome.context.workspace;
    let (homes, solutions) = (&workspace.scope.homes, &workspace.inventory.solutions);
    let is_inside = |path: &Path| homes.iter().any(|home| path.starts_with(home));
    let (own, others): (Vec<&PathBuf>, Vec<&PathBuf>) =
        solutions.iter().partition(|solution| is_inside(solution));
    // A script may build the projects through a solution above them, and never name them.
    let is_above =
        |solution: &&PathBuf| homes.iter().any(|home| home.starts_with(paths::folder(solution)));
    let has_strangers = workspace.above.has_strangers
        || outcome.drafted.projects().any(|project| {
            !project.is_converted() && !is_inside(&project.path) && !outcome.is_affected[project.id]
        });
    if own.is_empty() && !workspace.above.has_strangers
        || others.iter().any(is_above)
        || !has_strangers
    {
        return;
    }
    let affected = outcome.drafted.projects().filter(|project| outcome.is_affected[project.id]);
    let projects = affected.map(|project| &project.now.path);
    let names: Vec<&str> =
        homes.iter().chain(own).chain(projects).map(|path| paths::name(path)).collect();
    scripts.retain(|script| {
        let names_one = |text: &str| names.iter().any(|name| contains_ignore_case(text, name));
        is_inside(&script.path)
            || workspace.disk.read(&script.path).map_or(true, |source| names_one(&source.text))
    });
}
