//! Decides which remaining paths into packages can be repointed, and warns about the others.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Context;
use crate::draft::Draft;
use crate::finding::{Aspects, Code, Finding};
use crate::graph::{PackageUse, Project, Role};
use crate::msbuild::{Layout, PathForm};
use crate::text::contains_ignore_case;
use crate::workspace::{Workspace, paths};

pub fn apply(context: &Context, project: &Project, draft: &mut Draft) -> Vec<Finding> {
    let superseded: FxHashSet<_> = draft.superseded.iter().copied().collect();
    let places: FxHashMap<_, _> =
        draft.dependencies.iter().enumerate().map(|(index, d)| (d.id.clone(), index)).collect();
    let (mut findings, mut reported) = (Vec::new(), FxHashSet::default());
    for found in project
        .uses
        .iter()
        .filter(|found| found.statement.is_none_or(|statement| !superseded.contains(&statement)))
    {
        let index = places.get(&found.id).copied();
        // A path to the packages folder that never held the package stays as right or wrong as it was.
        let is_affected = project.is_flat() || found.listed && found.form != PathForm::Folder;
        let finding = match (found.listed, index) {
            _ if !is_affected || found.statement.is_none() && index.is_none() => continue,
            (true, Some(index)) => {
                match obstacle(context.workspace, project, draft, found, index) {
                    None => {
                        draft.dependencies[index].path_property = true;
                        continue;
                    }
                    Some(reason) => {
                        draft.frozen.extend(found.statement);
                        unmovable(found, &reason)
                    }
                }
            }
            _ if found.form == PathForm::Inexact => {
                unmovable(found, "it does not spell out the version")
            }
            _ => unlisted(
                found,
                index.map(|index| draft.dependencies[index].requirement.to_string()),
            ),
        };
        if reported.insert((finding.code, &found.id, &found.version, &found.origin.source.path)) {
            findings.push(
                finding.explaining(Aspects::FILES).about(&found.id).at(found.origin.location()),
            );
        }
    }
    findings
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
    } else if !draft.format.resolves() || !matches!(found.role, Role::Property | Role::Import) {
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
        None if has_build_props && layout.is_early(statement) => {
            Some("the project does not import Microsoft.Common.props before it".into())
        }
        _ => None,
    }
}
