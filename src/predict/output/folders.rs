//! The output folders of all projects, each worked out once and when it is asked for.

use std::mem::take;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use super::contents::{Contents, Referenced};
use super::references::{self, References};
use super::{Calls, Output, config_file, nearest_target};
use crate::build::{Bindings, Redirect};
use crate::catalog::Catalog;
use crate::change::FileChange;
use crate::draft::View;
use crate::graph::{Graph, Project};
use crate::predict::{File, Supply, predict};
use crate::project_id::{PerProject, ProjectId};
use crate::resolve::{Pick, Request};
use crate::workspace::paths;

/// The output folders of all projects of a view.
pub struct Outputs<'a> {
    view: View<'a>,
    catalog: &'a Catalog,
    /// The files that are not yet as on the disk.
    changes: &'a [FileChange],
    known: PerProject<Known>,
    /// The place of each project in an order that has the referenced ones first.
    ranks: OnceLock<PerProject<usize>>,
}

/// What [`Outputs`] had worked out, for the next round of repairs.
pub struct Memory(PerProject<Known>);

impl Memory {
    /// Drops the folders of the projects that have `changed`, and of those above them.
    pub fn forget(&mut self, graph: &Graph, changed: impl Fn(&Project) -> bool) {
        let is_stale = graph.above(changed, |_| true);
        let stale = graph.projects().filter(|own| is_stale[own.id]);
        let folders =
            stale.flat_map(|own| self.0[own.id].folders.iter_mut().map(take).collect::<Vec<_>>());
        folders.collect::<Vec<_>>().into_par_iter().for_each(drop);
    }
}

/// What has been worked out about one project.
struct Known {
    written: OnceLock<Vec<Redirect>>,
    has_sources: OnceLock<bool>,
    /// For each target, a folder for each kind of [`Calls`].
    folders: Vec<[Folder; 2]>,
}

#[derive(Default)]
struct Folder {
    output: OnceLock<Arc<Output>>,
    contents: OnceLock<Contents>,
}

impl<'a> Outputs<'a> {
    pub fn new(view: View<'a>, catalog: &'a Catalog, changes: &'a [FileChange]) -> Self {
        let known = view.graph.projects().map(|project| Known {
            written: OnceLock::new(),
            has_sources: OnceLock::new(),
            folders: project.targets.iter().map(|_| Default::default()).collect(),
        });
        Self { view, catalog, changes, known: known.collect(), ranks: OnceLock::new() }
    }

    pub fn into_memory(self) -> Memory {
        Memory(self.known)
    }

    /// `memory` is of the same graph.
    pub fn recall(&mut self, memory: Memory) {
        self.known = memory.0;
    }

    /// The redirects in a project's config file.
    pub fn written(&self, id: ProjectId) -> &[Redirect] {
        self.known[id].written.get_or_init(|| {
            let bytes = config_file(&self.view.graph[id]).and_then(|path| self.bytes(&path));
            bytes.and_then(|own| Bindings::parse(&own)).unwrap_or_default().redirects
        })
    }

    fn bytes(&self, path: &Path) -> Option<Vec<u8>> {
        let is_it = |own: &&FileChange| {
            paths::name(own.path()).eq_ignore_ascii_case(paths::name(path))
                && paths::key(own.path()) == paths::key(path)
        };
        match self.changes.iter().find(is_it) {
            Some(change) => change.new_bytes(),
            None => self.catalog.repository_file(path),
        }
    }

    /// The folder of a build. It serves the projects above too, unless the build supposes something.
    pub fn of(&self, build: &Supply, calls: Calls) -> Arc<Output> {
        let Request { view, root, target, declared, alone, pick, .. } = build.request;
        let is_ours = view.is(self.view)
            && (declared.is_none() && !alone && pick == Pick::Declared)
            && build.is_restored == view.project(root).will_resolve();
        self.fill_below(root, calls);
        let make = || Arc::new(self.resolve(build, calls, &|_| true, self.written(root)));
        match self.known[root].folders.get(target).filter(|_| is_ours) {
            Some(slots) => slots[calls as usize].output.get_or_init(make).clone(),
            None => make(),
        }
    }

