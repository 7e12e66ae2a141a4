//! Chooses the central version of each package.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::entries::Elected;
use super::members::{Group, Member, Stance};
use super::order::Order;
use super::reason::Reason;
use super::spelling::{self, Readers};
use super::{files, lists, pinning};
use crate::draft::{Drafted, NewEntry, View};
use crate::graph::{CentralVersions, Home, Project, Requirement};
use crate::msbuild::Layout;
use crate::nuget::PackageId;
use crate::rules::Context;
use crate::text::xml::{Document, Element};

/// One item's wish for an entry.
struct Ballot<'a> {
    version: Requirement,
    /// A project that reads the item.
    project: &'a Project,
    /// Absent for an item that is yet to be written.
    item: Option<Element<'a>>,
    /// How many ballots came before it.
    place: usize,
}

fn ballots<'a>(
    view: View,
    order: &Order,
    voters: &[&'a Member],
) -> BTreeMap<PackageId, Vec<Ballot<'a>>> {
    let (mut ballots, mut shared) = (BTreeMap::<_, Vec<_>>::new(), FxHashSet::default());
    let mut places = 0..;
    for member in voters {
        let (project, drafted) = (member.project, view.project(member.project.id));
        let mut cast = |id: PackageId, version: Requirement, item| {
            let place = places.next().unwrap_or_default();
            ballots.entry(id).or_default().push(Ballot { version, project, item, place });
        };
        for (_, new) in drafted.new_items() {
            if new.home != Home::Update && new.range().is_some() {
                cast(new.id.clone(), new.requirement.clone(), None);
            }
        }
        if member.stance != Stance::Joins {
            continue;
        }
        let is_read =
            |file: &&Arc<Document>| project.imports.iter().any(|own| Arc::ptr_eq(own, file));
        let imports = member.imports.iter().filter(is_read);
        let imports = imports.filter(|file| shared.insert(&file.source.path));
        let own = project.document.iter().map(|file| (file, Some(drafted)));
        for (file, owner) in own.chain(imports.map(|file| (file, None::<Drafted>))) {
            for item in files::versioned_items(file) {
                let counts =
                    !files::is_in_target(item) && !order.is_overruled(item) && !order.adjusts(item);
                let Some(version) = spelling::version(item, owner).filter(|_| counts) else {
                    continue;
                };
                for id in spelling::ids(item).into_iter().flatten() {
                    cast(id, version.clone(), Some(item));
                }
            }
        }
    }
    ballots
}

/// The version that serves the most items. Of two it is the one with a property, or else the higher.
fn winner(ballots: &[Ballot], readers: &Readers) -> Result<NewEntry, Reason> {
    let mut candidates: Vec<&Requirement> = Vec::new();
    for ballot in ballots {
        if !candidates.iter().any(|known| spelling::is_same(known, &ballot.version)) {
            candidates.push(&ballot.version);
        }
    }
    let mut refusal = Reason::NotLiteral;
    candidates.retain(|version| readers.refusal(version).map(|reason| refusal = reason).is_none());
    let rank = |version: &&Requirement| {
        let served =
            ballots.iter().filter(|own| spelling::serves(version, own.project, &own.version));
        let lowest = match version {
            Requirement::Range(range) => Some(range.min().cloned()),
            Requirement::Unevaluated(_) => None,
        };
        (served.count(), lowest.is_none(), lowest, version.to_string())
    };
    let version = candidates.into_iter().max_by_key(rank).ok_or(refusal)?.clone();
    let mut entry = NewEntry { version, place: None, comments: Vec::new() };
    for ballot in ballots.iter().filter(|own| spelling::is_same(&own.version, &entry.version)) {
        let Some(item) = ballot.item.filter(|item| item.attribute("Update").is_some()) else {
            continue;
        };
        entry.place.get_or_insert(ballot.place);
        for (_, text) in lists::moving_comments(item) {
            if !entry.comments.iter().any(|known| known == text) {
                entry.comments.push(text.into());
            }
        }
    }
    Ok(entry)
}

/// The ids that a new entry would clash with in any project that reads the file.
fn taken(readers: &[&Project], documents: &[&Document]) -> FxHashMap<PackageId, Reason> {
    let mut taken = FxHashMap::default();
    for document in documents {
        let layout = Layout::of(document);
        let mut take = |items: &mut dyn Iterator<Item = Element>, reason: Reason| {
            taken.extend(items.flat_map(CentralVersions::ids_in).map(|id| (id, reason.clone())));
        };
        take(&mut layout.items("PackageVersion"), Reason::OtherEntry);
        take(&mut layout.items("GlobalPackageReference"), Reason::Global);
        take(
            &mut layout.items("PackageReference").filter(|item| files::is_marked_implicit(*item)),
            Reason::Implicit,
        );
    }
    // Only the evaluation knows an id that a property spells.
    let evaluated = readers.iter().flat_map(|project| &project.settings.central);
    for entry in evaluated.filter(|central| !central.by_sdk).flat_map(|central| &central.entries) {
        if !taken.contains_key(&entry.id) {
            taken.insert(entry.id.clone(), Reason::OtherEntry);
        }
    }
    taken
}

/// For each package that can have an entry and has none, the version that it gets.
/// `above` is what the other files along the readers' chains have gained.
pub fn elect(
    context: &Context,
    view: View,
    members: &[Member],
    order: &Order,
    group: &Group,
    above: &[&Elected],
) -> Elected {
    let workspace = context.workspace;
    if !workspace.scope.holds(&workspace.disk, &group.path) {
        return Elected::default();
    }
    let voters: Vec<&Member> = group.voters.iter().map(|at| &members[*at]).collect();
    let readers = group.readers.iter().map(|at| &members[*at]).filter(|member| !member.stays());
    let readers: Vec<&Project> = readers.map(|member| member.project).collect();
    let (own, mut seen) = (workspace.disk.shared_xml(&group.path).ok(), FxHashSet::default());
    let documents = readers.iter().flat_map(|project| files::documents(project)).chain(&own);
    let documents: Vec<&Document> =
        documents.filter(|file| seen.insert(&file.source.path)).map(Arc::as_ref).collect();
    let taken = taken(&readers, &documents);
    let pinning: Vec<_> = readers.iter().copied().filter(|own| own.pins_transitives()).collect();
    let exposures = pinning::exposures(context, view, &pinning);
    let readers = Readers::of(&readers, &documents);

    let refusal = |id: &PackageId| {
        if files::is_implicit(id.as_str()) || id.is(CentralVersions::FSHARP_CORE) {
            return Some(Reason::Implicit);
        }
        let is_above = above.iter().any(|file| file.added.contains_key(id));
        let pinned = || exposures.iter().find(|exposure| exposure.covers(id));
        (taken.get(id).cloned())
            .or(is_above.then_some(Reason::OtherEntry))
            .or_else(|| pinned().map(|exposure| Reason::Pins(exposure.name.into())))
    };
    let mut elected = Elected::default();
    for (id, ballots) in ballots(view, order, &voters) {
        match refusal(&id).map_or_else(|| winner(&ballots, &readers), Err) {
            Ok(entry) => elected.added.extend([(id, entry)]),
            Err(reason) => elected.refused.extend([(id, reason)]),
        }
    }
    elected
}
