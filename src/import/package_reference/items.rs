//! The packages that a project's items of one type declare.

use std::sync::Arc;

use super::metadata::{Declared, misspelt_flags};
use crate::finding::{Code, Finding};
use crate::graph::{Dependency, Home, Origin, Requirement};
use crate::import::comments;
use crate::msbuild::{self, Evaluation, Item, ItemLine, Phase, Verb};
use crate::nuget::PackageId;

/// The ids that a line names, unless it names anything else.
pub fn ids(evaluation: &Evaluation, line: &ItemLine) -> Option<Vec<PackageId>> {
    let entries = evaluation.entries(line.element, line.verb.attribute());
    let ids: Option<Vec<_>> = entries.iter().map(|entry| entry.text.parse().ok()).collect();
    ids.filter(|ids| !ids.is_empty())
}

/// Whether a line changes the items that match its patterns, and names nothing else.
fn has_wildcards(evaluation: &Evaluation, line: &ItemLine) -> bool {
    let entries = evaluation.entries(line.element, line.verb.attribute());
    let is_pattern = |text: &str| text.replace(['*', '?'], "a").parse::<PackageId>().is_ok();
    line.verb != Verb::Include
        && !entries.is_empty()
        && entries.iter().all(|entry| entry.is_known && is_pattern(&entry.text))
}

fn unevaluated(line: &ItemLine, what: String) -> Finding {
    Finding::warning(Code::Unevaluated, format!("{what} cannot be evaluated without MSBuild"))
        .at(line.element.location())
        .advise("the item stays as it is and went unchecked; check it by hand")
}

/// Of two items for one package the first wins, and the SDK's `implicit` one precedes the project's.
pub fn declared(
    evaluation: &Evaluation,
    kind: &str,
    implicit: Option<Dependency>,
    findings: &mut Vec<Finding>,
) -> Vec<Declared> {
    let items = evaluation.items(kind);
    findings.extend(items.definitions().flat_map(misspelt_flags));
    let mut unread = Vec::new();
    for line in items.lines() {
        let verb = line.verb.attribute();
        match line.element.value(verb) {
            Some(text) if ids(evaluation, line).is_none() && !has_wildcards(evaluation, line) => {
                findings.push(unevaluated(line, format!("`{verb}=\"{text}\"`")));
                unread.push(std::ptr::from_ref(line));
            }
            _ => findings.extend(misspelt_flags(line)),
        }
    }
    let is_read = |line: &ItemLine| !unread.contains(&std::ptr::from_ref(line));
    let is_own = |line: &ItemLine| Arc::ptr_eq(&line.statement.document, &evaluation.project);
    let mut all: Vec<(Item, Dependency)> = Vec::new();
    for item in items.all() {
        let (Some(line), Ok(id)) = (item.line.filter(|own| is_read(own)), item.name.text.parse())
        else {
            continue;
        };
        let origin = Origin::new(&line.element.document.source, line.element.span());
        let fails =
            |own: &String| evaluation.decide_plainly(line.element.document, own) == Some(false);
        let dependency = Dependency {
            condition: msbuild::all_of(&line.conditions),
            is_dormant: line.conditions.iter().any(fails),
            home: if is_own(line) {
                Home::Project
            } else {
                Home::Import { late: line.statement.late }
            },
            ..Dependency::new(id, Requirement::Unevaluated(String::new()), origin)
        };
        all.push((item, dependency));
    }
    let is_early = |item: &Item| item.line.is_some_and(|line| line.statement.phase < Phase::Body);
    if let Some(implicit) = implicit
        && !all.iter().any(|(item, other)| other.id == implicit.id && is_early(item))
        && let Some(item) = items.implicit(implicit.id.to_string())
    {
        all.retain(|(_, other)| other.id != implicit.id);
        all.insert(0, (item, implicit));
    }
    let (mut declared, mut reported) = (Vec::new(), Vec::new());
    for (mut item, dependency) in all {
        item.changes.retain(|(line, _)| is_read(line));
        for (line, _) in item.changes.extract_if(.., |(line, _)| !line.conditions.is_empty()) {
            if !reported.contains(&std::ptr::from_ref(line)) {
                reported.push(std::ptr::from_ref(line));
                let condition = msbuild::all_of(&line.conditions).unwrap_or_default();
                let what = format!("the condition `{condition}` of this {}", line.verb.attribute());
                findings.push(unevaluated(line, what).about(&dependency.id));
            }
        }
        let mut new = Declared::new(dependency, &item);
        let lines = item.line.into_iter().chain(item.changes.iter().map(|(line, _)| *line));
        for line in lines.filter(|line| is_own(line)) {
            comments::of(line.element)
                .iter()
                .for_each(|(_, text)| new.dependency.read_comment(text));
        }
        declared.push(new);
    }
    declared
}
