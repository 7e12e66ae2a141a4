//! The assemblies with which MSBuild makes .NET Framework 4.6.1 to 4.7.1 support .NET Standard.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use super::nearest_target;
use crate::catalog::{Catalog, Image, Name, Need, is_assembly};
use crate::nuget::{AssemblyVersion, Family, Framework, Package};
use crate::predict::{File, Slot, Supply};
use crate::text::{is_false, is_true};

/// The property that overrides what MSBuild finds out.
pub const PROPERTY: &str = "DependsOnNETStandard";

/// One name on each line. Those that 4.7.1 gets too say so.
const TABLE: &str = include_str!("shims.txt");

/// The first version that has netstandard.dll, and the first that needs no shim.
const HAS_STANDARD: [u32; 4] = [4, 7, 1, 0];
const COMPLETE: [u32; 4] = [4, 7, 2, 0];

/// The files that a build for this framework adds, if it adds any.
pub fn files(framework: &Framework) -> Vec<String> {
    let rows = TABLE.lines().map(|line| line.split_once(' ').unwrap_or((line, "")));
    let added = rows.filter(|(_, late)| framework.version() < HAS_STANDARD || !late.is_empty());
    added.map(|(name, _)| format!("{name}.dll")).collect()
}

pub fn may_get(framework: &Framework) -> bool {
    framework.family() == Family::Net && ([4, 6, 1, 0]..COMPLETE).contains(&framework.version())
}

/// Whether a program for it cannot load a .NET Standard assembly without them.
pub fn are_vital(framework: &Framework) -> bool {
    may_get(framework) && framework.version() < HAS_STANDARD
}

/// Whether the framework itself, or the shims that the build adds, answer the requests that they [`cover`].
pub fn answer_for(framework: &Framework, are_added: bool) -> bool {
    framework.family() == Family::Net && (are_added || framework.version() >= HAS_STANDARD)
}

pub fn cover(need: &Need) -> bool {
    static NAMES: LazyLock<FxHashSet<Name>> = LazyLock::new(|| {
        TABLE.lines().filter_map(|line| line.split(' ').next()).map(Name::of).collect()
    });
    // None of them has gone beyond version 4.
    need.version.is_some_and(|own| own.0[0] <= 4) && NAMES.contains(&need.key)
}

fn is_recent_standard(framework: &Framework) -> bool {
    framework.family() == Family::NetStandard && framework.version() >= [1, 5, 0, 0]
}

pub(super) fn is_needed_by_image(image: &Image) -> bool {
    image.assembly.references.iter().any(|own| {
        own.name == "netstandard"
            || own.name == "System.Runtime" && own.version >= AssemblyVersion([4, 1, 0, 0])
    })
}

/// For a file that cannot be read, the name of its folder has to tell.
pub fn is_needed_by(catalog: &Catalog, package: Option<&Package>, path: &str) -> bool {
    match package.and_then(|package| catalog.image(package, path)) {
        Some(image) => is_needed_by_image(image),
        None => path
            .rsplit('/')
            .nth(1)
            .map(Framework::parse)
            .is_some_and(|own| is_recent_standard(&own)),
    }
}

/// The files in a slot that need the shims.
pub fn needing<'s, 'a>(build: &'s Supply<'a>, slot: Slot) -> impl Iterator<Item = &'s File<'a>> {
    build.files.iter().filter(move |file| {
        let package = || Some(file.offer?.content().0);
        file.slot == slot
            && is_assembly(file.path)
            && is_needed_by(build.request.catalog, package(), file.path)
    })
}

/// What the project's settings say, if they leave MSBuild no choice.
pub fn setting(build: &Supply) -> Option<bool> {
    let project = build.request.view.project(build.request.root);
    let added = project.draft.and_then(|draft| draft.amendments.additions.get(PROPERTY));
    let is_off = project.properties.get("ImplicitlyExpandNETStandardFacades").is_some_and(is_false);
    match added.or(project.now.properties.get(PROPERTY)).filter(|value| !value.is_empty()) {
        _ if is_off || !build.target().is_some_and(|own| may_get(&own.framework)) => Some(false),
        value => value.map(is_true),
    }
}

/// Whether the build adds them. It looks only at the compiler's references, here those that `count`.
pub fn are_added(build: &Supply, counts: &dyn Fn(&File) -> bool) -> bool {
    let (graph, catalog) = (build.request.view.graph, build.request.catalog);
    let project = &graph[build.request.root];
    let is_standard = |id| {
        let target = build.target().and_then(|own| nearest_target(own, &graph[id]));
        target.is_some_and(|place| is_recent_standard(&graph[id].targets[place].framework))
    };
    setting(build).unwrap_or_else(|| {
        let mut checked_in =
            project.assemblies.iter().filter_map(|own| catalog.checked_in(own.path.as_ref()?));
        project.references.iter().filter_map(|own| own.project).any(is_standard)
            || checked_in.any(|image| is_needed_by_image(image))
            || needing(build, Slot::Reference).any(counts)
    })
}
