//! The three ways to stop a flow.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::draft::{Drafted, Drafts};
use crate::finding::{Code, Finding};
use crate::graph::{Dependency, Origin, Privacy, Project, Requirement};
use crate::nuget::{Assets, PackageId, Version, VersionRange};
use crate::predict::Offence;
use crate::project_id::ProjectId;
use crate::rules::Context;
use crate::workspace::paths;

/// What one round does about one package in one project.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Repair {
    /// Closes the project reference at this place.
    Close(ProjectId, usize),
    ShutOut(ProjectId, PackageId, Version),
    /// Keeps these assets of a declared package, and of its dependents, in that project.
    Private(ProjectId, PackageId, Assets),
}

/// Whether this run may make a package private in a project.
pub fn can_hide(supplier: Drafted, id: &PackageId) -> bool {
    // A private package would also leave the dependencies that pack writes.
    supplier.hands_over()
        && supplier.nuspec().is_none()
        && supplier.final_dependencies().iter().any(|d| d.id == *id && d.is_written())
}

/// Makes a repair unless it is made already, and returns a note for each thing that it changed.
pub fn make(
    context: &Context,
    drafts: &mut Drafts,
    repair: Repair,
    offence: &Offence,
    consumer: &str,
) -> Vec<Finding> {
    let (Repair::Close(owner, _) | Repair::ShutOut(owner, ..) | Repair::Private(owner, ..)) =
        repair;
    let (project, effect) = (&context.graph[owner], offence.effect());
    let Some(document) = &project.document else { return Vec::new() };
    let draft = drafts.draft(project);
    let note = |message: String| Finding::note(Code::FlowStopped, message).of(owner);
    match repair {
        Repair::Close(_, place) if !draft.closed_references.contains(&place) => {
            let reference = &project.references[place];

            draft.closed_references.push(place);

            let message = format!(
                "the reference to {} excludes its packages, which would {effect}",
                paths::stem(&reference.path)
            );
            reference
                .item
                .map(|item| note(message).at(document.element(item).location()))
                .into_iter()
                .collect()
        }
        Repair::ShutOut(_, id, version) if draft.dependencies.iter().all(|d| d.id != id) => {
            let finding = note(format!(
                "{id} is shut out, since along a project reference it would {effect}"
            ));
            let finding = finding.about(&id).in_file(&project.path);
            draft.dependencies.push(Dependency {
                exclude: Assets::all(),
                private: Some(Assets::all()),
                privacy: Some(Privacy::Repair(format!(
                    "from a referenced project it would {effect}"
                ))),
                ..Dependency::new(
                    id,
                    Requirement::Range(VersionRange::at_least(&version)),
                    Origin::new(&document.source, 0..0),
                )
            });
            vec![finding]
        }
        Repair::Private(_, id, assets) => {
            let dependents = dependents(context, project, &draft.dependencies, &id);
            let mut findings = Vec::new();
            for dependency in draft.dependencies.iter_mut().filter(|d| d.is_written()) {
                // One that passes nothing on by itself need only lose its dependents.
                let is_idle = matches!(offence, Offence::Excluded(_))
                    && !dependency.assets().intersects(Assets::ASSEMBLIES);
                let reason = if dependency.private.is_some_and(|private| private.contains(assets)) {
                    continue;
                } else if dependency.id == id && !is_idle {
                    format!("in {consumer} it would {effect}")
                } else if dependents.contains(&dependency.id) {
                    format!("it depends on {id}, which in {consumer} would {effect}")
                } else {
                    continue;
                };
                let finding = note(format!("{} is private, because {reason}", dependency.id));
                findings.push(finding.about(&dependency.id).at(dependency.origin.location()));
                (dependency.private, dependency.privacy) =
                    (Some(assets), Some(Privacy::Repair(reason)));
            }
            findings
        }
        _ => Vec::new(),
    }
}

/// The declared packages that need `id`, however indirectly.
fn dependents(
    context: &Context,
    project: &Project,
    declared: &[Dependency],
    id: &PackageId,
) -> FxHashSet<PackageId> {
    let mut needed_by: FxHashMap<&PackageId, Vec<&PackageId>> = FxHashMap::default();
    for (dependency, (_, selection)) in
        declared.iter().filter_map(|d| Some((d, context.content(project, d)?)))
    {
        selection
            .dependencies
            .iter()
            .for_each(|needed| needed_by.entry(&needed.id).or_default().push(&dependency.id));
    }
    let (mut found, mut pending) = (FxHashSet::default(), vec![id]);
    while let Some(next) = pending.pop() {
        pending.extend(
            needed_by.remove(next).into_iter().flatten().filter(|own| found.insert((*own).clone())),
        );
    }
    found
}
