//! A `HintPath` into a package that nothing restores gave the project no assembly.

use std::path::PathBuf;

use rustc_hash::FxHashSet;

use crate::graph::{PackageUse, Project, Role};
use crate::msbuild::PathForm;
use crate::text::contains_ignore_case;
use crate::workspace::{Disk, paths};

/// The framework stands in for a missing file of its own.
fn is_stray(project: &Project, found: &PackageUse) -> bool {
    !found.listed
        && found.form == PathForm::Folder
        && found.assembly().is_some()
        && project.is_flat()
        && !found.file_name().starts_with("System")
        && project.dependencies.iter().all(|own| own.id != found.id)
}

/// Leaves such references as plain paths. `manifests` are those that no project uses.
pub fn demote(disk: &Disk, projects: &mut [Project], manifests: &[PathBuf]) {
    let strays = |project: &Project| project.uses.iter().any(|found| is_stray(project, found));
    if !projects.iter().any(strays) {
        return;
    }
    let flat = projects.iter().filter(|project| project.is_flat());
    let listed = flat.flat_map(|project| &project.dependencies);
    let listed: FxHashSet<_> = listed.map(|own| (own.id.clone(), own.version().cloned())).collect();
    let others: Vec<_> = manifests.iter().filter_map(|path| disk.read(path).ok()).collect();
    for project in projects {
        let is_dead = |found: &PackageUse| {
            let written = found.origin.source.slice(found.origin.span.clone());
            is_stray(project, found)
                && !listed.contains(&(found.id.clone(), found.version.clone()))
                && !others
                    .iter()
                    .any(|own| contains_ignore_case(&own.text, &format!("\"{}\"", found.id)))
                && !written.contains('$')
                && disk.find(&paths::join(project.folder(), written)).is_none()
        };
        let dead: Vec<bool> = project.uses.iter().map(is_dead).collect();
        for (found, _) in project.uses.iter_mut().zip(dead).filter(|(_, is_dead)| *is_dead) {
            found.role = Role::Other;
        }
    }
}

/// What was dead in a project is dead in its new text.
pub fn carry_over(old: &Project, new: &mut Project) {
    for found in new.uses.iter_mut().filter(|found| !found.listed && found.assembly().is_some()) {
        let is_same = |own: &&PackageUse| {
            (&own.id, &own.version, &own.inner) == (&found.id, &found.version, &found.inner)
        };
        let mut same = old.uses.iter().filter(is_same).peekable();
        if same.peek().is_some() && same.all(|own| own.assembly().is_none()) {
            found.role = Role::Other;
        }
    }
}
