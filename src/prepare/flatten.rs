//! Turns a resolved graph into what an install of each package would have left.

use std::path::PathBuf;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::catalog::Catalog;
use crate::finding::{Code, Finding};
use crate::graph::{Dependency, Graph, Installed, Origin, Project, Requirement};
use crate::nuget::{Assets, PackageId, VersionRange, file_name};
use crate::resolve::{Pick, Request, Resolved};
use crate::text::{count, ends_with_ignore_case, list};
use crate::workspace::{Config, Workspace, paths};

pub fn flatten(workspace: &Workspace, graph: &mut Graph, catalog: &Catalog) {
    let projects = &graph.projects;
    let closure = |(root, project): (usize, &Project)| {
        let declared =
            Some(project.draft.as_ref().filter(|draft| draft.converts)?.dependencies.as_slice());
        let request = Request {
            drafted: false,
            declared,
            pick: Pick::Known,
            ..Request::after(projects, catalog, root)
        };
        Some(install(project, &request.resolve().packages, catalog))
    };
    let results: Vec<_> = projects.par_iter().enumerate().map(closure).collect();
    let mut folders: FxHashMap<PathBuf, PathBuf> = FxHashMap::default();
    for (project, (installed, findings)) in
        graph.projects.iter_mut().zip(results).filter_map(|(p, r)| Some((p, r?)))
    {
        project.findings.extend(findings);
        let Some(mut draft) = project.draft.take().filter(|_| !project.has_failed()) else {
            continue;
        };
        let home = workspace.config_folder(&project.path).to_owned();
        draft.packages_folder =
            folders.entry(home).or_insert_with(|| packages_folder(workspace, project)).clone();
        draft.installed = installed;
        draft.obsolete = restore_output(workspace, project)
            .iter()
            .filter_map(|path| workspace.disk.read(path).ok())
            .collect();
        if !draft.obsolete.is_empty() {
            let names = list(draft.obsolete.iter().map(|file| paths::name(&file.path)), 3);
            let message = format!(
                "the last restore's output is deleted, since the build would still go by it: {names}"
            );
            project.findings.push(
                Finding::note(Code::RestoreOutput, message).in_file(&project.settings.folder),
            );
        }
        project.draft = Some(draft);
    }
}

/// Where `nuget restore` will put the packages.
fn packages_folder(workspace: &Workspace, project: &Project) -> PathBuf {
    let disk = &workspace.disk;
    let mut above =
        project.folder().ancestors().take_while(|folder| folder.starts_with(workspace.root()));
    let existing = || above.find(|folder| disk.listing(folder).get("packages").is_some());
    let base =
        workspace.solution_folder(&project.path).or_else(existing).unwrap_or(workspace.root());
    let folder = Config::of(disk, workspace.config_folder(&project.path))
        .repository_path()
        .unwrap_or_else(|| base.join("packages"));
    disk.find(&folder).unwrap_or(folder)
}

/// The files that the last restore wrote for this project.
fn restore_output(workspace: &Workspace, project: &Project) -> Vec<PathBuf> {
    let Some(folder) = workspace.disk.find(&project.settings.folder) else { return Vec::new() };
    let own = ["props", "targets"]
        .map(|extension| format!("{}.nuget.g.{extension}", paths::name(&project.path)));
    let names = own.iter().map(String::as_str).chain(["project.assets.json"]);
    let files = names.filter_map(|name| workspace.disk.file_in(&folder, name));
    files.filter(|file| workspace.scope.holds(&workspace.disk, file)).collect()
}

/// The closure of the project's own packages, by id.
fn install(
    project: &Project,
    resolved: &[Resolved],
    catalog: &Catalog,
) -> (Vec<Installed>, Vec<Finding>) {
    let declared: FxHashMap<&PackageId, &Dependency> =
        project.final_dependencies().iter().rev().map(|d| (&d.id, d)).collect();
    let (mut installed, mut findings) = (Vec::new(), Vec::new());
    for package in resolved.iter().filter(|package| package.own) {
        match install_one(project, package, declared.get(package.id).copied(), catalog) {
            Some(one) => {
                findings.extend(lost_assets(project, package, &one));
                installed.push(one);
            }
            None => {
                findings.push(missing(project, package, declared.get(package.id).copied(), catalog))
            }
        }
    }
    let flowing: Vec<_> = resolved
        .iter()
        .filter(|package| !package.own && package.assets.contains(Assets::COMPILE))
        .collect();
    if !flowing.is_empty() {
        let (number, names) =
            (count(flowing.len(), "package"), list(flowing.iter().map(|package| package.id), 4));
        let finding = Finding::warning(
            Code::NotExpressible,
            format!(
                "packages.config passes nothing along project references, so {number} no longer arrive that way: {names}"
            ),
        );
        findings.push(
            finding
                .in_file(&project.path)
                .advise("install those that this project's own code uses"),
        );
    }
    installed.sort_by(|a, b| a.dependency.id.cmp(&b.dependency.id));
    (installed, findings)
}

