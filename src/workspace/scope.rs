//! Which part of the disk a run is about: the root, the paths asked for, and the exclusions.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use globset::{GlobBuilder, GlobSet, GlobSetBuilder};
use rustc_hash::FxHashSet;

use super::paths::{self, FileKind};
use super::solution::{Member, MemberKind, Solution};
use super::walk::is_never_source;
use super::{Disk, arguments};
use crate::Options;
use crate::error::{Error, ErrorKind};
use crate::finding::{Code, Finding, Harm};
use crate::text::{MAX_DEPTH, Source, list};

/// Decides which projects may change.
pub struct Scope {
    pub root: PathBuf,
    /// Where to look. It is wider than the selection, since consumers are checked too.
    pub search: Vec<PathBuf>,
    /// The folders that were given, and those of the files that were.
    pub homes: Vec<PathBuf>,
    /// Projects and manifests that were named, alone or in a solution.
    pub named: Vec<PathBuf>,
    named_keys: FxHashSet<String>,
    /// The solutions that were named.
    pub solutions: Vec<PathBuf>,
    /// What they list that cannot be found.
    pub findings: Vec<Finding>,
    /// Sorted, and none inside another.
    folders: Vec<PathBuf>,
    excluded: GlobSet,
    /// The other repositories that the search has met, and that hold no path of the run.
    pub(super) foreign: Vec<PathBuf>,
}

impl Scope {
    pub fn new(disk: &Disk, options: &Options) -> Result<Self, Error> {
        let current = std::path::absolute(&options.directory)
            .map(|path| paths::normalize(&path))
            .map_err(|error| ErrorKind::Io.at("open", &options.directory, error))?;
        let (mut folders, mut named, mut homes) = (Vec::new(), Vec::new(), Vec::new());
        let whole = [PathBuf::from(".")];
        let mut solutions = Vec::new();
        for given in if options.paths.is_empty() { &whole } else { options.paths.as_slice() } {
            for path in arguments::resolve(disk, &current, given)? {
                let is_folder = path.is_dir();
                homes.push(if is_folder { &path } else { paths::folder(&path) }.to_owned());
                match FileKind::of(paths::name(&path)) {
                    _ if is_folder => folders.push(path),
                    Some(FileKind::Solution) => solutions.push(path),
                    Some(FileKind::Project | FileKind::PackagesConfig | FileKind::ProjectJson) => {
                        named.push(path)
                    }
                    _ => {
                        let cause = "it is not a folder, solution, project or manifest";
                        return Err(ErrorKind::Usage.at("migrate", given, cause));
                    }
                }
            }
        }
        let holds_all = |folder: &&Path| homes.iter().all(|home| home.starts_with(folder));
        let common = homes.first().and_then(|first| first.ancestors().find(holds_all));
        let root = Some(current.as_path()).filter(holds_all).or(common);
        let root = root
            .ok_or_else(|| ErrorKind::Usage.saying("the paths have no folder in common"))?
            .to_owned();
        let search = search_folders(disk, &root, &homes, &folders);
        folders.sort();
        folders.dedup_by(|inner, outer| inner.starts_with(outer));
        let mut scope = Self {
            search,
            homes,
            named_keys: FxHashSet::default(),
            excluded: globs(&options.exclude)?,
            foreign: Vec::new(),
            findings: Vec::new(),
            solutions: Vec::new(),
            root,
            named,
            folders,
        };
        if let Some(home) =
            scope.homes.iter().find(|home| !scope.holds(disk, home) && !scope.excludes(home))
        {
            let cause =
                "it is reached through a symbolic link; run in the folder that the link leads to";
            return Err(ErrorKind::Usage.at("migrate", &paths::relative(&current, home), cause));
        }
        for path in solutions {
            scope.add_solution(disk, &path, &paths::relative(&current, &path))?;
        }
        scope.named_keys = scope.named.iter().map(|path| paths::key(path)).collect();
        Ok(scope)
    }

    /// Names the solution's projects. If none of them is there, it has not been understood.
    fn add_solution(&mut self, disk: &Disk, path: &Path, given: &Path) -> Result<(), Error> {
        let solution = Solution::read(disk, path).map_err(|error| {
            let line = error.location.line.map(|line| format!("line {line}: ")).unwrap_or_default();
            ErrorKind::Malformed.at("read", given, format!("{line}{}", error.message))
        })?;
        let (source, mut missing, mut has_any) = (&solution.source, Vec::new(), false);
        for member in solution.projects() {
            let found = disk.find(&member.path);
            has_any |= found.is_some();
            match (found, member.kind) {
                (Some(site), MemberKind::WebSite) => {
                    self.named.extend(disk.file_in(&site, "packages.config"))
                }
                (Some(project), _) => self.named.push(project),
                (None, _) if self.excludes(&member.path) => {}
                (None, _) => missing.push(member),
            }
        }
        let show = |path: &Path| paths::slashed(&paths::relative(&self.root, path));
        if let Some(first) = missing.first().filter(|_| !has_any) {
            let names = list(missing.iter().map(|member| show(&member.path)), 3);
            let cause = format!("none of its projects can be found: {names}");
            let cause = source.error(first.span.clone(), cause).message;
            return Err(ErrorKind::NotFound.at("migrate", given, cause));
        }
        let report = |member: &&Member| not_found(disk, source, member, show);
        let found: Vec<Finding> = missing.iter().map(report).collect();
        self.findings.extend(found);
        self.solutions.push(path.to_owned());
        Ok(())
    }

