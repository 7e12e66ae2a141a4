//! An `Update` item that only gave a version goes, and its comments move to the entry.

use super::spelling;
use crate::msbuild::written_metadata;
use crate::text::Span;
use crate::text::xml::{Element, comments};

/// Whether nothing is left of an item once its version is gone.
pub fn is_emptied(item: Element) -> bool {
    let is_version = |(name, _): &(&str, _)| name.eq_ignore_ascii_case("Version");
    item.attribute("Update").is_some()
        && written_metadata(item).iter().all(is_version)
        && item.document.comments(item.content()).count() == 0
}

/// The comments about an item that goes. Text whose code page was guessed stays in its file.
pub fn moving_comments(item: Element<'_>) -> Vec<(Span, &str)> {
    if !is_emptied(item) || spelling::ids(item).is_none_or(|ids| ids.len() > 1) {
        return Vec::new();
    }
    let mut all = comments::of(item);
    all.retain(|(_, text)| text.is_ascii() || item.document.source.first_guess().is_none());
    all
}
