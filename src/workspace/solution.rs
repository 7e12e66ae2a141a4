//! Solutions: `.sln`, `.slnx` and `.slnf`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Disk, paths};
use crate::text::json::Json;
use crate::text::xml::Document;
use crate::text::{Source, Span, SyntaxError, contains_ignore_case};

const SOLUTION_FOLDER: &str = "2150E333-8FDC-42A3-9474-1A3956D46DE8";
const WEB_SITE: &str = "E24C65DC-7377-472B-9ABA-BC803B73C61A";

/// A solution and what it lists.
#[derive(Debug)]
pub struct Solution {
    pub source: Arc<Source>,
    pub members: Vec<Member>,
}

/// A project or a loose file in a solution.
#[derive(Debug)]
pub struct Member {
    pub path: PathBuf,
    pub kind: MemberKind,
    /// The project's path as written; for a loose file, its whole entry.
    pub span: Span,
    /// The project type's GUID in a `.sln`, without braces.
    pub type_span: Option<Span>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum MemberKind {
    Project,
    WebSite,
    File,
}

impl Solution {
    pub fn read(disk: &Disk, path: &Path) -> Result<Self, SyntaxError> {
        Self::parse(disk.read(path)?)
    }

    pub fn parse(source: Arc<Source>) -> Result<Self, SyntaxError> {
        let members = match () {
            () if paths::has_extension(&source.path, "slnx") => parse_xml(&source)?,
            () if paths::has_extension(&source.path, "slnf") => parse_filter(&source)?,
            () => parse_classic(&source)?,
        };
        Ok(Self { source, members })
    }
}

fn member(folder: &Path, text: &str, kind: MemberKind, span: Span) -> Member {
    Member { path: paths::join(folder, text), kind, span, type_span: None }
}

fn parse_classic(source: &Source) -> Result<Vec<Member>, SyntaxError> {
    if let Some(error) = source.conflict_marker() {
        return Err(error);
    } else if !source.text.contains("Solution File") && !source.text.contains("Project(") {
        return Err(source.error(0..0, "this is not a Visual Studio solution"));
    }
    let folder = paths::folder(&source.path);
    let (mut members, mut start, mut in_items) = (Vec::new(), 0, false);
    for line in source.text.split_inclusive('\n') {
        let span = start..start + line.len();
        start = span.end;
        if line.contains("ProjectSection") {
            in_items = line.contains("(SolutionItems)");
        } else if let Some((file, _)) = line.split_once('=').filter(|_| in_items) {
            members.push(member(folder, file, MemberKind::File, span));
        } else if line.trim_start().starts_with("Project(") {
            // Project("{type}") = "name", "path", "{id}"
            let quotes: Vec<usize> = line.match_indices('"').map(|(i, _)| span.start + i).collect();
            let [type_open, type_close, _, _, path_open, path_close, ..] = quotes[..] else {
                return Err(source.error(span, "this project entry is incomplete"));
            };
            let (type_span, path) = (type_open + 2..type_close - 1, path_open + 1..path_close);
            let kind = match source.slice(type_span.clone()) {
                guid if contains_ignore_case(guid, SOLUTION_FOLDER) => continue,
                guid if contains_ignore_case(guid, WEB_SITE) => MemberKind::WebSite,
                _ => MemberKind::Project,
            };
            let member = member(folder, source.slice(path.clone()), kind, path);
            members.push(Member { type_span: Some(type_span), ..member });
        }
    }
    Ok(members)
}

fn parse_xml(source: &Arc<Source>) -> Result<Vec<Member>, SyntaxError> {
    let (document, folder) = (Document::parse(source.clone())?, paths::folder(&source.path));
    let members = document.root().descendants().filter_map(|element| {
        let path = element.attribute("Path")?;
        let is_site =
            element.value("Type").is_some_and(|kind| kind.eq_ignore_ascii_case("Website"));
        let (kind, span) = match () {
            () if element.is("File") => (MemberKind::File, element.span()),
            () if is_site => (MemberKind::WebSite, path.value_span()),
            () if element.is("Project") => (MemberKind::Project, path.value_span()),
            () => return None,
        };
        Some(member(folder, &path.value(), kind, span))
    });
    Ok(members.collect())
}

/// A filter's paths start at the solution that it filters.
fn parse_filter(source: &Source) -> Result<Vec<Member>, SyntaxError> {
    let json = Json::parse(source)?;
    let incomplete =
        || source.error(0..0, "a solution filter needs `solution.path` and `solution.projects`");
    let solution = json.root.get("solution").ok_or_else(incomplete)?;
    let path = solution.get("path").and_then(|path| path.text()).ok_or_else(incomplete)?;
    let path = paths::join(paths::folder(&source.path), path);
    let projects = solution.member("projects").ok_or_else(incomplete)?;
    let listed = |text: &str| {
        let written = crate::text::json::quote(text);
        let start =
            source.slice(projects.span.clone()).find(&written).map(|i| projects.span.start + i);
        let span = start.map_or(0..0, |start| start + 1..start + written.len() - 1);
        member(paths::folder(&path), text, MemberKind::Project, span)
    };
    Ok(projects.value.texts().into_iter().map(listed).collect())
}
