//! Which of several items has the last word on a package's version.
//!
//! An `Update` replaces an earlier `Version`, but an entry gives way to an earlier `VersionOverride`.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::members::{Member, Stance};
use super::{files, spelling};
use crate::graph::Project;
use crate::msbuild;
use crate::nuget::PackageId;
use crate::text::xml::{Document, Element, NodeId};
use crate::text::{contains_ignore_case, strip_prefix_ignore_case};
use crate::workspace::paths;

type Key<'a> = (&'a Path, NodeId);

fn key(item: Element<'_>) -> Key<'_> {
    (&item.document.source.path, item.id)
}

#[derive(Default)]
pub struct Order<'a> {
    /// For each item, whether a later one replaces its version in every project and build.
    overruled: FxHashMap<Key<'a>, bool>,
    adjusting: FxHashSet<Key<'a>>,
}

/// A versioned item in one project.
struct Giver<'a> {
    item: Element<'a>,
    ids: Option<Vec<PackageId>>,
    /// When it is read, if today's build reads it.
    rank: Option<usize>,
}

impl Giver<'_> {
    fn is_update(&self) -> bool {
        self.item.attribute("Update").is_some()
    }
}

impl<'a> Order<'a> {
    pub fn of(members: &'a [Member]) -> Self {
        let joining = || members.iter().filter(|member| member.stance == Stance::Joins);
        let mut order = Self::default();
        let has_update = |member: &Member| member.files().any(files::updates_a_version);
        if joining().any(has_update) {
            joining().for_each(|member| order.find_overruled(member));
            joining().for_each(|member| order.find_adjusting(member));
        }
        order
    }

    /// Whether the item's version never counts.
    pub fn is_overruled(&self, item: Element) -> bool {
        self.overruled.get(&key(item)) == Some(&true)
    }

    /// Whether the item updates a version that counts elsewhere, or under another condition.
    pub fn adjusts(&self, item: Element) -> bool {
        self.adjusting.contains(&key(item))
    }

    fn find_overruled(&mut self, member: &'a Member) {
        let doubtful = doubtful_imports(member.project);
        let mut settled: FxHashSet<PackageId> = FxHashSet::default();
        for giver in givers(member).into_iter().rev() {
            let Giver { item, rank, .. } = giver;
            let ids = giver.ids.as_ref().filter(|_| rank.is_some());
            let is_overruled = ids.is_some_and(|ids| ids.iter().all(|id| settled.contains(id)));
            *self.overruled.entry(key(item)).or_insert(true) &= is_overruled;
            let is_certain = giver.is_update()
                && msbuild::conditions(item).is_empty()
                && spelling::version(item, None).is_some()
                && !doubtful.contains(item.document.source.path.as_path());
            settled.extend(ids.into_iter().flatten().filter(|_| is_certain).cloned());
        }
    }

    fn find_adjusting(&mut self, member: &'a Member) {
        // The ids that have a version so far, and the starts of those that are not spelled out.
        let (mut given, mut starts) = (FxHashSet::default(), Vec::<String>::new());
        let counting = givers(member).into_iter().filter(|own| !self.is_overruled(own.item));
        for giver in counting.collect::<Vec<_>>() {
            let is_given = |id: &PackageId| {
                given.contains(id)
                    || starts.iter().any(|own| strip_prefix_ignore_case(id.as_str(), own).is_some())
            };
            if giver.is_update() && giver.ids.iter().flatten().any(is_given) {
                self.adjusting.insert(key(giver.item));
            }
            match giver.ids {
                Some(ids) => given.extend(ids),
                None => {
                    let names = ["Include", "Update"].iter().find_map(|own| giver.item.value(own));
                    let start =
                        |name: &str| name.split(['*', '?', '$', '@', '%']).take(1).collect();
                    starts.extend(msbuild::split_list(&names.unwrap_or_default()).map(start));
                }
            }
        }
    }
}

/// The items outside targets in their order. Those whose place is unknown come first.
fn givers<'a>(member: &'a Member) -> Vec<Giver<'a>> {
    let mut all = Vec::new();
    for file in member.files() {
        let statements = member.project.statements.iter().enumerate();
        let own = statements.filter(|(_, own)| own.document.source.path == file.source.path);
        let places: Vec<(NodeId, usize)> = own.map(|(rank, own)| (own.id, rank)).collect();
        for item in files::versioned_items(file).filter(|item| !files::is_in_target(*item)) {
            // A group in a branch that is not taken would follow the statement before it.
            let before = places.partition_point(|(id, _)| *id < item.id);
            let rank = places.get(before.saturating_sub(1)).map(|(_, rank)| *rank);
            all.push(Giver { item, ids: spelling::ids(item), rank });
        }
    }
    all.sort_by_key(|giver| giver.rank);
    all
}

/// The imports that some build may leave out.
fn doubtful_imports(project: &Project) -> FxHashSet<&Path> {
    let is_open = |condition: &String| {
        strip_prefix_ignore_case(condition.trim(), "Exists(").is_none()
            || contains_ignore_case(condition, " and ")
    };
    let (mut doubtful, mut named) = (FxHashSet::default(), Vec::<String>::new());
    for file in files::documents(project).map(|own| -> &Document { own }) {
        let path = file.source.path.as_path();
        let is_named = |text: &String| contains_ignore_case(text, paths::name(path));
        let is_doubtful = named.iter().any(is_named);
        doubtful.extend(is_doubtful.then_some(path));
        for import in file.root().descendants().filter(|element| element.is("Import")) {
            if is_doubtful || msbuild::conditions(import).iter().any(is_open) {
                named.push(msbuild::imported(import).into_owned());
            }
        }
    }
    doubtful
}
