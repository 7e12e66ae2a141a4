//! Plays a project's items as MSBuild does.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::metadata::{Declared, Giver, definitions};
use crate::finding::{Code, Finding};
use crate::graph::{Dependency, Home, Origin, Requirement};
use crate::import::comments;
use crate::msbuild::{self, Evaluation, Item};
use crate::nuget::PackageId;

/// The ids in an item's `Include`, `Update` or `Remove`.
pub fn ids(
    evaluation: &Evaluation,
    item: &Item,
    attribute: &str,
) -> Option<Result<Vec<PackageId>, String>> {
    let text = item.element().value(attribute)?;
    let list = evaluation.expand(&item.document, &text).filter(|list| !list.trim().is_empty());
    let ids = list.and_then(|list| msbuild::split_list(&list).map(|id| id.parse().ok()).collect());
    Some(ids.ok_or_else(|| text.into_owned()))
}

fn unevaluated(item: &Item, what: String) -> Finding {
    Finding::warning(Code::Unevaluated, format!("{what} cannot be evaluated without MSBuild"))
        .at(item.element().location())
        .advise("the item stays as it is and went unchecked; check it by hand")
}

/// Items in their order, and indexed so that an `Update` does not cost a pass over all of them.
#[derive(Default)]
struct Items {
    list: Vec<Option<Declared>>,
    places: FxHashMap<PackageId, Vec<usize>>,
}

impl Items {
    fn add(&mut self, new: Declared) {
        self.places.entry(new.dependency.id.clone()).or_default().push(self.list.len());
        self.list.push(Some(new));
    }

    fn first(&self, id: &PackageId) -> Option<&Declared> {
        self.list[*self.places.get(id)?.first()?].as_ref()
    }

    fn update(&mut self, id: &PackageId, change: impl Fn(&mut Declared)) {
        for place in self.places.get(id).into_iter().flatten() {
            self.list[*place].iter_mut().for_each(&change);
        }
    }

    fn remove(&mut self, id: &PackageId) {
        self.places.remove(id).into_iter().flatten().for_each(|place| self.list[place] = None);
    }
}

/// Plays the items of one type in order: `Include`, `Update`, `Remove`. The SDK's `implicit` item
/// comes first, and gives way to one that the project includes itself.
pub fn play(
    evaluation: &Evaluation,
    kind: &str,
    implicit: Option<Dependency>,
    findings: &mut Vec<Finding>,
) -> Vec<Declared> {
    let defaults = definitions(evaluation, kind);
    findings.extend(defaults.iter().flat_map(|default| default.misspelt_flags()));
    let mut implicit_id = implicit.as_ref().map(|dependency| dependency.id.clone());
    let mut declared = Items::default();
    implicit.into_iter().for_each(|implicit| declared.add(Declared::from(implicit)));
    for item in evaluation.items.iter().filter(|item| item.element().is(kind)) {
        let Some(conditions) = evaluation.open_conditions(item) else { continue };
        let is_own = Arc::ptr_eq(&item.document, &evaluation.project);
        let mut verbs = ["Include", "Update", "Remove"].into_iter();
        let (verb, named) = match verbs.find_map(|verb| Some((verb, ids(evaluation, item, verb)?)))
        {
            Some((verb, Ok(named))) => (verb, named),
            Some((verb, Err(text))) => {
                findings.push(unevaluated(item, format!("`{verb}=\"{text}\"`")));
                continue;
            }
            None => continue,
        };
        let giver = Giver { evaluation, element: item.element(), certain: true };
        findings.extend(giver.misspelt_flags());
        let remarks = if is_own { comments::of(item.element()) } else { Vec::new() };
        let apply = |declared: &mut Declared| {
            giver.apply(declared);
            remarks.iter().for_each(|(_, comment)| declared.dependency.read_comment(comment));
        };
        match (verb, msbuild::all_of(&conditions)) {
            ("Include", condition) => {
                if let Some(id) = implicit_id.take_if(|id| named.contains(id)) {
                    declared.remove(&id);
                }
                for id in named {
                    let origin = Origin::new(&item.document.source, item.element().span());
                    let mut new = Declared::from(Dependency {
                        condition: condition.clone(),
                        home: if is_own { Home::Project } else { Home::Import { late: item.late } },
                        ..Dependency::new(id, Requirement::Unevaluated(String::new()), origin)
                    });
                    defaults.iter().for_each(|default| default.apply(&mut new));
                    apply(&mut new);
                    declared.add(new);
                }
            }
            ("Update", None) => named.iter().for_each(|id| declared.update(id, apply)),
            (_, None) => named.iter().for_each(|id| declared.remove(id)),
            (verb, Some(condition)) => {
                if let Some(known) = named.iter().find_map(|id| declared.first(id)) {
                    findings.push(
                        unevaluated(item, format!("the condition `{condition}` of this {verb}"))
                            .about(&known.dependency.id),
                    );
                }
            }
        }
    }
    declared.list.into_iter().flatten().collect()
}
