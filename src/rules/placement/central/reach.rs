//! A central file reaches every project below it, also those that are someone else's or not on disk.

use std::path::{Path, PathBuf};

use crate::draft::CentralFile;
use crate::finding::{Code, Finding, Harm};
use crate::graph::{CentralVersions, Project};
use crate::text::list;
use crate::workspace::{Owner, Workspace, paths};

const SUBMODULE: &str = "it belongs to a submodule";

/// The project or folder that the file must pass over for its owner's sake, and why.
pub fn owned(workspace: &Workspace, project: &Project) -> Option<(PathBuf, String)> {
    let (path, reason) = match workspace.owner(&project.path)? {
        Owner::Submodule(folder) => (folder, SUBMODULE),
        Owner::Template(folder) => (folder, "it is a template, whose copies get no central file"),
        Owner::Paket => (project.path.as_path(), "Paket manages its packages"),
    };
    Some((path.into(), reason.into()))
}

/// Makes a file pass over a project or a folder.
pub fn exempt(file: &mut CentralFile, path: &Path, is_folder: bool, reason: &str) {
    let mut way = paths::slashed(&paths::relative(paths::folder(&file.path), path));
    way.extend(is_folder.then_some('/'));
    file.exempt.entry(way).or_insert_with(|| format!("Keeps its own versions, because {reason}."));
}

/// Passes over the submodules that are not checked out, and warns about what could not be read.
/// `shared` has the imported files that give up their versions.
pub fn unseen(workspace: &Workspace, file: &mut CentralFile, shared: &[&Path]) -> Vec<Finding> {
    let (disk, own) = (&workspace.disk, file.path.clone());
    let is_reached = |path: &&PathBuf| {
        let nearest = disk.file_above(paths::folder(path), CentralVersions::FILE_NAME);
        path.starts_with(paths::folder(&own))
            && nearest.is_none_or(|other| own.starts_with(paths::folder(&other)))
    };
    let mut findings = Vec::new();
    let submodules = workspace.repositories.submodules.iter().filter(is_reached);
    for folder in submodules.filter(|folder| disk.listing(folder).entries.is_empty()) {
        exempt(file, folder, true, SUBMODULE);
        let name = workspace.show(folder);
        let message =
            format!("the submodule {name} is not checked out, and keeps its own versions");
        let inherited = shared.iter().find(|path| {
            paths::stem(path).eq_ignore_ascii_case("Directory.Build")
                && folder.starts_with(paths::folder(path))
        });
        findings.push(match inherited {
            Some(path) => Finding::warning(
                Code::CentralOptOut,
                format!("{message}, but its projects may import items that lose theirs"),
            )
            .harming(Harm::RestoreMayFail)
            .advise("check it out and run again")
            .in_file(path),
            None => Finding::note(Code::CentralOptOut, message).in_file(&own),
        });
    }
    let absent = workspace.repositories.absent_projects();
    let absent: Vec<_> =
        absent.iter().filter(is_reached).map(|path| workspace.show(path)).collect();
    if !absent.is_empty() {
        let message = format!(
            "the central file also reaches {}, which this sparse checkout leaves out; a Version there will fail restore (NU1008)",
            list(&absent, 4)
        );
        let finding =
            Finding::warning(Code::CentralConflict, message).harming(Harm::RestoreMayFail);
        findings.push(finding.advise("run in a full checkout").in_file(&own));
    }
    findings
}
