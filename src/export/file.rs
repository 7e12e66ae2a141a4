//! Makes a change of a new or edited text, once that is known to parse.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::change::FileChange;
use crate::text::Source;
use crate::text::SyntaxError;
use crate::text::json::Json;
use crate::text::xml::Document;
use crate::text::xml::Editor;
use crate::workspace::paths;

/// Parses our own output.
fn verify(path: &Path, text: String) -> Result<(), SyntaxError> {
    let source = Arc::new(Source::new(path, text));
    match paths::has_extension(path, "json") {
        true => Json::parse(&source).map(drop),
        false => Document::parse(source).map(drop),
    }
}

pub fn create(path: PathBuf, text: String) -> Result<FileChange, SyntaxError> {
    verify(&path, text.clone())?;
    Ok(FileChange::create(text, path))
}

/// Nothing if the edits leave the file as it was.
pub fn edit(editor: Editor) -> Result<Option<FileChange>, SyntaxError> {
    let (document, edits) = (editor.document, editor.finish());
    let (source, changes) = (&document.source, edits.in_order());
    if changes.iter().all(|(span, new)| source.slice(span.clone()) == new) {
        return Ok(None);
    }
    // Top-level elements that no edit reaches into have been parsed already, and are most of the file.
    let mut abridged = edits.clone();
    for element in edits.untouched(document.root().children(), |child| child.span()) {
        abridged.replace(element.span(), "<a/>");
    }
    let check = |edits| verify(&source.path, source.edited(edits)?);
    check(&abridged).or_else(|_| check(&edits))?;
    Ok(Some(FileChange::modify(edits, source.clone())))
}
