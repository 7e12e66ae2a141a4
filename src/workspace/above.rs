//! What lies outside the root, and still builds or uses the projects in it.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::Disk;
use super::paths::{self, FileKind};
use super::repository::Repository;
use super::solution::{MemberKind, Solution};

/// It is read, and never written.
#[derive(Default)]
pub struct Above {
    /// The solutions that list a project of the root.
    pub solutions: Vec<PathBuf>,
    /// Their other projects, and all that reference one of the root, directly or not.
    pub projects: Vec<PathBuf>,
    /// Where the scripts that may build the root's projects start. Absent if that is the root.
    pub top: Option<PathBuf>,
    /// Whether the repository also has projects that have nothing to do with the root's.
    pub has_strangers: bool,
}

impl Above {
    /// Asks git's index and the folders above, so that nothing beside the root is searched.
    pub fn of(disk: &Disk, repository: &Repository, root: &Path, inside: &[PathBuf]) -> Self {
        let is_git = repository.is_git();
        if is_git && repository.top() == root {
            return Self::default();
        }
        let is_kind = |name: &str, kind| FileKind::of(name) == Some(kind);
        let outside = |kind| {
            let tracked = repository.tracked(|name| is_kind(name, kind)).into_iter();
            tracked
                .filter(|path| !path.starts_with(root) && path.is_file())
                .collect::<BTreeSet<_>>()
        };
        let mut solutions = outside(FileKind::Solution);
        for folder in
            root.ancestors().skip(1).take_while(|f| !is_git || f.starts_with(repository.top()))
        {
            let names = disk.listing(folder).files_of(FileKind::Solution);
            solutions.extend(names.map(|name| folder.join(name)));
        }
        let mut known: FxHashSet<String> = inside.iter().map(|path| paths::key(path)).collect();
        let mut above = Self::default();
        let (mut candidates, mut neighbours) = (outside(FileKind::Project), BTreeSet::new());
        for solution in solutions.iter().filter_map(|path| Solution::read(disk, path).ok()) {
            let members = || solution.members.iter().filter(|own| own.kind == MemberKind::Project);
            if members().any(|member| known.contains(&paths::key(&member.path))) {
                let found = members().filter_map(|member| disk.find(&member.path));
                neighbours.extend(found.filter(|path| !path.starts_with(root)));
                above.solutions.push(solution.source.path.clone());
            }
        }
        candidates.extend(neighbours.iter().cloned());
        let mut rest: Vec<(PathBuf, Vec<Reference>)> = candidates
            .into_par_iter()
            .map(|path| (path.clone(), references(disk, &path)))
            .collect();
        let mut names: FxHashSet<String> = inside.iter().map(|path| file_key(path)).collect();
        loop {
            let is_known = |reference: &Reference| match reference {
                Reference::Path(key) => known.contains(key),
                Reference::Name(name) => names.contains(name),
            };
            let (found, others): (Vec<_>, Vec<_>) =
                rest.into_iter().partition(|(_, references)| references.iter().any(is_known));
            rest = others;
            if found.is_empty() {
                break;
            }
            for (path, _) in found {
                known.insert(paths::key(&path));
                names.insert(file_key(&path));
                neighbours.insert(path);
            }
        }
        above.has_strangers = rest.iter().any(|(path, _)| !neighbours.contains(path));
        above.projects = neighbours.into_iter().collect();
        above.top = match repository.tracks(root) {
            Some(true) => Some(repository.top().to_owned()),
            _ => above.solutions.iter().map(|path| paths::folder(path).to_owned()).min(),
        };
        above.top = above.top.filter(|top| root.starts_with(top));
        above
    }
}

/// A project that another names, in lower case.
enum Reference {
    Path(String),
    /// Its path starts with a property.
    Name(String),
}

fn file_key(path: &Path) -> String {
    paths::name(path).to_lowercase()
}

/// Goes by the text, since most of these projects will not be imported.
fn references(disk: &Disk, project: &Path) -> Vec<Reference> {
    let Ok(source) = disk.read(project) else { return Vec::new() };
    let values = source.text.split(['"', ';']);
    let named = values.filter(|value| FileKind::of(value.trim()) == Some(FileKind::Project));
    let reference = |value: &str| match value.rsplit_once(')').filter(|_| value.contains("$(")) {
        Some((_, rest)) => Reference::Name(file_key(&paths::join(Path::new(""), rest))),
        None => Reference::Path(paths::key(&paths::join(paths::folder(project), value))),
    };
    named.map(reference).collect()
}
