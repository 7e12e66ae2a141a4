//! Predicts the next restore of a project, and compares it with what the project had.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Context;
use crate::Format;
use crate::finding::{Code, Finding};
use crate::graph::{Dependency, Project};
use crate::nuget::{Assets, PackageId, Version};
use crate::resolve::{Problem, ProblemKind, Request, Resolution, Resolved};
use crate::text::{count, list};

pub fn check(context: &Context, root: usize) -> Vec<Finding> {
    let project = &context.projects[root];
    let mut findings = Vec::new();
    if project.is_converted() && !project.final_format().is_some_and(Format::resolves) {
        return findings;
    }
    for target in 0..project.targets.len() {
        let request = Request { target, ..Request::after(context.projects, context.catalog, root) };
        let after = request.resolve();
        if !project.final_format().is_some_and(Format::resolves) {
            findings.extend(unrestored_consumer(project, &after));
            continue;
        }
        let before = project
            .format
            .is_some_and(Format::resolves)
            .then(|| Request { drafted: false, ..request }.resolve());
        let is_old = |new: &&Problem| {
            before
                .iter()
                .flat_map(|before| &before.problems)
                .any(|old| (old.kind, &old.subject) == (new.kind, &new.subject))
        };
        for problem in after.problems.iter().filter(|problem| !is_old(problem)) {
            findings.push(locate(
                describe(context, root, problem),
                project,
                problem.package.as_ref(),
            ));
            findings.extend(
                promoted(project, problem)
                    .map(|finding| locate(finding, project, problem.package.as_ref())),
            );
        }
        match &before {
            Some(before) => findings.extend(compare_restores(project, before, &after)),
            None => findings.extend(compare_installed(context, project, &after)),
        }
        if after.approximate {
            let message = "the versions below this project conflict in too many ways to follow each; deeper overrides were treated as cousins";
            findings.push(Finding::note(Code::ApproximateGraph, message).in_file(&project.path));
        }
    }
    findings
}

fn declaration<'a>(project: &'a Project, id: &PackageId) -> Option<&'a Dependency> {
    project
        .final_dependencies()
        .iter()
        .chain(&project.dependencies)
        .find(|dependency| dependency.id == *id)
}

/// Points at the package's declaration, or else at the project.
fn locate(finding: Finding, project: &Project, package: Option<&PackageId>) -> Finding {
    let Some(id) = package else { return finding.in_file(&project.path) };
    match declaration(project, id) {
        Some(dependency) => finding.about(id).at(dependency.origin.location()),
        None => finding.about(id).in_file(&project.path),
    }
}

fn describe(context: &Context, root: usize, problem: &Problem) -> Finding {
    let Problem { subject, chain, .. } = problem;
    let text =
        |version: &Option<Version>| version.as_ref().map(Version::to_string).unwrap_or_default();
    let (chosen, wanted) = (text(&problem.chosen), text(&problem.wanted));
    let framework = list(context.projects[root].targets.iter().map(|target| &target.framework), 3);
    let owner = problem
        .decided_by
        .filter(|owner| *owner != root)
        .map(|owner| format!(" (from {})", context.projects[owner].name))
        .unwrap_or_default();
    let (code, message, help) = match problem.kind {
        ProblemKind::Downgrade => (
            Code::Downgrade,
            format!("{subject} {chosen}{owner} is a downgrade of {chain}"),
            format!("raise {subject} to {wanted}, or let --align do it"),
        ),
        ProblemKind::UpperBound => (
            Code::UpperBound,
            format!("{subject} {chosen}{owner} is above the limit in {chain}"),
            "choose versions that agree, or silence it with NoWarn".into(),
        ),
        ProblemKind::Conflict => (
            Code::VersionConflict,
            format!("restore will fail: {subject} {chosen}{owner} conflicts with {chain}"),
            format!("reference {subject} directly in this project, at the version it should get"),
        ),
        ProblemKind::Cycle => (
            Code::DependencyCycle,
            format!("restore will fail on a cycle: {chain}"),
            "break the cycle, or reference each package in it directly".into(),
        ),
        ProblemKind::Deadlock => (
            Code::DependencyCycle,
            format!(
                "restore will fail: the version of {chain} and that of one of its dependencies each decide the other"
            ),
            format!("reference {subject} directly in this project"),
        ),
        ProblemKind::NameClash => (
            Code::NameClash,
            format!(
                "restore will fail: it cannot tell {chain} from a project that is also named {subject}"
            ),
            "give the project a different PackageId".into(),
        ),
        ProblemKind::IncompatibleProject => (
            Code::IncompatibleProject,
            format!("restore will fail: a {framework} project cannot reference {chain}"),
            "retarget one of the two projects".into(),
        ),
        ProblemKind::IncompatiblePackage => (
            Code::IncompatiblePackage,
            format!("restore will fail: {chain} has nothing for {framework}"),
            format!("reference {subject} here with ExcludeAssets=\"all\""),
        ),
    };
    let suffix = problem.kind.nuget_code().map(|code| format!(" ({code})")).unwrap_or_default();
    Finding::warning(code, message + &suffix).advise(help)
}

