//! Loads every project and package version that a restore could reach, each once.

use std::ops::Range;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Pick, Request};
use crate::catalog::Offer;
use crate::draft::Passage;
use crate::nuget::{Assets, Package, PackageId, Selection, Target, Version, VersionRange};
use crate::project_id::ProjectId;

/// The root project is the first library and the first name.
pub const ROOT: usize = 0;

/// How many libraries a project in a large solution reaches.
const USUAL_SIZE: usize = 128;

/// What one library asks of another.
pub struct Edge<'a> {
    pub name: usize,
    /// Absent for a project, and for a version that cannot be evaluated.
    pub range: Option<&'a VersionRange>,
    pub assets: Assets,
    pub private: Assets,
    /// Absent if the root's own declaration always wins, or the edge does not leave its project.
    pub to: Option<usize>,
}

/// A project, or one version of a package.
pub struct Library<'a> {
    pub name: usize,
    is_project: bool,
    pub version: Option<&'a Version>,
    pub offer: Option<&'a Offer>,
    pub content: Option<(&'a Package, &'a Selection)>,
    /// For a project: it has no framework that the root can use.
    pub incompatible: bool,
    pub edges: Range<usize>,
    /// The next library with the same name.
    next: Option<usize>,
}

#[derive(Clone, Copy)]
pub enum Subject<'a> {
    Project(ProjectId),
    Package(&'a PackageId),
}

/// A project or a package id.
pub struct Name<'a> {
    pub subject: Subject<'a>,
    /// The root's edge to it.
    pub direct: Option<usize>,
    /// Whether several versions of it are asked for.
    pub contested: bool,
    /// Whether it is private somewhere, or has a range whose lower bound is not what it gets.
    pub irregular: bool,
    first: Option<usize>,
}

pub struct Libraries<'a> {
    pub request: Request<'a>,
    pub target: &'a Target,
    pub all: Vec<Library<'a>>,
    pub edges: Vec<Edge<'a>>,
    pub names: Vec<Name<'a>>,
    /// Whether any range has no lowest version, and whether any has an upper bound. Few graphs do.
    pub has_open_range: bool,
    pub has_upper_bound: bool,
    package_names: FxHashMap<&'a PackageId, usize>,
    project_names: FxHashMap<ProjectId, usize>,
}

impl<'a> Libraries<'a> {
    pub fn load(
        request: Request<'a>,
        target: &'a Target,
        pinned: &[(&'a PackageId, &'a VersionRange)],
    ) -> Self {
        let mut this = Self {
            request,
            target,
            all: Vec::with_capacity(USUAL_SIZE),
            edges: Vec::with_capacity(4 * USUAL_SIZE),
            names: Vec::with_capacity(USUAL_SIZE),
            has_open_range: false,
            has_upper_bound: false,
            package_names: FxHashMap::with_capacity_and_hasher(USUAL_SIZE, FxBuildHasher),
            project_names: FxHashMap::with_capacity_and_hasher(USUAL_SIZE / 4, FxBuildHasher),
        };
        let root = this.name(Subject::Project(request.root));
        this.library(root, None);
        let mut current = ROOT;
        while let Some(library) = this.all.get(current) {
            let (start, content) = (this.edges.len(), library.content);
            if let Subject::Project(id) = this.names[library.name].subject {
                this.load_project(current, id);
            }
            for dependency in content.iter().flat_map(|(_, selection)| &selection.dependencies) {
                let subject = Subject::Package(&dependency.id);
                this.edge(
                    current,
                    subject,
                    Some(&dependency.range),
                    dependency.assets,
                    Assets::empty(),
                );
            }
            for (id, range) in pinned.iter().filter(|_| current == ROOT) {
                this.edge(ROOT, Subject::Package(id), Some(range), Assets::all(), Assets::empty());
            }
            this.all[current].edges = start..this.edges.len();
            current += 1;
        }
        this
    }

    pub fn root_declares(&self, id: &PackageId) -> bool {
        self.package_names.get(id).is_some_and(|name| self.names[*name].direct.is_some())
    }

    pub fn is_project(&self, library: usize) -> bool {
        self.all[library].is_project
    }

    pub fn projects(&self) -> impl Iterator<Item = usize> {
        (0..self.all.len()).filter(|library| self.is_project(*library))
    }

