//! What a project builds with and what it ships, whatever format it is in.

mod difference;
mod displacement;
mod intrusion;
mod named;
mod neighbours;
mod offence;
pub mod output;
mod readers;
mod restored;
mod supply;
mod switches;
mod twin_types;

pub use difference::{Change, Difference, differences};
pub use intrusion::{Depth, Intrusion, intrusions, new_intrusions};
pub use neighbours::Holdings;
pub use offence::Offence;
pub use restored::{import_order, imported, shipped};
pub use supply::{File, Slot, Supply};
pub use switches::Switch;

use crate::catalog::Offer;
use crate::graph::Home;
use crate::nuget::Assets;
use crate::resolve::{Request, Resolution, Resolved};

/// The build of the request's root for its target.
pub fn predict(request: Request<'_>) -> Supply<'_> {
    build(request, request.view.project(request.root).will_resolve())
}

/// The build that a project without packages would have, if it were restored.
pub fn predict_restored(request: Request<'_>) -> Supply<'_> {
    build(request, true)
}

fn build(request: Request<'_>, is_restored: bool) -> Supply<'_> {
    let Request { view, catalog, root: id, target, .. } = request;
    let project = view.project(id);
    // Beside a flat manifest, restore supplies only the items that the project inherits.
    let declared = project.final_dependencies();
    let (inherited, listed) = match is_restored {
        true => (declared, &[][..]),
        false => declared.split_at(declared.partition_point(|d| d.home != Home::Manifest)),
    };
    let restore = if is_restored {
        request.resolve()
    } else if inherited.is_empty() {
        Resolution::default()
    } else {
        Resolution {
            problems: Vec::new(),
            ..Request { declared: Some(inherited), alone: true, ..request }.resolve()
        }
    };
    let mut build = Supply::new(request, restore, is_restored);
    build.unversioned.extend(inherited.iter().filter(|d| d.lacks_version()).map(|d| &d.id));
    let packages = &mut build.restore.packages;
    packages.retain(|package| listed.iter().all(|dependency| dependency.id != *package.id));
    if let Some(target) = project.targets.get(target).filter(|_| !packages.is_empty()) {
        restored::add_files(&mut build, project, &target.framework, catalog);
    }
    build.restore.packages.extend(listed.iter().map(|dependency| {
        let wanted = dependency.version().zip(project.targets.get(target));
        let offer =
            wanted.and_then(|(version, target)| catalog.offer(&dependency.id, version, target));
        Resolved {
            id: &dependency.id,
            version: dependency.version(),
            offer,
            content: offer.map(Offer::content),
            assets: Assets::empty(),
            own: true,
            through: None,
        }
    }));
    named::add_files(&mut build, project);
    build
}
