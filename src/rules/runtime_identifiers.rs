//! An old-style build asks for a runtime, and fails if restore did not cover it.

use super::Outcome;
use crate::Format;
use crate::draft::Drafted;
use crate::finding::{Code, Finding};
use crate::graph::Project;
use crate::nuget::Family;
use crate::text::list;

pub fn review(_: &Outcome, project: Drafted) -> Vec<Finding> {
    let is_modern = project.final_format() == Some(Format::PackageReference);
    is_modern.then(|| runtimes(project.now)).flatten().into_iter().collect()
}

fn runtimes(project: &Project) -> Option<Finding> {
    let is_desktop =
        project.document.is_some() && project.targets.first()?.framework.family() == Family::Net;
    let message = format!(
        "the build asks for the runtime `win`, but the project lists only {}",
        list(&project.runtimes, 4)
    );
    (is_desktop
        && !project.runtimes.is_empty()
        && !project.runtimes.iter().any(|runtime| runtime == "win"))
    .then(|| {
        Finding::warning(Code::RuntimeIdentifiers, message)
            .in_file(&project.path)
            .advise("add it to RuntimeIdentifiers, unless PlatformTarget selects a listed one")
    })
}
