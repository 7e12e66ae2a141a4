//! Reads an MSBuild project, and hands it to the importer of the format that NuGet would use.

mod assemblies;
mod indirect;
mod package_folders;

use std::path::Path;
use std::sync::Arc;

use super::{
    manifests, package_reference, packages_config, platform, project_json, settings, uses,
};
use crate::Format;
use crate::finding::Finding;
use crate::graph::{Home, Kind, Privacy, Project};
use crate::msbuild::{self, Evaluation, Layout, Properties};
use crate::text::xml::Document;
use crate::text::{SyntaxError, contains_ignore_case, ends_with_ignore_case};
use crate::workspace::paths::{self, FileKind};
use crate::workspace::{Disk, Workspace};

const MANAGED: [&str; 3] = ["csproj", "vbproj", "fsproj"];

/// Each is evaluated on its own.
const MAX_FRAMEWORKS: usize = 64;

/// The manifests beside a project.
struct Beside {
    packages_config: Option<std::path::PathBuf>,
    project_json: Option<std::path::PathBuf>,
}

/// A fault becomes a finding, so that it counts only if the project is needed.
pub fn import(
    workspace: &Workspace,
    path: &Path,
    document: Result<Arc<Document>, SyntaxError>,
) -> (Project, Vec<Finding>) {
    let disk = &workspace.disk;
    let mut project =
        Project { path: path.to_owned(), name: paths::stem(path).into(), ..Project::default() };
    if !MANAGED.iter().any(|extension| paths::has_extension(path, extension)) {
        (project.kind, project.obstacle) = (Kind::Foreign, Some(platform::foreign_obstacle(path)));
    }
    if document.as_ref().is_ok_and(|own| own.root().is("VisualStudioProject")) {
        project.obstacle = Some("it is from Visual Studio 2003, which had no MSBuild".into());
    }
    let document = document.and_then(require_project);
    let claims = |manifest: &std::path::PathBuf| {
        project.kind != Kind::Foreign
            || foreign_claims(disk, path, document.as_deref().ok(), manifest)
    };
    let beside = Beside {
        packages_config: manifests::packages_config(disk, path).filter(claims),
        project_json: manifests::project_json(disk, path).filter(claims),
    };
    let read = document.and_then(|document| read(workspace, &mut project, &document, &beside));
    let findings = read.unwrap_or_else(|error| {
        let mut findings = vec![Finding::malformed(error)];
        (project.format, project.manifest) = match beside {
            Beside { project_json: Some(manifest), .. } => {
                (Some(Format::ProjectJson), Some(manifest))
            }
            Beside { packages_config: Some(manifest), .. } => {
                findings.extend(packages_config::faults(disk, &manifest));
                (Some(Format::PackagesConfig), Some(manifest))
            }
            _ => {
                let has_items = disk
                    .read(path)
                    .is_ok_and(|source| contains_ignore_case(&source.text, "<PackageReference"));
                (has_items.then_some(Format::PackageReference), None)
            }
        };
        findings
    });
    (project, findings)
}

fn require_project(document: Arc<Document>) -> Result<Arc<Document>, SyntaxError> {
    match document.root() {
        root if root.is("Project") => Ok(document.clone()),
        root => Err(document
            .source
            .error(root.span(), format!("the root element is <{}>, not <Project>", root.name()))),
    }
}

/// A C++ or installer project shares a folder's manifest only if it says so.
fn foreign_claims(disk: &Disk, path: &Path, document: Option<&Document>, manifest: &Path) -> bool {
    let listing = disk.listing(paths::folder(path));
    let is_alone =
        MANAGED.iter().all(|extension| listing.with_extension(extension).next().is_none());
    !["proj", "shproj"].iter().any(|extension| paths::has_extension(path, extension))
        && (is_alone
            || document.is_some_and(|document| {
                contains_ignore_case(&document.source.text, paths::name(manifest))
            }))
}

