//! `--pack-metadata`: which projects MSBuild is to pack, in place of `nuget pack`.

mod callers;
mod conditional_code;
mod tokens;

use std::cell::LazyCell;
use std::path::Path;

use callers::{Call, Scripts};
use tokens::Tokens;

use super::nuspec_template;
use crate::Format;
use crate::draft::{Intending, OwnNuspec, View};
use crate::finding::{Code, Finding};
use crate::graph::Project;
use crate::import::guessed_encoding;
use crate::msbuild::Layout;
use crate::nuget::{Framework, Nuspec};
use crate::rules::Context;
use crate::rules::inputs::nuspec;
use crate::text::tree::Tree;
use crate::text::{Location, list};

pub fn apply(context: &Context, drafts: &mut Intending) -> Vec<Finding> {
    let (workspace, mut findings) = (context.workspace, Vec::new());
    if !context.options.pack_metadata {
        return findings;
    }
    let files = LazyCell::new(|| context.build_files(View::of(context.graph)));
    let scripts = LazyCell::new(|| Scripts::of(&files));
    for project in context.graph.projects() {
        let drafted = View::drafted(context.graph, drafts).project(project.id);
        let is_modern =
            drafted.final_format().is_none_or(|format| format == Format::PackageReference);
        if drafted.is_open()
            && is_modern
            && project.document.is_some()
            && let Some(path) = nuspec::find(workspace, project)
            && workspace.scope.holds(&workspace.disk, &path)
        {
            match movable(context, project, &path, scripts.calls(project, &path)) {
                Ok((nuspec, found)) => {
                    drafts.intent(project).nuspec = Some(nuspec.into());
                    findings.extend(found.into_iter().map(|finding| finding.of(project.id)));
                }
                Err(finding) => findings.push(finding.of(project.id)),
            }
        }
    }
    findings
}

/// The nuspec with what there is to say about its tokens, or else why it cannot move.
fn movable(
    context: &Context,
    project: &Project,
    path: &Path,
    calls: Vec<Call>,
) -> Result<(OwnNuspec, Vec<Finding>), Box<Finding>> {
    // A project that says either was moved before, or packs this nuspec on purpose.
    let mut own =
        project.document.iter().flat_map(|file| Layout::of(file).assignments("PackageId"));
    if own.next().is_some() || project.properties.is_defined("NuspecFile") {
        let message = "the project already has its own pack settings, so this nuspec is left alone";
        return Err(Finding::note(Code::NuspecKept, message).in_file(path).into());
    }
    let mut nuspec = nuspec::read(context.workspace, path)?;
    if let Some(finding) = nuspec_template::review(&nuspec.root, &nuspec.metadata) {
        return Err(finding.in_file(path).into());
    }
    let tokens = Tokens::of(context.workspace, project, &nuspec);
    nuspec.way = callers::way(context, project, &nuspec, &calls);
    let guessed = guessed_encoding(&nuspec.source).and_then(|finding| finding.location);
    if let Some(place) = guessed.or(tokens.guessed) {
        let reason = "this text is not UTF-8, and its code page would have to be guessed";
        return Err(left_alone(reason, "save the file as UTF-8, and run again", place));
    }
    refuse_unlike_pack(project, &nuspec, &calls)?;
    nuspec.tokens = tokens.all;
    nuspec.callers = calls.into_iter().map(|call| call.place).collect();
    Ok((nuspec, tokens.findings))
}

fn left_alone(reason: &str, help: &str, place: Location) -> Box<Finding> {
    let message = format!("the nuspec is left alone, because {reason}");
    Finding::warning(Code::NuspecKept, message).advise(help).at(place).into()
}

/// Refuses a package that pack properties could not come near.
fn refuse_unlike_pack(
    project: &Project,
    nuspec: &OwnNuspec,
    calls: &[Call],
) -> Result<(), Box<Finding>> {
    let help = "go on packing it as before, or point NuspecFile at it";
    let refuse = |reason: &str, place| Err(left_alone(reason, help, place));
    if let Some(octopack) = project.dependencies.iter().find(|own| own.id.is("OctoPack")) {
        return refuse("OctoPack packs it in the build", octopack.origin.location());
    } else if let Some(call) = calls.iter().find(|call| call.code.contains("-basepath")) {
        return refuse("-BasePath gives its paths another start", call.place.clone());
    } else if nuspec.is_alone() && nuspec.root.child("files").is_none() {
        return refuse("without <files> it packs its whole folder", Location::file(nuspec.path()));
    }
    let groups = Nuspec::dependencies_in(&nuspec.metadata);
    let is_built = |own: &Framework| project.targets.iter().any(|target| target.framework == *own);
    let named: Vec<&Framework> =
        groups.iter().map(|(own, _)| own).filter(|own| **own != Framework::any()).collect();
    let others: Vec<_> = named.iter().filter(|own| !is_built(own)).collect();
    if nuspec.is_alone() && named.len() > project.targets.len() && !others.is_empty() {
        let reason = format!(
            "it has a dependency group for {}, and pack writes one only for what the project builds",
            list(others, 6)
        );
        return refuse(&reason, Location::file(nuspec.path()));
    }
    Ok(())
}
