//! The parts of a tree that are someone else's: other repositories, templates, and Paket's projects.

use std::path::{Path, PathBuf};

use super::repository::Repository;
use super::{Disk, Workspace, paths};

/// Who, apart from the user's NuGet, has a say in a project.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Owner<'a> {
    /// The submodule in this folder. No commit of ours holds a change to it.
    Submodule(&'a Path),
    /// The template in this folder. Its projects are copied elsewhere, and built there.
    Template(&'a Path),
    Paket,
}

/// The repository of the root, and those that lie in it.
pub struct Repositories {
    own: Repository,
    /// The innermost first.
    nested: Vec<Repository>,
    /// Submodules that hold no path of the run, checked out or not.
    pub submodules: Vec<PathBuf>,
    /// Clones and work trees that merely lie in another, and hold no path of the run.
    pub strangers: Vec<PathBuf>,
}

impl Repositories {
    /// `tops` are the folders with a `.git`, and `homes` those that the run was given.
    pub(super) fn new(own: Repository, tops: &[PathBuf], homes: &[PathBuf]) -> Self {
        let mut tops: Vec<&PathBuf> = tops.iter().filter(|top| *top != own.top()).collect();
        tops.sort_by(|a, b| b.cmp(a));
        let nested: Vec<Repository> = tops.iter().map(|top| Repository::around(top)).collect();
        let is_asked = |folder: &Path| homes.iter().any(|home| home.starts_with(folder));
        let mut submodules: Vec<PathBuf> =
            nested.iter().chain([&own]).flat_map(Repository::submodules).collect();
        submodules.retain(|folder| !is_asked(folder));
        submodules.sort();
        let mut all = Self { own, nested, submodules, strangers: Vec::new() };
        // Clones side by side in a plain folder are all meant.
        let is_stranger = |top: &&PathBuf| {
            all.of(paths::folder(top)).is_git() && !is_asked(top) && !all.submodules.contains(top)
        };
        all.strangers = tops.into_iter().filter(is_stranger).cloned().collect();
        all
    }

    /// The repository that holds a path.
    pub fn of(&self, path: &Path) -> &Repository {
        self.nested.iter().find(|own| path.starts_with(own.top())).unwrap_or(&self.own)
    }

    /// The outermost submodule that holds a path, unless the run was asked to work there.
    pub fn submodule_of(&self, path: &Path) -> Option<&Path> {
        self.submodules.iter().map(PathBuf::as_path).find(|folder| path.starts_with(folder))
    }

    /// Whether a path lies in another repository, which the run leaves alone.
    pub fn is_foreign(&self, path: &Path) -> bool {
        self.submodules.iter().chain(&self.strangers).any(|folder| path.starts_with(folder))
    }

    /// See [`Repository::absent_projects`].
    pub fn absent_projects(&self) -> Vec<PathBuf> {
        let all = self.nested.iter().filter(|own| !self.is_foreign(own.top())).chain([&self.own]);
        all.flat_map(Repository::absent_projects).collect()
    }
}

impl Workspace {
    /// Whose a project is, if it is not simply the user's.
    pub fn owner<'a>(&'a self, project: &'a Path) -> Option<Owner<'a>> {
        if let Some(folder) = self.repositories.submodule_of(project) {
            return Some(Owner::Submodule(folder));
        }
        let above = project.ancestors().skip(1).take_while(|own| own.starts_with(self.root()));
        let template = above.filter(|folder| is_template(&self.disk, folder)).last();
        let uses_paket = || {
            let names = ["paket.references", &format!("{}.paket.references", paths::name(project))];
            names.iter().any(|name| self.disk.listing(paths::folder(project)).file(name).is_some())
        };
        template.map(Owner::Template).or_else(|| uses_paket().then_some(Owner::Paket))
    }
}

/// A template of `dotnet new`, or of Visual Studio.
fn is_template(disk: &Disk, folder: &Path) -> bool {
    let listing = disk.listing(folder);
    listing.get(".template.config").is_some()
        || listing.with_extension("vstemplate").next().is_some()
}
