//! A type that two references define is an error (CS0433) wherever the code names it.

use std::cell::OnceCell;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::supply::{File, Slot, Supply};
use crate::catalog::Image;
use crate::graph::Project;
use crate::text::strip_prefix_ignore_case;

/// The types that a project's compiler sees without the packages that flow in.
pub struct OwnTypes<'s, 'a> {
    build: &'s Supply<'a>,
    /// Reading them takes every assembly of the project, which few builds need.
    compiled: OnceCell<FxHashSet<&'a str>>,
    /// The projects whose types are still sources, each with the first part of its namespace.
    projects: OnceCell<Vec<(&'a Project, &'a str)>>,
}

impl<'s, 'a> OwnTypes<'s, 'a> {
    pub fn of(build: &'s Supply<'a>) -> Self {
        Self { build, compiled: OnceCell::new(), projects: OnceCell::new() }
    }

    fn image(&self, file: &File<'a>) -> Option<&'a Arc<Image>> {
        self.build.binary(file).image.as_ref()
    }

    fn compiled(&self) -> FxHashSet<&'a str> {
        let request = self.build.request;
        let project = request.view.project(request.root);
        let is_aliased = |file: &File| match file.named_by.and_then(|found| found.assembly()) {
            Some(settings) => settings.aliases.is_some(),
            None => project
                .final_dependencies()
                .iter()
                .any(|d| d.id == *file.package && d.aliases.is_some()),
        };
        let own =
            self.build.files.iter().filter(|file| file.slot == Slot::Reference && !file.flows);
        let packaged = own.filter(|file| !is_aliased(file)).filter_map(|file| self.image(file));
        let paths = project.now.assemblies.iter().filter_map(|own| own.path.as_ref());
        let images = packaged.chain(paths.filter_map(|path| request.catalog.checked_in(path)));
        images.flat_map(|image| &image.types).map(|name| &**name).collect()
    }

    fn projects(&self) -> Vec<(&'a Project, &'a str)> {
        let graph = self.build.request.view.graph;
        let root = &graph[self.build.request.root];
        let referenced = root.references.iter().filter(|own| !own.has_aliases);
        let referenced = referenced.filter_map(|own| Some(&graph[own.project?]));
        // The project's own type wins, with the warning CS0436.
        let all = referenced.chain(root.settings.is_fatal("CS0436").then_some(root));
        let top = |own: &'a Project| {
            own.properties.get("RootNamespace").unwrap_or(&own.name).split('.').next()
        };
        all.filter_map(|own| Some((own, top(own)?))).collect()
    }

    /// A type of a flowing file that the project has already, and may name.
    pub fn twin_in(&self, file: &File<'a>) -> Option<&'a str> {
        let request = self.build.request;
        let is_declared = |name: &str| {
            self.projects.get_or_init(|| self.projects()).iter().any(|(project, top)| {
                strip_prefix_ignore_case(name, top).is_some_and(|rest| rest.starts_with('.'))
                    && request.catalog.words(project).is_some_and(|words| words.declare(name))
            })
        };
        let is_twin = |name: &&str| {
            (self.compiled.get_or_init(|| self.compiled()).contains(name) || is_declared(name))
                && request
                    .catalog
                    .words(&request.view.graph[request.root])
                    .is_none_or(|own| own.name(name))
        };
        self.image(file)?.types.iter().map(|name| &**name).find(is_twin)
    }
}
