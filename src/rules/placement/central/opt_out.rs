//! Keeps a central file away from the projects that keep their own versions, and says why they do.

use super::members::{self, Member, Stance};
use super::obstacles::Obstacle;
use super::{files, fsharp_core, value_tuple};
use crate::draft::{Amending, Placement, View};
use crate::finding::{Code, Finding};
use crate::graph::{CentralVersions, Project};
use crate::rules::Context;
use crate::text::Location;
use crate::workspace::{Owner, paths};

/// Whether the opt-out that a project has or gets is read before the central file.
pub fn is_early(member: &Member) -> bool {
    match member.stance {
        Stance::Stays(Obstacle::OptedOut) => {
            files::is_set_early(member.project, CentralVersions::SWITCH)
        }
        Stance::Stays(Obstacle::Exempt(..)) | Stance::Central | Stance::Joins => false,
        Stance::Stays(_) => files::is_added_early(member.project),
    }
}

/// The line with which a project opts out.
fn switch_of(project: &Project) -> Location {
    match project.properties.origin(CentralVersions::SWITCH) {
        Some((file, id, _)) => file.element(id).location(),
        None => Location::file(&project.path),
    }
}

/// What the run does around one project.
#[derive(Clone, Copy)]
pub struct Around {
    /// Whether it turns central versions on in a file that the project reads.
    pub is_reached: bool,
    /// Whether it leaves every project without central versions.
    pub is_in_vain: bool,
}

pub fn apply(
    context: &Context,
    drafts: &mut Amending,
    member: &Member,
    around: Around,
) -> Vec<Finding> {
    let (workspace, project) = (context.workspace, member.project);
    let drafted = View::drafted(context.graph, drafts).project(project.id);
    let was_asked = context.options.central && members::is_asked_for(drafted);
    let Stance::Stays(obstacle) = &member.stance else {
        let message = "its versions go central too, because it imports items whose versions do";
        let note = Finding::note(Code::CentralOptOut, message).in_file(&project.path);
        return Vec::from_iter((member.stance == Stance::Joins && !was_asked).then_some(note));
    };
    let mut findings = Vec::from_iter(explain(context, project, obstacle, was_asked, around));
    if around.is_reached && !matches!(obstacle, Obstacle::Exempt(..)) {
        if *obstacle != Obstacle::OptedOut {
            drafts.amend(project).additions.set(CentralVersions::SWITCH, "false");
        }
        // An opt-out in an imported file precedes the F# SDK's props.
        let is_in_time = is_early(member)
            || project
                .properties
                .origin(CentralVersions::SWITCH)
                .is_some_and(|(file, ..)| member.file.as_ref() == Some(&file.source.path));
        if !is_in_time && workspace.scope.holds(&workspace.disk, &project.path) {
            findings.extend(fsharp_core::apply(project, drafts, Placement::Inline));
            findings.extend(value_tuple::apply(project, drafts, Placement::Inline));
        }
    }
    findings
}

fn explain(
    context: &Context,
    project: &Project,
    obstacle: &Obstacle,
    was_asked: bool,
    around: Around,
) -> Option<Finding> {
    let stays = |reason: &str| format!("its versions stay where they are, because {reason}");
    let warning = |reason: &str| Finding::warning(Code::CentralOptOut, stays(reason));
    // An option that takes no effect at all needs a person.
    let tell = |reason: &str, help: &str| match around.is_in_vain && was_asked {
        true => warning(reason).advise(help),
        false => Finding::note(Code::CentralOptOut, stays(reason)),
    };
    let again = "change that and run again, or leave out --central";
    let is_in_submodule =
        matches!(context.workspace.owner(&project.path), Some(Owner::Submodule(_)));
    Some(match obstacle {
        Obstacle::Exempt(folder, _) if was_asked && is_in_submodule => {
            let name = context.workspace.show(folder);
            warning(&format!("it belongs to the submodule {name}"))
                .advise(
                    "run migrate in the submodule's own repository, or leave it out with --exclude",
                )
                .caused_by(name)
                .in_file(&project.path)
        }
        Obstacle::Exempt(_, reason) if was_asked || around.is_reached => {
            tell(reason, "move its versions by hand, or leave out --central").in_file(&project.path)
        }
        Obstacle::OptedOut if was_asked => {
            tell("this line turns central versions off", again).at(switch_of(project))
        }
        Obstacle::OptedOut | Obstacle::Exempt(..) => return None,
        _ if !was_asked && around.is_reached => {
            let message = "it opts out of the new central file, and keeps its own versions";
            Finding::note(Code::CentralOptOut, message).in_file(&project.path)
        }
        _ if !was_asked => return None,
        Obstacle::NotAsked => return None,
        Obstacle::Build(reason, place) => tell(reason, again).at(place.clone()),
        Obstacle::OutsideRoot => warning("a file that would have to change lies outside the root")
            .advise("run from a folder that holds them all")
            .in_file(&project.path),
        Obstacle::Shares(path, other) => {
            let name = paths::name(path);
            warning(&format!("it shares those in {name} with {other}, which cannot go central"))
                .advise(format!(
                    "exempt {other} from the items in that file with a Condition, and run again"
                ))
                .caused_by(context.workspace.show(path))
                .in_file(&project.path)
        }
    })
}
