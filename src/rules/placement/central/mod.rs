//! Central package management: which versions go into `Directory.Packages.props`.

mod election;
mod entries;
mod feeds;
mod files;
mod fsharp_core;
mod lists;
mod members;
mod obstacles;
mod opt_out;
mod order;
mod overrides;
mod pinning;
mod placement;
mod reach;
mod reason;
mod spelling;
mod value_tuple;
mod versions_sdk;
mod way_back;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use entries::{Elected, Entries};
use members::{Group, Member, Stance};
use obstacles::Obstacle;
use opt_out::Around;
use order::Order;
use placement::Placed;

use crate::Format;
use crate::draft::{Amending, CentralFile, Placement, SharedFile, VersionEdit, View};
use crate::finding::Finding;
use crate::rules::Context;
use crate::text::xml::Document;

/// An imported file whose items give up their versions.
struct Shared<'a> {
    document: &'a Arc<Document>,
    /// The members that may import it.
    users: Vec<usize>,
    placed: Placed,
}

pub fn apply(context: &Context, drafts: &mut Amending) -> Vec<Finding> {
    let Context { workspace, graph, options, .. } = *context;
    if options.to != Format::PackageReference {
        return way_back::apply(context, drafts);
    }
    let mut findings = Vec::new();
    let view = View::drafted(graph, drafts);
    let members = members::find(context, view);
    let groups = members::groups(workspace, view, &members);
    let order = &Order::of(&members);
    let elected = elect_all(context, view, &members, order, &groups);
    let read_by = |at: usize| {
        groups
            .iter()
            .zip(&elected)
            .filter(move |(group, _)| group.readers.binary_search(&at).is_ok())
    };
    let entries = |at: usize| {
        let member = &members[at];
        let files = read_by(at).filter(|_| !member.stays()).map(|(_, elected)| elected);
        Entries::of(member, files.collect())
    };
    let shared = place_shared(&members, &entries, order);
    let is_in_vain = members.iter().all(Member::stays);
    for (at, member) in members.iter().enumerate() {
        let is_reached = read_by(at).any(|(group, _)| turns_on(&members, group));
        let inherits_override =
            shared.iter().any(|file| file.placed.overrides && file.users.contains(&at));
        let mut found =
            place_own(context, drafts, member, &|| entries(at), order, inherits_override);
        found.extend(opt_out::apply(context, drafts, member, Around { is_reached, is_in_vain }));
        findings.extend(found.into_iter().map(|finding| finding.of(member.project.id)));
    }
    let mut edits = Vec::new();
    for file in shared {
        findings.extend(file.placed.findings);
        edits.push(SharedFile { versions: file.placed.edits, ..SharedFile::of(file.document) });
    }
    for (group, elected) in groups.iter().zip(elected) {
        let mut file = central_file(context, &members, group, elected);
        if file.turns_on {
            findings.extend(feeds::review(workspace, &file.path));
            let shared: Vec<_> =
                edits.iter().map(|own| own.document.source.path.as_path()).collect();
            findings.extend(reach::unseen(workspace, &mut file, &shared));
            let voters = group.voters.iter().map(|at| members[*at].project);
            let voters: Vec<_> = voters.collect();
            findings.extend(versions_sdk::replace(context, drafts, &voters, &mut file, &mut edits));
        }
        drafts.files().central.push(file);
    }
    if let Some(file) = drafts.files().central.first_mut() {
        file.shared = edits;
    }
    findings
}

fn turns_on(members: &[Member], group: &Group) -> bool {
    group.voters.iter().any(|at| members[*at].stance == Stance::Joins)
}

/// No id gains an entry in two files that one project reads.
fn elect_all(
    context: &Context,
    view: View,
    members: &[Member],
    order: &Order,
    groups: &[Group],
) -> Vec<Elected> {
    let mut elected: Vec<Elected> = Vec::new();
    for group in groups {
        let meets =
            |other: &Group| other.readers.iter().any(|at| group.readers.binary_search(at).is_ok());
        let above = groups.iter().zip(&elected).filter(|(other, _)| meets(other));
        let above: Vec<&Elected> = above.map(|(_, elected)| elected).collect();
        elected.push(election::elect(context, view, members, order, group, &above));
    }
    elected
}

