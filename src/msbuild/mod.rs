//! As much of MSBuild as a migration needs. What cannot be evaluated is unknown, never guessed.

mod budget;
mod condition;
mod context;
mod effects;
mod escapes;
mod evaluate;
mod evaluation;
mod expand;
mod functions;
mod items;
mod layout;
mod package_paths;
mod properties;
mod seen;
mod statement;
#[cfg(test)]
mod tests;
pub mod toolset;
mod value;
mod wildcard;

use std::borrow::Cow;

pub use effects::{Effects, Manner, property_names};
pub use escapes::{escape, folder_value, split_list, unescape};
pub use evaluate::{VERSIONS_SDK, imports_package, names_versions_sdk};
pub use evaluation::{Evaluation, RestoreProperty};
pub use functions::absolute;
pub use items::{FILE_KINDS, Item, ItemLine, Items, Metadata, Name, Verb, written_metadata};
pub use layout::{
    Layout, imported, is_common_props, is_group, is_guard_target, is_language_targets,
    is_plain_targets,
};
pub use package_paths::{Mention, PathForm, Quoting, mentions, path_start};
pub use properties::Properties;
pub use statement::{Phase, Statement};
pub use value::Seen;
pub use wildcard::{can_exclude, dotted_start};

use crate::text::xml::Element;

/// An item's metadata, whether it is written as an attribute or as a child.
pub fn metadata<'a>(item: Element<'a>, name: &str) -> Option<Cow<'a, str>> {
    let child = item.named(name).last().map(Element::text).filter(|text| !text.is_empty());
    child.or_else(|| item.value(name))
}

/// A condition that holds when all of these do.
pub fn all_of<T: AsRef<str>>(conditions: &[T]) -> Option<String> {
    let wrapped = |condition: &T| format!("({})", condition.as_ref());
    match conditions {
        [] => None,
        [one] => Some(one.as_ref().to_owned()),
        many => Some(many.iter().map(wrapped).collect::<Vec<_>>().join(" And ")),
    }
}

/// What must hold for one element to be reached from its parent: its own condition, and for a
/// branch of `Choose`, that no earlier branch was taken.
pub fn own_conditions(element: Element) -> Vec<String> {
    let mut conditions: Vec<String> = Vec::new();
    if let Some(choose) = element.parent().filter(|parent| parent.is("Choose")) {
        let earlier = choose.children().take_while(|branch| branch.id != element.id);
        conditions
            .extend(earlier.filter_map(|when| Some(format!("!({})", when.value("Condition")?))));
    }
    conditions.extend(element.value("Condition").map(Cow::into_owned));
    conditions
}

/// What must hold for an element to count, from the outside in.
pub fn conditions(element: Element) -> Vec<String> {
    let nested: Vec<_> = element.ancestors().map(own_conditions).collect();
    nested.into_iter().rev().flatten().collect()
}
