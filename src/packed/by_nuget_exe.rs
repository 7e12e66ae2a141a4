//! What `nuget pack` makes of a nuspec, by itself or through its project.

use std::path::Path;

use xmltree::Element;

use super::by_msbuild::identity;
use super::dependencies::{Groups, Need};
use super::files::{self, Files};
use super::{Packed, listed};
use crate::draft::{OwnNuspec, View, Way};
use crate::graph::{Project, Role};
use crate::msbuild::{Evaluation, Item, Metadata};
use crate::nuget::{Assets, Framework, Nuspec, PackageId};
use crate::text::tree::Tree;
use crate::workspace::{Disk, Workspace, paths};

/// The `Content` items that it never packs.
const PASSED_OVER: [&str; 3] = ["packages.config", "Web.Debug.config", "Web.Release.config"];

/// `view` knows the nuspecs of the other projects.
pub fn by_nuget_exe(
    workspace: &Workspace,
    view: View,
    project: &Project,
    nuspec: &OwnNuspec,
) -> Packed {
    let mut packed = Packed::default();
    for (name, text) in Nuspec::fields_in(&nuspec.metadata) {
        if let Some((name, _)) = super::field(&name) {
            let text = nuspec.fill(&text).map(|text| Nuspec::normal_field(name, &text));
            packed.fields.insert(name, text);
        }
    }
    if !nuspec.is_alone() {
        // The assembly supplies these.
        ["id", "version", "authors", "description"].into_iter().for_each(|name| {
            packed.fields.entry(name).or_insert(None);
        });
    }
    let entries = nuspec.metadata.named("frameworkAssemblies").flat_map(Tree::elements);
    let names = entries.filter_map(|entry| entry.attribute("assemblyName"));
    packed.framework_assemblies = names.map(|name| (name.to_lowercase(), name.into())).collect();
    packed.dependencies = dependencies(view, project, nuspec);
    add_listed(&workspace.disk, project, nuspec, &mut packed.files);
    if let Way::ThroughProject { bundled, .. } = &nuspec.way {
        match super::evaluate(workspace, project) {
            Some(own) => add_own(workspace, project, &own, nuspec, &mut packed.files),
            None => packed.files.is_partial = true,
        }
        for other in bundled.iter().map(|id| &view.graph[*id]) {
            for target in other.targets.iter().take(1) {
                packed.files.add_built(&format!(
                    "lib/{}/{}",
                    target.framework,
                    other.target_file()
                ));
            }
        }
    }
    packed
}

fn dependencies(view: View, project: &Project, nuspec: &OwnNuspec) -> Option<Groups> {
    let need = |id: PackageId, range, assets| Need {
        kinds: known_kinds(view, project, &id),
        id,
        range,
        assets,
    };
    let has_open_version =
        |entry: &&Element| entry.attribute("version").is_some_and(|own| nuspec.fill(own).is_none());
    let open: Vec<&str> = nuspec
        .dependencies()
        .filter(has_open_version)
        .filter_map(|own| own.attribute("id"))
        .collect();
    let groups = Nuspec::dependencies_in(&nuspec.filled_metadata()).into_iter();
    let groups = groups.map(|(framework, all)| {
        let each = all.into_iter().map(|own| {
            let is_open = open.iter().any(|id| own.id.is(id));
            need(own.id, (!is_open).then_some(own.range), own.assets)
        });
        (framework, each.collect::<Vec<_>>())
    });
    let Way::ThroughProject { linked, .. } = &nuspec.way else { return Some(groups.collect()) };
    // What it takes from a project that is restored depends on its version.
    if project.is_restored() && nuspec.metadata.child("dependencies").is_none() {
        return None;
    }
    let mut all: Vec<Need> = groups.flat_map(|(_, needs)| needs).collect();
    let usual = Assets::all() - Assets::CONTENT_FILES;
    // It leaves out a package that another brings in at that version, which changes nothing.
    let installed = project
        .dependencies
        .iter()
        .filter(|own| project.manifest.is_some() && own.is_written() && !own.is_private());
    let installed = installed.map(|own| {
        need(own.id.clone(), own.allowed_versions.as_ref().or(own.range()).cloned(), usual)
    });
    let linked = linked
        .iter()
        .filter_map(|other| Some(need(identity(view.project(*other))?.0, None, usual)));
    for need in installed.chain(linked) {
        if all.iter().all(|known| known.id != need.id) {
            all.push(need);
        }
    }
    Some(vec![(Framework::any(), all)])
}

