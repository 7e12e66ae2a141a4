//! Packages that flow along project references, and do more there than add assemblies.

use std::cell::{LazyCell, OnceCell};

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::displacement;
use super::neighbours::{Holdings, Neighbours, key};
use super::offence::Offence;
use super::output::Outputs;
use super::readers::{merge_step, shimmed};
use super::restored;
use super::supply::{File, Slot, Supply};
use super::twin_types::OwnTypes;
use crate::graph::{Dependency, Kind, Project};
use crate::nuget::{Assets, Family, PackageId, Runtime, Target};
use crate::project_id::ProjectId;
use crate::resolve::{Problem, ProblemKind, Request, Resolved};
use crate::text::Caseless;

#[derive(Debug)]
pub struct Intrusion<'a> {
    pub package: Resolved<'a>,
    pub offence: Offence,
    /// The declared package that brings it in, which is mostly itself, and who declares that.
    pub carrier: &'a PackageId,
    pub suppliers: Vec<ProjectId>,
}

/// The project that packages flow into, with what it has without them.
struct Consumer<'s, 'a> {
    request: Request<'a>,
    root: &'a Project,
    target: &'a Target,
    build: &'s Supply<'a>,
    holdings: &'s Holdings<'s>,
    /// Finding them takes a walk over all that the project references, which few packages need.
    neighbours: OnceCell<Neighbours<'a>>,
    /// The assemblies that the project references by itself, by [`key`].
    own: FxHashSet<Caseless<'a>>,
    /// The package whose flowing files have each key. Absent if there are several.
    arriving: FxHashMap<Caseless<'a>, Option<&'a PackageId>>,
    types: OwnTypes<'s, 'a>,
    /// The target that reads the dependencies of its references, if one does.
    merge_step: Option<String>,
    /// The packages that would change whether it gets the shims.
    shimmed: Vec<&'a PackageId>,
}

/// How far to look.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    /// At each package by itself. This holds whatever versions the projects end up with.
    Packages,
    /// At the output folder too.
    Output,
}

type Supplier<'a> = (ProjectId, &'a Dependency);

/// The gravest offence of each package that flows into a build.
pub fn intrusions<'a>(build: &Supply<'a>, holdings: &Holdings) -> Vec<Intrusion<'a>> {
    new_intrusions(build, holdings, Depth::Output, None, FxHashSet::default)
}

/// The intrusions into a build by packages that did not reach it `before`.
pub fn new_intrusions<'a>(
    build: &Supply<'a>,
    holdings: &Holdings,
    depth: Depth,
    shipped: Option<&Outputs>,
    before: impl FnOnce() -> FxHashSet<&'a PackageId>,
) -> Vec<Intrusion<'a>> {
    let had = LazyCell::new(before);
    let is_new = |file: &File| file.flows && !had.contains(file.package);
    let request = build.request;
    let (view, root) = (request.view, &request.view.graph[request.root]);
    let packages = build.restore.packages.iter().filter(|package| !package.own);
    let Some(target) =
        root.targets.get(request.target).filter(|_| packages.clone().next().is_some())
    else {
        return Vec::new();
    };
    let assemblies =
        || build.files.iter().filter(|file| matches!(file.slot, Slot::Reference | Slot::Output));
    let mut own: FxHashSet<_> =
        assemblies().filter(|file| !file.flows).map(|file| key(file.name())).collect();
    own.extend(root.assemblies.iter().map(|reference| key(&reference.file)));
    let borrowed = view
        .project(root.id)
        .final_uses()
        .filter(|found| !found.listed && found.assembly().is_some());
    own.extend(borrowed.map(|found| key(found.file_name())));
    let mut arriving =
        FxHashMap::with_capacity_and_hasher(build.restore.packages.len(), FxBuildHasher);
    for file in assemblies().filter(|file| file.flows && file.slot == Slot::Output) {
        let only = arriving.entry(key(file.name())).or_insert(Some(file.package));
        only.take_if(|other| *other != file.package);
    }
    let consumer = Consumer {
        request,
        root,
        target,
        build,
        holdings,
        neighbours: OnceCell::new(),
        own,
        arriving,
        types: OwnTypes::of(build),
        merge_step: merge_step(build, root),
        shimmed: shimmed(build, target, &is_new),
    };
    let mut displacing = match depth == Depth::Output && holdings.is_mixed(root.id) {
        true => displacement::offences(build, &holdings.outputs, shipped, &is_new),
        false => FxHashMap::default(),
    };
    let files = build.files_by_package();
    let each = packages.filter_map(|package| {
        let files = files.get(package.id).map_or(&[][..], |own| own);
        let is_disputed = |own: &Problem| {
            own.kind == ProblemKind::Conflict && own.package.as_ref() == Some(package.id)
        };
        let fails = depth == Depth::Output && build.restore.problems.iter().any(is_disputed);
        let displaces = displacing.remove(package.id).or(fails.then_some(Offence::Fails("NU1107")));
        let offence = consumer.offence(package, files, displaces);
        let offence = offence.filter(|_| !had.contains(package.id))?;
        let (carrier, suppliers) = consumer.carrier(package)?;
        let suppliers = suppliers.iter().map(|(project, _)| *project).collect();
        Some(Intrusion { package: *package, offence, carrier, suppliers })
    });
    each.collect()
}

fn in_slot<'f, 'a>(files: &'f [File<'a>], slot: Slot) -> impl Iterator<Item = &'f File<'a>> {
    files.iter().filter(move |file| file.flows && file.slot == slot)
}

