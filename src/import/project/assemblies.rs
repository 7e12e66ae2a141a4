//! What a project references besides its packages, and how its references are adjusted.

use rustc_hash::FxHashSet;

use super::item_metadata::{Adjustments, Setting, holds};
use crate::graph::{AssemblyReference, Project, Role};
use crate::msbuild::{self, Evaluation};
use crate::nuget::PackageId;
use crate::text::xml::Element;
use crate::text::{ends_with_ignore_case, is_true};

pub fn read(project: &mut Project, evaluation: &Evaluation) {
    let adjustments = Adjustments::of(evaluation, "Reference");
    adjust_uses(project, evaluation, &adjustments);
    let in_packages = project.uses.iter().filter(|found| found.assembly().is_some());
    let in_packages: FxHashSet<_> = in_packages.filter_map(|found| found.statement).collect();
    let elements = || evaluation.statements.iter().map(|statement| statement.element());
    let counts = |element: &Element| holds(evaluation, *element) != Some(false);
    let groups = elements().filter(|group| group.is("ItemGroup") && counts(group));
    let items = groups.flat_map(|group| group.named("Reference"));
    let others = items.filter(|item| {
        !(project.is_own(item.document) && in_packages.contains(&item.id)) && counts(item)
    });
    project.assemblies = others.filter_map(|item| reference(item, &adjustments)).collect();
    project.dropped_analyzers =
        elements().filter(|element| element.is("Target")).flat_map(dropped_analyzers).collect();
}

/// The scan saw only what each reference says itself.
fn adjust_uses(project: &mut Project, evaluation: &Evaluation, adjustments: &Adjustments) {
    for found in project.uses.iter_mut().filter(|_| !adjustments.is_empty()) {
        let (Role::Assembly(settings), Some(id)) = (&mut found.role, found.statement) else {
            continue;
        };
        let get = |name| adjustments.get(evaluation.project.element(id), name);
        let (private, aliases, embeds) = (get("Private"), get("Aliases"), get("EmbedInteropTypes"));
        let special = match &embeds {
            Setting::Is(value) if is_true(value) => Some("EmbedInteropTypes"),
            _ => [&private, &aliases, &embeds]
                .contains(&&Setting::Varies)
                .then_some("metadata that varies"),
        };
        settings.special = settings.special.take().or(special.map(Into::into));
        settings.not_copied = private.is_false();
        if let Setting::Is(aliases) = aliases {
            settings.aliases = Some(aliases).filter(|aliases| aliases != "global");
        }
    }
}

fn reference(item: Element, adjustments: &Adjustments) -> Option<AssemblyReference> {
    let include = item.value("Include")?;
    let is_file =
        |text: &str| [".dll", ".exe", ".winmd"].iter().any(|end| ends_with_ignore_case(text, end));
    let path =
        msbuild::metadata(item, "HintPath").or_else(|| is_file(&include).then(|| include.clone()));
    let file = match &path {
        Some(path) => path.rsplit(['\\', '/', ')']).next()?.to_owned(),
        None => format!("{}.dll", include.split(',').next()?.trim()),
    };
    let private = adjustments.get(item, "Private");
    Some(AssemblyReference {
        file,
        has_path: path.is_some(),
        is_copied: !private.is_false() && (path.is_some() || private != Setting::Unset),
        is_adjusted: path.is_some()
            || matches!(&private, Setting::Is(value) if is_true(value))
            || msbuild::metadata(item, "Aliases").is_some(),
    })
}

/// The packages in `<Analyzer Remove="@(Analyzer)" Condition="'%(Analyzer.NuGetPackageId)' == 'A'" />`.
fn dropped_analyzers(target: Element) -> Vec<PackageId> {
    let items = target.named("ItemGroup").flat_map(|group| group.named("Analyzer"));
    let each = items.filter(|item| item.attribute("Remove").is_some()).filter_map(|item| {
        let condition = item.value("Condition")?;
        let (left, right) = condition.split_once("==")?;
        right.trim().trim_matches('\'').parse().ok().filter(|_| left.contains("NuGetPackageId"))
    });
    each.collect()
}
