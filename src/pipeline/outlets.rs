//! The ways out of a plan.

use std::io::{self, Write};

use crate::error::{Error, ErrorKind};
use crate::finding::Level;
use crate::plan::Plan;
use crate::{apply, report};

impl Plan {
    /// Writes the patch that `git apply` turns into the same files as [`Plan::apply`].
    pub fn write_patch(&self, out: &mut dyn Write) -> io::Result<()> {
        report::diff::write_exact(self.changes(), out)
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
            false => apply::write(self.root(), self.changes()),
        }
    }
}
