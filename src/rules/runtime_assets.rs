//! An install ignores `runtimes`; the old-style build takes its `win` assets.

use super::Outcome;
use crate::draft::Drafted;
use crate::finding::{Code, Finding};
use crate::graph::Dependency;
use crate::nuget::{Assets, Framework, Package};

pub fn review(outcome: &Outcome, project: Drafted) -> Vec<Finding> {
    outcome.each_installed(project, |dependency, package, selection| {
        selection
            .kinds
            .contains(Assets::NATIVE)
            .then(|| runtime_assets(project, dependency, package))?
    })
}

fn runtime_assets(project: Drafted, dependency: &Dependency, package: &Package) -> Option<Finding> {
    let framework = &project.targets.first()?.framework;
    let applies = |below: &str| match below.splitn(4, '/').collect::<Vec<_>>()[..] {
        [_, "native", ..] => true,
        ["win", "lib", folder, name] => {
            name != "_._" && framework.accepts(&Framework::parse(folder))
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