fn place_shared<'a, 'e>(
    members: &'a [Member],
    entries: &dyn Fn(usize) -> Entries<'e>,
    order: &Order,
) -> Vec<Shared<'a>> {
    let mut files: BTreeMap<&Path, Shared> = BTreeMap::new();
    for (at, member) in members.iter().enumerate().filter(|(_, m)| m.stance == Stance::Joins) {
        for document in &member.imports {
            let new = || Shared { document, users: Vec::new(), placed: Placed::default() };
            files.entry(&document.source.path).or_insert_with(new).users.push(at);
        }
    }
    for file in files.values_mut() {
        let is_read = file.users.iter().any(|at| {
            members[*at].project.imports.iter().any(|own| Arc::ptr_eq(own, file.document))
        });
        let seen: Vec<Entries> =
            file.users.iter().filter(|_| is_read).map(|at| entries(*at)).collect();
        file.placed.add_items(file.document, None, &Vec::from_iter(&seen), order);
    }
    files.into_values().collect()
}

/// Places the versions that stand, or will stand, in the project file.
fn place_own<'e>(
    context: &Context,
    drafts: &mut Amending,
    member: &Member,
    entries: &dyn Fn() -> Entries<'e>,
    order: &Order,
    inherits_override: bool,
) -> Vec<Finding> {
    let (project, joins) = (member.project, member.stance == Stance::Joins);
    let drafted = View::drafted(context.graph, drafts).project(project.id);
    if !joins && (drafted.new_items().next().is_none() || project.settings.central.is_none()) {
        return Vec::new();
    }
    let entries = entries();
    let mut placed = Placed::of_new_items(drafted, &entries);
    if let Some(document) = project.document.as_ref().filter(|_| joins) {
        placed.add_items(document, Some(drafted), &[&entries], order);
    }
    let amendments = drafts.amend(project);
    amendments.placements = placed.placements;
    for (item, edit) in placed.edits {
        let known = amendments.version_edits.entry(item).or_default();
        *known = VersionEdit { raised_to: known.raised_to.take(), ..edit };
    }
    let core = joins.then(|| fsharp_core::apply(project, drafts, Placement::Override)).flatten();
    if let Some(core) = &core {
        placed.findings.retain(|finding| finding.package != core.package);
    }
    let tuple = joins.then(|| value_tuple::apply(project, drafts, Placement::Override)).flatten();
    let overrides = placed.overrides || inherits_override || core.is_some() || tuple.is_some();
    let allowed = overrides.then(|| overrides::allow(project, joins, drafts)).flatten();
    placed.findings.into_iter().chain(core).chain(tuple).chain(allowed).collect()
}

fn central_file(
    context: &Context,
    members: &[Member],
    group: &Group,
    elected: Elected,
) -> CentralFile {
    let sources = group.voters.iter().map(|at| members[*at].project).filter_map(|project| {
        project.document.as_ref().map(|document| &document.source).or(project.owned.files.first())
    });
    let newlines: Vec<_> = sources.map(|source| source.newline()).collect();
    let uses = |newline: &&str| newlines.iter().filter(|own| *own == newline).count();
    let readers = || group.readers.iter().map(|at| &members[*at]);
    let mut file = CentralFile {
        path: group.path.clone(),
        document: context.workspace.disk.shared_xml(&group.path).ok(),
        turns_on: turns_on(members, group),
        yields: readers().any(opt_out::is_early),
        exempt: BTreeMap::new(),
        global: Vec::new(),
        added: elected.added,
        shared: Vec::new(),
        newline: ["\r", "\r\n", "\n"].into_iter().max_by_key(uses).unwrap_or("\n"),
    };
    for member in readers().filter(|_| turns_on(members, group)) {
        if let Stance::Stays(Obstacle::Exempt(path, reason)) = &member.stance {
            reach::exempt(&mut file, path, *path != member.project.path, reason);
        }
    }
    file
}
