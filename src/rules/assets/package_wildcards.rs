//! An item with a wildcard over the whole packages folder now names the packages that it found.

use std::collections::BTreeSet;

use globset::GlobBuilder;

use crate::draft::{Draft, Edit};
use crate::finding::{Code, Finding, Harm};
use crate::graph::Project;
use crate::nuget::{PackageId, Version};
use crate::rules::Context;
use crate::text::xml::Element;
use crate::text::{contains_ignore_case, list};

/// How many properties may stand between an item and the folder.
const MAX_STEPS: usize = 8;

pub fn apply(context: &Context, project: &Project, draft: &mut Draft) -> Vec<Finding> {
    let hands_over = project.is_flat() && draft.converts() && draft.format().resolves();
    let Some(document) =
        project.document.as_ref().filter(|own| hands_over && own.source.text.contains('*'))
    else {
        return Vec::new();
    };
    let mut findings = Vec::new();
    for item in document.root().descendants() {
        let Some(include) = item.value("Include").filter(|own| own.contains('*')) else { continue };
        let mut patterns =
            include.split(';').filter_map(|path| below_packages(project, item, path));
        findings.extend(
            patterns.next().and_then(|pattern| settle(context, project, draft, item, &pattern)),
        );
    }
    findings
}

/// The rest of a path that goes on with a wildcard right after the packages folder.
fn below_packages(project: &Project, item: Element, path: &str) -> Option<String> {
    let mut path = path.trim().to_owned();
    for _ in 0..MAX_STEPS {
        let Some((name, rest)) = path.strip_prefix("$(").and_then(|own| own.split_once(')')) else {
            break;
        };
        let earlier = item.document.root().descendants().take_while(|own| own.id < item.id);
        let set = earlier.filter(|own| {
            own.is(name) && own.parent().is_some_and(|group| group.is("PropertyGroup"))
        });
        let value = set.last().map(|own| own.text().into_owned());
        let value = value.or_else(|| project.properties.get(name).map(str::to_owned));
        let Some(value) = value.filter(|own| contains_ignore_case(own, "packages")) else { break };
        path = value + rest;
    }
    let path = path.replace('\\', "/");
    let (folder, pattern) = path.split_at(path.find('*')?);
    let above = folder
        .to_ascii_lowercase()
        .strip_suffix('/')?
        .trim_end_matches('/')
        .strip_suffix("packages")?
        .to_owned();
    // `$(OutDir)packages` is where a build puts its own.
    let is_ours =
        ["../", "$(solutiondir)", "$(solutiondir)/"].iter().any(|end| above.ends_with(end));
    (is_ours || above.is_empty()).then(|| pattern.to_owned())
}

fn settle(
    context: &Context,
    project: &Project,
    draft: &mut Draft,
    item: Element,
    pattern: &str,
) -> Option<Finding> {
    let glob = GlobBuilder::new(pattern).case_insensitive(true).literal_separator(true).build();
    let (glob, target) = (glob.ok()?.compile_matcher(), project.targets.first()?);
    let flat = context.graph.projects().filter(|own| own.is_flat());
    let installed =
        flat.flat_map(|own| &own.dependencies).filter_map(|own| Some((&own.id, own.version()?)));
    let (mut folders, mut has_unread) = (BTreeSet::<(&PackageId, &Version, &str)>::new(), false);
    for (id, version) in installed.collect::<BTreeSet<_>>() {
        let content = context.catalog.select(id, version, target);
        has_unread |= content.is_none();
        let files = content.iter().flat_map(|(package, _)| package.files.iter());
        let found = files.filter(|file| glob.is_match(format!("{id}.{version}/{file}")));
        folders.extend(
            found.map(|file| (id, version, &file[..file.rfind('/').map_or(0, |at| at + 1)])),
        );
    }
    if folders.is_empty() && !has_unread {
        return None;
    }
    let include = item.attribute("Include")?;
    let place = |id: &PackageId, version: &Version| {
        draft
            .dependencies
            .iter()
            .position(|own| own.id == *id && own.version() == Some(version) && own.is_written())
    };
    let places: Option<Vec<usize>> =
        folders.iter().map(|(id, version, _)| place(id, version)).collect();
    // These depend on the path that the wildcard has matched.
    let is_plain = !include.value().contains(';')
        && item.attribute("Exclude").is_none()
        && !contains_ignore_case(&item.document.source.text, "RecursiveDir");
    let name = pattern.rsplit('/').next().filter(|own| *own != "**").unwrap_or("*");
    let paths = folders.iter().map(|(id, _, folder)| {
        format!("$({})\\{}{name}", id.path_property(), folder.replace('/', "\\"))
    });
    let paths = paths.collect::<Vec<_>>().join(";");
    let Some(places) = places.filter(|_| is_plain && !has_unread) else {
        let message =
            "this wildcard searches the packages folder, where nothing will be restored any more";
        let example = if paths.is_empty() { "$(Pkg<Id>)".into() } else { paths };
        let help = format!(
            "reference the packages that hold the files with `GeneratePathProperty=\"true\"`, and write `{example}`"
        );
        return Some(
            Finding::warning(Code::PackagePath, message)
                .advise(help)
                .at(item.location())
                .harming(Harm::OutputDiffers),
        );
    };
    places.into_iter().for_each(|at| draft.dependencies[at].path_property = true);
    draft.amendments.edits.push(Edit::Text(include.value_span(), paths));
    let ids: BTreeSet<&PackageId> = folders.iter().map(|(id, ..)| *id).collect();
    let message = format!(
        "this wildcard over the packages folder now names {}, where it found its files",
        list(ids, 3)
    );
    Some(Finding::note(Code::PackagePath, message).at(item.location()))
}
