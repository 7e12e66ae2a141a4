//! Which projects a command builds, and what becomes of them.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::holds::Holds;
use crate::project_id::{PerProject, ProjectId};
use crate::rules::Outcome;
use crate::workspace::build_files::{BuildFiles, Line, Script};
use crate::workspace::commands::{Does, Run};
use crate::workspace::{Disk, MemberKind, Solution, paths};

/// How many build files may call each other.
const MAX_DEPTH: usize = 3;

/// A solution or a project.
pub struct Target<'a> {
    pub path: &'a Path,
    /// What it lists, without what those reference.
    pub projects: Vec<ProjectId>,
    pub holds: Holds,
}

pub struct Targets<'a> {
    /// The solutions first.
    all: Vec<Target<'a>>,
    solutions: usize,
    /// Places in `all`, by the last word of the file's name in lower case.
    named: FxHashMap<String, Vec<usize>>,
    by_folder: FxHashMap<&'a Path, Vec<usize>>,
    files: &'a BuildFiles,
    root: &'a Path,
}

/// The name by which a script's word is looked up. A name with a space is seen from its last word on.
fn last_word(path: &str) -> &str {
    let name = path.trim_end_matches(')').rsplit(['/', '(', ' ']).next().unwrap_or(path);
    name.trim_start_matches("%~dp0")
}

/// Whether a word names an MSBuild file that drives a build, and is no project.
pub fn is_build_file(word: &str) -> bool {
    [".proj", ".msbuild", ".targets", ".build", ".msbuildproj"]
        .iter()
        .any(|end| word.ends_with(end))
}

impl<'a> Targets<'a> {
    pub fn of(outcome: &Outcome<'a>, files: &'a BuildFiles, holds: &PerProject<Holds>) -> Self {
        let (graph, workspace) = (outcome.context.graph, outcome.context.workspace);
        let projects = || graph.projects().filter(|own| !paths::has_extension(&own.path, "proj"));
        let by_path: FxHashMap<_, _> = projects().map(|p| (paths::key(&p.path), p.id)).collect();
        let solutions = workspace.solutions.iter().map(|solution| {
            let is_dead = lacks_a_project(&workspace.disk, solution);
            let members =
                solution.members.iter().filter(|m| m.kind == MemberKind::Project && !is_dead);
            let ids = members.filter_map(|member| by_path.get(&paths::key(&member.path)).copied());
            (solution.source.path.as_path(), ids.collect())
        });
        let each = solutions.chain(projects().map(|own| (own.path.as_path(), vec![own.id])));
        let target = |(path, projects): (&'a Path, Vec<ProjectId>)| Target {
            holds: projects.iter().map(|id| holds[*id]).collect(),
            path,
            projects,
        };
        let all: Vec<Target> = each.map(target).collect();
        let mut named: FxHashMap<_, Vec<_>> = FxHashMap::default();
        let mut by_folder: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (at, target) in all.iter().enumerate() {
            named
                .entry(last_word(paths::name(target.path)).to_ascii_lowercase())
                .or_default()
                .push(at);
            by_folder.entry(paths::folder(target.path)).or_default().push(at);
        }
        Self {
            all,
            solutions: workspace.solutions.len(),
            named,
            by_folder,
            files,
            root: workspace.root(),
        }
    }

