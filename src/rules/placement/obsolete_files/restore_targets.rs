//! `.nuget/NuGet.targets`, through which projects restored themselves before NuGet 2.7.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::draft::{Drafted, View};
use crate::finding::{Code, Finding, Harm};
use crate::graph::Project;
use crate::rules::Context;

use crate::text::xml::{Document, Element};
use crate::text::{Source, ends_with_ignore_case};
use crate::workspace::{Config, paths};

const NAME: &str = "nuget.targets";

/// The import of it that goes with the project's format.
pub fn restore_import(project: &Project) -> Option<Element<'_>> {
    let document = project.document.as_ref()?;
    project.owned.elements.iter().map(|id| document.element(*id)).find(|element| {
        element.is("Import")
            && element.value("Project").is_some_and(|path| ends_with_ignore_case(&path, NAME))
    })
}

/// The copies whose last import goes. One that alone names a feed stays, with a warning.
pub fn orphaned(context: &Context, view: View) -> (Vec<Arc<Source>>, Vec<Finding>) {
    let leaving = view.projects().filter(|p| p.is_converted() && restore_import(p.now).is_some());
    let mut files: BTreeSet<PathBuf> = leaving.filter_map(|p| nearest(context, p.now)).collect();
    let mut findings: Vec<Finding> = files.iter().map(|file| note(file)).collect();
    files.retain(|file| {
        let Ok(document) = context.workspace.disk.xml(file) else { return false };
        let lost = lost_feeds(context, &document);
        let names_no_feed = lost.is_empty();
        findings.extend(lost);
        names_no_feed
    });
    if !files.is_empty() {
        for project in view.projects().filter(|project| goes_on_naming(*project)) {
            let own = nearest(context, project.now);
            files.retain(|file| own.as_ref().is_some_and(|own| own != file));
        }
    }
    // What a sparse checkout leaves out cannot be read, and may import it.
    if !files.is_empty() && !context.workspace.repositories.absent_projects().is_empty() {
        files.clear();
    }
    if !files.is_empty() {
        let around = context.build_files(view);
        files.retain(|_| !around.lines().any(|(_, line)| places(&line.code).next().is_some()));
    }
    (files.iter().filter_map(|file| context.workspace.disk.read(file).ok()).collect(), findings)
}

fn note(file: &Path) -> Finding {
    Finding::note(Code::RestoreNeeded, "the migrated projects no longer restore through this file")
        .in_file(file)
        .advise("Visual Studio restores by itself; elsewhere build with `msbuild -restore`")
}

/// The copy beside the project's solution, or else the nearest above the project.
fn nearest(context: &Context, project: &Project) -> Option<PathBuf> {
    let (workspace, disk) = (context.workspace, &context.workspace.disk);
    let inside =
        |folder: &Path| disk.file_in(&folder.join(&disk.listing(folder).get(".nuget")?.name), NAME);
    let above =
        project.folder().ancestors().take_while(|folder| folder.starts_with(workspace.root()));
    workspace.solution_folder(&project.path).into_iter().chain(above).find_map(inside)
}

/// Where text in lower case names the file. `Microsoft.NuGet.targets` is another.
fn places(text: &str) -> impl Iterator<Item = usize> {
    text.match_indices(NAME).map(|(at, _)| at).filter(|at| !text[..*at].ends_with('.'))
}

/// A project that cannot be read may.
fn goes_on_naming(project: Drafted) -> bool {
    let Some(document) = &project.document else {
        return project.build.is_none() && project.manifest.as_ref() != Some(&project.path);
    };
    let is_removed = |at: usize| {
        let mut owned = project.owned.elements.iter().map(|id| document.element(*id).span());
        project.is_converted() && owned.any(|span| span.contains(&at))
    };
    let whole = 0..document.source.text.len();
    let is_comment =
        |at: usize| document.comments(whole.clone()).any(|(span, _)| span.contains(&at));
    places(&document.source.text.to_ascii_lowercase()).any(|at| !is_removed(at) && !is_comment(at))
}

fn lost_feeds(context: &Context, targets: &Document) -> Vec<Finding> {
    let path = &targets.source.path;
    let configured =
        Config::of(&context.workspace.disk, paths::folder(paths::folder(path))).sources();
    let is_known = |feed: &str| {
        feed.contains("nuget.org")
            || configured.iter().any(|source| {
                source
                    .location
                    .trim_end_matches('/')
                    .eq_ignore_ascii_case(feed.trim_end_matches('/'))
            })
    };
    let items = targets.root().descendants().filter(|element| element.is("PackageSource"));
    let lost = items.filter(|item| item.value("Include").is_some_and(|feed| !is_known(&feed)));
    let warning = |item: Element| {
        let mut place = item.location();
        // The address may hold a password.
        (place.snippet, place.marked) = Default::default();
        Finding::warning(Code::UnavailablePackage, "restore no longer asks the feed that this line names")
            .at(place)
            .advise("add `<add key=\"<name>\" value=\"<its address>\" />` to packageSources in NuGet.Config, then delete this file")
            .harming(Harm::RestoreFails)
            .caused_by(context.workspace.show(path))
    };
    lost.map(warning).collect()
}
