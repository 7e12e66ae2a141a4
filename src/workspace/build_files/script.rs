//! What is kept of a file that can drive a build: its steps, and its lines about packages or tools.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use aho_corasick::AhoCorasick;

use crate::text::{Location, Source};
use crate::workspace::commands::{self, Does, Line, Run, Step};
use crate::workspace::paths;

type Words = LazyLock<Option<AhoCorasick>>;

fn any_of(list: &str) -> Option<AhoCorasick> {
    AhoCorasick::builder().ascii_case_insensitive(true).build(list.split(',')).ok()
}

/// A line without one of these is of no interest to any rule.
static TOPICS: Words = LazyLock::new(|| {
    any_of(
        "pack,nuget,nuspec,msbuild,xbuild,vsbuild,dotnet,dnu ,devenv,restore,proj,.sln,visual studio,\
         vswhere,comntools,microsoft.net,vs201,vsversion,versionspec,toolsversion,.ps1,.psm1,.cmd,.bat,\
         .sh,.cake,.fsx,.xml,.yml",
    )
});

pub struct Script {
    pub path: PathBuf,
    pub lines: Vec<Line>,
    pub steps: Vec<Step>,
}

impl Script {
    /// Absent if nothing in it is of interest.
    pub fn parse(path: PathBuf, text: &str) -> Option<Self> {
        let is_ci = is_yaml(&path);
        let topics = TOPICS.as_ref().filter(|topics| is_ci || topics.is_match(text))?;
        let mut lines = commands::code_lines(&path, text);
        let is_nuspec = paths::has_extension(&path, "nuspec");
        commands::resolve(&path, &mut lines);
        let steps = if is_nuspec { Vec::new() } else { commands::steps(&path, &lines) };
        lines.retain(|line| {
            let acts = if is_nuspec { line.has(&["src="]) } else { !line.only_speaks() };
            acts && (topics.is_match(line.resolved()) || has_versioned_folder(&line.code))
        });
        (!lines.is_empty() || !steps.is_empty()).then_some(Self { path, lines, steps })
    }

    pub fn name(&self) -> &str {
        paths::name(&self.path)
    }

    /// Whether a build server runs it, and nobody by hand.
    pub fn is_for_ci(&self) -> bool {
        is_yaml(&self.path)
    }

    /// Whether any line has one of these texts.
    pub fn has(&self, parts: &[&str]) -> bool {
        self.lines.iter().any(|line| line.has(parts))
    }

    /// The steps that do any of these things.
    pub fn runs(&self, does: Does) -> impl Iterator<Item = (&Step, &Run)> {
        self.steps.iter().filter_map(move |step| Some((step, step.doing(does)?)))
    }

    /// A line, with `part` marked if it is there as such.
    pub fn locate(&self, line: &Line, part: &str) -> Location {
        let text = &line.written;
        let whole = text.len() - text.trim_start().len()..text.trim_end().len();
        let found = text.to_ascii_lowercase().replace('\\', "/").find(part);
        let span = found.filter(|_| !part.is_empty()).map_or(whole, |at| at..at + part.len());
        Location { line: Some(line.number), ..Source::new(&self.path, text.clone()).locate(span) }
    }
}

fn is_yaml(path: &Path) -> bool {
    ["yml", "yaml"].iter().any(|own| paths::has_extension(path, own))
}

/// Whether a path may go through `Id.1.0/`, after a variable that another file sets.
fn has_versioned_folder(code: &str) -> bool {
    let is_version = |three: &[u8]| matches!(three, [b'0'..=b'9', b'.', b'0'..=b'9']);
    code.contains('/') && code.as_bytes().windows(3).any(is_version)
}