    /// The libraries with a name.
    pub fn named(&self, name: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.names[name].first, |index| self.all[*index].next)
    }

    pub fn edges_of(&self, library: usize) -> impl Iterator<Item = (usize, &Edge<'a>)> {
        let range = self.all[library].edges.clone();
        range.clone().zip(&self.edges[range])
    }

    fn load_project(&mut self, library: usize, id: ProjectId) {
        let drafted = self.request.view.project(id);
        let project = drafted.now;
        let declared = self
            .request
            .declared
            .filter(|_| library == ROOT)
            .or_else(|| drafted.will_resolve().then(|| drafted.final_dependencies()));
        let chosen = match project.targets.as_slice() {
            _ if library == ROOT => Some(self.request.target),
            [] => Some(0),
            [only] if declared.is_none() || only.framework == self.target.framework => Some(0),
            targets => self.target.frameworks().find_map(|framework| {
                let nearest = framework.nearest(targets.iter().map(|target| &target.framework))?;
                targets.iter().position(|target| target.framework == *nearest)
            }),
        };
        let Some(chosen) = chosen else {
            self.all[library].incompatible = true;
            return;
        };
        let applies = |only_for: Option<usize>| only_for.is_none_or(|target| target == chosen);
        for dependency in declared.unwrap_or_default().iter().filter(|d| applies(d.only_for)) {
            let private = dependency.private.unwrap_or(Assets::PRIVATE_BY_DEFAULT);
            self.edge(
                library,
                Subject::Package(&dependency.id),
                dependency.range(),
                dependency.assets(),
                private,
            );
        }
        for Passage { reference, assets, private } in drafted.final_references() {
            if let Some(other) = reference.project
                && applies(reference.only_for)
                && !self.request.alone
            {
                self.edge(library, Subject::Project(other), None, assets, private);
            }
        }
    }

    fn name(&mut self, subject: Subject<'a>) -> usize {
        let next = self.names.len();
        let name = *match subject {
            Subject::Project(id) => self.project_names.entry(id).or_insert(next),
            Subject::Package(id) => self.package_names.entry(id).or_insert(next),
        };
        if name == next {
            self.names.push(Name {
                subject,
                direct: None,
                contested: false,
                irregular: false,
                first: None,
            });
        }
        name
    }

    fn edge(
        &mut self,
        from: usize,
        subject: Subject<'a>,
        range: Option<&'a VersionRange>,
        assets: Assets,
        private: Assets,
    ) {
        let name = self.name(subject);
        let is_direct = self.names[name].direct.is_some();
        let stays_inside = from != ROOT && private.is_all();
        // Most projects repeat what the root declares, which then adds nothing.
        let repeats = |direct: usize| {
            let direct = &self.edges[direct];
            direct.range == range
                && direct.assets.is_all()
                && !range.is_some_and(VersionRange::has_upper_bound)
        };
        let is_idle = range.is_some()
            && !stays_inside
            && !self.names[name].irregular
            && self.is_project(from);
        if self.names[name].direct.is_some_and(|direct| from == ROOT || is_idle && repeats(direct))
        {
            return;
        } else if from == ROOT {
            self.names[name].direct = Some(self.edges.len());
        }
        let is_open = range.is_some_and(|range| range.lowest().is_none());
        self.has_open_range |= is_open;
        self.has_upper_bound |= range.is_some_and(VersionRange::has_upper_bound);
        self.names[name].irregular |= stays_inside || is_open;
        let to = (!is_direct && !stays_inside).then(|| {
            let version = match (subject, range) {
                (Subject::Package(id), Some(range)) => self.pick(id, range),
                _ => None,
            };
            self.names[name].irregular |= version != range.and_then(VersionRange::lowest);
            self.library(name, version)
        });
        self.edges.push(Edge { name, range, assets, private, to });
    }

    fn pick(&self, id: &'a PackageId, range: &'a VersionRange) -> Option<&'a Version> {
        let listed = || range.best_match(self.request.catalog.versions(id));
        match self.request.pick {
            Pick::Declared => range.lowest(),
            Pick::Known => {
                let mut versions = self.request.catalog.locked_versions(self.request.root, id);
                versions.find(|version| range.contains(version)).or(range.lowest()).or_else(listed)
            }
            #[cfg(test)]
            Pick::Listed => listed(),
        }
    }

    fn library(&mut self, name: usize, version: Option<&'a Version>) -> usize {
        let first = self.names[name].first;
        if let Some(index) = self.named(name).find(|index| self.all[*index].version == version) {
            return index;
        }
        let offer = match (self.names[name].subject, version) {
            (Subject::Package(id), Some(version)) => {
                self.request.catalog.offer(id, version, self.target)
            }
            _ => None,
        };
        let is_project = matches!(self.names[name].subject, Subject::Project(_));
        self.names[name].contested |= first.is_some();
        self.names[name].first = Some(self.all.len());
        self.all.push(Library {
            name,
            is_project,
            version,
            offer,
            content: offer.map(Offer::content),
            incompatible: false,
            edges: 0..0,
            next: first,
        });
        self.all.len() - 1
    }
}
