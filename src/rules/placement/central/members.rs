//! Which projects take their versions from a central file, and which keep their own.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::obstacles::{self, Obstacle};
use super::{files, reach, versions_sdk};
use crate::Format;
use crate::draft::{Drafted, Standing, View};
use crate::graph::{CentralVersions, Project};
use crate::msbuild::Layout;
use crate::rules::Context;
use crate::text::xml::Document;
use crate::workspace::Workspace;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Stance {
    /// It has central versions already.
    Central,
    Joins,
    Stays(Obstacle),
}

/// A project that will be on PackageReference.
pub struct Member<'a> {
    pub project: &'a Project,
    pub stance: Stance,
    /// The central file that it gets, if any.
    pub file: Option<PathBuf>,
    /// The imported files whose items have versions.
    pub imports: Vec<Arc<Document>>,
}

/// One central file that may change, and who reads it. Numbers are places among the members.
pub struct Group {
    pub path: PathBuf,
    /// The projects whose versions it is to take.
    pub voters: Vec<usize>,
    pub readers: Vec<usize>,
}

impl Member<'_> {
    pub fn stays(&self) -> bool {
        matches!(self.stance, Stance::Stays(_))
    }

    /// Its own file and its imports with versions.
    pub fn files(&self) -> impl Iterator<Item = &Document> {
        self.project.document.iter().chain(&self.imports).map(Arc::as_ref)
    }

    fn import_paths(&self) -> impl Iterator<Item = &Path> {
        self.imports.iter().map(|file| file.source.path.as_path())
    }
}

fn stance(workspace: &Workspace, project: Drafted, member: &Member) -> Stance {
    let holds = |path: &Path| workspace.scope.holds(&workspace.disk, path);
    let is_editable = holds(&project.path)
        && !project.has_failed()
        && (project.document.is_some() || project.is_converted());
    if project.settings.opts_out_of_central {
        return Stance::Stays(Obstacle::OptedOut);
    } else if let Some((path, reason)) = reach::owned(workspace, project.now) {
        return Stance::Stays(Obstacle::Exempt(path, reason));
    } else if !is_editable {
        let reason = "the project could not be adjusted to central versions".into();
        return Stance::Stays(Obstacle::Exempt(project.path.clone(), reason));
    }
    let obstacle = obstacles::in_sdk(project.now)
        .or_else(|| obstacles::in_build(project.now, &member.imports));
    Stance::Stays(match (&member.file, obstacle) {
        (_, Some(obstacle)) => obstacle,
        (None, _) => obstacles::unread(project.now),
        (Some(file), _) if !holds(file) || !member.import_paths().all(holds) => {
            Obstacle::OutsideRoot
        }
        _ if is_asked_for(project) => return Stance::Joins,
        _ => Obstacle::NotAsked,
    })
}

/// A project of another kind has no format to convert, but its versions can move.
pub fn is_asked_for(project: Drafted) -> bool {
    project.is_open() || project.standing == Standing::Fixed
}

/// Passes a stance on among the projects that import the same versioned files.
fn spread(
    members: &mut [Member],
    gives: impl Fn(&Stance) -> bool,
    passed: impl Fn(&Stance, &Path, &Project) -> Option<Stance>,
) {
    let mut pending: Vec<usize> =
        (0..members.len()).filter(|at| gives(&members[*at].stance)).collect();
    let mut seen: FxHashSet<PathBuf> = FxHashSet::default();
    while let Some(at) = pending.pop() {
        let giver = members[at].project;
        for file in members[at].imports.clone() {
            let path = &file.source.path;
            if !seen.insert(path.clone()) {
                continue;
            }
            for (other, member) in members.iter_mut().enumerate() {
                let shares = member.import_paths().any(|own| own == path);
                if let Some(new) = passed(&member.stance, path, giver).filter(|_| shares) {
                    member.stance = new;
                    pending.push(other);
                }
            }
        }
    }
}

/// An SDK always restores. A file that is out of reach never does, whatever it seems to inherit.
fn restores(project: &Drafted) -> bool {
    let document = project.document.as_ref();
    match project.final_format() {
        Some(format) => {
            format == Format::PackageReference
                && document.is_none_or(|own| CentralVersions::can_reach(own))
        }
        None => document.is_some_and(|own| Layout::of(own).is_sdk()),
    }
}

pub fn find<'a>(context: &Context<'a>, view: View) -> Vec<Member<'a>> {
    let Context { workspace, graph, options, .. } = *context;
    let is_concerned = |project: &Drafted| options.central || project.settings.central.is_some();
    let each = view.par_projects().filter(is_concerned).filter(restores).map(|drafted| {
        let project = &graph[drafted.id];
        let file = files::governing_file(workspace, project);
        let mut member = Member { project, stance: Stance::Central, file, imports: Vec::new() };
        if project.settings.central.as_ref().is_none_or(|central| central.by_sdk) {
            member.imports = files::versioned_imports(workspace, project);
            versions_sdk::add_files(project, &mut member.imports);
            member.stance = match options.central {
                true => stance(workspace, drafted, &member),
                false => Stance::Stays(Obstacle::NotAsked),
            };
        }
        member
    });
    let mut members: Vec<Member> = each.collect();
    versions_sdk::refuse_nested_lists(&mut members);
    // An imported item has a version for all who import it, or for none.
    let can_join =
        |stance: &Stance| matches!(stance, Stance::Joins | Stance::Stays(Obstacle::NotAsked));
    spread(
        &mut members,
        |stance| *stance != Stance::Central && !can_join(stance),
        |stance, path, giver| {
            can_join(stance)
                .then(|| Stance::Stays(Obstacle::Shares(path.into(), giver.name.clone())))
        },
    );
    spread(
        &mut members,
        |stance| *stance == Stance::Joins,
        |stance, _, _| (*stance == Stance::Stays(Obstacle::NotAsked)).then_some(Stance::Joins),
    );
    members
}

/// The groups, each before those in the folders below it.
pub fn groups(workspace: &Workspace, view: View, members: &[Member]) -> Vec<Group> {
    let votes = |member: &Member| match member.stance {
        Stance::Central => view.project(member.project.id).new_items().next().is_some(),
        ref stance => *stance == Stance::Joins,
    };
    let places = |test: &dyn Fn(&Member) -> bool| {
        (0..members.len()).filter(|at| test(&members[*at])).collect()
    };
    let files = members.iter().filter(|member| votes(member)).filter_map(|m| m.file.as_ref());
    let files: BTreeSet<_> = files.map(|path| (path.components().count(), path)).collect();
    let each = files.into_iter().map(|(_, path)| Group {
        path: path.clone(),
        voters: places(&|member| member.file.as_ref() == Some(path) && votes(member)),
        readers: places(&|member| {
            member
                .file
                .as_ref()
                .is_some_and(|own| files::reads(workspace, member.project, own, path))
        }),
    });
    each.collect()
}