fn missing(
    project: &Project,
    package: &Resolved,
    declared: Option<&Dependency>,
    catalog: &Catalog,
) -> Finding {
    let id = package.id;
    let needed_by = package.through.map(|by| format!(", which {by} needs,")).unwrap_or_default();
    let message = match (package.version, declared.map(|dependency| &dependency.requirement)) {
        (Some(version), _) => match catalog.damage(id, version) {
            Some(cause) => format!("{id} {version}{needed_by} cannot be read: {cause}"),
            None => format!("{id} {version}{needed_by} is in no known folder or feed"),
        },
        (None, Some(Requirement::Unevaluated(text))) => {
            format!("the version `{text}` of {id} cannot be evaluated without MSBuild")
        }
        (None, Some(range)) => format!("no known version of {id} matches {range}"),
        (None, None) => format!("no known version of {id}{needed_by} is in range"),
    };
    let finding = Finding::error(Code::MissingPackages, message)
        .about(id)
        .advise("restore the project first, or pass --source or --online");
    match declared {
        Some(dependency) => finding.at(dependency.origin.location()),
        None => finding.in_file(&project.path),
    }
}

fn install_one(
    project: &Project,
    package: &Resolved,
    declared: Option<&Dependency>,
    catalog: &Catalog,
) -> Option<Installed> {
    let (content, selection) = package.content?;
    let (id, wanted) = (&content.nuspec.id, package.version?);
    // The folder is named after the nuspec's own spelling.
    let version = &content.nuspec.version;
    let implied = || {
        Some(Dependency::new(
            id.clone(),
            Requirement::Range(VersionRange::at_least(wanted)),
            Origin::new(&project.document.as_ref()?.source, 0..0),
        ))
    };
    let when = |assets: Assets, files: &[String]| {
        if package.assets.intersects(assets) { files.to_vec() } else { Vec::new() }
    };
    let imports = match when(Assets::BUILD, &selection.build) {
        none if none.is_empty() => when(Assets::BUILD_TRANSITIVE, &selection.build_transitive)
            .into_iter()
            .filter(|_| declared.is_none_or(|d| !d.exclude.contains(Assets::BUILD)))
            .collect(),
        own => own,
    };
    let analyzers = content
        .analyzers(project.language())
        .into_iter()
        .filter(|_| declared.is_none_or(|d| d.assets().contains(Assets::ANALYZERS)));
    Some(Installed {
        dependency: declared.cloned().or_else(implied)?,
        version: declared
            .and_then(Dependency::version)
            .filter(|own| *own == version)
            .unwrap_or(version)
            .clone(),
        folder: catalog.folder_name(id, version).unwrap_or_else(|| {
            format!("{id}.{}", version.as_str().split('+').next().unwrap_or_default())
        }),
        assemblies: when(Assets::ASSEMBLIES, &selection.runtime)
            .into_iter()
            .filter(|path| !ends_with_ignore_case(path, ".resources.dll"))
            .collect(),
        copied: package.assets.contains(Assets::RUNTIME),
        framework_assemblies: when(Assets::RUNTIME, &selection.framework_assemblies),
        imports,
        analyzers: analyzers.map(str::to_owned).collect(),
    })
}

/// What only a restore can supply.
fn lost_assets(project: &Project, package: &Resolved, installed: &Installed) -> Option<Finding> {
    let (content, selection) = package.content?;
    let content_files =
        selection.content_files.iter().filter(|_| package.assets.contains(Assets::CONTENT_FILES));
    let native = content.under("runtimes/").filter(|(_, below)| {
        below.contains("/native/")
            && installed.imports.is_empty()
            && package.assets.contains(Assets::NATIVE)
    });
    let lost = list(
        content_files
            .map(String::as_str)
            .chain(native.map(|(path, _)| path))
            .map(file_name)
            .collect::<std::collections::BTreeSet<_>>(),
        3,
    );
    let finding = Finding::warning(
        Code::NotExpressible,
        format!(
            "packages.config does not supply contentFiles or native files, so {lost} from {} is lost",
            package.id
        ),
    );
    (!lost.is_empty()).then(|| {
        finding
            .about(package.id)
            .in_file(&project.path)
            .advise("copy the files into the project if it needs them")
    })
}
