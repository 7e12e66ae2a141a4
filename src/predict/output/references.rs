//! The references that a build starts from, and those that its own assembly ends up with.

use std::iter::repeat;
use std::sync::Arc;

use super::closure::Primary;
use super::{Binding, Output, shims};
use crate::catalog::{Binary, Catalog, Need, Source, is_assembly, stem};
use crate::graph::{Graph, Kind, Project};
use crate::msbuild;
use crate::nuget::{Assets, Family};
use crate::predict::{File, Slot, Supply};
use crate::project_id::ProjectId;
use crate::text::is_true;
use crate::text::xml::Element;

/// What one build is given.
pub struct References<'o> {
    /// The primary references that are files. Projects come first, as MSBuild has them.
    files: Vec<Primary<'o>>,
    /// Those that the framework supplies.
    inbox: Vec<Need>,
    /// The files that the project's code may call. It compiled without the ones that flow in.
    pub callable: Vec<&'o Arc<Binary>>,
    /// The assemblies that are copied whatever references them.
    pub listed: Vec<&'o Arc<Binary>>,
    pub adds_shims: bool,
    pub has_sources: bool,
}

fn private(is_copied: bool, item: Option<Element>) -> Option<bool> {
    let value = item.and_then(|item| msbuild::metadata(item, "Private"));
    if is_copied { value.filter(|own| is_true(own)).map(|_| true) } else { Some(false) }
}

/// The projects that the compiler gets, each with its `Private`.
pub fn projects(build: &Supply) -> Vec<(ProjectId, Option<bool>)> {
    let view = build.request.view;
    let root = &view.graph[build.request.root];
    let applies = root.references.iter();
    let applies =
        applies.filter(|own| own.only_for.is_none_or(|only| only == build.request.target));
    let item = |id| Some(root.document.as_ref()?.element(id));
    let mut all: Vec<_> = applies
        .filter_map(|own| Some((own.project?, private(own.is_copied, own.item.and_then(item)))))
        .collect();
    if root.kind == Kind::Sdk && !root.properties.may_be_true("DisableTransitiveProjectReferences")
    {
        let direct = all.iter().map(|(id, _)| *id);
        let further = view.graph.below(direct, |_, own| {
            !own.private.is_all() && own.assets.intersects(Assets::ASSEMBLIES)
        });
        all.extend(further.into_iter().skip(all.len()).map(|id| (id, None)));
    }
    all
}

/// An SDK-style library for any other framework leaves its packages to the program.
fn copies_packages(build: &Supply, project: &Project) -> bool {
    project.kind != Kind::Sdk
        || build.target().is_some_and(|own| own.framework.family() == Family::Net)
        || project.is_program()
        || ["CopyLocalLockFileAssemblies", "EnableDynamicLoading", "IsTestProject"]
            .iter()
            .any(|name| project.properties.may_be_true(name))
}

