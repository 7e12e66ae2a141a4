//! Decides what each project becomes: the drafts that the checks judge and the exporters write.
//!
//! Nothing here asks which two formats are involved, only whether each one resolves.

mod align;
mod assemblies;
mod flatten;
mod inherited;
mod installed;
mod pack;
mod paths;
mod prune;
mod restore;
mod select;

use rayon::prelude::*;
pub use select::select;

use crate::Options;
use crate::catalog::Catalog;
use crate::graph::Graph;
use crate::workspace::Workspace;

/// Completes the drafts that [`select`] began.
pub fn prepare(workspace: &Workspace, graph: &mut Graph, catalog: &Catalog, options: &Options) {
    graph.projects.par_iter_mut().filter(|project| project.is_converted()).for_each(|project| {
        inherited::merge(project);
        if project.starts_resolving() {
            installed::hand_over(project, catalog);
        }
    });
    if !options.to.resolves() {
        flatten::flatten(workspace, graph, catalog);
    }
    graph.projects.par_iter_mut().for_each(|project| paths::review(workspace, project));
    restore::settle(graph, options);
    if options.align {
        align::align(workspace, graph, catalog, options);
    }
    if options.to.resolves() {
        prune::prune(graph, catalog, options);
    }
    if options.pack_metadata {
        graph.projects.par_iter_mut().for_each(|project| pack::move_nuspec(workspace, project));
    }
}
