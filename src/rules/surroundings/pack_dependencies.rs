//! `nuget pack` on a project takes its dependencies from the manifest that goes away.

use std::sync::Arc;

use rayon::prelude::*;

use super::Outcome;
use crate::Format;
use crate::draft::Drafted;
use crate::finding::{Code, Finding};
use crate::graph::{Project, Traits};
use crate::text::{Source, contains_ignore_case};
use crate::workspace::{Workspace, paths};

pub fn review(outcome: &Outcome, scripts: &[Arc<Source>]) -> Vec<Finding> {
    let workspace = outcome.context.workspace;
    let losers: Vec<Drafted> =
        outcome.drafted.projects().filter(|p| loses_dependencies(*p)).collect();
    let modern = losers.par_iter().filter(|p| p.final_format() == Some(Format::PackageReference));
    let mut findings: Vec<Finding> =
        modern.filter_map(|p| Some(pack(workspace, p.now)?.of(p.id))).collect();
    findings.par_extend(scripts.par_iter().flat_map_iter(|source| pack_commands(&losers, source)));
    findings
}

/// Whether a line of a script or a build event runs `nuget pack`.
fn runs_pack(line: &str) -> bool {
    line.contains(" pack ") && contains_ignore_case(line, "nuget")
}

/// Whether `nuget pack` would have written dependencies that it no longer finds.
fn loses_dependencies(project: Drafted) -> bool {
    let packs_itself =
        project.draft.is_some_and(|draft| draft.additions.get("PackageId").is_some());
    project.is_converted()
        && project.document.is_some()
        && !packs_itself
        && project.final_dependencies().iter().any(|d| d.is_written() && !d.is_private())
}

fn pack_finding() -> Finding {
    Finding::warning(
        Code::PackDependencies,
        "`nuget pack` on this project will leave out its package dependencies",
    )
    .advise("pack with `msbuild -t:pack`; --pack-metadata sets that up")
}

fn pack(workspace: &Workspace, project: &Project) -> Option<Finding> {
    let (disk, document) = (&workspace.disk, project.document.as_ref()?);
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

/// `nuget pack` lines that name a converted project.
fn pack_commands(losers: &[Drafted], source: &Source) -> Vec<Finding> {
    let (mut findings, mut start) = (Vec::new(), 0);
    for line in source.text.split_inclusive('\n') {
        if runs_pack(line)
            && contains_ignore_case(line, "proj")
            && losers.iter().any(|project| contains_ignore_case(line, paths::name(&project.path)))
        {
            findings.push(pack_finding().at(source.locate(start..start + line.trim_end().len())));
        }
        start += line.len();
    }
    findings
}
