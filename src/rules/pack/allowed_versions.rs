//! `nuget pack` gave a dependency the upper bound of its `allowedVersions`.

use crate::draft::Draft;
use crate::finding::{Code, Finding};
use crate::graph::{Dependency, Project, Requirement};
use crate::nuget::VersionRange;

/// From the installed version, which a restore then still takes, up to that bound.
fn bounded(dependency: &Dependency) -> Option<VersionRange> {
    let (allowed, version) = (dependency.allowed_versions.as_ref()?, dependency.version()?);
    if !allowed.has_upper_bound() || !allowed.contains(version) {
        return None;
    }
    match allowed.as_str().split_once(',') {
        Some((_, upper)) => format!("[{version},{}", upper.trim()).parse().ok(),
        None => Some(allowed.clone()),
    }
}

pub fn apply(project: &Project, draft: &mut Draft) -> Vec<Finding> {
    let public = draft
        .dependencies
        .iter_mut()
        .filter(|d| project.is_flat() && d.is_written() && !d.is_private());
    let each = public.filter_map(|dependency| {
        dependency.requirement = Requirement::Range(bounded(dependency)?);
        let message = format!(
            "{} is referenced as {}, so that the package keeps the upper bound of allowedVersions",
            dependency.id, dependency.requirement
        );
        Some(
            Finding::note(Code::PackMetadata, message)
                .about(&dependency.id)
                .at(dependency.origin.location()),
        )
    });
    each.collect()
}
