//! Removes the statements into packages that did nothing even before.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::Context;
use super::inputs::Restorers;
use crate::draft::Drafts;
use crate::finding::{Aspects, Code, Finding};
use crate::graph::{Dependency, PackageUse, Project, Role};
use crate::msbuild::PathForm;
use crate::nuget::{Assets, Version, file_name};
use crate::text::contains_ignore_case;

pub fn apply(context: &Context, drafts: &mut Drafts) -> Vec<Finding> {
    let restorers = context.restorers;
    let each = drafts.par_converted().filter(|(_, draft)| draft.format.resolves()).flat_map_iter(
        |(id, draft)| {
            let (project, mut findings, mut seen) =
                (&context.graph[id], Vec::new(), FxHashSet::default());
            for found in project.uses.iter().filter(|found| found.form == PathForm::Folder) {
                let Some((statement, reason)) =
                    found.statement.zip(why_dead(context, project, restorers, found))
                else {
                    continue;
                };
                draft.superseded.insert(statement);
                if seen.insert((&found.id, &found.version)) {
                    let version =
                        found.version.as_ref().map(Version::to_string).unwrap_or_default();
                    let finding = Finding::note(
                        Code::DeadPath,
                        format!("what named {} {version} is removed, since {reason}", found.id),
                    );
                    let explains =
                        if found.assembly().is_some() { Aspects::FILES } else { Aspects::empty() };
                    findings.push(
                        finding
                            .about(&found.id)
                            .at(found.origin.location())
                            .of(id)
                            .explaining(explains),
                    );
                }
            }
            findings
        },
    );
    each.collect()
}

fn why_dead(
    context: &Context,
    project: &Project,
    restorers: &Restorers,
    found: &PackageUse,
) -> Option<String> {
    if found.listed && !project.is_restored() {
        return None;
    }
    let own = project.dependencies.iter().find(|d| d.id == found.id);
    let declared = own.or_else(|| inherited(context, project, found))?;
    // Restore's own assembly takes the place of a reference with its name.
    let is_supplied = || {
        context.content(project, declared).is_none_or(|(_, own)| {
            own.compile.iter().any(|path| file_name(path).eq_ignore_ascii_case(found.file_name()))
        })
    };
    if project.is_restored()
        && found.assembly().is_some()
        && declared.assets().contains(Assets::COMPILE)
        && is_supplied()
    {
        return Some("restore's assembly already took its place".into());
    }
    own?;
    let is_harmless = match found.role {
        Role::Import => project
            .statement_of(found)?
            .value("Condition")
            .is_some_and(|text| contains_ignore_case(&text, "Exists")),
        Role::Guard => true,
        Role::Assembly(_) => is_supplied(),
        _ => false,
    };
    let is_there = restorers.is_lent(found)
        || restorers.is_lasting(found)
        || context.catalog.folder_name(&found.id, found.version.as_ref()?).is_some();
    (is_harmless && !found.listed && !is_there).then(|| {
        format!("nothing restored that version, and the project has {}", declared.requirement)
    })
}

/// The declaration from which restore hands the package to a project along its references.
fn inherited<'a>(
    context: &Context<'a>,
    project: &Project,
    found: &PackageUse,
) -> Option<&'a Dependency> {
    let needed = Assets::COMPILE | Assets::RUNTIME;
    let (mut pending, mut seen) = (vec![project.id], FxHashSet::default());
    while let Some(id) = pending.pop() {
        let current = &context.graph[id];
        if !current.is_restored() || !seen.insert(id) {
            continue;
        }
        let flows = |private: Assets| id == project.id || !private.intersects(needed);
        match current.dependencies.iter().find(|d| d.id == found.id) {
            Some(d) if d.private.is_none_or(flows) => return Some(d),
            Some(_) => {}
            None => {
                let open = current.references.iter().filter(|reference| {
                    reference.assets.contains(needed) && flows(reference.private)
                });
                pending.extend(open.filter_map(|reference| reference.project));
            }
        }
    }
    None
}
