//! Every decision of a run. Rules make them, and exporters turn them into bytes.

mod access;
mod amendments;
mod central;
mod constraint;
mod intent;
mod nuspec;
mod project;
mod view;

use std::collections::BTreeSet;
use std::sync::Arc;

pub use access::{Amending, Intending};
pub use amendments::{Amendments, Edit};
pub use central::{CentralFile, NewEntry, Placement, SharedFile, VersionEdit};
pub use constraint::{Constraint, Limit};
pub use intent::{Intent, Standing};
pub use nuspec::{OwnNuspec, Token, Way};
pub use project::{Draft, Installed};
use rayon::prelude::*;
pub use view::{Drafted, Passage, View};

use crate::finding::Finding;
use crate::graph::{Graph, Project};
use crate::nuget::PackageId;
use crate::project_id::{PerProject, ProjectId};
use crate::text::Source;
use crate::text::xml::Document;

/// What is to become of each project, and of the files that they share.
#[derive(Debug, Clone)]
pub struct Drafts {
    standings: PerProject<Standing>,
    /// Absent until something is decided about a project. That says nothing about what it is.
    drafts: PerProject<Option<Box<Draft>>>,
    /// The packages that must not flow into a project.
    refused: BTreeSet<(ProjectId, PackageId)>,
    pub files: OtherFiles,
}

/// What is to become of the files that are no projects.
#[derive(Debug, Clone, Default)]
pub struct OtherFiles {
    pub central: Vec<CentralFile>,
    /// Edits to files such as app.config.
    pub edited: Vec<(Arc<Document>, Vec<Edit>)>,
    /// New files, each with its text.
    pub created: Vec<(std::path::PathBuf, String)>,
    /// The files to delete.
    pub obsolete: Vec<Arc<Source>>,
}

impl Drafts {
    /// Nothing is asked for, and nothing changes.
    pub fn new(graph: &Graph) -> Self {
        Self {
            standings: graph.projects().map(|_| Standing::Outside).collect(),
            drafts: graph.projects().map(|_| None).collect(),
            refused: BTreeSet::new(),
            files: OtherFiles::default(),
        }
    }

    pub fn standing(&self, id: ProjectId) -> Standing {
        self.standings[id]
    }

    pub fn get(&self, id: ProjectId) -> Option<&Draft> {
        self.drafts[id].as_deref()
    }

    /// A project's draft, begun as the project is now if there is none.
    pub fn draft(&mut self, project: &Project) -> &mut Draft {
        self.drafts[project.id].get_or_insert_with(|| Draft::of(project).into())
    }

    pub fn is_empty(&self) -> bool {
        self.drafts.iter().all(Option::is_none)
    }

    /// Applies a rule to each project that changes its format.
    pub fn each_converted(
        &mut self,
        graph: &Graph,
        rule: impl Fn(&Project, &mut Draft) -> Vec<Finding> + Sync,
    ) -> Vec<Finding> {
        self.each(graph, |project, draft| match draft.converts() {
            true => rule(project, draft),
            false => Vec::new(),
        })
    }

    /// The same, and to each that only declares a package that it borrowed.
    pub fn each_handing_over(
        &mut self,
        graph: &Graph,
        rule: impl Fn(&Project, &mut Draft) -> Vec<Finding> + Sync,
    ) -> Vec<Finding> {
        self.each(graph, |project, draft| match draft.converts() || !draft.adopted.is_empty() {
            true => rule(project, draft),
            false => Vec::new(),
        })
    }

    /// Visits the drafts in parallel, and gives each finding its project.
    fn each(
        &mut self,
        graph: &Graph,
        visit: impl Fn(&Project, &mut Draft) -> Vec<Finding> + Sync,
    ) -> Vec<Finding> {
        let drafts =
            self.drafts.par_iter_mut().filter_map(|(id, draft)| Some((id, draft.as_mut()?)));
        let each = drafts.flat_map_iter(|(id, draft)| {
            visit(&graph[id], draft).into_iter().map(move |finding| finding.of(id))
        });
        each.collect()
    }
}
