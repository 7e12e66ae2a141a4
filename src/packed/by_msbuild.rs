//! What MSBuild's pack makes of a project.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::dependencies::{Groups, Need};
use super::files::{self, Files, Usage, extension};
use super::{FIELDS, Packed};
use crate::draft::{Drafted, View};
use crate::graph::Project;
use crate::msbuild::{self, Evaluation, Item, Metadata, Properties, Verb};
use crate::nuget::{Assets, Nuspec, PackageId, VersionRange};
use crate::text::tree::Tree;
use crate::text::{ends_with_ignore_case, is_false, is_true, strip_suffix_ignore_case};
use crate::workspace::file_sets::{Pattern, is_wild};
use crate::workspace::{Workspace, paths};

/// The item types that pack reads. It takes `Content` unless told not to, and the others if told to.
const KINDS: [&str; 6] = ["Content", "None", "Compile", "EmbeddedResource", "Page", "Resource"];

/// Absent if the project cannot be evaluated, or is not packable.
pub fn by_msbuild(workspace: &Workspace, view: View, project: &Project) -> Option<Packed> {
    let evaluation = &super::evaluate(workspace, project)?;
    let properties = &evaluation.properties;
    if properties.get("IsPackable").is_some_and(is_false) {
        return None;
    }
    let dependencies = Some(dependency_groups(view, view.project(project.id)));
    let mut packed = Packed { dependencies, ..Packed::default() };
    for (name, property) in FIELDS {
        let text = match name {
            "version" => Some(version(properties)),
            "description" => first(properties, &["PackageDescription", property]),
            "id" | "authors" => {
                first(properties, &[property]).or(Some(Some(project.assembly_name().into())))
            }
            _ => first(properties, &[property]),
        };
        packed
            .fields
            .extend(text.map(|text| (name, text.map(|own| Nuspec::normal_field(name, &own)))));
    }
    let references = evaluation.items("Reference");
    for item in
        references.all().filter(|item| item.name.is_known && !item.metadata("Pack").is_false())
    {
        let has_path =
            !matches!(item.metadata("HintPath"), Metadata::Unset(text) if text.is_empty());
        if let Some(name) = framework_assembly(&item.name.text).filter(|_| !has_path) {
            packed.framework_assemblies.insert(name.to_lowercase(), name.into());
        }
    }
    if !properties.get("IncludeBuildOutput").is_some_and(is_false) {
        add_build_output(project, evaluation, &mut packed.files);
    }
    if !properties.get("IncludeContentInPack").is_some_and(is_false) {
        add_items(workspace, project, evaluation, &mut packed.files);
    }
    Some(packed)
}

/// The name in a reference, unless that is a file's.
pub fn framework_assembly(include: &str) -> Option<&str> {
    let name = include.split(',').next()?.trim();
    (!name.contains(['\\', '/']) && !ends_with_ignore_case(name, ".dll")).then_some(name)
}

/// The first of these properties that is set, with its value if that is known.
fn first(properties: &Properties, names: &[&str]) -> Option<Option<String>> {
    let name = names.iter().find(|name| properties.values(name).any(|value| value != Some("")))?;
    Some(properties.get(name).map(str::to_owned))
}

fn version(properties: &Properties) -> Option<String> {
    first(properties, &["PackageVersion", "Version"]).unwrap_or_else(|| {
        let prefix = first(properties, &["VersionPrefix"]).unwrap_or(Some("1.0.0".into()))?;
        match first(properties, &["VersionSuffix"]) {
            Some(suffix) => Some(format!("{prefix}-{}", suffix?)),
            None => Some(prefix),
        }
    })
}

/// The id and the version by which a package depends on a project.
pub(super) fn identity(project: Drafted) -> Option<(PackageId, Option<VersionRange>)> {
    let moved = |name| {
        let nuspec = project.nuspec()?;
        Some(nuspec.fill(&nuspec.metadata.value(name)?))
    };
    let name = if project.will_resolve() { &project.name } else { paths::stem(&project.path) };
    let id = moved("id").flatten().unwrap_or_else(|| name.into());
    let version = moved("version").unwrap_or_else(|| version(&project.properties));
    Some((id.parse().ok()?, version.and_then(|own| own.parse().ok())))
}

/// One group for each framework, with every package and project that is not private.
pub fn dependency_groups(view: View, project: Drafted) -> Groups {
    let each = project.targets.iter().enumerate().map(|(place, target)| {
        let counts = |only_for: Option<usize>| only_for.is_none_or(|own| own == place);
        let packages = project.final_dependencies().iter();
        let packages =
            packages.filter(|own| counts(own.only_for) && !own.is_private() && !own.is_dormant);
        let packages = packages.map(|own| {
            let private = own.private.unwrap_or(Assets::PRIVATE_BY_DEFAULT);
            Need::new(own.id.clone(), own.range().cloned(), own.assets() - private)
        });
        let projects = project.final_references();
        let projects =
            projects.filter(|own| counts(own.reference.only_for) && !own.private.is_all());
        let projects = projects.filter_map(|own| {
            let (id, version) = identity(view.project(own.reference.project?))?;
            Some(Need::new(id, version, own.assets - own.private))
        });
        (target.framework.clone(), packages.chain(projects).collect())
    });
    each.collect()
}

