//! The assemblies in a project's output folder, and the redirects that lead to them.
//!
//! MSBuild fills the folder by following assembly references into the folders of referenced projects.
//! So the folders are worked out from the bottom up, and only for the projects that a rule asks about.

mod binding;
mod closure;
mod compared;
mod contents;
mod folders;
mod items;
mod references;
pub mod shims;

use std::sync::Arc;

pub use binding::{Binding, config_file};
use closure::Closure;
pub use contents::Contents;
pub use folders::Outputs;
use references::References;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{File, Supply};
use crate::build::Redirect;
use crate::catalog::{Binary, Name, Need, Source};
use crate::graph::Project;
use crate::nuget::{AssemblyVersion, Target};

/// Which of its references a project's code calls. The compiler keeps only those in the assembly.
///
/// No reading of the sources is sure to find each call, so a rule tries both.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Calls {
    All,
    /// Those of which the sources name a type.
    Named,
}

/// One file in an output folder.
#[derive(Debug, Clone)]
pub struct Shipped {
    /// From the folder, with forward slashes.
    pub path: String,
    pub source: Source,
}

/// The assemblies in one output folder.
#[derive(Debug)]
pub struct Output {
    /// The project's own assembly.
    pub own: Arc<Binary>,
    /// The others.
    pub files: FxHashMap<Name, Arc<Binary>>,
    /// Those of the config file that is shipped. The first that fits counts.
    pub redirects: Vec<Redirect>,
    pub has_shims: bool,
    /// Whether several files or versions compete for a name, here or in a folder below.
    /// Only then can [`Calls::Named`] show what [`Calls::All`] does not.
    pub has_rivals: bool,
    /// Whether the sources of the project, or of one below it, can tell what its code calls.
    pub has_sources: bool,
}

fn redirected(redirects: &[Redirect], need: &Need) -> Option<AssemblyVersion> {
    let version = need.version?;
    let Some(token) = &need.token else { return Some(version) };
    let fitting = redirects.iter().find(|own| {
        own.assembly.eq_ignore_ascii_case(&need.key)
            && *own.token == **token
            && (own.lowest..=own.highest).contains(&version)
    });
    Some(fitting.map_or(version, |own| own.to))
}

/// The target of a referenced project that a build for `target` takes.
fn nearest_target(target: &Target, other: &Project) -> Option<usize> {
    if other.targets.len() == 1 {
        return Some(0);
    }
    let offered: Vec<_> = other.targets.iter().map(|own| own.framework.clone()).zip(0..).collect();
    target.nearest(&offered).copied()
}

impl Output {
    /// Whether the folder answers a request when the program runs.
    pub fn loads(&self, need: &Need) -> bool {
        self.files.get(&need.key).is_some_and(|file| {
            need.token.is_none()
                || file.image.is_none()
                || redirected(&self.redirects, need) == file.identity.version
        })
    }

    /// Whether the project's own assembly leads to the one of this name, through files that load.
    pub fn reaches(&self, key: &Name) -> bool {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![&self.own]);
        while let Some(asker) = pending.pop() {
            let met = asker.needs.iter().filter(|need| self.loads(need) && seen.insert(&need.key));
            pending.extend(met.filter_map(|need| self.files.get(&need.key)));
        }
        seen.contains(key)
    }

    /// The project's own assembly, and then the others in any order.
    pub fn all(&self) -> impl Iterator<Item = &Arc<Binary>> {
        std::iter::once(&self.own).chain(self.files.values())
    }

    /// The files by their names, for whatever is reported.
    pub fn sorted(&self) -> Vec<&Arc<Binary>> {
        let mut files: Vec<_> = self.files.values().collect();
        files.sort_unstable_by(|a, b| str::cmp(a.key(), b.key()));
        files
    }

    /// Every request that an assembly in the folder makes.
    pub fn needs(&self) -> impl Iterator<Item = &Need> {
        self.all().flat_map(|own| &own.needs)
    }

    fn of(build: &Supply, references: &References, calls: Calls, written: &[Redirect]) -> Self {
        let (graph, catalog, target) =
            (build.request.view.graph, build.request.catalog, build.target());
        let project = &graph[build.request.root];
        let called = references.callable.iter().filter(|own| {
            calls == Calls::All || references::is_named(catalog, graph, project, own)
        });
        let needs = called.map(|own| own.identity.clone()).collect();

        let (binding, primaries) = (Binding::of(project), references.primaries());
        let has_inbox =
            target.is_some_and(|own| shims::answer_for(&own.framework, references.adds_shims));
        let beside = |own: &Binary, name: &str| catalog.beside(own, target?, name);
        let close = |redirects: &[Redirect]| {
            Closure::of(&primaries, redirects, &beside, |need| has_inbox && shims::cover(need))
        };
        let read = if binding.reads_config { written } else { &[] };
        let mut closure = close(read);
        let mut folders = primaries.iter().filter_map(|own| own.folder);
        let has_rivals = folders.any(|folder| folder.has_rivals) || closure.has_rivals();
        let unifications = if binding.unifies { closure.unifications() } else { Vec::new() };
        if !unifications.is_empty() {
            let ideal = unifications.iter().map(|(redirect, _)| redirect);
            closure = close(&read.iter().chain(ideal).cloned().collect::<Vec<_>>());
        }
        let generated = unifications.into_iter().filter(|(_, wins)| *wins && binding.generates);

        let copied = closure.copied();
        let brings_shims = |(binary, folder): &(&Arc<Binary>, Option<&Output>)| {
            folder.is_some_and(|own| own.has_shims)
                && target.is_some_and(|own| shims::are_vital(&own.framework))
                && binary.image.as_deref().is_some_and(shims::is_needed_by_image)
        };
        let has_shims = references.adds_shims || copied.iter().any(brings_shims);
        let files = copied.into_iter().map(|(binary, _)| binary);
        let files = files.chain(references.listed.iter().copied());
        Self {
            own: Binary::of_project(project, needs).into(),
            files: files.map(|binary| (*binary.key(), binary.clone())).collect(),
            redirects: generated.map(|(own, _)| own).chain(written.iter().cloned()).collect(),
            has_shims,
            has_rivals,
            has_sources: references.has_sources,
        }
    }
}

impl<'a> Supply<'a> {
    pub fn binary(&self, file: &File<'a>) -> &'a Arc<Binary> {
        self.request.catalog.offered_binary((file.package, file.version), file.offer, file.path)
    }
}
