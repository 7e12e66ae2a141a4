//! Scripts, CI files and other files around the projects, which a migration affects but must not edit.

mod pack_dependencies;
mod script_paths;

use std::sync::Arc;

use rayon::prelude::*;

use super::{Context, Outcome};
use crate::finding::Finding;
use crate::graph::Kind;
use crate::text::Source;

pub fn review(outcome: &Outcome) -> Vec<Finding> {
    let scripts = if outcome.vanishing.is_empty() { Vec::new() } else { scripts(&outcome.context) };
    [script_paths::review(outcome, &scripts), pack_dependencies::review(outcome, &scripts)].concat()
}

fn scripts(context: &Context) -> Vec<Arc<Source>> {
    let workspace = context.workspace;
    let foreign = context.graph.projects().filter(|project| project.kind == Kind::Foreign);
    let solutions = workspace.solutions.iter().map(|solution| &solution.source.path);
    let files = workspace.inventory.scripts.iter().chain(foreign.map(|p| &p.path)).chain(solutions);
    let files: Vec<_> = files.filter(|path| !workspace.scope.excludes(path)).collect();
    files.par_iter().filter_map(|path| workspace.disk.read(path).ok()).collect()
}
