//! Converts .NET repositories between packages.config, project.json and PackageReference, and
//! checks that each project gets the same packages and assemblies afterwards.
//!
//! Make a [`Plan`], inspect it, then apply it:
//!
//! ```
//! use nuget_migrate::{Format, Level, Options, Status};
//!
//! let mut options = Options::new(Format::PackageReference);
//! options.directory = "examples/shop".into();
//! let plan = nuget_migrate::plan(&options)?;
//!
//! assert!(plan.projects().iter().all(|project| project.status() == Status::Migrated));
//! for finding in plan.projects().iter().flat_map(|project| project.findings()) {
//!     println!("{}: {}", finding.code(), finding.message());
//! }
//! // The sample has a downgrade, so this leaves it as it is.
//! if !plan.has(Level::Warning) {
//!     plan.apply()?;
//! }
//! # Ok::<(), nuget_migrate::Error>(())
//! ```

mod apply;
mod build;
mod catalog;
mod change;
mod check;
mod cli;
mod decide;
mod draft;
mod error;
mod export;
mod finding;
mod graph;
mod import;
mod msbuild;
mod nuget;
mod options;
mod packed;
mod pipeline;
mod plan;
mod predict;
mod progress;
mod project_id;
mod prove;
mod report;
mod resolve;
mod restyle;
mod rules;
#[cfg(any(test, fuzzing))]
mod tests;
mod text;
mod verify;
mod workspace;

pub use apply::{Undone, undo};
pub use change::FileChange;
pub use cli::run_command_line;
pub use error::{Error, ErrorKind};
pub use finding::{Finding, Level};
pub use nuget::{InvalidValue, PackageId};
pub use options::{Format, Options};
pub use plan::{Plan, ProjectReport, Status};
#[cfg(fuzzing)]
#[doc(hidden)]
pub use tests::invariants;
pub use verify::{Verdict, Verification, VerifiedProject, VerifyOptions};

/// Works out a migration. Nothing in the repository is written until the plan is applied.
///
/// A project that cannot be migrated is no error here: it is in the plan, with its findings.
pub fn plan(options: &Options) -> Result<Plan, Error> {
    pipeline::plan(options, pipeline::Purpose::Apply, &progress::Silent)
}

/// Compares the restore and the build that followed a migration with what its plan predicted. It
/// runs no program and writes nothing.
///
/// The error is [`ErrorKind::NotFound`] if no plan was applied, or nothing was restored since.
pub fn verify(options: &VerifyOptions) -> Result<Verification, Error> {
    Verification::of(options)
}