impl<'o> References<'o> {
    /// Of the packages' files, only those that `count` are there.
    pub fn of(
        build: &Supply<'o>,
        counts: &dyn Fn(&File) -> bool,
        folder_of: &dyn Fn(ProjectId) -> Option<&'o Output>,
    ) -> Self {
        let (catalog, project) =
            (build.request.catalog, build.request.view.project(build.request.root));
        let (files, inbox, callable, listed) = Default::default();
        let adds_shims = shims::are_added(build, counts);
        let mut this = Self { files, inbox, callable, listed, adds_shims, has_sources: false };
        for (id, private) in projects(build) {
            if let Some(folder) = folder_of(id) {
                this.add(&folder.own, private, true).folder = Some(folder);
                this.has_sources |= folder.has_sources;
            }
        }
        // The SDK spares the search for what packages need, unless redirects depend on it.
        let follows_packages = project.kind != Kind::Sdk || Binding::of(project.now).reads_config;
        let copies = copies_packages(build, project.now);
        let runs = build.files.chunk_by(File::is).filter(|run| counts(&run[0]));
        let is_taken = |file: &File| matches!(file.slot, Slot::Reference | Slot::Output);
        let runs = runs.filter(|run| run.iter().any(is_taken) && is_assembly(run[0].path));
        let each = runs.flat_map(|run| run.iter().zip(repeat(build.binary(&run[0]))));
        for (file, binary) in each {
            match (file.slot, file.named_by) {
                (Slot::Reference, Some(found)) => {
                    let private = private(found.is_copied(), project.statement_of(found));
                    this.add(binary, private, true);
                }
                (Slot::Reference, None)
                    if !build.is_restored && project.finds_without_path(file.name()) =>
                {
                    this.add(binary, None, true);
                }
                (Slot::Reference, None) => {
                    this.add(binary, Some(false), !file.flows).is_followed = follows_packages;
                }
                (Slot::Output, named) if copies || named.is_some() => this.listed.push(binary),
                _ => {}
            }
        }
        this.add_unread(build);
        for found in
            project.final_uses().filter(|own| !project.lists(own) && own.assembly().is_some())
        {
            let binary =
                catalog.binary(&found.id, found.version.as_ref(), build.target(), &found.inner);
            this.add(binary, private(found.is_copied(), project.statement_of(found)), true);
        }
        let displaced = |file: &str| build.displaces(file).is_some();
        for own in &project.assemblies {
            let name = Need::named(stem(&own.file));
            if this.files.iter().any(|other| other.identity.key == name.key) {
                continue;
            } else if own.has_path && !displaced(&own.file) {
                let binary = catalog.loose_binary(&own.file, own.path.as_deref());
                this.add(binary, (!own.is_copied).then_some(false), true);
            } else {
                this.inbox.push(name);
            }
        }
        for (package, name) in &build.framework_assemblies {
            let own = build.package(package);
            let (version, flows) =
                (own.and_then(|own| own.version), own.is_some_and(|own| !own.own));
            let slot = Slot::Reference;
            if counts(&File {
                slot,
                package,
                version,
                offer: None,
                path: name,
                named_by: None,
                flows,
            }) {
                this.inbox.push(Need::named(name));
            }
        }
        this
    }

    /// The project's own packages that cannot be read are taken to supply what the projects named.
    fn add_unread(&mut self, build: &Supply<'o>) {
        let catalog = build.request.catalog;
        for package in build.restore.packages.iter().filter(|own| own.own && own.content.is_none())
        {
            let Some((version, target)) = package.version.zip(build.target()) else { continue };
            let seen = catalog.sightings.get(package.id, version, &target.framework);
            for path in seen.filter(|own| !own.is_analyzer).map(|own| &own.path) {
                let binary = catalog.binary(package.id, Some(version), None, path);
                if package.assets.contains(Assets::COMPILE) {
                    self.add(binary, Some(false), true);
                }
                self.listed.extend(package.assets.contains(Assets::RUNTIME).then_some(binary));
            }
        }
    }

    fn add(
        &mut self,
        binary: &'o Arc<Binary>,
        private: Option<bool>,
        is_callable: bool,
    ) -> &mut Primary<'o> {
        self.callable.extend(is_callable.then_some(binary));
        let (identity, binary) = (&binary.identity, Some(binary));
        self.files.push_mut(Primary { identity, binary, private, is_followed: true, folder: None })
    }

    pub fn primaries(&self) -> Vec<Primary<'_>> {
        let (binary, private, folder) = (None, None, None);
        let inbox = |identity| Primary { identity, binary, private, is_followed: false, folder };
        self.files.iter().copied().chain(self.inbox.iter().map(inbox)).collect()
    }
}

/// Whether a project's sources name a type of an assembly. What cannot be read may name any.
pub fn is_named(catalog: &Catalog, graph: &Graph, project: &Project, binary: &Binary) -> bool {
    let words = || catalog.words(project);
    match (&binary.source, &binary.image) {
        (Source::Project(id), _) => words()
            .zip(catalog.words(&graph[*id]))
            .is_none_or(|(own, other)| own.name_type_of(other)),
        (_, Some(image)) if !image.types.is_empty() => {
            words().is_none_or(|words| image.types.iter().any(|own| words.name(own)))
        }
        _ => true,
    }
}