fn add_build_output(project: &Project, evaluation: &Evaluation, files: &mut Files) {
    let properties = &evaluation.properties;
    let is_tool = properties.get("IsTool").is_some_and(is_true);
    let resources = evaluation.items("EmbeddedResource");
    let cultures = resources.all().filter_map(|item| {
        let culture = extension(strip_suffix_ignore_case(&item.name.text, ".resx")?)?;
        let language = culture.split('-').next()?;
        (language.len() == 2 && !item.metadata("WithCulture").is_false()).then_some(culture)
    });
    let satellites = cultures.map(|own| format!("{own}/{}.resources.dll", project.assembly_name()));
    let names = satellites.chain(files::documentation(project, evaluation));
    for name in names.chain([project.target_file()]) {
        for target in &project.targets {
            files.add_built(&match properties.get("BuildOutputTargetFolder") {
                _ if is_tool => format!("tools/{name}"),
                folder => format!("{}/{}/{name}", folder.unwrap_or("lib"), target.framework),
            });
        }
    }
}

fn add_items(workspace: &Workspace, project: &Project, evaluation: &Evaluation, files: &mut Files) {
    let source = |item: &Item| paths::join(project.folder(), &item.name.text);
    let content = evaluation.items("Content");
    let excluded = content.all().filter(|item| item.metadata("Pack").is_false());
    let excluded: FxHashSet<_> = excluded.map(|item| paths::key(&source(&item))).collect();
    for kind in KINDS {
        let items = evaluation.items(kind);
        // The SDK's globs have the files that an `Update` names.
        let updates = items.lines().filter(|line| line.verb == Verb::Update);
        let updates = updates.filter(|line| line.metadata("Pack").known().is_some());
        let updated = updates.flat_map(|line| evaluation.entries(line.element, "Update"));
        let updated = updated
            .flat_map(|name| Pattern::new(project.folder(), &name.text).files(&workspace.disk));
        let updated = updated.filter_map(|file| {
            items.implicit(paths::slashed(&paths::relative(project.folder(), &file)))
        });
        for item in items.all().chain(updated) {
            let (pack, file) = (item.metadata("Pack"), source(&item));
            let is_packed = kind == "Content" || pack.known().is_some_and(|own| is_true(&own));
            let is_deleted =
                workspace.disk.change(&file).is_some() && workspace.disk.find(&file).is_none();
            if !is_packed || is_deleted || excluded.contains(&paths::key(&file)) {
                continue;
            }
            let Some(targets) = targets(project, evaluation, &item, &file) else {
                files.is_partial = true;
                continue;
            };
            let is_on = |name| item.metadata(name).known().is_some_and(|own| is_true(&own));
            let usage = |_: &str| Usage {
                action: item.metadata("BuildAction").known().unwrap_or(kind.into()).to_lowercase(),
                is_copied: is_on("PackageCopyToOutput"),
                is_flattened: is_on("PackageFlatten"),
            };
            targets.iter().for_each(|path| files.add(path, &file, usage));
        }
    }
}

/// The paths that an item gets in the package, if they can be told.
fn targets(
    project: &Project,
    evaluation: &Evaluation,
    item: &Item,
    file: &Path,
) -> Option<Vec<String>> {
    let name = paths::name(file);
    let inside =
        paths::folder(file).strip_prefix(project.folder()).map(paths::slashed).unwrap_or_default();
    let has_path = item.givers().any(|(line, _)| line.element.attribute("PackagePath").is_some());
    let list = match item.metadata("PackagePath") {
        _ if !item.name.is_known => return None,
        Metadata::Is(list) if !list.contains("%(") => list,
        Metadata::Unset(_) if has_path => "/".into(),
        Metadata::Unset(_) => {
            let folders =
                evaluation.properties.get("ContentTargetFolders").unwrap_or("content;contentFiles");
            let each = msbuild::split_list(folders).flat_map(|folder| match folder {
                "contentFiles" => project
                    .targets
                    .iter()
                    .map(|own| format!("{folder}/any/{}", own.framework))
                    .collect(),
                _ => vec![folder.to_owned()],
            });
            return Some(each.map(|folder| format!("{folder}/{inside}/{name}")).collect());
        }
        _ => return None,
    };
    // `RecursiveDir`: the folders that a wildcard stands for.
    let below = item.line.map_or(Some(inside), |line| {
        let entries = evaluation.entries(line.element, "Include");
        let patterns = entries.iter().filter(|own| is_wild(&own.text));
        let mut patterns = patterns.map(|own| Pattern::new(project.folder(), &own.text));
        let pattern = patterns.find(|own| own.matches(file))?;
        Some(paths::slashed(&paths::relative(pattern.base(), paths::folder(file))))
    });
    let each = msbuild::split_list(&list).map(|target| match extension(name) {
        own if own.is_some() && own == extension(target) => target.to_owned(),
        _ => format!("{target}/{}/{name}", below.as_deref().unwrap_or_default()),
    });
    Some(each.collect())
}
