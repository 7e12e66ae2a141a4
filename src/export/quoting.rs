//! Quotes for a path in a command that had none. The global packages folder is in the user's
//! profile, which may have a space in it.

use crate::graph::PackageUse;
use crate::msbuild;
use crate::text::xml;
use crate::workspace::commands::words::{self, is_among};

/// What goes before a path, and where its closing quote goes.
pub struct Quotes {
    pub opening: &'static str,
    pub end: usize,
}

/// `floor` is where the command starts. Absent if the path needs none.
pub fn around(found: &PackageUse, floor: usize) -> Option<Quotes> {
    let (source, span) = (&found.origin.source, &found.origin.span);
    if !found.is_bare {
        return None;
    }
    // The mark stands for the path, and so shows which word it is a part of.
    let written = format!("{}{}", source.slice(floor..span.start), words::MARK);
    let text = xml::unescape(&written);
    let command = words::split(&msbuild::unescape(&text)).pop().unwrap_or_default().words;
    let at = |name| command.iter().rposition(|word| is_among(word.trim_start_matches('@'), name));
    // `set` takes the rest of the line as it is, and would keep the quotes in the value.
    if at("set").is_some_and(|at| command.get(at + 1).is_some_and(|word| word.contains('='))) {
        return None;
    }
    // `start` takes its first word in quotes for the title of the window.
    let is_title = at("start").is_some_and(|at| {
        let options = command.get(at + 1..command.len() - 1).unwrap_or_default();
        options.iter().all(|word| word.starts_with('/'))
            && options.last().is_none_or(|own| !is_among(own, "/d"))
    });
    // A program reads `\"` as a quote, and sh expands no wildcard in quotes.
    let rest = source.slice(span.end..found.end);
    let plain = match rest.find(['*', '?']).filter(|_| !rest.contains('\\')) {
        Some(wildcard) => rest[..wildcard].rfind('/').map_or(rest, |slash| &rest[..slash]),
        None => rest.trim_end_matches('\\'),
    };
    Some(Quotes { opening: if is_title { "\"\" \"" } else { "\"" }, end: span.end + plain.len() })
}
