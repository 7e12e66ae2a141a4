//! A mark stands in a text for the folder of a package, and holds the place of that use.

use super::Touched;
use crate::graph::Access;

/// Characters for private use, which no shell gives a meaning.
pub const OPEN: char = crate::workspace::commands::words::MARK;
const CLOSE: char = '\u{E001}';

pub fn of(places: impl IntoIterator<Item = usize>) -> String {
    places.into_iter().map(|place| format!("{OPEN}{place}{CLOSE}")).collect()
}

pub fn is_in(text: &str) -> bool {
    text.contains(OPEN)
}

pub fn places(text: &str) -> impl Iterator<Item = usize> {
    text.split(OPEN).skip(1).filter_map(|rest| rest.split_once(CLOSE)?.0.parse().ok())
}

/// The marks of a text without the rest, each once.
pub fn only(text: &str) -> String {
    of(places(text).collect::<std::collections::BTreeSet<_>>())
}

pub fn touch(text: &str, access: Access) -> Vec<Touched> {
    places(text).map(|place| (place, access)).collect()
}
