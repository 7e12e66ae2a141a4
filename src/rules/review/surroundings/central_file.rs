//! Dockerfiles and cache keys that take the project files for all that a restore reads.

use std::collections::BTreeSet;
use std::path::Path;

use globset::Glob;

use super::Around;
use crate::finding::{Code, Finding, Harm};
use crate::graph::Project;
use crate::project_id::ProjectId;
use crate::rules::Outcome;
use crate::workspace::build_files::{Line, Script};
use crate::workspace::commands::{Action, Does, Step};
use crate::workspace::paths;

/// The file that a project's versions move to.
pub fn new_home<'a>(outcome: &Outcome<'a>, id: ProjectId) -> Option<&'a Path> {
    let file = |project: &'a Project| {
        Some(project.settings.central.as_ref()?.file.as_ref()?.source.path.as_path())
    };
    file(&outcome.after[id]).filter(|_| file(&outcome.context.graph[id]).is_none())
}

pub fn review(around: &Around) -> Vec<Finding> {
    let outcome = around.outcome;
    let each = outcome
        .after
        .projects()
        .filter(|own| outcome.context.options.central && !own.dependencies.is_empty());
    let moved: Vec<(&Project, &Path)> =
        each.filter_map(|own| Some((own, new_home(outcome, own.id)?))).collect();
    let mut findings = Vec::new();
    for script in around.files.scripts.iter().filter(|_| !moved.is_empty()) {
        findings.extend(
            script.runs(Does::RESTORE).filter_map(|(step, _)| image(around, script, step, &moved)),
        );
        findings
            .extend(script.lines.iter().filter_map(|line| cache_key(around, script, line, &moved)));
    }
    findings
}

fn image(
    around: &Around,
    script: &Script,
    restore: &Step,
    moved: &[(&Project, &Path)],
) -> Option<Finding> {
    let copies =
        script.steps.iter().filter(|own| own.precedes(restore)).filter_map(|own| {
            match &own.action {
                Action::Copy(sources) => {
                    Some(sources.iter().map(move |source| {
                        (own, source.trim_start_matches("./").trim_matches('/'))
                    }))
                }
                _ => None,
            }
        });
    let copies: Vec<(&Step, &str)> = copies.flatten().collect();
    let takes = |source: &str, path: &Path| {
        let glob = Glob::new(source).map(|own| own.compile_matcher());
        ["", ".", "*"].contains(&source)
            || glob.is_ok_and(|glob| {
                path.ancestors().any(|own| glob.is_match(paths::slashed(own).to_lowercase()))
            })
    };
    // The context is the folder from which a copied path leads to a project.
    let (copy, context, central) = copies
        .iter()
        .filter(|(_, source)| source.ends_with("proj"))
        .find_map(|(copy, source)| {
            let depth = source.split('/').count();
            moved.iter().find_map(|(project, central)| {
                let context = project.path.ancestors().nth(depth)?;
                let is_near = !source.contains('*') || script.path.starts_with(context);
                (is_near && takes(source, &paths::relative(context, &project.path)))
                    .then_some((copy, context, *central))
            })
        })?;
    let (inside, name) = (central.strip_prefix(context).ok(), paths::name(central));
    if inside.is_some_and(|path| copies.iter().any(|(_, source)| takes(source, path)))
        || restore.line.has(&["--mount=type=bind"])
    {
        return None;
    }
    let help = match inside {
        Some(path) => format!(
            "add `COPY [\"{}\", \"./\"]` before line {}",
            paths::slashed(path),
            copy.line.number
        ),
        None => format!(
            "build the image from a folder that holds {}, and copy it in",
            around.outcome.context.workspace.show(central)
        ),
    };
    let message =
        format!("this restore runs before {name} is copied in, and finds no versions (NU1015)");
    let finding =
        Finding::warning(Code::CentralFileMissed, message).advise(help).harming(Harm::BuildFails);
    Some(
        finding
            .at(script.locate(&restore.line, ""))
            .caused_by(format!("image {}", around.outcome.context.workspace.show(&script.path))),
    )
}

fn cache_key(
    around: &Around,
    script: &Script,
    line: &Line,
    moved: &[(&Project, &Path)],
) -> Option<Finding> {
    let is_key = script.is_for_ci()
        && line.has(&["hashfiles(", "checksum ", "key:", "-> ", "cache-dependency-path"]);
    let word = line.words().find(|word| is_key && word.trim_end_matches(')').ends_with("proj"))?;
    let is_moved = |targets: Vec<&super::targets::Target>| {
        targets
            .iter()
            .any(|own| moved.iter().any(|(project, _)| own.projects.contains(&project.id)))
    };
    if line.has(&["props", "lock.json"])
        || !around.targets.named([word].into_iter()).is_none_or(is_moved)
    {
        return None;
    }
    let names: BTreeSet<&str> = moved.iter().map(|(_, central)| paths::name(central)).collect();
    let name = names.first()?;
    let help = if line.has(&["hashfiles("]) {
        format!("add `'**/{name}'` to the arguments of hashFiles")
    } else {
        format!("add `**/{name}` to the files of the key")
    };
    let message =
        format!("this cache key no longer changes with a version, since those move to {name}");
    Some(
        Finding::warning(Code::CentralFileMissed, message)
            .advise(help)
            .at(script.locate(line, word))
            .caused_by("cache"),
    )
}