    /// Our folder for the project and framework of a build in another view.
    pub fn like(&self, other: &Supply, calls: Calls) -> Option<&Output> {
        let (root, framework) = (other.request.root, &other.target()?.framework);
        let target =
            self.view.graph[root].targets.iter().position(|own| own.framework == *framework)?;
        let folder = &self.known[root].folders[target][calls as usize].output;
        if folder.get().is_none() {
            self.of(
                &predict(Request { target, ..Request::new(self.view, self.catalog, root) }),
                calls,
            );
        }
        Some(folder.get()?)
    }

    /// The folder as it would be with only the files that `count`, and with these redirects.
    pub fn supposing(
        &self,
        build: &Supply,
        calls: Calls,
        counts: &dyn Fn(&File) -> bool,
        written: &[Redirect],
    ) -> Output {
        self.fill_below(build.request.root, calls);
        self.resolve(build, calls, counts, written)
    }

    fn resolve(
        &self,
        build: &Supply,
        calls: Calls,
        counts: &dyn Fn(&File) -> bool,
        written: &[Redirect],
    ) -> Output {
        let mut references = References::of(build, counts, &|id| self.below(build, id, calls));
        let project = &self.view.graph[build.request.root];
        let find = || self.catalog.has_sources(project);
        references.has_sources |= *self.known[project.id].has_sources.get_or_init(find);
        Output::of(build, &references, calls, written)
    }

    /// The folder of a project that a build references, once that build's own is worked out.
    pub fn below(&self, build: &Supply, id: ProjectId, calls: Calls) -> Option<&Output> {
        Some(self.folder(build, id, calls)?.output.get()?)
    }

    fn folder(&self, build: &Supply, id: ProjectId, calls: Calls) -> Option<&Folder> {
        let target = nearest_target(build.target()?, &self.view.graph[id])?;
        Some(&self.known[id].folders.get(target)?[calls as usize])
    }

    /// Every file in the folder of a build, whose assemblies are the `output`.
    pub fn contents(&self, build: &Supply, output: &Output, calls: Calls) -> Contents {
        let is_open = |folder: &Folder| folder.contents.get().is_none();
        self.each_below(build.request.root, calls, is_open, |folder, predict| {
            folder.contents.get_or_init(|| {
                let build = predict();
                self.gather(&build, &self.of(&build, calls), calls)
            });
        });
        self.gather(build, output, calls)
    }

    fn gather(&self, build: &Supply, output: &Output, calls: Calls) -> Contents {
        let each = references::projects(build).into_iter().filter_map(|(id, private)| {
            let Folder { output, contents } = self.folder(build, id, calls)?;
            let (output, contents) = (&**output.get()?, contents.get()?);
            Some(Referenced { output, contents, is_copied: private != Some(false) })
        });
        Contents::of(build, output, &each.collect::<Vec<_>>())
    }

    fn fill_below(&self, root: ProjectId, calls: Calls) {
        let is_open = |folder: &Folder| folder.output.get().is_none();
        self.each_below(root, calls, is_open, |folder, predict| {
            folder.output.get_or_init(|| {
                let build = predict();
                Arc::new(self.resolve(&build, calls, &|_| true, self.written(build.request.root)))
            });
        });
    }

    /// Visits the folders below a project that are open, from the bottom up. So no thread waits for
    /// more than one folder.
    fn each_below(
        &self,
        root: ProjectId,
        calls: Calls,
        is_open: impl Fn(&Folder) -> bool,
        visit: impl Fn(&Folder, &dyn Fn() -> Supply<'a>),
    ) {
        let graph = self.view.graph;
        let folders = |id: ProjectId| self.known[id].folders.iter().map(|own| &own[calls as usize]);
        let is_open = |id: ProjectId| folders(id).any(&is_open);
        if !graph[root].references.iter().filter_map(|own| own.project).any(is_open) {
            return;
        }
        let mut pending = graph.below([root], |_, own| own.project.is_some_and(is_open));
        let ranks = self.ranks.get_or_init(|| {
            let mut ranks: PerProject<usize> = graph.projects().map(|_| 0).collect();
            graph.bottom_up().into_iter().enumerate().for_each(|(rank, id)| ranks[id] = rank);
            ranks
        });
        pending[1..].sort_by_key(|id| ranks[*id]);
        for &id in &pending[1..] {
            let request = Request::new(self.view, self.catalog, id);
            for (target, folder) in folders(id).enumerate() {
                visit(folder, &|| predict(Request { target, ..request }));
            }
        }
    }
}
