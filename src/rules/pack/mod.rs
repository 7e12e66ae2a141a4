//! `--pack-metadata`: moves a project's own nuspec into MSBuild's pack properties.

mod allowed_versions;
mod conditional_code;
mod content;
mod dependencies;
mod files;
mod framework_assemblies;
mod metadata;
mod nuspec;
mod output_folders;
mod promoted_warnings;
mod siblings;
mod template;
mod tokens;

use nuspec::Nuspec;
use tokens::Tokens;

use super::Context;
use crate::Format;
use crate::draft::{Draft, Drafts, View};
use crate::finding::{Aspects, Code, Finding, Harm, Level};
use crate::graph::{BuildGroup, Dependency, Kind, Origin, Project, Requirement};
use crate::msbuild::{self, Layout};
use crate::nuget::Assets;
use crate::text::list;
use crate::text::tree::Tree;
use crate::text::xml::NodeId;
use crate::workspace::paths;

/// What gives an old-style project its `Pack` target.
const PACK_TARGETS: (&str, &str) = ("NuGet.Build.Tasks.Pack", "6.2.0");

/// The state of one nuspec's move.
struct Move<'a> {
    project: &'a Project,
    tokens: Tokens,
    group: BuildGroup,
    /// What pack properties cannot say.
    left_over: Vec<String>,
}

pub fn apply(context: &Context, drafts: &mut Drafts) -> Vec<Finding> {
    let mut findings = Vec::new();
    for project in context.graph.projects().filter(|_| context.options.pack_metadata) {
        let drafted = View::drafted(context.graph, drafts).project(project.id);
        let is_modern =
            drafted.final_format().is_none_or(|format| format == Format::PackageReference);
        if !(drafted.is_open() && is_modern) {
            continue;
        }
        let found = match Nuspec::movable(context.workspace, project) {
            Ok(nuspec) => move_nuspec(
                context,
                project,
                &nuspec,
                drafts.amend(project, Format::PackageReference),
            ),
            Err(finding) => finding.into_iter().map(|finding| *finding).collect(),
        };
        findings.extend(found.into_iter().map(|finding| finding.of(project.id)));
    }
    findings
}

/// Whether this run will have MSBuild pack the project.
pub fn will_pack(context: &Context, project: &Project) -> bool {
    context.options.pack_metadata && Nuspec::movable(context.workspace, project).is_ok()
}

fn move_nuspec(
    context: &Context,
    project: &Project,
    nuspec: &Nuspec,
    draft: &mut Draft,
) -> Vec<Finding> {
    let mut moving = Move {
        project,
        tokens: Tokens::read(context.workspace, project),
        group: BuildGroup::default(),
        left_over: Vec::new(),
    };
    moving.read_metadata(&nuspec.metadata);
    moving.read_files(&nuspec.root, &nuspec.metadata);
    let Move { group, mut left_over, tokens, .. } = moving;
    group.properties.into_iter().for_each(|(name, value)| draft.additions.set(&name, value));
    draft.additions.items.extend(group.items);

    let own_items = items_of(project, nuspec);
    left_over.extend(framework_assemblies::apply(project, nuspec, draft));
    content::apply(project, nuspec, &own_items, draft);
    promoted_warnings::apply(project, draft);
    let mut findings = allowed_versions::apply(project, draft);
    let siblings = siblings::of(context, project);
    findings.extend(siblings::apply(context, project, &siblings, nuspec, draft));
    let mismatches = dependencies::compare(&draft.dependencies, &siblings, nuspec);
    findings.extend(tokens.findings(nuspec.path()));
    findings.extend(crate::import::guessed_encoding(&nuspec.source));
    findings.push(add_targets(project, nuspec, draft));
    match kept(nuspec, left_over, &mismatches) {
        Some(finding) => findings.push(finding.in_file(nuspec.path())),
        None => {
            draft.superseded.extend(own_items);
            draft.obsolete.push(nuspec.source.clone());
        }
    }
    findings.extend(mismatches);
    findings
}

/// The project's items that name the nuspec.
fn items_of(project: &Project, nuspec: &Nuspec) -> Vec<NodeId> {
    let layouts = project.document.iter().map(|document| Layout::of(document));
    let items = layouts.flat_map(|layout| layout.items("None").chain(layout.items("Content")));
    let name = paths::name(nuspec.path());
    let named = items.filter(|item| {
        item.value("Include").is_some_and(|own| msbuild::unescape(&own).eq_ignore_ascii_case(name))
    });
    named.map(|item| item.id).collect()
}

fn add_targets(project: &Project, nuspec: &Nuspec, draft: &mut Draft) -> Finding {
    let (name, version) = PACK_TARGETS;
    let mut message = "the nuspec's metadata is now in the project".to_owned();
    let lacks_targets =
        project.kind == Kind::Classic && !draft.dependencies.iter().any(|d| d.id.is(name));
    if let (true, Ok(id), Ok(range)) = (lacks_targets, name.parse(), version.parse()) {
        let origin = Origin::new(&nuspec.source, 0..0);
        draft.dependencies.push(Dependency {
            private: Some(Assets::all()),
            ..Dependency::new(id, Requirement::Range(range), origin)
        });
        message += &format!(", and {name} supplies the target");
    }
    Finding::note(Code::PackMetadata, message)
        .in_file(nuspec.path())
        .explaining(Aspects::PRESENCE)
        .advise("pack with `msbuild -t:pack`")
}

/// A nuspec goes only if every part of it was carried over.
fn kept(nuspec: &Nuspec, left_over: Vec<String>, mismatches: &[Finding]) -> Option<Finding> {
    if !left_over.is_empty() {
        let message = format!(
            "the nuspec is kept, because pack properties cannot express {}",
            list(left_over, 6)
        );
        let finding = Finding::warning(Code::NuspecKept, message).harming(Harm::OutputDiffers);
        return Some(finding.advise("delete it if that can go; otherwise point NuspecFile at it"));
    }
    let [owners, authors] = ["owners", "authors"].map(|name| nuspec.metadata.value(name));
    let reason = if mismatches.iter().any(|finding| finding.level() == Level::Warning) {
        "its dependencies differ from the project's"
    } else if owners.is_some_and(|owners| Some(&owners) != authors.as_ref() && owners != "$author$")
    {
        "pack has no property for <owners>, which feeds ignore"
    } else {
        return None;
    };
    let finding = Finding::note(Code::NuspecKept, format!("the nuspec is kept, because {reason}"));
    Some(finding.advise("pack no longer reads it; delete it when you no longer need it"))
}
