//! What a kind of project, or one of its settings, adds to a migration.

use std::collections::BTreeSet;

use super::Context;
use crate::Format;
use crate::finding::{Code, Finding};
use crate::graph::{PackageUse, Project, Role, Traits};
use crate::msbuild::Layout;
use crate::nuget::{Family, file_name};
use crate::text::{contains_ignore_case, list};
use crate::workspace::paths;

pub fn check(context: &Context, project: &Project) -> Vec<Finding> {
    let mut findings = Vec::new();
    if project.starts_resolving() {
        findings.extend(
            [web(project), platform(project), vsix(project), wpf(project)]
                .into_iter()
                .flatten()
                .map(|f| f.in_file(&project.path)),
        );
    }
    if project.final_format() == Some(Format::PackageReference) {
        findings.extend(pack(context, project).into_iter().chain(runtimes(project)));
    }
    findings
}

/// The paths whose statements restore takes over.
fn handed_over(project: &Project) -> impl Iterator<Item = &PackageUse> {
    let superseded: BTreeSet<_> =
        project.draft.iter().flat_map(|draft| &draft.superseded).collect();
    project.uses.iter().filter(move |found| {
        found.statement.is_some_and(|statement| superseded.contains(&statement))
    })
}

fn web(project: &Project) -> Option<Finding> {
    let message = "in a web project, updates will no longer maintain scripts, content or the binding redirects in web.config";
    project.traits.contains(Traits::WEB).then(|| {
        Finding::note(Code::WebProject, message)
            .advise("after an update, copy the redirects that the build suggests")
    })
}

fn platform(project: &Project) -> Option<Finding> {
    use Family::*;
    match project.targets.first()?.framework.family() {
        Silverlight | WindowsPhone | WindowsPhoneApp | Windows | NetCore => Some(
            Finding::warning(Code::PlatformProject, "PackageReference needs MSBuild 15, and Visual Studio dropped Silverlight, Windows Phone and Windows 8 projects before that")
                .advise("check that your build can restore it; if not, leave it out with --exclude"),
        ),
        Portable | MonoAndroid | MonoTouch | MonoMac | XamarinIos | XamarinMac | XamarinTvos | XamarinWatchos => {
            Some(Finding::note(Code::PlatformProject, "Xamarin and portable projects need MSBuild 15 or later for PackageReference; xbuild ignores it"))
        }
        _ => None,
    }
}

fn vsix(project: &Project) -> Option<Finding> {
    let is_copied = |found: &&PackageUse| matches!(&found.role, Role::Assembly(settings) if !settings.not_copied);
    // The VSIX build leaves out Visual Studio's own assemblies either way.
    let names = project
        .traits
        .contains(Traits::VSIX)
        .then(|| handed_over(project).filter(is_copied).map(|found| file_name(&found.inner)))?;
    let names = list(
        names.filter(|name| {
            !["Microsoft.VisualStudio.", "EnvDTE", "stdole"].iter().any(|own| name.starts_with(own))
        }),
        6,
    );
    let finding = Finding::warning(
        Code::VsixContent,
        format!("assemblies from packages may be left out of the extension: {names}"),
    );
    (!names.is_empty())
        .then(|| finding.advise("build it, and check that the .vsix still holds them"))
}

fn wpf(project: &Project) -> Option<Finding> {
    let layout =
        Layout::of(project.document.as_ref().filter(|_| project.traits.contains(Traits::WPF))?);
    layout.items("Page").chain(layout.items("ApplicationDefinition")).next()?;
    let packages: BTreeSet<_> = handed_over(project)
        .filter(|found| found.role == Role::Import)
        .map(|found| &found.id)
        .collect();
    let message =
        format!("WPF's temporary project does not see the build files of {}", list(&packages, 4));
    (!packages.is_empty()).then(|| {
        Finding::warning(Code::WpfBuildAssets, message)
            .advise("rebuild once; it matters only if they add source files or references")
    })
}

