//! The SDK's `GlobalPackageReference` items. NuGet's reach every project below the central file,
//! and also bring a package's assemblies and content.

use std::sync::Arc;

use super::list_of;
use crate::draft::{CentralFile, Edit, NewEntry, SharedFile, View};
use crate::graph::{CentralVersions, Project, Requirement};
use crate::msbuild::{self, Layout, written_metadata};
use crate::nuget::{Assets, PackageId};
use crate::rules::Context;
use crate::rules::placement::central::{files, spelling};
use crate::text::xml::{Element, Markup};
use crate::workspace::paths;

/// Moves each item to the central file, or else makes it a plain reference where it stands.
/// Returns whether one has moved whose package could not be read.
pub fn convert(
    context: &Context,
    view: View,
    users: &[&Project],
    list: &mut SharedFile,
    central: &mut CentralFile,
) -> bool {
    let document = list.document.clone();
    let folder = paths::folder(&central.path);
    let mut below = view.projects().filter(|project| project.path.starts_with(folder));
    let reaches_only_users = below.all(|project| {
        let is_user = list_of(project.now).is_some_and(|own| Arc::ptr_eq(own, &document));
        project.document.as_ref().is_none_or(|own| !CentralVersions::can_reach(own))
            || is_user && project.final_format() != Some(crate::Format::PackagesConfig)
    });
    let mut has_moved_unread = false;
    for item in Layout::of(&document).items("GlobalPackageReference") {
        let ids = spelling::ids(item).filter(|_| item.attribute("Include").is_some());
        let id = ids.filter(|ids| ids.len() == 1).and_then(|mut ids| ids.pop());
        let is_free = |(id, version): &(PackageId, Requirement)| {
            !central.added.contains_key(id)
                && !floats(users, id)
                && !version.to_string().contains('*')
        };
        let plain = id.zip(spelling::version(item, None)).filter(is_free);
        list.removed.push(item.id);
        let Some((id, version)) = plain else {
            list.edits.push(Edit::After(item.id, vec![reference(item, true)]));
            continue;
        };
        let kinds = kinds(context, users, &id);
        let gains = Assets::RUNTIME | Assets::NATIVE | Assets::CONTENT_FILES;
        let conditions = msbuild::conditions(item);
        if reaches_only_users
            && written_metadata(item).len() == 1
            && kinds.is_none_or(|kinds| !kinds.intersects(gains))
            && !conditions.iter().any(|own| own.contains("MSBuildThisFile"))
        {
            let moved = Markup::new("GlobalPackageReference").with("Include", &id);
            let moved = moved.with("Version", version);
            central.global.push(moved.with_some("Condition", msbuild::all_of(&conditions)));
            has_moved_unread |= kinds.is_none();
            continue;
        }
        let overrides = files::is_implicit(id.as_str());
        list.edits.push(Edit::After(item.id, vec![reference(item, overrides)]));
        if !overrides {
            central.added.insert(id, NewEntry { version, place: None, comments: Vec::new() });
        }
    }
    has_moved_unread
}

fn floats(users: &[&Project], id: &PackageId) -> bool {
    let mut all = users.iter().flat_map(|project| &project.dependencies);
    all.any(|own| own.id == *id && own.range().is_some_and(|range| range.is_floating()))
}

/// The kinds of asset that a package has for its users, if it was read.
fn kinds(context: &Context, users: &[&Project], id: &PackageId) -> Option<Assets> {
    let each = users.iter().filter_map(|project| {
        let dependency = project.dependencies.iter().find(|own| own.id == *id)?;
        Some(context.content(project, dependency)?.1.kinds)
    });
    each.reduce(Assets::union)
}

/// The `PackageReference` that the SDK made of an item.
fn reference(item: Element, overrides: bool) -> Markup {
    let mut reference = Markup::new("PackageReference");
    for name in ["Include", "Update", "Remove", "Exclude"] {
        reference = reference.with_some(name, item.value(name));
    }
    for (name, value) in written_metadata(item) {
        if !name.eq_ignore_ascii_case("Version") {
            reference = reference.with(name, value);
        } else if overrides {
            reference = reference.with("VersionOverride", value);
        }
    }
    let assets = CentralVersions::SDK_GLOBAL_ASSETS.to_string();
    for (name, value) in [("IncludeAssets", assets.as_str()), ("PrivateAssets", "all")] {
        if item.attribute("Include").is_some() && msbuild::metadata(item, name).is_none() {
            reference = reference.with(name, value);
        }
    }
    reference.with_some("Condition", item.value("Condition"))
}
