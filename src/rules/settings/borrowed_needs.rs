//! What a package's assembly needs, and its nuspec does not name, may lie in a referenced project's
//! folder. Restore's references are not copy-local, which stops the copy of all that they need,
//! unless a reference that leads there too says `Private=True`.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::catalog::{Binary, is_assembly, stem};
use crate::draft::{Amending, Drafted, Edit, View};
use crate::finding::{Code, Finding};
use crate::graph::ProjectReference;
use crate::nuget::file_name;
use crate::predict::output::{Calls, Outputs};
use crate::predict::predict;
use crate::resolve::Request;
use crate::rules::Context;
use crate::text::Caseless;
use crate::workspace::paths;

pub fn apply(context: &Context, drafts: &mut Amending) -> Vec<Finding> {
    let view = View::drafted(context.graph, drafts);
    let held = held_names(context);
    let outputs = Outputs::new(view, context.catalog, &[]);
    let projects = view.par_projects().filter(|project| {
        project.hands_over()
            && !project.references.is_empty()
            && may_borrow(context, *project, &held)
    });
    let each = projects.flat_map_iter(|project| {
        let sources = sources(Request::new(view, context.catalog, project.id), [context.shipped, &outputs], project);
        sources.into_iter().filter_map(move |(reference, file)| {
            let name = paths::stem(&reference.path);
            let message = format!(
                "the reference to {name} now says Private=True, or {file} would no longer be copied from there"
            );
            let location = project.document.as_ref()?.element(reference.item?).location();
            let finding = Finding::note(Code::BuildSetting, message).at(location).of(project.id);
            Some((project.id, reference.item?, finding))
        })
    });
    let mut findings = Vec::new();
    for (id, item, finding) in each.collect::<Vec<_>>() {
        let edit = Edit::Metadata { item, name: "Private", value: "True".into() };
        drafts.amend(&context.graph[id]).edits.push(edit);
        findings.push(finding);
    }
    findings
}

/// The names of the assemblies that any project builds or references as a file.
fn held_names<'a>(context: &Context<'a>) -> FxHashSet<Caseless<'a>> {
    let mut names = FxHashSet::default();
    for project in context.graph.projects() {
        names.insert(Caseless(project.assembly_name()));
        let loose =
            project.assemblies.iter().filter(|own| own.has_path).map(|own| own.file.as_str());
        let packaged = project.uses.iter().map(|own| own.file_name());
        names.extend(loose.chain(packaged).map(|file| Caseless(stem(file))));
        let restored = project.dependencies.iter().filter(|_| project.is_restored());
        for (_, selection) in restored.filter_map(|own| context.content(project, own)) {
            names.extend(selection.runtime.iter().map(|path| Caseless(stem(file_name(path)))));
            names.extend(selection.dependencies.iter().map(|own| Caseless(own.id.as_str())));
        }
    }
    names
}

/// Whether an assembly of its packages needs one that is `held`, and that none of them ships.
fn may_borrow(context: &Context, project: Drafted, held: &FxHashSet<Caseless>) -> bool {
    let (mut shipped, mut needed) = (FxHashSet::default(), Vec::new());
    // What `--prune` leaves out is still restored.
    for dependency in project.now.dependencies.iter().chain(project.final_dependencies()) {
        let Some((_, selection)) = context.content(project.now, dependency) else { continue };
        for path in selection.runtime.iter().filter(|path| is_assembly(path)) {
            let (id, version) = (&dependency.id, dependency.version());
            let binary = context.catalog.binary(id, version, project.targets.first(), path);
            needed.extend(binary.needs.iter().filter(|_| binary.image.is_some()));
            if project.now.uses.iter().any(|own| own.is_copied() && own.inner == *path) {
                shipped.insert(binary.key());
            }
        }
    }
    needed.iter().any(|need| !shipped.contains(&need.key) && held.contains(&Caseless(&need.key)))
}

/// The references in whose folders the build finds a file that it would stop copying.
fn sources<'a>(
    request: Request,
    [before, after]: [&Outputs; 2],
    project: Drafted<'a>,
) -> Vec<(&'a ProjectReference, String)> {
    let build = &predict(request);
    let new = after.of(build, Calls::All);
    let own = new.sorted().into_iter().filter(|file| {
        file.image.is_some()
            && file.package().and_then(|id| build.package(id)).is_some_and(|own| own.own)
    });
    let mut unmet: Vec<_> = own.flat_map(|file| &file.needs).map(|need| &need.key).collect();
    unmet.retain(|key| !new.files.contains_key(*key));
    let folder = |reference: &ProjectReference| after.below(build, reference.project?, Calls::All);
    let copied = || project.now.references.iter().filter(|reference| reference.is_copied);
    if !copied().filter_map(folder).any(|own| unmet.iter().any(|key| own.files.contains_key(*key)))
    {
        return Vec::new();
    }
    let Some(old) = before.like(build, Calls::All) else { return Vec::new() };
    let lost: Vec<&Binary> = unmet.iter().filter_map(|key| Some(&**old.files.get(*key)?)).collect();
    let each = copied().filter_map(|reference| {
        let files = &folder(reference)?.files;
        let is_there =
            |file: &&&Binary| files.get(&file.identity.key).is_some_and(|own| own.is_same(file));
        Some((reference, lost.iter().find(is_there)?.file.clone()))
    });
    each.collect()
}