/// The build files and analyzers that a package shows without being read: in the project's paths,
/// or in the nuspec of a referenced project.
fn known_kinds(view: View, project: &Project, id: &PackageId) -> Assets {
    let siblings = project.references.iter().filter_map(|own| Some(view.project(own.project?)));
    let named = siblings.filter(|own| identity(*own).is_some_and(|(own, _)| own == *id));
    let files = named.filter_map(|own| own.nuspec()).flat_map(OwnNuspec::files);
    let kinds = files
        .filter_map(|file| Assets::parse(file.attribute("target")?.split(['/', '\\']).next()?));
    let used = project.uses.iter().filter(|own| own.id == *id).map(|own| match own.role {
        Role::Import => Assets::BUILD,
        Role::Analyzer => Assets::ANALYZERS,
        _ => Assets::empty(),
    });
    kinds.filter(|own| [Assets::BUILD, Assets::ANALYZERS].contains(own)).chain(used).collect()
}

fn add_listed(disk: &Disk, project: &Project, nuspec: &OwnNuspec, files: &mut Files) {
    for file in nuspec.files() {
        let written = file.attribute("src").unwrap_or_default();
        let texts = ["src", "target", "exclude"]
            .map(|name| nuspec.fill(file.attribute(name).unwrap_or_default()));
        let is_listable = !written.is_empty()
            && !listed::covers_output(project, written)
            && !listed::is_in_packages_folder(project, written);
        match &texts {
            [Some(source), Some(target), Some(exclude)] if is_listable => {
                for (source, path) in
                    listed::files(disk, project.folder(), [source, target, exclude])
                {
                    files.add(&path, &source, |rest| listed::usage(&nuspec.metadata, rest));
                }
            }
            _ => files.is_partial = true,
        }
    }
}

/// What the project adds.
fn add_own(
    workspace: &Workspace,
    project: &Project,
    evaluation: &Evaluation,
    nuspec: &OwnNuspec,
    files: &mut Files,
) {
    let is_named_alike =
        |name: &String| paths::stem(Path::new(name)).eq_ignore_ascii_case(project.assembly_name());
    let documentation = files::documentation(project, evaluation).filter(is_named_alike);
    for target in &project.targets {
        for name in documentation.iter().chain([&project.target_file()]) {
            files.add_built(&format!("lib/{}/{name}", target.framework));
        }
    }
    if nuspec.root.child("files").is_some() && nuspec.files().next().is_none() {
        return;
    }
    let content = evaluation.items("Content");
    for item in content.all() {
        files.is_partial |= !item.name.is_known;
        if let Some(path) = content_path(workspace, project, &item) {
            let source = paths::join(project.folder(), &item.name.text);
            files.add(&path, &source, |rest| listed::usage(&nuspec.metadata, rest));
        }
    }
}

/// Where a `Content` item lands, if it is packed.
pub fn content_path(workspace: &Workspace, project: &Project, item: &Item) -> Option<String> {
    let source = paths::join(project.folder(), &item.name.text);
    // It passes over a missing file, but one that git ignores is there once it is built.
    let is_missing = workspace.disk.find(&source).is_none()
        && !workspace.repositories.of(&source).ignores(&source, false);
    if is_missing || PASSED_OVER.iter().any(|own| own.eq_ignore_ascii_case(paths::name(&source))) {
        return None;
    }
    let shown = match item.metadata("Link") {
        Metadata::Is(link) if !link.contains("%(") => files::normal(&link),
        _ => item.name.text.clone(),
    };
    let is_outside = shown.starts_with("..");
    Some(format!("content/{}", if is_outside { paths::name(Path::new(&shown)) } else { &shown }))
}
