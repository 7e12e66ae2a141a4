//! Git's ignore files. Names start at the top, and have forward slashes.

use std::path::{Path, PathBuf};

use elsa::sync::FrozenMap;
use gix_ignore::glob::pattern::Case;
use gix_ignore::glob::{Pattern, wildmatch};

use crate::text::MAX_FILE_SIZE;
use crate::workspace::read_bytes;

/// The line that makes git ignore something.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct IgnoreRule {
    pub file: PathBuf,
    pub line: usize,
    /// What it matches: the thing itself, or a folder above it.
    pub matched: String,
}

/// One ignore file.
struct Patterns {
    file: PathBuf,
    lines: Vec<(Pattern, usize)>,
}

impl Patterns {
    fn read(file: PathBuf) -> Self {
        let (bytes, _) = read_bytes(&file, MAX_FILE_SIZE).unwrap_or_default();
        let lines = gix_ignore::parse(&bytes, false).map(|(pattern, line, _)| (pattern, line));
        Self { lines: lines.collect(), file }
    }

    fn last_match(&self, name: &str, is_folder: bool, case: Case) -> Option<&(Pattern, usize)> {
        let (last, mode) =
            (name.rfind('/').map(|at| at + 1), wildmatch::Mode::NO_MATCH_SLASH_LITERAL);
        self.lines.iter().rfind(|(pattern, _)| {
            pattern.matches_repo_relative_path(name.into(), last, Some(is_folder), case, mode)
        })
    }
}

/// Each file is read, and each folder judged, when it is first needed.
pub struct Ignores {
    top: PathBuf,
    case: Case,
    everywhere: Vec<Patterns>,
    by_folder: FrozenMap<String, Box<Patterns>>,
    folders: FrozenMap<String, Box<Option<IgnoreRule>>>,
}

impl Ignores {
    pub fn new(top: &Path, excludes: &[PathBuf], ignores_case: bool) -> Self {
        Self {
            top: top.to_owned(),
            case: if ignores_case { Case::Fold } else { Case::Sensitive },
            everywhere: excludes.iter().cloned().map(Patterns::read).collect(),
            by_folder: FrozenMap::new(),
            folders: FrozenMap::new(),
        }
    }

    /// Whether the top has an ignore file with a pattern.
    pub fn exist(&self) -> bool {
        !self.patterns("").lines.is_empty()
    }

    /// No pattern takes back what lies in an ignored folder, so the outermost match counts.
    pub fn rule(&self, name: &str, is_folder: bool) -> Option<IgnoreRule> {
        let mut above = name.match_indices('/').map(|(at, _)| &name[..at]);
        let of_folder = |folder: &str| {
            let judge = || self.folders.insert(folder.into(), self.own_rule(folder, true).into());
            self.folders.get(folder).unwrap_or_else(judge).clone()
        };
        above.find_map(of_folder).or_else(|| self.own_rule(name, is_folder))
    }

    fn own_rule(&self, name: &str, is_folder: bool) -> Option<IgnoreRule> {
        if name.is_empty() {
            return None;
        }
        let nearest_first = name.rmatch_indices('/').map(|(at, _)| (&name[..at], &name[at + 1..]));
        let files = nearest_first.chain([("", name)]).map(|(own, rest)| (self.patterns(own), rest));
        let mut files = files.chain(self.everywhere.iter().map(|patterns| (patterns, name)));
        let (file, (pattern, line)) = files.find_map(|(patterns, rest)| {
            Some((&patterns.file, patterns.last_match(rest, is_folder, self.case)?))
        })?;
        let rule = || IgnoreRule { file: file.clone(), line: *line, matched: name.into() };
        (!pattern.is_negative()).then(rule)
    }

    fn patterns(&self, folder: &str) -> &Patterns {
        self.by_folder.get(folder).unwrap_or_else(|| {
            let file = self.top.join(folder).join(".gitignore");
            self.by_folder.insert(folder.into(), Patterns::read(file).into())
        })
    }
}
