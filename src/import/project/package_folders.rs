//! Settles the paths that their text alone leaves open, with the evaluation and the disk.

use globset::GlobBuilder;

use crate::graph::{Dependency, PackageUse, Project, Role};
use crate::import::uses::is_conventional;
use crate::msbuild::{self, Evaluation, Layout, PathForm};
use crate::text::contains_ignore_case;
use crate::text::xml::Document;
use crate::workspace::{Disk, paths};

pub fn settle(disk: &Disk, project: &mut Project, evaluation: &Evaluation) {
    let Project { uses, dependencies, .. } = project;
    uses.retain(|found| {
        !is_own_copy(disk, evaluation, found)
            && !is_never_used(disk, evaluation, found)
            && !is_overwritten(&evaluation.project, found)
    });
    for found in uses.iter_mut().filter(|found| found.form == PathForm::Inexact) {
        complete(found, dependencies, evaluation);
    }
}

/// A folder named like a package may be the repository's own, such as sources that an install copied.
fn is_own_copy(disk: &Disk, evaluation: &Evaluation, found: &PackageUse) -> bool {
    let text = found.origin.source.slice(found.origin.span.clone());
    let parent = text
        .rsplit(['\\', '/', ')'])
        .filter(|segment| !segment.is_empty())
        .nth(1)
        .unwrap_or_default();
    if found.form != PathForm::Folder || parent.eq_ignore_ascii_case("packages") {
        return false;
    }
    let folder = evaluation
        .expand(&evaluation.project, text)
        .map(|path| paths::join(evaluation.folder(), &path));
    let Some(folder) = folder else { return false };
    match disk.find(&folder).map(|folder| disk.listing(&folder)) {
        Some(listing) => {
            let is_package =
                ["nupkg", "nuspec"].iter().any(|end| listing.with_extension(end).next().is_some());
            !is_package && !is_conventional(&found.inner)
        }
        None => {
            folder.starts_with(evaluation.folder())
                && !is_conventional(&found.inner)
                && !found.inner.is_empty()
        }
    }
}

/// A later line always gives the property another value, before anything reads this one.
fn is_overwritten(document: &Document, found: &PackageUse) -> bool {
    let statement = found.statement.filter(|_| found.role == Role::Property);
    let Some(property) = statement.map(|id| document.element(id)) else { return false };
    let mut later =
        Layout::of(document).assignments(property.name()).filter(|own| own.id > property.id);
    later.find(|own| msbuild::conditions(*own).is_empty()).is_some_and(|last| {
        let between = document.source.slice(property.span().end..last.span().end);
        !contains_ignore_case(between, &format!("$({}", property.name()))
            && !between.contains("<Import")
    })
}

/// Paket leaves references to folders without a version, where packages.config puts nothing.
fn is_never_used(disk: &Disk, evaluation: &Evaluation, found: &PackageUse) -> bool {
    let (source, span) = (&found.origin.source, &found.origin.span);
    let is_off =
        |condition: &String| evaluation.decide(&evaluation.project, condition) == Some(false);
    let leads_nowhere = || {
        let folder = evaluation.expand(&evaluation.project, source.slice(span.clone()));
        source.slice(span.end..found.end).starts_with(['\\', '/'])
            && folder
                .is_some_and(|path| disk.find(&paths::join(evaluation.folder(), &path)).is_none())
    };
    found.form == PathForm::Inexact
        && (found.condition.as_ref().is_some_and(is_off) || leads_nowhere())
}

/// A wildcard or a property for the version is exact if it can only mean the listed package.
fn complete(
    found: &mut PackageUse,
    declared: &[Dependency],
    evaluation: &Evaluation,
) -> Option<()> {
    let (source, span) = (&found.origin.source, found.origin.span.clone());
    let start =
        span.start + source.slice(span.clone()).rfind(['\\', '/', ')']).map_or(0, |at| at + 1);
    let rest = source.slice(span.end..found.end);
    let end = span.end + rest.find(['\\', '/']).unwrap_or(rest.len());
    let pattern = evaluation
        .expand(&evaluation.project, source.slice(start..end))
        .filter(|_| end > span.end)?;
    let glob = GlobBuilder::new(&pattern).case_insensitive(true).build().ok()?.compile_matcher();
    let fits = |d: &&Dependency| {
        d.version().is_some_and(|version| glob.is_match(format!("{}.{version}", d.id)))
    };
    let mut matching = declared.iter().filter(fits);
    let only = matching.next().filter(|first| first.id == found.id && matching.next().is_none())?;
    found.inner = found.inner.split_once('/').map_or("", |(_, below)| below).to_owned();
    found.origin.span.end = end;
    (found.form, found.version, found.listed) = (PathForm::Folder, only.version().cloned(), true);
    Some(())
}