impl<'a> Consumer<'_, 'a> {
    fn neighbours(&self) -> &Neighbours<'a> {
        self.neighbours.get_or_init(|| Neighbours::of(self.request.view, self.root.id))
    }

    fn carrier(&self, package: &Resolved<'a>) -> Option<(&'a PackageId, &[Supplier<'a>])> {
        let packages = &self.build.restore.packages;
        let parent = |own: &&Resolved| packages.iter().find(|other| Some(other.id) == own.through);
        let mut chain = std::iter::successors(Some(package), parent).take(packages.len());
        chain.find_map(|own| Some((own.id, self.neighbours().suppliers.get(own.id)?.as_slice())))
    }

    /// `displaces` is what it does to the output folder.
    fn offence(
        &self,
        package: &Resolved<'a>,
        files: &[File<'a>],
        displaces: Option<Offence>,
    ) -> Option<Offence> {
        let with = |slot| in_slot(files, slot);
        if self.request.view.refuses(self.root.id, package.id) {
            return Some(Offence::Observed);
        } else if self.is_incompatible(package) {
            return Some(Offence::Incompatible);
        } else if with(Slot::Analyzer).next().is_some() {
            return Some(Offence::Analyzers);
        }
        let suppliers = match self.holdings.is_plain(self.root.id) {
            true => None,
            false => Some(self.carrier(package)?.1),
        };
        let is_shipped = |file: &File| with(Slot::Output).any(|own| own.path == file.path);
        let unshipped = with(Slot::Reference).filter(|file| !is_shipped(file));
        let mut assemblies = with(Slot::Output).chain(unshipped);
        suppliers
            .and_then(|suppliers| self.ignored_setting(package, files, suppliers))
            .or_else(|| assemblies.find_map(|file| self.clash(package, file)))
            .or(displaces)
            .or_else(|| self.other_platform(package, files))
            .or_else(|| self.shimmed.contains(&package.id).then_some(Offence::Shims))
            .or_else(|| {
                let name = with(Slot::Reference).find_map(|file| self.types.twin_in(file))?;
                Some(Offence::SameType(name.into()))
            })
            .or_else(|| {
                with(Slot::Output).next().and(self.merge_step.clone()).map(Offence::Unmerged)
            })
            .or_else(|| with(Slot::Import).next().map(|_| Offence::BuildFiles))
    }

    /// What was set on a reference, or on the package where it is declared, does not hold for it.
    fn ignored_setting(
        &self,
        package: &Resolved,
        files: &[File],
        suppliers: &[Supplier],
    ) -> Option<Offence> {
        let Neighbours { copied, aliased, .. } = self.neighbours();
        let has = |slot| in_slot(files, slot).next().is_some();
        let is_declared = |d: &Dependency| d.id == *package.id;
        if has(Slot::Output) && !suppliers.iter().any(|(id, _)| copied.contains(id)) {
            return Some(Offence::NotCopied);
        } else if has(Slot::Reference) && suppliers.iter().all(|(id, _)| aliased.contains(id)) {
            return Some(Offence::AliasedReference);
        } else if has(Slot::Reference)
            && suppliers.iter().all(|(_, d)| is_declared(d) && d.aliases.is_some())
        {
            return Some(Offence::Unaliased);
        }
        let is_excluded = |file: &&File| {
            let kind =
                if file.path.contains("/native/") { Assets::NATIVE } else { Assets::RUNTIME };
            suppliers.iter().all(|(_, d)| is_declared(d) && !d.assets().contains(kind))
        };
        in_slot(files, Slot::Output)
            .find(is_excluded)
            .map(|file| Offence::Excluded(file.name().into()))
    }

    /// Restore refuses it (NU1202), or takes it only through the .NET Framework fallback (NU1701).
    fn is_incompatible(&self, package: &Resolved) -> bool {
        let Some(((_, selection), version)) = package.content.zip(package.version) else {
            return false;
        };
        let plain = || {
            self.request.catalog.select(package.id, version, &self.target.framework.clone().into())
        };
        !selection.suits(package.assets)
            || self.target.fallback.whole_package
                && plain().is_some_and(|(_, own)| !own.suits(package.assets))
    }

    fn clash(&self, package: &Resolved, file: &File<'a>) -> Option<Offence> {
        let key = key(file.name());
        let shipped_by = self.arriving.get(&key);
        if self.own.contains(&key) {
            return Some(Offence::Replaces(file.name().into()));
        } else if shipped_by.is_some_and(|only| *only != Some(package.id)) {
            return Some(Offence::Competes(file.name().into()));
        }
        // The compiler may see these, so they matter even if nothing ships them.
        let is_seen = |id: &ProjectId| *id == self.root.id || self.neighbours().all.contains(id);
        self.holdings
            .holders(key)
            .iter()
            .any(is_seen)
            .then(|| Offence::Replaces(file.name().into()))
    }

    /// The model has one platform. In the build for another, a runtime's own file may be shipped.
    fn other_platform(&self, package: &Resolved, files: &[File]) -> Option<Offence> {
        let content = package.content.filter(|(_, own)| own.kinds.contains(Assets::NATIVE))?;
        let (root, framework) = (self.root, &self.target.framework);
        let mut runtimes = root.asked_runtimes();
        if root.kind == Kind::Sdk && root.is_program() && framework.family() == Family::Net {
            // The SDK builds such a program for x86 unless it is told otherwise.
            let platforms = root.properties.values("PlatformTarget").flatten();
            runtimes.extend(
                platforms.map(|own| Runtime::of_platform(if own.is_empty() { "x86" } else { own })),
            );
        }
        let is_replaced = |file: &&File| {
            runtimes.iter().any(|runtime| {
                let mut own =
                    restored::shipped(content, framework, Some(runtime), self.request.catalog);
                file.path.starts_with("lib/") && own.all(|(path, _)| path != file.path)
            })
        };
        let file = in_slot(files, Slot::Output).find(is_replaced)?;
        Some(Offence::Competes(file.name().into()))
    }
}
