//! The files that restore gives a project.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::supply::{File, Slot, Supply};
use super::switches::Switch;
use crate::catalog::Catalog;
use crate::draft::Drafted;
use crate::nuget::{Assets, Framework, Package, PackageId, Runtime, Selection, file_name};
use crate::resolve::Resolved;
use crate::text::ends_with_ignore_case;

pub fn add_files<'a>(
    build: &mut Supply<'a>,
    project: Drafted<'a>,
    framework: &Framework,
    catalog: &'a Catalog,
) {
    // The settings phase turns on what a first restore needs.
    let is_off = |switch: Switch| !project.starts_restoring() && switch.is_off(project.now);
    let is_silent = [Switch::Style, Switch::Targets, Switch::Resolve].into_iter().any(is_off);
    let (copies, props, targets) =
        (!is_off(Switch::Copy), !is_off(Switch::ImportProps), !is_off(Switch::ImportTargets));
    build.supplied = match (is_silent, copies) {
        (true, _) => Slot::Import.assets(),
        (false, false) => Assets::all() - Assets::RUNTIME,
        (false, true) => Assets::all(),
    };
    let runtime = project.asked_runtimes().pop_first();
    let mut imports = Vec::new();
    build.files.reserve(2 * build.restore.packages.len());
    for package in &build.restore.packages {
        let assets = package.assets & build.supplied;
        let file = |slot, path| File::of(package, slot, path);
        let loads = !is_silent && !project.dropped_analyzers.contains(package.id);
        let Some((content, selection)) = package.content else {
            // Of a package that we cannot read, only other projects' paths tell.
            let version = package.version.filter(|_| !package.own);
            for seen in version
                .into_iter()
                .flat_map(|own| catalog.sightings.get(package.id, own, framework))
            {
                let slots = [Slot::Reference, Slot::Output, Slot::Analyzer].into_iter();
                let taken = slots.filter(|slot| match slot {
                    Slot::Analyzer => seen.is_analyzer && loads,
                    _ => !seen.is_analyzer && assets.intersects(slot.assets()),
                });
                build.files.extend(taken.map(|slot| file(slot, seen.path.as_str())));
            }
            continue;
        };
        let compile = selection.compile.iter().filter(|_| assets.contains(Assets::COMPILE));
        build.files.extend(compile.map(|path| file(Slot::Reference, path.as_str())));
        let output = shipped((content, selection), framework, runtime.as_ref(), catalog);
        let output = output.filter(|(_, kind)| assets.contains(*kind));
        build.files.extend(output.map(|(path, _)| file(Slot::Output, path)));
        // The build loads every analyzer in the graph, whatever the asset flags say.
        if loads && selection.kinds.contains(Assets::ANALYZERS) {
            let analyzers = content.analyzers(project.language());
            build.files.extend(analyzers.into_iter().map(|path| file(Slot::Analyzer, path)));
        }
        let is_read =
            |path: &&str| if ends_with_ignore_case(path, ".props") { props } else { targets };
        imports.extend(
            imported(selection, assets).filter(is_read).map(|path| file(Slot::Import, path)),
        );
        if assets.contains(Assets::RUNTIME)
            && !selection.framework_assemblies.is_empty()
            && !is_off(Switch::FrameworkReferences)
        {
            build.framework_assemblies.extend(
                selection.framework_assemblies.iter().map(|name| (package.id, name.as_str())),
            );
        }
    }
    if imports.len() > 1 {
        let order = import_order(&build.restore.packages);
        imports.sort_by_key(|file| order.get(file.package).copied());
    }
    build.files.extend(imports);
}

/// The files that restore copies from a package, each with the asset flag that governs it.
pub fn shipped<'a>(
    (package, selection): (&'a Package, &'a Selection),
    framework: &Framework,
    runtime: Option<&Runtime>,
    catalog: &Catalog,
) -> impl Iterator<Item = (&'a str, Assets)> + use<'a> {
    let plain = || selection.runtime.iter().map(String::as_str);
    let runtime = runtime.filter(|_| selection.kinds.contains(Assets::NATIVE));
    let specific =
        runtime.map(|runtime| package.for_runtime(framework, runtime)).unwrap_or_default();
    let twin = |path: &'a str| {
        let is_same = |own: &&str| {
            file_name(own) == file_name(path) && catalog.is_same_assembly(package, own, path)
        };
        plain().find(is_same).unwrap_or(path)
    };
    let own: Option<Vec<&str>> = specific.lib.map(|paths| paths.into_iter().map(twin).collect());
    let usual = plain().take(if own.is_some() { 0 } else { usize::MAX });
    let lib = usual.chain(own.into_iter().flatten()).map(|path| (path, Assets::RUNTIME));
    lib.chain(specific.native.into_iter().map(|path| (path, Assets::NATIVE)))
}

/// The props and targets that restore imports. One in `buildTransitive` replaces its namesake.
pub fn imported(selection: &Selection, assets: Assets) -> impl Iterator<Item = &str> {
    let is_replaced = |path: &&String| {
        selection.build_transitive.iter().any(|other| file_name(other) == file_name(path))
    };
    let transitive =
        selection.build_transitive.iter().filter(move |_| assets.intersects(Slot::Import.assets()));
    let own = selection
        .build
        .iter()
        .filter(move |path| assets.contains(Assets::BUILD) && !is_replaced(path));
    own.chain(transitive).map(String::as_str)
}

/// The place of each package in restore's imports: dependencies first, and otherwise B before A.
pub fn import_order<'a>(packages: &[Resolved<'a>]) -> FxHashMap<&'a PackageId, usize> {
    let needs = |package: &Resolved<'a>| {
        package.content.into_iter().flat_map(|(_, own)| &own.dependencies).map(|d| &d.id)
    };
    let mut waiting: FxHashMap<&PackageId, (&Resolved, usize)> =
        packages.iter().map(|package| (package.id, (package, 0))).collect();
    for id in packages.iter().flat_map(needs) {
        waiting.entry(id).and_modify(|(_, dependents)| *dependents += 1);
    }
    let mut free: BTreeSet<&PackageId> =
        waiting.iter().filter(|(_, own)| own.1 == 0).map(|(id, _)| *id).collect();
    let mut places = FxHashMap::default();
    // On a cycle none is free, and any will do.
    while let Some(id) = free.pop_first().or_else(|| waiting.keys().min().copied()) {
        let Some((package, _)) = waiting.remove(id) else { continue };
        places.insert(package.id, waiting.len());
        for needed in needs(package) {
            if let Some((_, dependents)) = waiting.get_mut(needed) {
                *dependents -= 1;
                if *dependents == 0 {
                    free.insert(needed);
                }
            }
        }
    }
    places
}
