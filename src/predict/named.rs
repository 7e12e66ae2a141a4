//! The files that a project names itself.

use rustc_hash::FxHashMap;

use super::supply::{File, Slot, Supply};
use crate::draft::Drafted;
use crate::graph::{PackageUse, Project, Role};
use crate::msbuild::{self, PathForm};
use crate::nuget::{PackageId, companions, file_name};
use crate::resolve::Resolved;

pub fn add_files<'a>(build: &mut Supply<'a>, project: Drafted<'a>) {
    let own = build.restore.packages.iter().filter(|package| package.own);
    let packages: FxHashMap<&PackageId, &Resolved<'a>> =
        own.map(|package| (package.id, package)).collect();
    let mut files = Vec::new();
    for found in project.final_uses().filter(|found| project.lists(found)) {
        let package = packages.get(&found.id).filter(|own| leads_there(project.now, found, own));
        let Some(package) = package else { continue };
        // Restore's assembly or the framework's takes the place of a reference with that name.
        let is_displaced = || {
            let is_twin = |file: &File| {
                file.slot == Slot::Reference && file.name().eq_ignore_ascii_case(found.file_name())
            };
            build.displaces(found.file_name()).is_some() || build.files.iter().any(is_twin)
        };
        let slots: &[Slot] = match &found.role {
            Role::Assembly(_) if is_displaced() => &[],
            Role::Assembly(settings) if settings.not_copied => &[Slot::Reference],
            Role::Assembly(_) => &[Slot::Reference, Slot::Output],
            Role::Import => &[Slot::Import],
            Role::Analyzer => &[Slot::Analyzer],
            Role::Other if is_copied_item(project.now, found) => &[Slot::Output],
            _ => &[],
        };
        let file = |slot, path| File { named_by: Some(found), ..File::of(package, slot, path) };
        let path = meant(found, package);
        files.extend(slots.iter().map(|slot| file(*slot, path)));
        let beside = package.content.iter().flat_map(|(_, selection)| &selection.companions);
        let beside = beside.filter(|own| {
            slots.len() > 1 && companions(path).iter().any(|name| name.eq_ignore_ascii_case(own))
        });
        files.extend(beside.map(|path| file(Slot::Output, path)));
    }
    // A reference without a path finds an installed package's file of that name.
    for package in packages.values().filter(|_| !build.is_restored) {
        let offered = package.content.iter().flat_map(|(_, selection)| &selection.runtime);
        for path in offered.filter(|path| project.finds_without_path(file_name(path))) {
            let file = |slot| File::of(package, slot, path);
            files.extend([Slot::Reference, Slot::Output].map(file));
        }
    }
    build.files.extend(files);
}

fn is_copied_item(project: &Project, found: &PackageUse) -> bool {
    let copies = project
        .statement_of(found)
        .and_then(|item| msbuild::metadata(item, "CopyToOutputDirectory"));
    copies.is_some_and(|when| !when.eq_ignore_ascii_case("Never"))
        && !found.inner.contains(['*', '$'])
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
