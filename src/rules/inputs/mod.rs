//! What rules may look at.

mod handover;
pub mod nuspec;
mod restorers;
mod settings;
pub mod siblings;
mod vanishing;

pub use handover::Handover;
pub use restorers::Restorers;
use rustc_hash::FxHashSet;
pub use settings::{require, set_property};
pub use vanishing::Vanishing;

use crate::Options;
use crate::catalog::Catalog;
use crate::draft::{Drafted, View};
use crate::finding::Finding;
use crate::graph::{Dependency, Graph, Project};
use crate::nuget::{Package, PackageId, Selection};
use crate::predict::output::Outputs;
use crate::predict::{Difference, Holdings, Supply};
use crate::project_id::PerProject;
use crate::workspace::Workspace;
use crate::workspace::build_files::BuildFiles;

/// The repository as it is, and what was asked for.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub workspace: &'a Workspace,
    pub graph: &'a Graph,
    pub catalog: &'a Catalog,
    pub options: &'a Options,
    pub restorers: &'a Restorers,
    /// The output folders before the run.
    pub shipped: &'a Outputs<'a>,
}

impl<'a> Context<'a> {
    /// A declared package and its part for the project's first target, if it is known.
    pub fn content(
        &self,
        project: &Project,
        dependency: &Dependency,
    ) -> Option<(&'a Package, &'a Selection)> {
        self.catalog.select(&dependency.id, dependency.version()?, project.targets.first()?)
    }

    /// Reads the scripts and other files around the projects.
    pub fn build_files(&self, view: View) -> BuildFiles {
        let changing = view.projects().filter(|project| project.is_converted());
        BuildFiles::scan(self.workspace, changing.map(|project| project.now.path.as_path()))
    }
}

/// A run whose files have been written in memory, and imported again.
pub struct Outcome<'a> {
    pub context: Context<'a>,
    pub drafted: View<'a>,
    pub after: &'a Graph,
    /// Whether a project, or one that it references, changes its format or a version.
    pub is_affected: PerProject<bool>,
    /// The ids that any project declared before.
    pub declared: FxHashSet<&'a PackageId>,
    pub vanishing: Vanishing<'a>,
    /// What each project will hold in its output folder.
    pub holdings: Holdings<'a>,
}

impl Outcome<'_> {
    /// What `review` says about each known package that a flat manifest listed.
    pub fn each_installed(
        &self,
        project: Drafted,
        review: impl Fn(&Dependency, &Package, &Selection) -> Option<Finding>,
    ) -> Vec<Finding> {
        let listed =
            project.now.dependencies.iter().filter(|d| project.is_flat() && d.is_written());
        let each = listed.filter_map(|dependency| {
            let (package, selection) = self.context.content(project.now, dependency)?;
            let finding = review(dependency, package, selection)?;
            Some(finding.about(&dependency.id).at(dependency.origin.location()))
        });
        each.collect()
    }
}

/// What one project builds for one framework, before and after.
pub struct Comparison<'a> {
    pub project: Drafted<'a>,
    /// What its new files say.
    pub written: &'a Project,
    pub before: &'a Supply<'a>,
    pub after: &'a Supply<'a>,
    pub differences: &'a [Difference<'a>],
}

impl Comparison<'_> {
    pub fn declaration(&self, id: &PackageId) -> Option<&Dependency> {
        let mut all =
            self.project.final_dependencies().iter().chain(&self.project.now.dependencies);
        all.find(|dependency| dependency.id == *id)
    }

    /// Points a finding at the package's declaration, or else at the project.
    pub fn locate(&self, finding: Finding, id: &PackageId) -> Finding {
        match self.declaration(id) {
            Some(dependency) => finding.about(id).at(dependency.origin.location()),
            None => finding.about(id).in_file(&self.project.path),
        }
    }
}