    /// What these words name. Absent if they name nothing that can be told; empty if it is not here.
    pub fn named<'w>(&self, words: impl Iterator<Item = &'w str>) -> Option<Vec<&Target<'a>>> {
        self.named_at(words, 0)
    }

    fn named_at<'w>(
        &self,
        words: impl Iterator<Item = &'w str>,
        depth: usize,
    ) -> Option<Vec<&Target<'a>>> {
        let found: Vec<_> = words.filter_map(|word| self.find(word, depth)).collect();
        (!found.is_empty()).then(|| found.concat())
    }

    fn find(&self, word: &str, depth: usize) -> Option<Vec<&Target<'a>>> {
        let name = last_word(word);
        if is_build_file(name) {
            return self.built_by(name, depth);
        } else if !name.ends_with("proj") && !name.contains(".sln") || !name.contains('.') {
            return None;
        }
        let name = name.rsplit(['%', ')', '}']).next().unwrap_or(name);
        let Some(found) = self.named.get(name) else {
            let is_open = name.contains(['*', '$', '{']) || name.starts_with('.');
            // It builds something that is not here, unless the solution is generated.
            return (!is_open && (self.solutions > 0 || !name.contains(".sln"))).then(Vec::new);
        };
        let found = found.iter().map(|at| &self.all[*at]);
        // Of several with that name, those whose folders agree the furthest with the word.
        let agreement = |target: &Target| {
            let folders = target.path.ancestors().skip(1).map(paths::name);
            let pairs = folders.zip(word.rsplit('/').skip(1));
            pairs.take_while(|(own, written)| own.eq_ignore_ascii_case(written)).count()
        };
        let best = found.clone().map(agreement).max();
        Some(found.filter(|own| Some(agreement(own)) == best).collect())
    }

    /// What a build file builds in its turn.
    fn built_by(&self, name: &str, depth: usize) -> Option<Vec<&Target<'a>>> {
        let is_it = |own: &&Script| last_word(own.name()).eq_ignore_ascii_case(name);
        let script = self.files.scripts.iter().find(is_it).filter(|_| depth < MAX_DEPTH)?;
        let words = script.lines.iter().flat_map(Line::resolved_words);
        let found = self.named_at(words.filter(|word| !is_build_file(word)), depth + 1);
        let may_build =
            script.runs(Does::BUILD).next().is_some() || script.has(&["proj\"", "<import"]);
        found.or_else(|| (!may_build).then(Vec::new))
    }

    /// What a run is given by name. A folder stands for what it holds.
    pub fn given(&self, script: &Script, run: &Run) -> Option<Vec<&Target<'a>>> {
        self.named(run.inputs.iter().map(String::as_str)).or_else(|| {
            let folder = run.inputs.first().filter(|own| !own.contains(['$', '%', '*']))?;
            let is_it = |own: &PathBuf, path: &Path| paths::key(own) == paths::key(path);
            let places =
                [paths::folder(&script.path), self.root].map(|base| paths::join(base, folder));
            let mut inside = self.all.iter();
            let found =
                inside.find(|own| places.iter().any(|place| is_it(place, paths::folder(own.path))));
            found.map(|target| vec![target])
        })
    }

    /// Whether `test` holds for what a run is given, or else for what its script may mean.
    pub fn runs_on(&self, script: &Script, run: &Run, test: impl Fn(Holds) -> bool) -> bool {
        match self.given(script, run) {
            Some(targets) => targets.iter().any(|target| test(target.holds)),
            None => self.may_mean(script, test),
        }
    }

    /// Whether `test` holds for what the line names, or else for what its script may mean.
    pub fn builds(&self, script: &Script, line: &Line, test: impl Fn(Holds) -> bool) -> bool {
        match self.named(line.resolved_words()) {
            Some(targets) => targets.iter().any(|target| test(target.holds)),
            None => self.may_mean(script, test),
        }
    }

    /// What the script builds elsewhere, or names, or lies beside, or else the largest solution.
    fn may_mean(&self, script: &Script, test: impl Fn(Holds) -> bool) -> bool {
        let inputs = script.runs(Does::BUILD | Does::RESTORE).flat_map(|(_, run)| &run.inputs);
        let words = script.lines.iter().flat_map(Line::resolved_words);
        let named = self.named(inputs.map(String::as_str));
        if let Some(targets) = named.or_else(|| self.named(words.filter(|own| !is_build_file(own))))
        {
            return targets.iter().any(|target| test(target.holds));
        } else if let Some(beside) = self.by_folder.get(paths::folder(&script.path)) {
            return beside.iter().any(|at| test(self.all[*at].holds));
        }
        // Further down in a project's folder, a script is a part of the product.
        let mut above = script.path.ancestors().take_while(|folder| *folder != self.root);
        let is_projects = |own: &Vec<usize>| own.iter().all(|at| *at >= self.solutions);
        let is_of_product = above.any(|folder| self.by_folder.get(folder).is_some_and(is_projects));
        match self.all[..self.solutions].iter().max_by_key(|own| own.projects.len()) {
            _ if is_of_product => false,
            Some(main) => test(main.holds),
            None => self.all.iter().any(|target| test(target.holds)),
        }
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
