//! A version as an item writes it: a range, or text with properties.
//!
//! MSBuild reads items after all properties, so such a text has the same value in the central file.

use rustc_hash::FxHashSet;

use super::files;
use super::reason::Reason;
use crate::draft::Drafted;
use crate::graph::{Project, Requirement, literal_range};
use crate::msbuild::{self, Layout};
use crate::nuget::{PackageId, VersionRange};
use crate::text::contains_ignore_case;
use crate::text::xml::{Document, Element};

/// How many properties may stand between an item and its version.
const MAX_STEPS: usize = 8;

/// The ids that an item includes or updates, if it spells them all out.
pub fn ids(item: Element) -> Option<Vec<PackageId>> {
    let list = item.value("Include").or_else(|| item.value("Update"))?;
    let ids: Option<Vec<_>> = msbuild::split_list(&list).map(|id| id.parse().ok()).collect();
    ids.filter(|ids| !ids.is_empty())
}

/// An item's version, if it would mean the same in another file.
pub fn version(item: Element, project: Option<Drafted>) -> Option<Requirement> {
    let raised = project.and_then(|project| {
        project.draft?.amendments.version_edits.get(&item.id)?.raised_to.clone()
    });
    if let Some(range) = raised.or_else(|| literal_range(item)) {
        return Some(Requirement::Range(range));
    }
    let text = msbuild::metadata(item, "Version")?;
    let is_movable = text.contains("$(")
        && text.is_ascii()
        && !["%(", "@(", "MSBuildThisFile"].iter().any(|own| contains_ignore_case(&text, own))
        && item.named("Version").all(|child| child.attribute("Condition").is_none());
    is_movable.then(|| Requirement::Unevaluated(text.trim().into()))
}

pub fn is_same(one: &Requirement, other: &Requirement) -> bool {
    match (one, other) {
        (Requirement::Unevaluated(a), Requirement::Unevaluated(b)) => a.eq_ignore_ascii_case(b),
        _ => one == other,
    }
}

/// Whether an entry gives a project the version that it wants, in every build.
pub fn serves(entry: &Requirement, project: &Project, wanted: &Requirement) -> bool {
    match (entry, wanted) {
        (Requirement::Unevaluated(text), Requirement::Range(range)) => {
            constant(project, text, MAX_STEPS).and_then(|own| own.parse().ok()).as_ref()
                == Some(range)
        }
        _ => is_same(entry, wanted),
    }
}

/// The value of a text whose properties are each set once, under no condition.
fn constant(project: &Project, text: &str, steps: usize) -> Option<String> {
    let Some((before, after)) = text.split_once("$(") else { return Some(text.trim().into()) };
    let (name, rest) = after.split_once(')')?;
    let mut all = files::documents(project).flat_map(|file| Layout::of(file).assignments(name));
    let only = all.next().filter(|own| msbuild::conditions(*own).is_empty())?;
    if all.next().is_some() || project.properties.get(name).is_none() {
        return None;
    }
    constant(project, &format!("{before}{}{rest}", only.text().trim()), steps.checked_sub(1)?)
}

/// What the projects that read a central file may set their properties to.
pub struct Readers<'a> {
    projects: &'a [&'a Project],
    assignments: rustc_hash::FxHashMap<String, Vec<Element<'a>>>,
}

impl<'a> Readers<'a> {
    pub fn of(projects: &'a [&'a Project], documents: &[&'a Document]) -> Self {
        let mut readers = Self { projects, assignments: Default::default() };
        let elements = documents.iter().flat_map(|file| file.root().descendants());
        for property in elements.filter(|own| own.is("PropertyGroup")).flat_map(Element::children) {
            let name = property.name().to_ascii_lowercase();
            readers.assignments.entry(name).or_default().push(property);
        }
        readers
    }

    /// Why a version can have no entry. Restore parses each entry in every project, used or not.
    pub fn refusal(&self, version: &Requirement) -> Option<Reason> {
        let text = match version {
            Requirement::Range(range) => return range.is_floating().then_some(Reason::Floats),
            Requirement::Unevaluated(text) => text,
        };
        let names: Vec<String> = msbuild::property_names(text).collect();
        if self.may_float(text) {
            return Some(Reason::Floats);
        } else if names.iter().any(|name| !self.assignments.contains_key(name)) {
            return Some(Reason::UnseenProperty);
        }
        let is_valid = |project: &&Project| match &names[..] {
            [name] if text.len() == name.len() + "$()".len() => (project.properties.possible(name))
                .all(|value| value.is_empty() || value.parse::<VersionRange>().is_ok()),
            _ => names.iter().all(|name| project.properties.is_defined(name)),
        };
        (!self.projects.iter().all(is_valid)).then_some(Reason::LocalProperty)
    }

    fn may_float(&self, text: &str) -> bool {
        let (mut pending, mut seen) = (vec![text.to_owned()], FxHashSet::default());
        while let Some(text) = pending.pop() {
            if text.contains('*') {
                return true;
            }
            for name in msbuild::property_names(&text).filter(|name| seen.insert(name.clone())) {
                let all = self.assignments.get(&name).into_iter().flatten();
                pending.extend(all.map(|property| property.text().into_owned()));
            }
        }
        false
    }
}
