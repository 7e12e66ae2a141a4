//! The files that a project names itself.

use rustc_hash::FxHashMap;

use super::build::{Build, File, Slot};
use crate::graph::{PackageUse, Project, Role};
use crate::msbuild::PathForm;
use crate::nuget::{PackageId, file_name};
use crate::resolve::Resolved;

pub fn add_files<'a>(build: &mut Build<'a>, project: &'a Project) {
    let own = build.restore.packages.iter().filter(|package| package.own);
    let packages: FxHashMap<&PackageId, &Resolved<'a>> =
        own.map(|package| (package.id, package)).collect();
    for found in project.uses.iter().filter(|found| found.listed) {
        let Some(package) = packages.get(&found.id).filter(|own| leads_there(project, found, own))
        else {
            continue;
        };
        let slots: &[Slot] = match &found.role {
            Role::Assembly(settings) if settings.not_copied => &[Slot::Reference],
            Role::Assembly(_) => &[Slot::Reference, Slot::Output],
            Role::Import => &[Slot::Import],
            Role::Analyzer => &[Slot::Analyzer],
            _ => &[],
        };
        let path = meant(found, package);
        let files = slots.iter().map(|&slot| File {
            slot,
            package: package.id,
            path,
            named_by: Some(found),
        });
        build.files.extend(files);
    }
}

/// `$(Pkg…)` is empty unless the item asks for it, or the package has tools.
fn leads_there(project: &Project, found: &PackageUse, package: &Resolved) -> bool {
    found.form != PathForm::Property
        || project.dependencies.iter().any(|d| d.id == found.id && d.path_property)
        || package.content.is_some_and(|(content, _)| content.under("tools/").next().is_some())
}

/// A path to a file that the package lacks is stale, and means the one that it has.
fn meant<'a>(found: &'a PackageUse, package: &Resolved<'a>) -> &'a str {
    let stale = package.content.filter(|(content, _)| !content.has_file(&found.inner));
    let mut offered = stale
        .into_iter()
        .flat_map(|(_, selection)| selection.runtime.iter().chain(&selection.build));
    let twin = offered.find(|path| file_name(path).eq_ignore_ascii_case(file_name(&found.inner)));
    twin.unwrap_or(&found.inner)
}
