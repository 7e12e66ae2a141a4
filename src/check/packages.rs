//! What packages do at install time, and no longer will.

use super::Context;
use crate::finding::{Code, Finding};
use crate::graph::{Dependency, Project};
use crate::nuget::{Assets, Package};
use crate::text::{ends_with_ignore_case, list};

const TRANSFORMS: [&str; 3] = [".transform", ".install.xdt", ".pp"];

pub fn check(context: &Context, project: &Project) -> Vec<Finding> {
    let mut findings = Vec::new();
    let Some(target) = project.targets.first().filter(|_| project.starts_resolving()) else {
        return findings;
    };
    for dependency in project.dependencies.iter().filter(|dependency| dependency.is_written()) {
        let Some((package, selection)) = dependency
            .version()
            .and_then(|version| context.catalog.select(&dependency.id, version, target))
        else {
            continue;
        };
        let native = selection
            .kinds
            .contains(Assets::NATIVE)
            .then(|| runtime_assets(project, dependency, package))
            .flatten();
        let found = install_actions(dependency, package).into_iter().chain(native);
        findings.extend(
            found.map(|finding| finding.about(&dependency.id).at(dependency.origin.location())),
        );
    }
    findings
}

fn install_actions(dependency: &Dependency, package: &Package) -> Option<Finding> {
    let is_transform =
        |path: &str| TRANSFORMS.iter().any(|extension| ends_with_ignore_case(path, extension));
    let content =
        || package.under("content/").map(|(path, _)| path).filter(|path| !path.ends_with("_._"));
    // An analyzer package's script only adds what restore now adds.
    let has_script = package.under("analyzers/").next().is_none()
        && package.under("tools/").any(|(path, _)| ends_with_ignore_case(path, "/install.ps1"));
    let actions = [
        (has_script, "install.ps1"),
        (content().any(|path| !is_transform(path)), "content"),
        (content().any(is_transform), "transforms"),
    ];
    let actions = list(actions.iter().filter(|(has, _)| *has).map(|(_, name)| name), 3);
    let message = format!(
        "what {} put into the project through {actions} stays, and no longer follows updates",
        dependency.id
    );
    (!actions.is_empty()).then(|| Finding::note(Code::InstallActions, message))
}

/// An install ignores `runtimes`; the old-style build takes its `win` assets.
fn runtime_assets(
    project: &Project,
    dependency: &Dependency,
    package: &Package,
) -> Option<Finding> {
    let framework = &project.targets.first()?.framework;
    let applies = |below: &str| match below.splitn(4, '/').collect::<Vec<_>>()[..] {
        [_, "native", ..] => true,
        ["win", "lib", folder, name] => {
            name != "_._" && framework.accepts(&crate::nuget::Framework::parse(folder))
        }
        _ => false,
    };
    let is_excluded = project
        .final_dependencies()
        .iter()
        .any(|own| own.id == dependency.id && own.exclude.contains(Assets::RUNTIME));
    (!is_excluded && package.under("runtimes/").any(|(_, below)| applies(below))).then(|| {
        Finding::note(
            Code::RuntimeAssets,
            format!(
                "{} has files for particular runtimes, which the build now prefers",
                dependency.id
            ),
        )
        .advise("compare the output folder before and after")
    })
}
