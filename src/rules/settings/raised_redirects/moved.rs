//! The assemblies in one output folder whose redirects `--align` may outdate or call for.

use std::sync::Arc;

use crate::build::Redirect;
use crate::catalog::{Binary, Name, Need};
use crate::draft::View;
use crate::graph::Project;
use crate::nuget::{Family, PackageId};
use crate::predict::output::{Calls, Output, Outputs};
use crate::predict::predict;
use crate::resolve::Request;
use crate::rules::Context;

/// The file that a project ships under one name, from a package that is raised or asked for by one.
pub struct Moved {
    pub file: Arc<Binary>,
    /// The redirect that the project needs. Absent if the file cannot be read.
    pub redirect: Option<Redirect>,
    /// Whether something would not load without it.
    pub is_needed: bool,
}

/// Of `views` and `outputs`, the first is the old side.
pub fn moved(
    context: &Context,
    views: [View; 2],
    outputs: [&Outputs; 2],
    project: &Project,
) -> Vec<Moved> {
    let below = context.graph.below([project.id], |_, _| true);
    let drafts = below.iter().filter_map(|id| views[1].project(*id).draft);
    let raised: Vec<&PackageId> =
        drafts.flat_map(|draft| &draft.raised).map(|(id, _)| id).collect();
    let is_raised = |file: &Binary| file.package().is_some_and(|id| raised.contains(&id));
    let target = project.targets.iter().position(|own| own.framework.family() == Family::Net);
    let [before, after] = &views.map(|view| {
        let request = Request::new(view, context.catalog, project.id);
        predict(Request { target: target.unwrap_or_default(), ..request })
    });
    // The sources come first, as they tell best which version is shipped.
    let old = [Calls::Named, Calls::All].map(|calls| outputs[0].of(before, calls));
    // A redirect that is out of date would hide the new file from the build.
    let mut current = outputs[1].written(project.id).to_vec();
    current.retain(|redirect| {
        let name = Name::of(&redirect.assembly);
        !raised.iter().any(|id| id.is(&name))
            && !old.iter().filter_map(|own| own.files.get(&name)).any(|file| is_raised(file))
    });
    let new = [Calls::Named, Calls::All]
        .map(|calls| outputs[1].supposing(after, calls, &|_| true, &current));
    let real = [Calls::Named, Calls::All].map(|calls| outputs[1].of(after, calls));

    let mut files = new[1].files.clone();
    files.extend(new[0].files.clone());
    // Restore supplies the files of a package that cannot be read, whatever they are called now.
    let unread = after
        .restore
        .packages
        .iter()
        .filter(|own| own.content.is_none() && raised.contains(&own.id));
    let unread: Vec<&PackageId> = unread.map(|package| package.id).collect();
    let gone = old[1].files.iter().filter(|(key, file)| {
        file.package().is_some_and(|id| unread.contains(&id)) && !files.contains_key(*key)
    });
    let gone: Vec<Moved> = gone
        .map(|(_, file)| Moved { file: file.clone(), redirect: None, is_needed: false })
        .collect();
    let each = files.into_iter().filter_map(|(key, file)| {
        let is_needed = old.iter().zip(&real).any(|(old, new)| breaks(old, new, &file));
        let has_changed =
            old.iter().any(|own| own.files.get(&key).is_none_or(|old| !old.is_same(&file)));
        let redirect = file.image.as_ref().map(|image| {
            let asked = new[1].needs().filter(|need| need.key == key);
            let (assembly, to) = (&image.assembly, image.assembly.version);
            Redirect {
                assembly: assembly.name.clone(),
                token: assembly.token.clone(),
                lowest: Default::default(),
                highest: asked.filter_map(|need| need.version).fold(to, Ord::max),
                to,
            }
        });
        (is_needed || is_raised(&file) && has_changed).then_some(Moved {
            file,
            redirect,
            is_needed,
        })
    });
    let mut all: Vec<Moved> = each.chain(gone).collect();
    all.sort_by(|a, b| str::cmp(a.file.key(), b.file.key()));
    all
}

/// Whether a request for a signed file would fail, unless it failed before too.
fn breaks(old: &Output, new: &Output, file: &Binary) -> bool {
    let is_for_it = |need: &&Need| need.key == file.identity.key && need.token.is_some();
    new.all().any(|asker| {
        let earlier =
            if asker.key() == old.own.key() { Some(&old.own) } else { old.files.get(asker.key()) };
        let mut earlier = earlier.into_iter().flat_map(|own| &own.needs).filter(is_for_it);
        asker.needs.iter().filter(is_for_it).any(|need| !new.loads(need))
            && earlier.all(|need| old.loads(need))
    })
}