/// Whether a line of a script or a build event runs `nuget pack`.
pub fn runs_pack(line: &str) -> bool {
    line.contains(" pack ") && contains_ignore_case(line, "nuget")
}

/// Whether `nuget pack` would have written dependencies that it no longer finds.
pub fn loses_dependencies(project: &Project) -> bool {
    let packs_itself =
        project.draft.as_ref().is_some_and(|draft| draft.additions.get("PackageId").is_some());
    project.is_converted()
        && project.document.is_some()
        && !packs_itself
        && project.final_dependencies().iter().any(|d| d.is_written() && !d.is_private())
}

pub fn pack_finding() -> Finding {
    Finding::warning(
        Code::PackDependencies,
        "`nuget pack` on this project will leave out its package dependencies",
    )
    .advise("pack with `msbuild -t:pack`; --pack-metadata sets that up")
}

fn pack(context: &Context, project: &Project) -> Option<Finding> {
    let (disk, document) = (
        &context.workspace.disk,
        project.document.as_ref().filter(|_| loses_dependencies(project))?,
    );
    let nuspec = disk
        .file_in(project.folder(), &format!("{}.nuspec", paths::stem(&project.path)))
        .and_then(|path| disk.read(&path).ok());
    // One with its own dependencies and no tokens is packed by itself, without the project.
    if let Some(nuspec) = nuspec
        .filter(|nuspec| nuspec.text.contains("$id$") || !nuspec.text.contains("<dependency "))
    {
        return Some(pack_finding().in_file(&nuspec.path));
    }
    let text = &document.source.text;
    let line_at = |at: usize| {
        text[..at].rfind('\n').unwrap_or(0)
            ..text[at..].find('\n').map_or(text.len(), |end| at + end)
    };
    let command = memchr::memmem::find_iter(text.as_bytes(), " pack ")
        .take(16)
        .find(|at| runs_pack(&text[line_at(*at)]) && !text[line_at(*at)].contains(".nuspec"));
    match command {
        Some(at) => Some(pack_finding().at(document.source.locate(at + 1..at + 5))),
        None => {
            project.traits.contains(Traits::PACKS).then(|| pack_finding().in_file(&project.path))
        }
    }
}

fn runtimes(project: &Project) -> Option<Finding> {
    let is_desktop =
        project.document.is_some() && project.targets.first()?.framework.family() == Family::Net;
    let message = format!(
        "the build asks for the runtime `win`, but the project lists only {}",
        list(&project.runtimes, 4)
    );
    (is_desktop
        && !project.runtimes.is_empty()
        && !project.runtimes.iter().any(|runtime| runtime == "win"))
    .then(|| {
        Finding::warning(Code::RuntimeIdentifiers, message)
            .in_file(&project.path)
            .advise("add it to RuntimeIdentifiers, unless PlatformTarget selects a listed one")
    })
}

/// A lock file describes the old graph, also that of a consumer.
pub fn lock_file(project: &Project, is_affected: bool) -> Option<Finding> {
    let settings = &project.settings;
    let is_turned_on = project
        .draft
        .as_ref()
        .is_some_and(|draft| draft.additions.get("RestorePackagesWithLockFile").is_some());
    let is_stale = is_affected
        || project
            .draft
            .as_ref()
            .is_some_and(|draft| draft.dependencies.len() != project.dependencies.len());
    let regenerate = "restore once with -p:RestoreLockedMode=false -p:RestoreForceEvaluate=true, and commit the file";
    Some(match &settings.lock_file {
        Some(file) if is_stale && settings.locked_mode => Finding::warning(
            Code::LockedMode,
            "the lock file is out of date, so the next restore in locked mode will fail (NU1004)",
        )
        .in_file(file)
        .advise(regenerate),
        Some(file) if is_stale => {
            Finding::note(Code::LockFile, "the lock file must be regenerated")
                .in_file(file)
                .advise("restore, and commit the file")
        }
        None if is_turned_on => {
            Finding::note(Code::LockFile, "the next restore creates packages.lock.json")
                .in_file(&project.path)
                .advise("commit it")
        }
        _ => return None,
    })
}
