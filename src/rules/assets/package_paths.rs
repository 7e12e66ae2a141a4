//! Decides which remaining paths into packages can be repointed, and warns about the others.

use rustc_hash::{FxHashMap, FxHashSet};

use super::changing_steps;
use crate::draft::Draft;
use crate::finding::Harm;
use crate::finding::{Aspects, Code, Finding};
use crate::graph::{Dependency, PackageUse, Project, Role};
use crate::msbuild::{Layout, PathForm};
use crate::nuget::Package;
use crate::rules::Context;
use crate::text::{contains_ignore_case, strip_prefix_ignore_case};
use crate::workspace::{Workspace, paths};

pub fn apply(context: &Context, project: &Project, draft: &mut Draft) -> Vec<Finding> {
    let restorers = context.restorers;
    let places: FxHashMap<_, _> =
        draft.dependencies.iter().enumerate().map(|(index, d)| (d.id.clone(), index)).collect();
    let (mut findings, mut reported, mut frozen) =
        (changing_steps::review(project, draft), FxHashSet::default(), FxHashSet::default());
    for (place, found) in project.uses.iter().enumerate() {
        let (index, is_listed) = (places.get(&found.id).copied(), draft.lists(found));
        // On the way back, a path to the packages folder stays as right or wrong as it was.
        let is_affected = match found.form {
            PathForm::Folder | PathForm::Inexact => {
                draft.format().resolves() && (is_listed || !restorers.is_lasting(found))
            }
            PathForm::Property | PathForm::GlobalFolder => project.is_flat() || is_listed,
        };
        let finding = match index.filter(|_| is_listed) {
            _ if draft.removes(found)
                || found.is_indirect
                || !is_affected
                || !draft.converts() && !draft.adopts(found)
                || found.statement.is_none() && index.is_none() =>
            {
                continue;
            }
            Some(_) if changing_steps::holds_back(project, draft, found) => continue,
            Some(index)
                if is_beside_package(context, project, &draft.dependencies[index], found) =>
            {
                continue;
            }
            Some(index) => match obstacle(context.workspace, project, draft, found, index) {
                None => {
                    draft.dependencies[index].path_property = true;
                    draft.repointed.push(place);
                    continue;
                }
                Some(reason) => {
                    frozen.extend(found.statement);
                    unmovable(found, &reason)
                }
            },
            None if found.form == PathForm::Inexact => {
                unmovable(found, "it does not spell out the version")
            }
            None if found.form == PathForm::Folder && !restorers.is_lent(found) => dead(found),
            None => unlisted(
                found,
                index.map(|index| draft.dependencies[index].requirement.to_string()),
            ),
        };
        if reported.insert((finding.code, &found.id, &found.version, &found.origin.source.path)) {
            // What nothing restored before the run cannot be what breaks the build.
            let was_restored = finding.code == Code::PackagePath || restorers.is_lent(found);
            let harm = if was_restored { Harm::BuildFails } else { Harm::Other };
            let finding = finding.explaining(Aspects::FILES).harming(harm);
            findings.push(finding.about(&found.id).at(found.origin.location()));
        }
    }
    draft
        .repointed
        .retain(|place| project.uses[*place].statement.is_some_and(|id| !frozen.contains(&id)));
    // What restore defines arrives with the common props.
    let layout =
        project.document.as_deref().map(Layout::of).filter(|own| {
            draft.format().resolves() && !own.is_sdk() && own.common_props().is_none()
        });
    draft.needs_common_props |=
        draft.repointed.iter().map(|place| &project.uses[*place]).any(|found| {
            matches!(found.role, Role::Import | Role::Property)
                && layout.zip(project.statement_of(found)).is_some_and(|(own, at)| own.is_early(at))
        });
    findings
}

/// Whether a path leads to a file that is on disk and is not the package's.
fn is_beside_package(
    context: &Context,
    project: &Project,
    dependency: &Dependency,
    found: &PackageUse,
) -> bool {
    let is_foreign = |(package, _): (&Package, _)| {
        !package.files.iter().any(|file| strip_prefix_ignore_case(file, &found.inner).is_some())
    };
    let path = || {
        paths::join(project.folder(), found.origin.source.slice(found.origin.span.start..found.end))
    };
    found.form == PathForm::Folder
        && context.content(project, dependency).is_some_and(is_foreign)
        && context.workspace.disk.find(&path()).is_some()
}

fn unmovable(found: &PackageUse, reason: &str) -> Finding {
    Finding::warning(
        Code::PackagePath,
        format!("this path into {} cannot be repointed, because {reason}", found.id),
    )
    .advise(format!(
        "it leads nowhere once the package moves; under PackageReference use $({})",
        found.id.path_property()
    ))
}

fn dead(found: &PackageUse) -> Finding {
    let version = found.version.as_ref().map(ToString::to_string).unwrap_or_default();
    let message = format!(
        "this path leads to {} {version}, which no project restored before either",
        found.id
    );
    Finding::note(Code::UnlistedPackage, message)
        .advise("it stays as it is; delete it if it is not needed")
}

fn unlisted(found: &PackageUse, declared: Option<String>) -> Finding {
    let (id, version) =
        (&found.id, found.version.as_ref().map(ToString::to_string).unwrap_or_default());
    match declared {
        Some(declared) => Finding::warning(Code::UnlistedPackage, format!("this path leads to {id} {version}, but the manifest lists {declared}"))
            .advise(format!("the project now gets {declared}; delete the path, or change the version if {version} is right")),
        None => Finding::warning(Code::UnlistedPackage, format!("this path leads to {id} {version}, which the manifest does not list"))
            .advise("nothing will restore it there; add the package if it is needed, and delete the path"),
    }
}

/// Why a path has to stay as it is.
fn obstacle(
    workspace: &Workspace,
    project: &Project,
    draft: &Draft,
    found: &PackageUse,
    index: usize,
) -> Option<String> {
    let (Some(statement), Some(document)) = (found.statement, &project.document) else {
        return Some(format!(
            "{} may be shared with other projects",
            workspace.show(&found.origin.source.path)
        ));
    };
    let (statement, layout) = (document.element(statement), Layout::of(document));
    if !draft.dependencies[index].is_written() {
        return Some("the package is declared in a file that is read after the project".into());
    } else if !draft.format().resolves() || !matches!(found.role, Role::Property | Role::Import) {
        return None;
    }
    let is_joined = ["\\", "/", "Directory)", "Dir)"].iter().any(|before| {
        contains_ignore_case(&document.source.text, &format!("{before}$({})", statement.name()))
    });
    let has_build_props = project
        .imports
        .iter()
        .any(|file| paths::name(&file.source.path).eq_ignore_ascii_case("Directory.Build.props"));
    let is_movable =
        found.role == Role::Import && statement.parent().is_some_and(|parent| parent.id == 0);
    match layout.common_props() {
        _ if found.role == Role::Property && is_joined => {
            Some("the property is used as part of a longer path".into())
        }
        Some(import) if statement.id < import.id && !is_movable => {
            Some("it is read before Microsoft.Common.props".into())
        }
        None if has_build_props && !layout.is_sdk() && layout.is_early(statement) => {
            Some("the project does not import Microsoft.Common.props before it".into())
        }
        _ => None,
    }
}
