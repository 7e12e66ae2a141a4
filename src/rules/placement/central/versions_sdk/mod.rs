//! Replaces Microsoft.Build.CentralPackageVersions, which NuGet's own central versions turn off.
//!
//! Its `Packages.props` is a list of `Update` items like any other. What is left of that file is
//! imported where the SDK read it, because its properties may depend on the project's.

mod global;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use super::members::{Member, Stance};
use super::obstacles::Obstacle;
use super::{files, spelling};
use crate::draft::{Amending, CentralFile, Drafted, Edit, SharedFile, View};
use crate::finding::{Code, Finding};
use crate::graph::{CentralVersions, Project, Requirement};
use crate::msbuild::{self, Layout, names_versions_sdk};
use crate::rules::Context;
use crate::text::xml::{Document, Element, Markup};
use crate::text::{contains_ignore_case, ends_with_ignore_case};
use crate::workspace::paths;

/// The SDK's settings that NuGet has nothing for.
const SPECIAL: [&str; 6] = [
    "EnableGlobalPackageReferences",
    "EnableGlobalPackageReferencePrivateAssetsAll",
    "CustomBeforeCentralPackageVersionsProps",
    "CustomAfterCentralPackageVersionsProps",
    "CustomBeforeCentralPackageVersionsTargets",
    "CustomAfterCentralPackageVersionsTargets",
];

/// The list of versions, if the SDK is at work in a project.
fn list_of(project: &Project) -> Option<&Arc<Document>> {
    project.settings.central.as_ref().filter(|central| central.by_sdk)?.file.as_ref()
}

fn mentions(file: &Document) -> impl Iterator<Item = Element<'_>> {
    let root = file.root();
    let is_import = |own: &Element| own.is("Sdk") || own.is("Import");
    root.descendants().filter(is_import).chain([root]).filter(|own| names_versions_sdk(*own))
}

/// The project's files that name the SDK.
fn holders(project: &Project) -> impl Iterator<Item = &Arc<Document>> {
    files::documents(project).filter(|file| mentions(file).next().is_some())
}

/// Adds the files that would change for all of their users at once.
pub fn add_files(project: &Project, imports: &mut Vec<Arc<Document>>) {
    let Some(list) = list_of(project) else { return };
    for file in holders(project).chain([list]).filter(|file| !project.is_own(file)) {
        if !imports.iter().any(|known| known.source.path == file.source.path) {
            imports.push(file.clone());
        }
    }
}

/// Why a project must stay with the SDK.
pub fn obstacle(project: &Project, imports: &[Arc<Document>]) -> Option<Obstacle> {
    let (central, list) = project.settings.central.as_ref().zip(list_of(project))?;
    let found = |what: String, element: Element| {
        let reason = format!("{} manages them, and {what}", CentralVersions::SDK);
        Some(Obstacle::Build(reason, element.location()))
    };
    if let Some((file, id, _)) = SPECIAL.iter().find_map(|name| project.properties.origin(name)) {
        let property = file.element(id);
        return found(format!("NuGet has nothing like its {}", property.name()), property);
    }
    let nested = project.imports.iter().filter(|file| !Arc::ptr_eq(file, list));
    let mut global = nested.flat_map(|file| Layout::of(file).items("GlobalPackageReference"));
    if let Some(item) = global.next() {
        return found("a GlobalPackageReference stands outside its list".into(), item);
    }
    // An `Update` that has to stay would replace the project's own override.
    let listed = || imports.iter().flat_map(|file| files::versioned_items(file));
    central.overridden.iter().find_map(|id| {
        let mut all = listed().filter(|item| CentralVersions::ids_in(*item).contains(id));
        let first = all.next()?;
        let floats = matches!(spelling::version(first, None), Some(Requirement::Range(own)) if own.is_floating());
        let stays = all.next().or(floats.then_some(first))?;
        found(format!("the project overrides {id}, which has no single version there"), stays)
    })
}

/// One file that names the SDK must lead all of its users to one list.
pub fn refuse_nested_lists(members: &mut [Member]) {
    let mut lists: BTreeMap<&Path, &Arc<Document>> = BTreeMap::new();
    for member in members {
        let Some(list) = list_of(member.project) else { continue };
        for holder in holders(member.project) {
            let other = *lists.entry(&holder.source.path).or_insert(list);
            if other.source.path != list.source.path && !member.stays() {
                let reason = format!("{} manages them, with several lists", CentralVersions::SDK);
                member.stance = Stance::Stays(Obstacle::Build(reason, list.root().location()));
            }
        }
    }
}

