//! Files before and after, plus findings. One plan feeds the patch, every report and the write.

mod project;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

pub(crate) use project::PackageChange;
pub use project::{ProjectReport, Status};
use rayon::prelude::*;

use crate::change::FileChange;
use crate::check::Coverage;
use crate::error::{Error, ErrorKind};
use crate::finding::{Code, Finding, Level};
use crate::graph::Graph;
use crate::workspace::paths;
use crate::{Format, apply, report};

/// A migration that has been worked out in full, and not yet written.
#[derive(Debug)]
pub struct Plan {
    root: PathBuf,
    pub(crate) to: Format,
    pub(crate) coverage: Coverage,
    projects: Vec<ProjectReport>,
    findings: Vec<Finding>,
    changes: Vec<FileChange>,
}

/// Makes paths relative, and the order one that no thread or file system changes.
fn tidy(root: &Path, findings: &mut Vec<Finding>) {
    for location in findings.iter_mut().filter_map(|finding| finding.location.as_mut()) {
        location.file = paths::relative(root, &location.file);
    }
    findings.sort();
    findings.dedup();
}

impl Plan {
    pub(crate) fn new(
        root: &Path,
        to: Format,
        graph: Graph,
        mut changes: Vec<FileChange>,
        coverage: Coverage,
    ) -> Self {
        let mut findings = graph.findings;
        if apply::was_interrupted(root) {
            let finding = Finding::error(
                Code::InterruptedRun,
                "an earlier run was cut off while it was writing, or is still at work",
            );
            findings.push(
                finding.advise("run `migrate --undo` to get the old files back, then start again"),
            );
        }
        tidy(root, &mut findings);
        let reports =
            graph.projects.into_par_iter().filter_map(ProjectReport::new).map(|mut report| {
                report.path = paths::relative(root, &report.path);
                tidy(root, &mut report.findings);
                report
            });
        let mut projects: Vec<ProjectReport> = reports.collect();
        projects.par_sort_by_cached_key(|project| paths::slashed(&project.path));
        changes.par_iter_mut().for_each(|change| change.path = paths::relative(root, &change.path));
        changes.par_sort_by_cached_key(|change| paths::slashed(&change.path));
        Self { root: root.to_owned(), to, coverage, projects, findings, changes }
    }

    /// The folder that every path in the plan is relative to, and that holds the undo journal.
    pub fn root(&self) -> &Path {
        &self.root
    }

    /// The projects that were asked for, and any other that the migration affects, by path.
    pub fn projects(&self) -> &[ProjectReport] {
        &self.projects
    }

    /// The findings that belong to no project.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// The files that change, by path. Those of a failed project are not among them.
    pub fn changes(&self) -> &[FileChange] {
        &self.changes
    }

    /// Every finding, each with its project if it has one.
    pub(crate) fn all_findings(&self) -> impl Iterator<Item = (Option<&ProjectReport>, &Finding)> {
        let owned = self.projects.iter().flat_map(|project| {
            project.findings.iter().map(move |finding| (Some(project), finding))
        });
        owned.chain(self.findings.iter().map(|finding| (None, finding)))
    }

    /// Whether any finding, of a project or not, has this level.
    pub fn has(&self, level: Level) -> bool {
        self.all_findings().any(|(_, finding)| finding.level == level)
    }

    /// Writes the patch that `git apply` turns into the same files as [`Plan::apply`].
    pub fn write_patch(&self, out: &mut dyn Write) -> io::Result<()> {
        report::diff::write_exact(&self.changes, out)
    }

    /// Writes the changes, all or none, after a journal for [`undo`](crate::undo). It refuses a
    /// plan with an error.
    pub fn apply(&self) -> Result<(), Error> {
        match self.has(Level::Error) {
            true => {
                Err(ErrorKind::PlanHasErrors.saying("the plan has errors, so nothing was written"))
            }
            false => self.apply_sound(),
        }
    }

    /// Like [`Plan::apply`], but passes over the projects that failed.
    pub fn apply_sound(&self) -> Result<(), Error> {
        match self.is_blocked() {
            true => Err(ErrorKind::PlanHasErrors
                .saying("the run has an error that is not one project's, so nothing was written")),
            false => apply::write(&self.root, &self.changes),
        }
    }

    /// Whether an error stands in the way of even the sound projects.
    pub(crate) fn is_blocked(&self) -> bool {
        self.findings.iter().any(|finding| finding.level == Level::Error)
    }
}
