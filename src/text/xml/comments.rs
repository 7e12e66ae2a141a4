//! Decides which entry of a list a comment is about.

use super::Element;
use crate::text::{Source, Span};

/// Whether nothing but a separator lies between an entry that ends at `end` and a comment.
pub fn trails(source: &Source, end: usize, comment: &Span) -> bool {
    let gap = source.slice(end..comment.start);
    let after = source.slice(comment.end..source.text.len()).trim_start_matches([' ', '\t']);
    end <= comment.start
        && gap.chars().all(|c| matches!(c, ' ' | '\t' | ','))
        && after.starts_with(['\r', '\n'])
}

/// The comments above an element, inside it, and at the end of its line.
pub fn of(element: Element<'_>) -> Vec<(Span, &str)> {
    let (document, span) = (element.document, element.span());
    let Some(parent) =
        element.parent().filter(|parent| document.comments(parent.content()).next().is_some())
    else {
        return Vec::new();
    };
    let previous = element.previous().map(|previous| previous.span().end);
    let above = document.comments(previous.unwrap_or(parent.content().start)..span.end);
    let above = above
        .filter(|(comment, _)| !previous.is_some_and(|end| trails(&document.source, end, comment)));
    let after = document.comments(span.end..parent.content().end).take(1);
    above.chain(after.filter(|(comment, _)| trails(&document.source, span.end, comment))).collect()
}

/// The comments after the last child of `parent`.
pub fn loose(parent: Element<'_>) -> impl Iterator<Item = (Span, &str)> {
    let last = parent.children().last().map(|last| last.span().end);
    let comments =
        parent.document.comments(last.unwrap_or(parent.content().start)..parent.content().end);
    comments.filter(move |(comment, _)| {
        !last.is_some_and(|end| trails(&parent.document.source, end, comment))
    })
}
