//! `--pack-metadata`: moves a project's own nuspec into MSBuild's pack properties.

mod attributes;
mod content;
mod files;
mod framework_assemblies;
mod metadata;
mod promoted_warnings;

use crate::draft::{Amending, Amendments, Drafted, OwnNuspec, View};
use crate::finding::{Code, Finding, Harm};
use crate::graph::{BuildGroup, Project, Traits};
use crate::msbuild::{self, Layout};
use crate::packed::{self, Difference, Drift};
use crate::rules::Context;
use crate::text::tree::Tree;
use crate::text::xml::NodeId;
use crate::text::{Location, list};
use crate::workspace::paths;

/// The state of one nuspec's move.
struct Move<'a> {
    project: &'a Project,
    nuspec: &'a OwnNuspec,
    group: BuildGroup,
    /// What pack properties cannot say.
    left_over: Vec<String>,
}

pub fn apply(context: &Context, drafts: &mut Amending) -> Vec<Finding> {
    let mut findings = Vec::new();
    for project in context.graph.projects() {
        let view = View::drafted(context.graph, drafts);
        let drafted = view.project(project.id);
        let Some((draft, nuspec)) = drafted.draft.zip(drafted.nuspec()) else { continue };
        let mut amendments = draft.amendments.clone();
        let found = move_nuspec(context, view, drafted, nuspec, &mut amendments);
        findings.extend(found.into_iter().map(|finding| finding.of(project.id)));
        *drafts.amend(project) = amendments;
    }
    findings
}

fn move_nuspec(
    context: &Context,
    view: View,
    drafted: Drafted,
    nuspec: &OwnNuspec,
    amendments: &mut Amendments,
) -> Vec<Finding> {
    let project = drafted.now;
    let mut moving = Move { project, nuspec, group: BuildGroup::default(), left_over: Vec::new() };
    moving.read_metadata();
    moving.read_files();
    moving.place_build_output();
    let Move { mut group, left_over, .. } = moving;
    let mut findings = Vec::from_iter(attributes::apply(project, &mut group));
    group.properties.into_iter().for_each(|(name, value)| amendments.additions.set(&name, value));
    amendments.additions.items.extend(group.items);

    if project.traits.contains(Traits::PACKS) && drafted.is_converted() {
        let message = "BuildPackage no longer makes a package in the build";
        let finding =
            Finding::warning(Code::PackDependencies, message).harming(Harm::OutputDiffers);
        findings
            .push(finding.in_file(&project.path).advise("set GeneratePackageOnBuild in its place"));
    }

    let own_items = items_of(project, nuspec);
    let old = packed::by_nuget_exe(context.workspace, view, project, nuspec);
    let groups = packed::dependency_groups(view, drafted);
    framework_assemblies::apply(project, &old, amendments);
    content::apply(context.workspace, project, nuspec, &own_items, amendments);
    promoted_warnings::apply(project, &old, &groups, amendments);

    let mut reasons: Vec<Finding> = nuspec.callers.iter().cloned().map(still_needed).collect();
    let differences = packed::dependency_differences(context.catalog, &old, &groups);
    reasons.extend(kept(nuspec, left_over, &differences).map(|own| own.in_file(nuspec.path())));
    if reasons.is_empty() {
        amendments.obsolete_items.extend(own_items);
        amendments.obsolete.push(nuspec.source.clone());
    }
    findings.extend(reasons);
    findings
}

fn still_needed(place: Location) -> Finding {
    let message = "the nuspec is kept, because this still packs or reads it, and knows nothing of the pack properties";
    let help = "pack with `msbuild -t:pack` here, and delete the nuspec; `nuget pack` on a project no longer finds its dependencies";
    Finding::warning(Code::NuspecKept, message).harming(Harm::OutputDiffers).advise(help).at(place)
}

/// The project's items that name the nuspec.
fn items_of(project: &Project, nuspec: &OwnNuspec) -> Vec<NodeId> {
    let layouts = project.document.iter().map(|document| Layout::of(document));
    let items = layouts.flat_map(|layout| layout.items("None").chain(layout.items("Content")));
    let name = paths::name(nuspec.path());
    let named = items.filter(|item| {
        item.value("Include").is_some_and(|own| msbuild::unescape(&own).eq_ignore_ascii_case(name))
    });
    named.map(|item| item.id).collect()
}

/// A nuspec goes only if every part of it was carried over.
fn kept(nuspec: &OwnNuspec, left_over: Vec<String>, differences: &[Difference]) -> Option<Finding> {
    if !left_over.is_empty() {
        let message = format!(
            "the nuspec is kept, because pack properties cannot express {}",
            list(left_over, 6)
        );
        let finding = Finding::warning(Code::NuspecKept, message).harming(Harm::OutputDiffers);
        let finding = finding.explaining_files([crate::build::Difference::FIELDS_FILE]);
        return Some(finding.advise("delete it if that can go; otherwise point NuspecFile at it"));
    }
    let [owners, authors] = ["owners", "authors"].map(|name| nuspec.metadata.value(name));
    let only_it_says = |own: &Difference| {
        !matches!(own, Difference::Dependency(_, Drift::Gained(_) | Drift::Assets { .. }))
    };
    let reason = if differences.iter().any(only_it_says) {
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
