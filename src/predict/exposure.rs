//! Rules out intrusions for many projects at once, without a restore of each.
//!
//! This only saves work while repairs are chosen. The check looks at every project's build in full.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::neighbours::{Holdings, key};
use crate::catalog::Catalog;
use crate::draft::{Drafted, View};
use crate::nuget::{Assets, PackageId, Selection, file_name};
use crate::project_id::PerProject;
use crate::text::Caseless;

/// A package with any of these may do more than add its assemblies.
const ACTIVE: Assets =
    Assets::ANALYZERS.union(Assets::BUILD).union(Assets::BUILD_TRANSITIVE).union(Assets::NATIVE);

type Packages<'a> = Vec<(&'a PackageId, &'a Selection)>;

/// A project's packages, if they are known, bring in no other, and only add assemblies.
fn passive<'a>(project: Drafted<'a>, catalog: &'a Catalog) -> Option<Packages<'a>> {
    let ([target], declared) = (project.now.targets.as_slice(), project.final_dependencies())
    else {
        return None;
    };
    let ids: FxHashSet<&PackageId> = declared.iter().map(|d| &d.id).collect();
    let pins = project.settings.central.as_ref().is_some_and(|central| central.pins_transitives);
    let each = declared.iter().map(|d| {
        let (_, selection) = catalog.select(&d.id, d.version()?, target)?;
        let is_passive = !selection.kinds.intersects(ACTIVE)
            && selection.compatible_through.is_all()
            && selection.dependencies.iter().all(|needed| ids.contains(&needed.id));
        (is_passive && d.only_for.is_none()).then_some((&d.id, selection))
    });
    (!pins && !target.fallback.whole_package).then(|| each.collect())?
}

fn keys(selection: &Selection) -> impl Iterator<Item = Caseless<'_>> {
    selection.compile.iter().chain(&selection.runtime).map(|path| key(file_name(path)))
}

/// For each project, whether [`intrusions`](super::intrusions) may find anything in its build.
pub fn exposed<'a>(
    view: View<'a>,
    catalog: &'a Catalog,
    holdings: &Holdings<'a>,
) -> PerProject<bool> {
    let passing = |project: Drafted<'a>| match project.will_resolve() {
        true if project.is_converted() => passive(project, catalog),
        // Its packages may be needed nowhere else, and are not worth a download.
        true => None,
        false => Some(Vec::new()),
    };
    let packages: Vec<_> = view.par_projects().map(passing).collect();
    let packages: PerProject<Option<Packages>> = packages.into_iter().collect();
    // The package that has a file of each name. Absent if there are several, or a project holds one.
    let mut owners: FxHashMap<Caseless, Option<&PackageId>> = FxHashMap::default();
    let mut seen = FxHashSet::default();
    let all = packages.iter().flatten().flatten();
    for (id, selection) in all.filter(|(_, own)| seen.insert(std::ptr::from_ref(*own))) {
        for key in keys(selection) {
            let first = || holdings.named(key).next().is_none().then_some(*id);
            owners.entry(key).or_insert_with(first).take_if(|other| other != id);
        }
    }
    view.graph.above(|project| {
        let is_alone = |(_, selection): &(_, &Selection)| {
            keys(selection).all(|key| matches!(owners.get(&key), Some(Some(_))))
        };
        let mut referenced = project.references.iter().filter_map(|reference| reference.project);
        let is_safe = holdings.is_plain(project.id)
            && packages[project.id].as_ref().is_some_and(|own| own.iter().all(is_alone))
            && referenced.all(|other| view.graph[other].targets == project.targets)
            && view.project(project.id).final_uses().next().is_none()
            && project.assemblies.iter().all(|own| !owners.contains_key(&key(&own.file)));
        !is_safe
    })
}
