//! Under transitive pinning, an entry also sets the version for projects that do not name it.

use rustc_hash::FxHashSet;

use crate::Format;
use crate::draft::{Drafted, Drafts, View};
use crate::finding::{Aspects, Code, Finding, Harm};
use crate::graph::{CentralVersions, Dependency, Origin, Project, Requirement};
use crate::nuget::{PackageId, VersionRange};
use crate::resolve::{Problem, Request};
use crate::rules::Context;

/// The packages that a new entry would pin in one project.
pub struct Exposure<'a> {
    pub name: &'a str,
    /// Those that it gets without naming them.
    indirect: FxHashSet<&'a PackageId>,
    /// Those that it names, if a package that we cannot read may bring in any other.
    all_but: Option<FxHashSet<&'a PackageId>>,
}

impl Exposure<'_> {
    pub fn covers(&self, id: &PackageId) -> bool {
        self.indirect.contains(id) || self.all_but.as_ref().is_some_and(|named| !named.contains(id))
    }
}

pub fn pins(project: &Project) -> bool {
    match &project.settings.central {
        Some(central) => central.pins_transitives,
        None => project.properties.may_be_true(CentralVersions::PINNING),
    }
}

/// One exposure for each target of each project.
pub fn exposures<'a>(
    context: &Context<'a>,
    view: View<'a>,
    projects: &[&'a Project],
) -> Vec<Exposure<'a>> {
    if projects.is_empty() {
        return Vec::new();
    }
    // A flat manifest lists what its packages need, so these hide nothing.
    let flat = view.projects().filter(|project| project.starts_resolving());
    let listed: FxHashSet<&PackageId> =
        flat.flat_map(|p| &p.now.dependencies).map(|d| &d.id).collect();
    let expose = |project: &'a Project, target: usize| {
        let is_certain =
            |d: &&Dependency| d.condition.is_none() && d.only_for.is_none_or(|own| own == target);
        let declared = view.project(project.id).final_dependencies();
        let named: FxHashSet<_> = declared.iter().filter(is_certain).map(|d| &d.id).collect();
        let packages = Request { target, ..Request::new(view, context.catalog, project.id) }
            .resolve()
            .packages;
        let is_open = project.targets.is_empty()
            || packages
                .iter()
                .any(|package| package.content.is_none() && !listed.contains(package.id));
        Exposure {
            name: &project.name,
            indirect: packages
                .iter()
                .map(|package| package.id)
                .filter(|id| !named.contains(id))
                .collect(),
            all_but: is_open.then_some(named),
        }
    };
    let each = projects.iter().flat_map(|&project| {
        (0..project.targets.len().max(1)).map(move |target| (project, target))
    });
    each.map(|(project, target)| expose(project, target)).collect()
}

/// An existing entry that pins a package below what is now needed is an error, so the project names
/// the package itself.
pub fn lift(context: &Context, drafts: &mut Drafts) -> Vec<Finding> {
    let Context { workspace, graph, .. } = *context;
    if graph.projects().all(|project| project.settings.central.is_none()) {
        return Vec::new();
    }
    let is_affected = View::drafted(graph, drafts).reaching(|project| {
        project.draft.is_some_and(|draft| draft.converts || !draft.raised.is_empty())
    });
    let mut findings = Vec::new();
    for project in graph.bottom_up().into_iter().map(|id| &graph[id]) {
        let view = View::drafted(graph, drafts);
        let drafted = view.project(project.id);
        let may_change = drafted.is_open()
            && drafted.final_format() == Some(Format::PackageReference)
            && workspace.scope.holds(&workspace.disk, &project.path);
        let Some(document) = &project.document else { continue };
        if !(may_change
            && is_affected[project.id]
            && project.settings.central.is_some()
            && pins(project))
        {
            continue;
        }
        for (id, range, finding) in needs(context, view, drafted) {
            let origin = Origin::new(&document.source, 0..0);
            findings.push(
                finding.explaining(Aspects::all()).about(&id).in_file(&project.path).of(project.id),
            );
            let draft = drafts.amend(project, Format::PackageReference);
            draft.dependencies.push(Dependency::new(id, Requirement::Range(range), origin));
        }
    }
    findings
}

/// With several frameworks, one item would not do, and the check reports the error instead.
fn needs(
    context: &Context,
    view: View,
    project: Drafted,
) -> Vec<(PackageId, VersionRange, Finding)> {
    let resolve = |view| Request::new(view, context.catalog, project.id).resolve();
    let problems =
        if project.targets.len() == 1 { resolve(view).pinned_too_low } else { Vec::new() };
    if problems.is_empty() {
        return Vec::new();
    }
    let before = resolve(View::of(context.graph));
    let is_new = |new: &Problem| before.pinned_too_low.iter().all(|old| old.package != new.package);
    let each = problems.into_iter().filter(is_new).filter_map(|problem| {
        let (id, wanted, pinned) = (problem.package?, problem.wanted?, problem.chosen?);
        let message = format!(
            "{id} {wanted} is now referenced here, because the central file pins it to {pinned}, below {}",
            problem.chain
        );
        let finding = match before.packages.iter().any(|package| *package.id == id) {
            true => Finding::warning(Code::VersionChange, message)
                .harming(Harm::OutputDiffers)
                .advise("test with the new version"),
            false => Finding::note(Code::VersionOverride, message),
        };
        Some((id, VersionRange::at_least(&wanted), finding))
    });
    each.collect()
}
