//! Which manifest belongs to which project.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::project_json;
use crate::Format;
use crate::graph::{Kind, Project};
use crate::workspace::paths::{self, FileKind};
use crate::workspace::{Disk, MemberKind, Workspace};

/// The packages.config for a project: one with its name, or else the folder's.
pub fn packages_config(disk: &Disk, project: &Path) -> Option<PathBuf> {
    let stem = paths::stem(project);
    let names = [
        format!("packages.{}.config", stem.replace(' ', "_")),
        format!("packages.{stem}.config"),
        "packages.config".into(),
    ];
    names.iter().find_map(|name| disk.file_in(paths::folder(project), name))
}

/// The project.json for an old-style project. Beside an xproj, the plain one is the xproj's.
pub fn project_json(disk: &Disk, project: &Path) -> Option<PathBuf> {
    let folder = paths::folder(project);
    let plain = || {
        disk.file_in(folder, "project.json")
            .filter(|_| disk.listing(folder).with_extension("xproj").next().is_none())
    };
    let found =
        disk.file_in(folder, &format!("{}.project.json", paths::stem(project))).or_else(plain)?;
    disk.read(&found).map_or(true, |source| !project_json::is_foreign(&source)).then_some(found)
}

/// The Web Sites among the manifests that no project uses, and the rest of them.
pub fn unused(workspace: &Workspace, projects: &[Project]) -> (Vec<Project>, Vec<PathBuf>) {
    let owned = projects.iter().flat_map(|project| &project.owned.files).map(|file| &*file.path);
    let used: FxHashSet<&Path> =
        projects.iter().filter_map(|project| project.manifest.as_deref()).chain(owned).collect();
    let shadowed: FxHashSet<&Path> =
        projects.iter().filter_map(|project| project.shadowed_manifest.as_deref()).collect();
    let members = workspace.solutions.iter().flat_map(|solution| &solution.members);
    let listed_sites: FxHashSet<String> =
        members.filter(|m| m.kind == MemberKind::WebSite).map(|m| paths::key(&m.path)).collect();
    let manifests = workspace.inventory.manifests.iter().cloned();
    let (sites, others): (Vec<_>, Vec<_>) =
        manifests.filter(|manifest| !used.contains(manifest.as_path())).partition(|manifest| {
            !shadowed.contains(manifest.as_path())
                && is_web_site(&workspace.disk, &listed_sites, manifest)
        });
    (sites.iter().map(|manifest| web_site(manifest)).collect(), others)
}

/// `listed` holds the Web Sites of the solutions, by [`paths::key`].
fn is_web_site(disk: &Disk, listed: &FxHashSet<String>, manifest: &Path) -> bool {
    let (folder, listing) = (paths::folder(manifest), disk.listing(paths::folder(manifest)));
    paths::name(manifest).eq_ignore_ascii_case("packages.config")
        && (listing.get("web.config").is_some()
            && listing.files_of(FileKind::Project).next().is_none()
            || listed.contains(&paths::key(folder)))
}

fn web_site(manifest: &Path) -> Project {
    Project {
        path: manifest.to_owned(),
        kind: Kind::Foreign,
        format: Some(Format::PackagesConfig),
        manifest: Some(manifest.to_owned()),
        obstacle: Some("a Web Site has no project file to hold its packages".into()),
        ..Project::default()
    }
}
