//! A package's dependencies, compared by what its users get.

use std::collections::{BTreeMap, BTreeSet};

use crate::catalog::Catalog;
use crate::nuget::{Assets, Framework, PackageId, Target, VersionRange};

/// One `<dependency>`.
#[derive(Debug, Clone)]
pub struct Need {
    pub id: PackageId,
    /// Absent if it cannot be told.
    pub range: Option<VersionRange>,
    /// What reaches the package's users.
    pub assets: Assets,
    /// What it is known to hold, although no catalog has it.
    pub kinds: Assets,
}

impl Need {
    pub(super) fn new(id: PackageId, range: Option<VersionRange>, assets: Assets) -> Self {
        Self { id, range, assets, kinds: Assets::empty() }
    }
}

pub type Groups = Vec<(Framework, Vec<Need>)>;

/// What happens to one dependency.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Drift {
    Gained(Option<VersionRange>),
    Lost(Option<VersionRange>),
    Range(VersionRange, VersionRange),
    /// Only the kinds that it holds count. `through` is the dependency that brings it in, or itself.
    Assets {
        lost: Assets,
        gained: Assets,
        through: PackageId,
    },
}

/// A package that users get.
struct Reached {
    need: Need,
    through: PackageId,
}

impl Reached {
    fn is_direct(&self) -> bool {
        self.through == self.need.id
    }
}

/// The needs and all that they bring in, as far as the packages can be read.
fn closure(catalog: &Catalog, target: &Target, needs: &[Need]) -> BTreeMap<PackageId, Reached> {
    let direct =
        |need: &Need| (need.id.clone(), Reached { need: need.clone(), through: need.id.clone() });
    let mut all: BTreeMap<_, _> = needs.iter().rev().map(direct).collect();
    // Versions only rise and assets only grow, so this ends.
    let mut pending: BTreeSet<PackageId> = all.keys().cloned().collect();
    while let Some(own) = pending.pop_first().and_then(|id| all.get_mut(&id)) {
        let version = own.need.range.as_ref().and_then(VersionRange::lowest);
        let Some((_, part)) =
            version.and_then(|version| catalog.select(&own.need.id, version, target))
        else {
            own.need.kinds |= Assets::COMPILE | Assets::RUNTIME;
            continue;
        };
        // `buildTransitive` takes the place of `build`.
        let replaced =
            if part.build_transitive.is_empty() { Assets::empty() } else { Assets::BUILD };
        own.need.kinds = part.kinds - replaced;
        let (assets, through) = (own.need.assets, own.through.clone());
        for next in &part.dependencies {
            let known = all.entry(next.id.clone()).or_insert_with(|| {
                pending.insert(next.id.clone());
                let need = Need::new(next.id.clone(), Some(next.range.clone()), Assets::empty());
                Reached { need, through: through.clone() }
            });
            let rises = !known.is_direct()
                && known.need.range.as_ref().and_then(VersionRange::min) < next.range.min();
            if rises {
                known.need.range = Some(next.range.clone());
            }
            if rises || !known.need.assets.contains(assets & next.assets) {
                known.need.assets |= assets & next.assets;
                pending.insert(next.id.clone());
            }
        }
    }
    all
}

/// A package that another one brings in at the same version may be listed or not.
pub fn compare(
    catalog: &Catalog,
    target: &Target,
    old: &[Need],
    new: &[Need],
) -> Vec<(PackageId, Drift)> {
    let (old, new) = (closure(catalog, target, old), closure(catalog, target, new));
    let mut drifts = Vec::new();
    for id in old.keys().chain(new.keys()).collect::<BTreeSet<_>>() {
        let (before, after) = (old.get(id), new.get(id));
        let [had, has] = [before, after]
            .map(|own| own.filter(|own| own.is_direct()).map(|own| own.need.range.clone()));
        let [from, to] = [before, after].map(|own| Some(own?.need.range.as_ref()?.min()));
        let is_implied = before.is_some() && after.is_some() && from == to;
        let drift = match (had, has) {
            (Some(Some(had)), Some(Some(has))) if had != has => Some(Drift::Range(had, has)),
            (Some(had), None) if !is_implied => Some(Drift::Lost(had)),
            (None, Some(has)) if !is_implied => Some(Drift::Gained(has)),
            _ => None,
        };
        let stays = !matches!(drift, Some(Drift::Lost(_) | Drift::Gained(_)));
        drifts.extend(drift.map(|drift| (id.clone(), drift)));
        if let Some((before, after)) = before.zip(after).filter(|_| stays) {
            let (had, has, kinds) =
                (before.need.assets, after.need.assets, before.need.kinds | after.need.kinds);
            let (lost, gained) = ((had - has) & kinds, (has - had) & kinds);
            if !(lost | gained).is_empty() {
                drifts.push((
                    id.clone(),
                    Drift::Assets { lost, gained, through: after.through.clone() },
                ));
            }
        }
    }
    drifts
}