    /// Whether a file was named, alone or in a solution.
    pub fn names(&self, path: &Path) -> bool {
        !self.named.is_empty() && self.named_keys.contains(&paths::key(path))
    }

    /// Whether a project, or the manifest that it uses, was asked for and not excluded.
    pub fn selects(&self, project: &Path, manifest: Option<&Path>) -> bool {
        let before = &self.folders[..self.folders.partition_point(|folder| **folder <= *project)];
        let files = || std::iter::once(project).chain(manifest);
        (before.last().is_some_and(|folder| project.starts_with(folder))
            || files().any(|path| self.names(path)))
            && !files().any(|path| self.excludes(path))
    }

    /// A glob that matches a folder excludes everything in it.
    pub fn excludes(&self, path: &Path) -> bool {
        !self.excluded.is_empty()
            && paths::relative(&self.root, path)
                .ancestors()
                .any(|path| self.excluded.is_match(path))
    }

    /// Whether `path` is ours to write: it lies in the root, also once links are followed, and in
    /// no other repository.
    pub fn holds(&self, disk: &Disk, path: &Path) -> bool {
        path.starts_with(&self.root)
            && !self.foreign.iter().any(|folder| path.starts_with(folder))
            && !path
                .ancestors()
                .take_while(|path| *path != self.root)
                .any(|path| disk.is_link(path))
    }
}

fn not_found(
    disk: &Disk,
    solution: &Source,
    member: &Member,
    show: impl Fn(&Path) -> String,
) -> Finding {
    let name = show(&member.path);
    let is_decomposed = name.contains(|c| matches!(c, '\u{300}'..='\u{36F}'));
    let hint =
        if is_decomposed { " (an accent in it is written as a character of its own)" } else { "" };
    let fault = solution.error(member.span.clone(), format!("{name} cannot be found{hint}"));
    // One submodule that is not checked out often holds several.
    let is_bare =
        |path: &&Path| disk.find(path).is_none_or(|own| disk.listing(&own).entries.is_empty());
    let gap =
        member.path.ancestors().take(MAX_DEPTH).take_while(is_bare).last().unwrap_or(&member.path);
    let gap = show(gap);
    Finding::warning(Code::MissingProject, fault.message)
        .at(*fault.location)
        .harming(Harm::Other)
        .advise(format!(
            "check out {gap} or correct the path; `--exclude \"./{gap}\"` goes on without it"
        ))
        .caused_by(gap)
}

/// The root, unless a path lies in a repository of its own below it; and each folder that was
/// asked for where the search would not go.
fn search_folders(disk: &Disk, root: &Path, homes: &[PathBuf], asked: &[PathBuf]) -> Vec<PathBuf> {
    let repository = |home| {
        let mut inside = Path::ancestors(home).take_while(|folder| *folder != root);
        inside.find(|folder| disk.listing(folder).get(".git").is_some()).unwrap_or(root)
    };
    let starts = homes.iter().map(PathBuf::as_path).map(repository);
    let starts: BTreeSet<&Path> = starts.chain(asked.iter().map(PathBuf::as_path)).collect();
    let is_reached = |start: &Path| {
        let entered = start.ancestors().take_while(|folder| !is_never_source(paths::name(folder)));
        entered.filter_map(Path::parent).any(|parent| starts.contains(parent))
    };
    starts.iter().filter(|start| !is_reached(start)).map(|start| start.to_path_buf()).collect()
}

/// As in `.gitignore`, a glob without a slash matches at any depth.
fn globs(patterns: &[String]) -> Result<GlobSet, Error> {
    let invalid = |error: globset::Error| ErrorKind::Usage.saying(format!("--exclude: {error}"));
    let mut set = GlobSetBuilder::new();
    for pattern in patterns {
        let pattern = pattern.replace('\\', "/");
        let pattern = pattern.trim_end_matches('/');
        let anchor = if pattern.contains('/') { "" } else { "**/" };
        let pattern =
            format!("{anchor}{}", pattern.trim_start_matches("./").trim_start_matches('/'));
        let glob =
            GlobBuilder::new(&pattern).case_insensitive(true).literal_separator(true).build();
        set.add(glob.map_err(invalid)?);
    }
    set.build().map_err(invalid)
}
