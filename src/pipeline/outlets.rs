//! The ways out of a plan, and the way back to what it predicted.

use std::io::{self, Write};
use std::path::Path;

use serde_json::{Value, json};

use crate::build::Extent;
use crate::catalog::{Catalog, Source};
use crate::draft::View;
use crate::error::{Error, ErrorKind};
use crate::finding::Level;
use crate::options::{Format, Options};
use crate::plan::Plan;
use crate::predict::output::{Calls, Outputs};
use crate::predict::predict;
use crate::progress::Silent;
use crate::resolve::Request;
use crate::verify::{self, Verification, VerifyOptions};
use crate::workspace::{Disk, Scope, Workspace, paths};
use crate::{apply, import, report};

impl Plan {
    /// Writes the patch that `git apply` turns into the same files as [`Plan::apply`]. In a git
    /// repository its paths start at the top, as git wants them.
    pub fn write_patch(&self, out: &mut dyn Write) -> io::Result<()> {
        report::diff::write_exact(self.changes(), &apply::repository_prefix(self.root()), out)
    }

    /// Writes the changes, all or none, after a journal for [`undo`](crate::undo) and a record
    /// for [`verify`](crate::verify()). It refuses a plan with an error.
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
            false => {
                let record = self.record().with_builds(self.root());
                apply::write(self.root(), self.changes(), &record)
            }
        }
    }
}

impl Options {
    /// For our tests, which hold it against real builds: every file that each project's output
    /// folder is predicted to hold as the repository is now. This is no part of the interface.
    #[doc(hidden)]
    pub fn predicted_outputs(&self) -> Result<Value, Error> {
        let workspace = &Workspace::discover(self)?;
        let (graph, _) = &import::import(workspace, &Silent);
        let all: Vec<_> = graph.projects().collect();
        let (catalog, _) = &Catalog::open(workspace, graph, &all, self, &Silent)?;
        let outputs = Outputs::new(View::of(graph), catalog, &[]);
        let each = graph.projects().map(|project| {
            let build = predict(Request::new(View::of(graph), catalog, project.id));
            let contents =
                outputs.contents(&build, &outputs.of(&build, Calls::Named), Calls::Named);
            let files = contents.files.into_values().map(|own| {
                let source = match own.source {
                    Source::Repository(Some(path)) => {
                        format!("the checked-in {}", workspace.show(&path))
                    }
                    source => source.describe(&own.path),
                };
                (own.path, source)
            });
            let files: Value = files.collect();
            (
                project.name.clone(),
                json!({ "isWhole": contents.extent == Extent::All, "files": files }),
            )
        });
        Ok(each.collect())
    }
}

impl Verification {
    pub(crate) fn of(options: &VerifyOptions) -> Result<Self, Error> {
        let VerifyOptions { directory, paths: given, exclude } = options.clone();
        let options =
            Options { directory, paths: given, exclude, ..Options::new(Format::PackageReference) };
        let scope = Scope::new(&Disk::default(), &options)?;
        // The run may have had a root of its own below this one, or above it.
        let current = std::path::absolute(&options.directory).unwrap_or_default();
        let first = paths::normalize(
            &current.join(options.paths.first().map_or(Path::new("."), |path| path)),
        );
        let mut homes = std::iter::once(scope.root.as_path()).chain(first.ancestors());
        let root = homes
            .find(|folder| apply::has_runs(folder))
            .ok_or_else(|| ErrorKind::NotFound.saying("there is no migration to verify here"))?;
        verify::compare(root, apply::records(root)?, &scope)
    }
}