/// Takes the SDK out of the projects that join the file `central`. `shared` has their imports.
pub fn replace(
    context: &Context,
    drafts: &mut Amending,
    joining: &[&Project],
    central: &mut CentralFile,
    shared: &mut Vec<SharedFile>,
) -> Vec<Finding> {
    let mut users: BTreeMap<&Path, (&Arc<Document>, Vec<&Project>)> = BTreeMap::new();
    for (project, list) in joining.iter().filter_map(|own| Some((*own, list_of(own)?))) {
        users.entry(&list.source.path).or_insert((list, Vec::new())).1.push(project);
    }
    let mut findings = Vec::new();
    for (list, users) in users.into_values() {
        let view = View::drafted(context.graph, drafts);
        let Some(place) = shared.iter().position(|own| Arc::ptr_eq(&own.document, list)) else {
            continue;
        };
        let has_moved = global::convert(context, view, &users, &mut shared[place], central);
        let is_spent = is_spent(context, &shared[place]);
        let mut named: Vec<_> =
            users.iter().flat_map(|own| holders(own).map(|file| (file, *own))).collect();
        named.sort_by_key(|(file, _)| &file.source.path);
        named.dedup_by_key(|(file, _)| &file.source.path);
        for (holder, user) in named {
            let view = View::drafted(context.graph, drafts);
            // A project file has no other reader.
            let readers = view.projects().take(if user.is_own(holder) { 0 } else { usize::MAX });
            let file = without_sdk(holder, (!is_spent).then(|| import(readers, holder, list)));
            if user.is_own(holder) {
                drafts.amend(user).edits.extend(file.edits);
                drafts.amend(user).obsolete_items.extend(file.removed);
            } else {
                shared.push(file);
            }
        }
        if let Some(user) = users.first().filter(|_| is_spent) {
            shared.remove(place);
            drafts.amend(user).obsolete.push(list.source.clone());
        }
        let mut message =
            format!("NuGet's central versions take the place of {}", CentralVersions::SDK);
        if has_moved {
            message +=
                "; NuGet also copies the assemblies of a GlobalPackageReference, if it has any";
        }
        findings.push(Finding::note(Code::CentralOptOut, message).in_file(&central.path));
    }
    findings
}

/// Whether nothing is left in the list, and no file imports it by name.
fn is_spent(context: &Context, list: &SharedFile) -> bool {
    let document = &list.document;
    let goes = |item: Element| {
        list.removed.contains(&item.id)
            || list.versions.get(&item.id).is_some_and(|own| own.is_emptied)
    };
    let is_emptied = |group: Element| {
        let edits = group.children().filter_map(|item| list.versions.get(&item.id));
        let moved: usize = edits.map(|edit| edit.comments.len()).sum();
        group.is("ItemGroup")
            && group.children().all(goes)
            && document.comments(group.content()).count() == moved
    };
    let name = paths::name(&document.source.path);
    let mut statements = context.graph.projects().flat_map(|project| &project.statements);
    list.edits.is_empty()
        && document.root().children().all(is_emptied)
        && !statements.any(|own| {
            let path = msbuild::imported(own.element());
            contains_ignore_case(&path, name)
                && !contains_ignore_case(&path, CentralVersions::FILE_NAME)
        })
}

/// The list's import, for the projects that the SDK did not pass over.
fn import<'a>(
    projects: impl Iterator<Item = Drafted<'a>>,
    holder: &Document,
    list: &Document,
) -> Markup {
    let reads = |project: &Project| {
        files::documents(project).any(|file| file.source.path == holder.source.path)
    };
    let mut conditions = Vec::new();
    for project in projects.filter(|project| reads(project.now)) {
        if project.properties.is_defined("EnableCentralPackageVersions") {
            conditions.push("'$(EnableCentralPackageVersions)' != 'false'");
        } else if project.is_flat() && !project.is_converted() {
            conditions.push(r"!Exists('$(MSBuildProjectDirectory)\packages.config')");
        } else if paths::has_extension(&project.path, "vcxproj") {
            conditions.push("'$(MSBuildProjectExtension)' != '.vcxproj'");
        }
    }
    conditions.sort_unstable();
    conditions.dedup();
    let path = paths::backslashed(paths::folder(&holder.source.path), &list.source.path);
    let condition = Some(conditions.join(" And ")).filter(|own| !own.is_empty());
    Markup::new("Import").with("Project", msbuild::escape(&path)).with_some("Condition", condition)
}

/// Takes each mention out of a file, and puts `import` where the SDK's targets were read.
fn without_sdk(holder: &Arc<Document>, mut import: Option<Markup>) -> SharedFile {
    let mut file = SharedFile::of(holder);
    for element in mentions(holder) {
        if let Some(names) = element.attribute("Sdk").filter(|_| element.is("Project")) {
            let list = names.value();
            let others = msbuild::split_list(&list);
            let others: Vec<&str> =
                others.filter(|own| !contains_ignore_case(own, CentralVersions::SDK)).collect();
            file.edits.push(match others.is_empty() {
                true => Edit::Text(names.span().start - 1..names.span().end, String::new()),
                false => Edit::Text(names.value_span(), others.join(";")),
            });
            continue;
        }
        file.removed.push(element.id);
        if ends_with_ignore_case(&msbuild::imported(element), ".targets") {
            file.edits.extend(import.take().map(|own| Edit::After(element.id, vec![own])));
        }
    }
    file.edits.extend(import.map(|own| Edit::Last(vec![own])));
    file
}
