//! `nuget pack` gave a dependency the upper bound in the nuspec, or that of its `allowedVersions`.

use xmltree::Element;

use crate::draft::{Draft, Drafts, OwnNuspec};
use crate::finding::{Code, Finding};
use crate::graph::{Dependency, Project, Requirement};
use crate::nuget::VersionRange;
use crate::rules::Context;
use crate::text::tree::Tree;

/// From the installed version, which a restore then still takes, up to that bound.
fn bounded(dependency: &Dependency, nuspec: &OwnNuspec) -> Option<VersionRange> {
    let is_it = |entry: &&Element| entry.attribute("id").is_some_and(|id| dependency.id.is(id));
    let allowed: VersionRange = match nuspec.dependencies().find(is_it) {
        Some(entry) => nuspec.fill(entry.attribute("version")?)?.parse().ok()?,
        None => dependency.allowed_versions.clone().filter(|_| !nuspec.is_alone())?,
    };
    let version = dependency.version()?;
    if !allowed.has_upper_bound() || !allowed.contains(version) {
        return None;
    }
    match allowed.as_str().split_once(',') {
        Some((_, upper)) => format!("[{version},{}", upper.trim()).parse().ok(),
        None => Some(allowed),
    }
}

pub fn apply(context: &Context, drafts: &mut Drafts) -> Vec<Finding> {
    drafts.each_converted(context.graph, keep_bounds)
}

fn keep_bounds(project: &Project, draft: &mut Draft) -> Vec<Finding> {
    let Some(nuspec) = draft.intent().nuspec.clone().filter(|_| project.is_flat()) else {
        return Vec::new();
    };
    let public = draft.dependencies.iter_mut().filter(|d| d.is_written() && !d.is_private());
    let each = public.filter_map(|dependency| {
        dependency.requirement = Requirement::Range(bounded(dependency, &nuspec)?);
        let message = format!(
            "{} is referenced as {}, so that the package keeps its upper bound",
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
