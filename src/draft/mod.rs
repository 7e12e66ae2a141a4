//! Every decision of a run. Rules make them, and exporters turn them into bytes.

mod central;
mod edit;
mod project;
mod view;

use std::sync::Arc;

pub use central::{CentralFile, Placement, VersionEdit};
pub use edit::Edit;
pub use project::{Draft, Installed};
use rayon::prelude::*;
pub use view::{Drafted, View};

use crate::Format;
use crate::graph::{Graph, Project};
use crate::project_id::{PerProject, ProjectId};
use crate::text::Source;
use crate::text::xml::Document;

/// What part a project has in the run.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Standing {
    /// It was not asked for.
    #[default]
    Outside,
    /// It was asked for, and may change.
    Open,
    /// It was asked for and needs no conversion, but could not be changed.
    Fixed,
    /// It cannot use the target format.
    Skipped,
    Failed,
}

/// What is to become of each project, and of the files that they share.
#[derive(Debug, Clone)]
pub struct Drafts {
    standings: PerProject<Standing>,
    drafts: PerProject<Option<Box<Draft>>>,
    pub central: Vec<CentralFile>,
    /// Edits to files that are no projects, such as app.config.
    pub other_files: Vec<(Arc<Document>, Vec<Edit>)>,
    /// The files to delete.
    pub obsolete: Vec<Arc<Source>>,
}

impl Drafts {
    /// Nothing is asked for, and nothing changes.
    pub fn new(graph: &Graph) -> Self {
        Self {
            standings: graph.projects().map(|_| Standing::Outside).collect(),
            drafts: graph.projects().map(|_| None).collect(),
            central: Vec::new(),
            other_files: Vec::new(),
            obsolete: Vec::new(),
        }
    }

    pub fn standing(&self, id: ProjectId) -> Standing {
        self.standings[id]
    }

    /// A project that has failed loses its draft.
    pub fn set_standing(&mut self, id: ProjectId, standing: Standing) {
        self.standings[id] = standing;
        self.drafts[id].take_if(|_| standing == Standing::Failed);
    }

    pub fn get(&self, id: ProjectId) -> Option<&Draft> {
        self.drafts[id].as_deref()
    }

    pub fn get_mut(&mut self, id: ProjectId) -> Option<&mut Draft> {
        self.drafts[id].as_deref_mut()
    }

    /// A project's draft, begun as the project is now if there is none.
    pub fn amend(&mut self, project: &Project, format: Format) -> &mut Draft {
        let begin = || Box::new(Draft::new(format, project.dependencies.clone()));
        self.drafts[project.id].get_or_insert_with(begin)
    }

    /// A copy in which `change` has been applied to each project's draft.
    pub fn with(&self, change: impl Fn(ProjectId, &mut Draft) + Sync) -> Self {
        let each = self.drafts.par_iter().map(|(id, draft)| {
            let mut draft = draft.clone()?;
            change(id, &mut draft);
            Some(draft)
        });
        Self {
            standings: self.standings.clone(),
            drafts: each.collect::<Vec<_>>().into(),
            central: self.central.clone(),
            other_files: self.other_files.clone(),
            obsolete: self.obsolete.clone(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.drafts.iter().all(Option::is_none)
    }

    /// The drafts that change a project's format.
    pub fn par_converted(&mut self) -> impl ParallelIterator<Item = (ProjectId, &mut Draft)> {
        let drafts = self.drafts.par_iter_mut();
        drafts.filter_map(|(id, draft)| Some((id, draft.as_deref_mut().filter(|d| d.converts)?)))
    }
}
