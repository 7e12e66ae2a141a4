//! Which projects a command builds, and what becomes of them.

use std::path::PathBuf;

use rustc_hash::FxHashMap;

use super::Outcome;
use super::packages_folder::committed;
use crate::Format;
use crate::draft::Drafted;
use crate::graph::Kind;
use crate::project_id::PerProject;
use crate::rules::placement::obsolete_files::restore_import;
use crate::workspace::build_files::{Line, Script};
use crate::workspace::{Disk, MemberKind, Solution, paths};

bitflags::bitflags! {
    /// What is true of at least one project in a build.
    #[derive(Clone, Copy, Default)]
    pub struct Holds: u8 {
        /// It moves to PackageReference.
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
    }
}

impl Holds {
    /// Whether tools from before PackageReference could build it, and no longer can.
    pub fn outgrows_old_tools(self) -> bool {
        self.contains(Self::MOVED) && !self.contains(Self::MODERN)
    }
}

/// The solutions and projects, by file name in lower case.
pub struct Targets {
    named: FxHashMap<String, Vec<Holds>>,
    /// What a command that names nothing builds, in a folder that has something to build.
    by_folder: FxHashMap<PathBuf, Vec<Holds>>,
    /// What it may build elsewhere.
    any: Vec<Holds>,
    has_solutions: bool,
}

impl Targets {
    pub fn of(outcome: &Outcome) -> Self {
        let (graph, committed) = (outcome.context.graph, committed(outcome));
        let describe = |project: Drafted| {
            let mut holds = own(outcome, project);
            let mut packages =
                project.now.dependencies.iter().filter_map(|d| Some((&d.id, d.version()?)));
            let is_committed =
                !project.dependencies.is_empty() && packages.all(|key| committed.contains(&key));
            holds.set(Holds::COMMITTED, holds.contains(Holds::MOVED) && is_committed);
            holds
        };
        let mut holds: PerProject<Holds> = outcome.drafted.projects().map(describe).collect();
        for id in graph.bottom_up() {
            let below = graph[id].references.iter().filter_map(|reference| reference.project);
            holds[id] = below.fold(holds[id], |all, other| all | holds[other]);
        }
        // A `.proj` file may build anything.
        let projects =
            || graph.projects().filter(|project| !paths::has_extension(&project.path, "proj"));
        let by_path: FxHashMap<_, _> =
            projects().map(|p| (paths::key(&p.path), holds[p.id])).collect();
        let solutions = outcome.context.workspace.solutions.iter().map(|solution| {
            let members = solution.members.iter().filter(|m| m.kind == MemberKind::Project);
            let each = members.filter_map(|member| by_path.get(&paths::key(&member.path)));
            let is_dead = lacks_a_project(&outcome.context.workspace.disk, solution);
            (&solution.source.path, each.copied().filter(|_| !is_dead).collect::<Holds>())
        });
        let solutions: Vec<_> = solutions.collect();
        let projects: Vec<_> = projects().map(|p| (&p.path, holds[p.id])).collect();
        let mut named: FxHashMap<_, Vec<_>> = FxHashMap::default();
        let mut by_folder: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (path, holds) in solutions.iter().chain(&projects) {
            // A name with a space is seen from its last word on.
            let name = paths::name(path).rsplit(' ').next().unwrap_or_default();
            named.entry(name.to_ascii_lowercase()).or_default().push(*holds);
            by_folder.entry(paths::folder(path).to_owned()).or_default().push(*holds);
        }
        let has_solutions = !solutions.is_empty();
        let any = if has_solutions { solutions } else { projects };
        Self {
            named,
            by_folder,
            any: any.into_iter().map(|(_, holds)| holds).collect(),
            has_solutions,
        }
    }

    /// Whether `test` holds for what the line names, or else the script, or else may be meant.
    pub fn builds(&self, script: &Script, line: &Line, test: impl Fn(Holds) -> bool) -> bool {
        let of_script = || script.lines.iter().filter_map(|line| self.named_in(line, &test)).max();
        self.named_in(line, &test).or_else(of_script).unwrap_or_else(|| {
            let beside = self.by_folder.get(paths::folder(&script.path));
            beside.unwrap_or(&self.any).iter().copied().any(&test)
        })
    }

    /// Whether `test` holds for a solution or project that the line names. Absent if it names none.
    pub fn named_in(&self, line: &Line, test: impl Fn(Holds) -> bool) -> Option<bool> {
        let each = line.words().filter_map(|word| {
            let name = word.trim_end_matches(')').rsplit(['/', '(']).next()?;
            let kinds =
                [".sln", ".slnx", ".slnf", ".csproj", ".vbproj", ".fsproj", ".wixproj", ".vcxproj"];
            kinds.iter().any(|kind| name.ends_with(kind)).then_some(())?;
            match self.named.get(name.trim_start_matches("%~dp0")) {
                Some(found) => Some(found.iter().copied().any(&test)),
                None if name.contains(['*', '$', '%', '{', '}', ')']) || name.starts_with('.') => {
                    None
                }
                // It builds something that is not here, unless the solution is generated.
                None => (self.has_solutions || !name.contains(".sln")).then_some(false),
            }
        });
        each.max()
    }
}

/// Whether MSBuild already fails on a solution, because a project that it builds has moved away.
/// A project that is missing from no other project's folder may be in a submodule.
fn lacks_a_project(disk: &Disk, solution: &Solution) -> bool {
    let text = &solution.source.text;
    let members = solution.members.iter().filter(|member| member.kind == MemberKind::Project);
    members.filter(|member| disk.find(&member.path).is_none()).any(|member| {
        let guid = text.get(member.span.end..).and_then(|rest| rest.split('"').nth(2));
        let is_built =
            |guid: &str| text.lines().any(|line| line.contains(guid) && line.contains(".Build.0"));
        let nearest = member.path.ancestors().find_map(|folder| disk.find(folder));
        let holds_a_project =
            |folder: PathBuf| disk.listing(&folder).with_extension("csproj").next().is_some();
        nearest.is_some_and(holds_a_project) && guid.is_some_and(is_built)
    })
}

fn own(outcome: &Outcome, project: Drafted) -> Holds {
    let was_modern = project.format == Some(Format::PackageReference) || project.kind == Kind::Sdk;
    let becomes = |format| project.is_converted() && project.final_format() == Some(format);
    let moves = becomes(Format::PackageReference) && !project.final_dependencies().is_empty();
    let restored_itself = || {
        restore_import(project.now).is_some() && project.properties.may_be_true("RestorePackages")
    };
    let facts = [
        (Holds::MOVED, moves),
        (Holds::MODERN, was_modern),
        (Holds::DNX, moves && project.kind == Kind::Dnx),
        (
            Holds::OLD_STYLE,
            moves && project.is_flat() && outcome.after[project.id].kind == Kind::Classic,
        ),
        (Holds::SELF_RESTORED, moves && restored_itself()),
        (
            Holds::PATH_PROPERTY,
            moves && project.final_dependencies().iter().any(|d| d.path_property),
        ),
        (Holds::FLATTENED, was_modern && becomes(Format::PackagesConfig)),
    ];
    facts.into_iter().filter(|(_, is_true)| *is_true).map(|(fact, _)| fact).collect()
}
