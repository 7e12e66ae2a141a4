//! The graph as it is, or as its drafts would make it.

use std::ops::Deref;
use std::ptr;

use rayon::prelude::*;

use super::{Draft, Drafts, OwnNuspec, Standing};
use crate::Format;
use crate::graph::{Dependency, Graph, PackageUse, Project, ProjectReference};
use crate::nuget::{Assets, PackageId};
use crate::project_id::{PerProject, ProjectId};

/// A graph, seen through drafts or not.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub graph: &'a Graph,
    drafts: Option<&'a Drafts>,
}

/// A project with what has been decided about it.
#[derive(Clone, Copy)]
pub struct Drafted<'a> {
    /// What its files say.
    pub now: &'a Project,
    pub standing: Standing,
    /// Its new form, if it changes.
    pub draft: Option<&'a Draft>,
}

/// A project reference as it will be.
pub struct Passage<'a> {
    pub reference: &'a ProjectReference,
    /// The assets that arrive along it.
    pub assets: Assets,
    /// Those that do not go on to the project's consumers.
    pub private: Assets,
}

impl<'a> View<'a> {
    /// The projects as their files describe them.
    pub fn of(graph: &'a Graph) -> Self {
        Self { graph, drafts: None }
    }

    pub fn drafted(graph: &'a Graph, drafts: &'a Drafts) -> Self {
        Self { graph, drafts: Some(drafts) }
    }

    /// Whether the two look at one graph through the same drafts.
    pub fn is(self, other: View) -> bool {
        ptr::eq(self.graph, other.graph)
            && self.drafts.map(ptr::from_ref) == other.drafts.map(ptr::from_ref)
    }

    pub fn project(self, id: ProjectId) -> Drafted<'a> {
        Drafted {
            now: &self.graph[id],
            standing: self.drafts.map(|drafts| drafts.standing(id)).unwrap_or_default(),
            draft: self.drafts.and_then(|drafts| drafts.get(id)),
        }
    }

    pub fn projects(self) -> impl Iterator<Item = Drafted<'a>> {
        self.graph.projects().map(move |project| self.project(project.id))
    }

    pub fn par_projects(self) -> impl IndexedParallelIterator<Item = Drafted<'a>> {
        self.graph.par_projects().map(move |project| self.project(project.id))
    }

    /// Whether a constraint keeps a package from flowing into a project.
    pub fn refuses(self, project: ProjectId, package: &PackageId) -> bool {
        self.drafts.is_some_and(|drafts| drafts.refused.contains(&(project, package.clone())))
    }

    /// For each project, whether it or one that it references, however indirectly, is `marked`.
    pub fn reaching(self, marked: impl Fn(Drafted) -> bool) -> PerProject<bool> {
        self.graph.reaching(|project| marked(self.project(project.id)))
    }
}

impl Deref for Drafted<'_> {
    type Target = Project;

    fn deref(&self) -> &Project {
        self.now
    }
}

impl<'a> Drafted<'a> {
    /// Whether this run may change it.
    pub fn is_open(self) -> bool {
        self.standing == Standing::Open
    }

    pub fn has_failed(self) -> bool {
        self.standing == Standing::Failed
    }

    /// Whether its manifest changes format.
    pub fn is_converted(self) -> bool {
        self.draft.is_some_and(|draft| draft.converts())
    }

    /// Whether it hands the files that it named one by one over to restore.
    pub fn hands_over(self) -> bool {
        self.is_converted() && !self.now.is_restored()
    }

    /// Whether it is restored from now on, and was not before.
    pub fn starts_restoring(self) -> bool {
        self.draft.is_some_and(|draft| draft.starts_restoring(self.now))
    }

    pub fn becomes_sdk(self) -> bool {
        self.draft.is_some_and(Draft::becomes_sdk)
    }

    /// The nuspec that moves into it, if MSBuild is to pack it.
    pub fn nuspec(self) -> Option<&'a OwnNuspec> {
        self.draft?.nuspec()
    }

    /// Whether it changes its format or the version of a package, or declares one that it borrowed.
    pub fn changes_packages(self) -> bool {
        self.draft
            .is_some_and(|own| own.converts() || !own.raised.is_empty() || !own.adopted.is_empty())
    }

    /// The dependencies that get a new item, each with its place among the final ones.
    pub fn new_items(self) -> impl Iterator<Item = (usize, &'a Dependency)> {
        let kept = if self.is_converted() { 0 } else { self.now.dependencies.len() };
        self.final_dependencies().iter().enumerate().skip(kept).filter(|(_, d)| d.is_written())
    }

    /// Its format once the plan is applied.
    pub fn final_format(self) -> Option<Format> {
        match self.draft {
            Some(draft) if draft.converts() || draft.restores(self.now) => Some(draft.format()),
            _ => self.now.format,
        }
    }

    /// Whether a restore resolves its packages once the plan is applied.
    pub fn will_resolve(self) -> bool {
        self.starts_restoring()
            || self.is_restored() && self.final_format().is_some_and(Format::resolves)
    }

    /// The paths whose statements restore takes over.
    pub fn handed_over(self) -> impl Iterator<Item = &'a PackageUse> {
        self.now
            .uses
            .iter()
            .filter(move |found| self.draft.is_some_and(|draft| draft.removes(found)))
    }

    /// The paths that stay in it, repointed or not.
    pub fn final_uses(self) -> impl Iterator<Item = &'a PackageUse> {
        self.now
            .uses
            .iter()
            .filter(move |found| !self.draft.is_some_and(|draft| draft.removes(found)))
    }

    /// Whether it will declare the package that a path leads to, at that version.
    pub fn lists(self, found: &PackageUse) -> bool {
        self.draft.map_or(found.listed, |draft| draft.lists(found))
    }

    /// Its project references, each with what will pass along it.
    pub fn final_references(self) -> impl Iterator<Item = Passage<'a>> {
        self.now.references.iter().enumerate().map(move |(place, reference)| {
            let is_in =
                |list: fn(&Draft) -> &[usize]| self.draft.is_some_and(|d| list(d).contains(&place));
            let (is_closed, is_private) =
                (is_in(|d| &d.closed_references), is_in(|d| &d.private_references));
            Passage {
                reference,
                assets: if is_closed { Assets::empty() } else { reference.assets },
                private: if is_private { Assets::all() } else { reference.private },
            }
        })
    }

    /// Its dependencies once the plan is applied.
    pub fn final_dependencies(self) -> &'a [Dependency] {
        self.draft.map_or(&self.now.dependencies, |draft| &draft.dependencies)
    }
}