/// A packages.config restore never saw `TreatWarningsAsErrors`.
fn promoted(project: &Project, problem: &Problem) -> Option<Finding> {
    let code = problem.kind.nuget_code()?;
    let own = problem.package.as_ref().and_then(|id| declaration(project, id)?.no_warn.as_deref());
    let is_warning = matches!(problem.kind, ProblemKind::Downgrade | ProblemKind::UpperBound);
    (is_warning
        && project.settings.is_fatal(code)
        && !own.is_some_and(|codes| codes.contains(code)))
    .then(|| {
        Finding::warning(
            Code::WarningsAsErrors,
            format!(
                "restore will fail: this project treats {code} about {} as an error",
                problem.subject
            ),
        )
        .advise(format!("resolve it, or add {code} to WarningsNotAsErrors"))
    })
}

fn version_change(project: &Project, package: &Resolved, old: &Version) -> Option<Finding> {
    let new = package.version.filter(|new| *new != old)?;
    // A version that this project itself declares anew has been reported where that was decided.
    let is_declared = project
        .final_dependencies()
        .iter()
        .any(|dependency| dependency.id == *package.id && dependency.version() == Some(new));
    let finding = Finding::warning(
        Code::VersionChange,
        format!("{} changes from {old} to {new}", package.id),
    );
    (!is_declared).then(|| {
        locate(
            finding.advise("test with the new version, or reference the old one directly"),
            project,
            Some(package.id),
        )
    })
}

fn flowing_note(project: &Project, flowing: &[&PackageId]) -> Option<Finding> {
    let message = format!(
        "project references now bring in {}: {}",
        count(flowing.len(), "more package"),
        list(flowing, 4)
    );
    (!flowing.is_empty())
        .then(|| Finding::note(Code::FlowingPackages, message).in_file(&project.path))
}

/// For a project that listed every package, or had none.
fn compare_installed(context: &Context, project: &Project, after: &Resolution) -> Vec<Finding> {
    let installed: FxHashMap<&PackageId, Option<&Version>> =
        project.dependencies.iter().map(|d| (&d.id, d.version())).collect();
    let (mut findings, mut flowing) = (Vec::new(), Vec::new());
    for package in &after.packages {
        match (installed.get(package.id), package.through) {
            (Some(old), _) => {
                findings.extend(old.and_then(|old| version_change(project, package, old)))
            }
            (None, Some(by))
                if package.own && installed.contains_key(by) && is_from_manifest(project, by)
                    || !package.own && !context.declared.contains(package.id) =>
            {
                let version =
                    package.version.map(|version| format!(" {version}")).unwrap_or_default();
                let finding = Finding::warning(
                    Code::AddedPackage,
                    format!(
                        "{}{version} was not installed, and restore adds it for {by}",
                        package.id
                    ),
                );
                let finding = finding.advise(
                    "if it was left out on purpose, reference it with ExcludeAssets=\"all\"",
                );
                findings.push(locate(finding, project, Some(by)).about(package.id));
            }
            (None, _) => flowing.extend((!package.own).then_some(package.id)),
        }
    }
    findings.extend(flowing_note(project, &flowing));
    findings
}

/// What an imported package needs was already restored with it.
fn is_from_manifest(project: &Project, id: &PackageId) -> bool {
    project.dependencies.iter().any(|dependency| dependency.id == *id && dependency.is_written())
}

/// For a project that resolved before as well.
fn compare_restores(project: &Project, before: &Resolution, after: &Resolution) -> Vec<Finding> {
    let mut old: FxHashMap<&PackageId, &Resolved> =
        before.packages.iter().map(|package| (package.id, package)).collect();
    let (mut findings, mut flowing) = (Vec::new(), Vec::new());
    for package in &after.packages {
        match old.remove(package.id) {
            Some(old) => {
                findings.extend(old.version.and_then(|old| version_change(project, package, old)))
            }
            None => flowing.extend((!package.own).then_some(package.id)),
        }
    }
    findings.extend(flowing_note(project, &flowing));
    let lost = before.packages.iter().map(|package| package.id).filter(|id| old.contains_key(id));
    let lost = list(lost, 4);
    findings.extend((!lost.is_empty()).then(|| {
        Finding::warning(
            Code::PartlyMigrated,
            format!("project references no longer bring in {lost}"),
        )
        .in_file(&project.path)
        .advise("reference those that this project needs, at compile time or at run time")
    }));
    findings
}

/// A project that is not restored gets nothing from the projects that it references.
fn unrestored_consumer(project: &Project, after: &Resolution) -> Option<Finding> {
    let installed: FxHashSet<&PackageId> =
        project.dependencies.iter().map(|dependency| &dependency.id).collect();
    let has_assemblies = |package: &&Resolved| {
        package.assets.contains(Assets::RUNTIME)
            && package.content.is_none_or(|(_, s)| !s.runtime.is_empty())
    };
    let missed = list(
        after
            .packages
            .iter()
            .filter(has_assemblies)
            .map(|package| package.id)
            .filter(|id| !installed.contains(id)),
        4,
    );
    (!missed.is_empty() && !project.has_failed()).then(|| {
        Finding::warning(Code::PartlyMigrated, format!("this project is not migrated, so {missed} may not reach its output from the projects that are"))
            .in_file(&project.path)
            .advise("migrate it too, or check its output folder")
    })
}
