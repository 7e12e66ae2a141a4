//! A nuspec's framework assembly displaces a reference of the same name, with its path and settings,
//! and a file of that name that the build took from a referenced project.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::catalog::Binary;
use crate::draft::{Amending, View};
use crate::finding::{Code, Finding};
use crate::graph::Project;
use crate::msbuild;
use crate::predict::output::Calls;
use crate::predict::{Slot, Switch, predict};
use crate::resolve::Request;
use crate::rules::Context;
use crate::rules::inputs::set_property;

pub fn apply(context: &Context, drafts: &mut Amending) -> Vec<Finding> {
    let view = View::drafted(context.graph, drafts);
    let asked_for = view.projects().flat_map(|project| {
        let known = project
            .final_dependencies()
            .iter()
            .filter_map(move |d| context.content(project.now, d));
        known.flat_map(|(_, selection)| &selection.framework_assemblies)
    });
    let files: FxHashSet<String> =
        asked_for.map(|name| format!("{name}.dll").to_lowercase()).collect();
    let is_asked_for = |file: &str| files.contains(&file.to_lowercase());
    let has_namesake = |project: &Project| {
        let own =
            project.assemblies.iter().filter(|own| own.is_copied).map(|own| own.file.as_str());
        let packaged = project.uses.iter().filter(|own| own.is_copied()).map(|own| own.file_name());
        !files.is_empty() && own.chain(packaged).any(is_asked_for)
    };
    let is_above_one = context.graph.above(has_namesake, |reference| reference.is_copied);
    let each = view
        .par_projects()
        .filter(|project| {
            project.starts_restoring() && !Switch::FrameworkReferences.is_off(project)
        })
        .filter_map(|project| {
            let own = project
                .now
                .assemblies
                .iter()
                .filter(|own| own.is_adjusted)
                .map(|own| own.file.as_str());
            let kept = project
                .final_uses()
                .filter(|found| found.assembly().is_some())
                .map(|found| found.file_name());
            let exposed: Vec<&str> = own.chain(kept).filter(|file| is_asked_for(file)).collect();
            let request = Request::new(view, context.catalog, project.id);
            let build =
                (!exposed.is_empty() || is_above_one[project.id]).then(|| predict(request))?;
            let displaced =
                |file: &str| Some((project.id, file.to_owned(), build.displaces(file)?.clone()));
            exposed.into_iter().find_map(displaced).or_else(|| {
                // Restore copies what it supplies in any case, and what it cannot read it may supply.
                let is_supplied = |file: &Binary| {
                    file.package()
                        .and_then(|id| build.package(id))
                        .is_some_and(|own| own.own || own.content.is_none())
                        || build.files.iter().any(|own| {
                            own.slot == Slot::Output && own.name().eq_ignore_ascii_case(&file.file)
                        })
                };
                let shipped = context.shipped.like(&build, Calls::All)?;
                shipped
                    .sorted()
                    .into_iter()
                    .filter(|file| !is_supplied(file))
                    .find_map(|own| displaced(&own.file))
            })
        });
    let (displaced, mut findings): (Vec<_>, _) = (each.collect(), Vec::new());
    for (id, file, package) in displaced {
        let (project, (name, off, _)) = (&context.graph[id], Switch::FrameworkReferences.setting());
        set_property(project, drafts.amend(project), name, off, msbuild::Phase::Tail);
        let message = format!(
            "{name} is set to {off}, or {package} would swap the project's {file} for the framework's"
        );
        findings.push(
            Finding::note(Code::BuildSetting, message)
                .about(&package)
                .in_file(&project.path)
                .of(id),
        );
    }
    findings
}