fn read(
    workspace: &Workspace,
    project: &mut Project,
    document: &Arc<Document>,
    beside: &Beside,
) -> Result<Vec<Finding>, SyntaxError> {
    let disk = &workspace.disk;
    let evaluate = |framework: Option<&str>| {
        let mut globals = Properties::default();
        if let Some(folder) = workspace.solution_folder(&document.source.path) {
            globals.set_global("SolutionDir", &msbuild::folder_value(folder));
        }
        framework
            .into_iter()
            .for_each(|framework| globals.set_global("TargetFramework", framework));
        Evaluation::of(disk, document, globals)
    };
    let outer = evaluate(None)?;
    if project.kind == Kind::Classic && Layout::of(document).is_sdk() {
        project.kind = Kind::Sdk;
    }
    let several = outer
        .properties
        .get("TargetFrameworks")
        .filter(|_| project.kind == Kind::Sdk && outer.properties.get("TargetFramework").is_none());
    let frameworks = msbuild::split_list(several.unwrap_or_default()).take(MAX_FRAMEWORKS);
    let inner =
        frameworks.map(|framework| evaluate(Some(framework))).collect::<Result<Vec<_>, _>>()?;

    let mut findings = Vec::new();
    project.document = Some(document.clone());
    platform::describe(disk, project, &outer);
    settings::read(disk, project, &outer);
    let each: Vec<_> =
        inner.iter().enumerate().map(|(index, evaluation)| (Some(index), evaluation)).collect();
    for (only_for, evaluation) in if each.is_empty() { vec![(None, &outer)] } else { each } {
        project.targets.extend(platform::target(project.kind, evaluation));
        findings.extend(package_reference::read_items(project, evaluation, only_for));
        settings::read_references(project, evaluation, only_for);
        let new = evaluation
            .imports
            .iter()
            .filter(|file| !project.imports.iter().any(|known| Arc::ptr_eq(known, file)));
        project.imports.extend(new.cloned().collect::<Vec<_>>());
    }
    find_manifest_items(project, document);
    findings.extend(choose_format(disk, project, document, beside));
    // A manifest that is a link also uses the file that it leads to.
    let link = project.manifest.as_deref().filter(|manifest| disk.is_link(manifest));
    project.owned.files.extend(link.and_then(|link| disk.read(&workspace.real(link)?).ok()));
    package_folders::settle(disk, project, &outer);
    indirect::read(project, &outer);
    assemblies::read(disk, project, &outer);
    read_isolation(project, document);
    (project.lost_imports, project.properties, project.statements) =
        (outer.lost_imports, outer.properties, outer.statements);
    Ok(findings)
}

/// NuGet's precedence, except that packages.config outranks imported items, and the project's own
/// while it still points at the installed packages: such a migration is only half done.
fn choose_format(
    disk: &Disk,
    project: &mut Project,
    document: &Document,
    beside: &Beside,
) -> Vec<Finding> {
    let style =
        Layout::of(document).assignments("RestoreProjectStyle").last().map(|style| style.text());
    let is_style =
        |name: &str| style.as_deref().is_some_and(|style| style.eq_ignore_ascii_case(name));
    let is_settled = project.kind == Kind::Sdk || is_style("PackageReference");
    let has_own_items =
        project.dependencies.iter().any(|dependency| dependency.home == Home::Project);
    let mut findings = match beside {
        _ if is_settled => Vec::new(),
        Beside { project_json: Some(manifest), .. }
            if !has_own_items && !is_style("PackagesConfig") =>
        {
            project_json::import(disk, project, manifest)
        }
        Beside { packages_config: Some(manifest), .. } => packages_config::import(
            disk,
            project,
            manifest,
            has_own_items && !is_style("PackagesConfig"),
        ),
        _ => Vec::new(),
    };
    if project.format.is_none()
        && (is_settled || project.settings.style_is_set || !project.dependencies.is_empty())
    {
        findings.extend(package_reference::claim(project, document));
    }
    if project.format != Some(Format::PackagesConfig) {
        project.uses = uses::scan(project, &project.dependencies);
    }
    let plain = beside
        .packages_config
        .as_ref()
        .and_then(|_| disk.file_in(project.folder(), "packages.config"));
    let others = [beside.project_json.clone(), beside.packages_config.clone(), plain];
    project.shadowed_manifest =
        others.into_iter().flatten().find(|other| Some(other) != project.manifest.as_ref());
    let styles = Layout::of(document).assignments("RestoreProjectStyle");
    project.owned.elements.extend(styles.map(|style| style.id));
    findings
}

/// In a project that `--isolate` has marked, being private says nothing about a package.
fn read_isolation(project: &mut Project, document: &Document) {
    if document
        .comments(document.root().content())
        .any(|(_, text)| Privacy::is_isolation_comment(text))
    {
        let private =
            project.dependencies.iter_mut().filter(|d| d.home == Home::Manifest && d.is_private());
        private.filter(|d| d.privacy.is_none()).for_each(|d| d.privacy = Some(Privacy::Isolated));
    }
}

fn find_manifest_items(project: &mut Project, document: &Document) {
    let items = document.root().named("ItemGroup").flat_map(|group| group.children());
    // Most items are source files.
    for item in items.filter(|item| !item.is("Compile")) {
        let Some(include) = item.attribute("Include").or_else(|| item.attribute("Update")) else {
            continue;
        };
        let text = include.value();
        let ends_with = |ending| ends_with_ignore_case(text.trim_end(), ending);
        if !ends_with("config") && !ends_with("json") {
            continue;
        }
        let text = msbuild::unescape(&text);
        let text = ["$(MSBuildThisFileDirectory)", "$(MSBuildProjectDirectory)\\"]
            .iter()
            .fold(&*text, |text, own| text.trim_start_matches(own));
        let path = paths::join(project.folder(), text);
        let name = paths::name(&path);
        if !text.contains(['*', ';', '$'])
            && (FileKind::is_manifest(name) || ends_with_ignore_case(name, "project.lock.json"))
        {
            project.owned.manifest_items.push((item.id, path));
        }
    }
}
