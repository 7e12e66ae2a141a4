//! What the run does to each project, as far as the commands that build it must care.

use super::packages_folder::PackagesFolder;
use crate::Format;
use crate::draft::Drafted;
use crate::graph::{Kind, Role};
use crate::project_id::PerProject;
use crate::rules::Outcome;
use crate::rules::placement::obsolete_files::restore_import;

bitflags::bitflags! {
    /// What is true of at least one project in a build.
    #[derive(Clone, Copy, Default)]
    pub struct Holds: u16 {
        /// It moves to PackageReference, or becomes SDK-style.
        const MOVED = 1;
        /// It had PackageReference already, so the tools that build it can handle that.
        const MODERN = 2;
        /// It moves from packages.config, and stays an old-style project.
        const OLD_STYLE = 4;
        /// It moves, and restored itself.
        const SELF_RESTORED = 8;
        /// It moves, and its packages are committed.
        const COMMITTED = 16;
        /// It will use `GeneratePathProperty`.
        const PATH_PROPERTY = 32;
        /// It moves from PackageReference to packages.config.
        const FLATTENED = 64;
        /// It moves from a project.json that was the whole project.
        const DNX = 128;
        /// It had packages.
        const HAD_PACKAGES = 256;
        /// It moves, and its packages are on disk in a tree that git does not describe.
        const ON_DISK = 512;
        /// It moves, and a package's props or targets now come with the restore.
        const IMPORTS = 1024;
        /// It moves, and a project.json had it restored already.
        const WAS_RESTORED = 2048;
    }
}

impl Holds {
    /// Whether tools from before PackageReference could build it, and no longer can.
    pub fn outgrows_old_tools(self) -> bool {
        self.contains(Self::MOVED) && !self.contains(Self::MODERN)
    }

    /// Whether its build did without what a restore leaves in `obj`, and no longer can.
    pub fn starts_to_need_obj(self) -> bool {
        self.outgrows_old_tools() && !self.contains(Self::WAS_RESTORED)
    }

    /// For each project, with those that it references.
    pub fn of_each(outcome: &Outcome, folder: &PackagesFolder) -> PerProject<Self> {
        let graph = outcome.context.graph;
        let own = |project| Self::own(outcome, folder, project);
        let mut holds: PerProject<Self> = outcome.drafted.projects().map(own).collect();
        for id in graph.bottom_up() {
            let below = graph[id].references.iter().filter_map(|reference| reference.project);
            holds[id] = below.fold(holds[id], |all, other| all | holds[other]);
        }
        holds
    }

    fn own(outcome: &Outcome, folder: &PackagesFolder, project: Drafted) -> Self {
        let was_modern =
            project.format == Some(Format::PackageReference) || project.kind == Kind::Sdk;
        let becomes = |format| project.is_converted() && project.final_format() == Some(format);
        let moves = becomes(Format::PackageReference) && !project.final_dependencies().is_empty()
            || project.becomes_sdk() && !was_modern;
        let had_packages = !project.dependencies.is_empty();
        let mut holds = Self::empty();
        holds.set(Self::MODERN, was_modern);
        holds.set(Self::HAD_PACKAGES, had_packages);
        holds.set(Self::FLATTENED, was_modern && becomes(Format::PackagesConfig));
        if !moves {
            return holds;
        }
        let packages =
            || project.now.dependencies.iter().filter_map(|d| Some((&d.id, d.version()?)));
        let is_old_style = outcome.after[project.id].kind == Kind::Classic;
        let restored_itself = restore_import(project.now).is_some()
            && project.properties.may_be_true("RestorePackages");
        let facts = [
            (Self::MOVED, true),
            (Self::DNX, project.kind == Kind::Dnx),
            (Self::OLD_STYLE, project.is_flat() && is_old_style),
            (Self::SELF_RESTORED, restored_itself),
            (Self::COMMITTED, had_packages && packages().all(|key| folder.commits(key))),
            (Self::ON_DISK, had_packages && packages().all(|key| folder.may_commit(key))),
            (Self::PATH_PROPERTY, project.final_dependencies().iter().any(|d| d.path_property)),
            (Self::IMPORTS, project.handed_over().any(|found| found.role == Role::Import)),
            (Self::WAS_RESTORED, project.is_restored()),
        ];
        facts.into_iter().filter(|(_, is_true)| *is_true).fold(holds, |all, (fact, _)| all | fact)
    }
}
