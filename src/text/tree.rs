//! Reads XML that we never write (nuspec, NuGet.Config) into a plain tree.

use std::path::Path;
use std::sync::Arc;

use xmltree::{Element, XMLNode};

use super::xml::Document;
use super::{Source, SyntaxError};

/// Elements and attributes together. Each takes many times the memory of one of ours.
const MAX_NODES: usize = 200_000;

/// xmltree gives each element its own copy of the namespaces. This bounds all copies, in bytes.
const MAX_NAMESPACE_COPIES: usize = 32 << 20;

/// What one namespace takes beside its text.
const NAMESPACE_COST: usize = 100;

/// xmltree recurses without limit and expands entities, so our own parser vets the text first.
/// It then gets the root element alone, which spares it the declaration's encoding.
pub fn parse(source: Arc<Source>) -> Result<Element, SyntaxError> {
    let document = Document::parse(source.clone())?;
    check_size(&document)?;
    let span = document.root().span();
    Element::parse(source.slice(span.clone()).as_bytes())
        .map_err(|e| source.error(span, e.to_string()))
}

fn check_size(document: &Document) -> Result<(), SyntaxError> {
    let (root, mut copies) = (document.root(), 0usize);
    let refuse = |message: String| Err(document.source.error(root.span(), message));
    let elements = || root.descendants().chain([root]);
    if elements().map(|element| 1 + element.attributes().count()).sum::<usize>() > MAX_NODES {
        return refuse(format!("the file has more than {MAX_NODES} elements and attributes"));
    }
    for element in elements() {
        let declared = element.attributes().filter(|own| own.name().starts_with("xmlns"));
        let size: usize = declared.map(|own| own.span().len() + NAMESPACE_COST).sum();
        copies = copies.saturating_add(size.saturating_mul(element.descendants().count() + 1));
    }
    match copies > MAX_NAMESPACE_COPIES {
        true => refuse("the file declares too many namespaces for its size".into()),
        false => Ok(()),
    }
}

/// For XML that comes from no file of the user's.
pub fn parse_bytes(bytes: Vec<u8>) -> Result<Element, String> {
    let source = Source::decode(Path::new(""), bytes);
    source.and_then(|source| parse(Arc::new(source))).map_err(|error| error.message)
}

/// Lookups that ignore namespaces, letter case and padding.
pub trait Tree {
    fn elements(&self) -> impl Iterator<Item = &Element>;

    /// A value that is not blank.
    fn attribute(&self, name: &str) -> Option<&str>;

    fn named(&self, name: &str) -> impl Iterator<Item = &Element> {
        self.elements().filter(move |element| element.name.eq_ignore_ascii_case(name))
    }

    fn child(&self, name: &str) -> Option<&Element> {
        self.named(name).next()
    }

    /// The text of a child, unless it is blank.
    fn value(&self, name: &str) -> Option<String> {
        Some(self.child(name)?.get_text()?.trim().to_owned()).filter(|text| !text.is_empty())
    }
}

impl Tree for Element {
    fn elements(&self) -> impl Iterator<Item = &Element> {
        self.children.iter().filter_map(XMLNode::as_element)
    }

    fn attribute(&self, name: &str) -> Option<&str> {
        let (_, value) = self.attributes.iter().find(|(key, _)| key.eq_ignore_ascii_case(name))?;
        Some(value.trim()).filter(|value| !value.is_empty())
    }
}
