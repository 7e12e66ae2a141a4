//! XML with exact byte spans, for files that we edit. Names compare without regard to case.

pub mod comments;
mod editor;
mod markup;
mod parse;
mod tag;

use std::borrow::Cow;
use std::sync::Arc;

pub use editor::Editor;
pub use markup::{Markup, Style};
use quick_xml::events::Event;
use rustc_hash::FxHashMap;
use tag::{Lengths, LongTags, RawAttribute};

use super::{Location, Source, Span};

/// An element's place in its document's order.
pub type NodeId = u32;

/// A well-formed XML file. Offsets are 32 bits wide because thousands of these are held at once.
#[derive(Debug)]
pub struct Document {
    pub source: Arc<Source>,
    /// In document order, and never empty.
    nodes: Vec<Node>,
    long_tags: FxHashMap<NodeId, LongTags>,
    comments: Vec<Span>,
}

#[derive(Debug, Clone, Copy)]
struct Node {
    start: u32,
    end: u32,
    parent: NodeId,
    /// The first node that is no descendant.
    after: NodeId,
    lengths: Lengths,
}

/// An element of a [`Document`].
#[derive(Clone, Copy)]
pub struct Element<'a> {
    pub document: &'a Document,
    pub id: NodeId,
}

/// An attribute of an [`Element`].
#[derive(Clone, Copy)]
pub struct Attribute<'a> {
    source: &'a Source,
    raw: RawAttribute,
}

impl Document {
    pub fn root(&self) -> Element<'_> {
        self.element(0)
    }

    pub fn element(&self, id: NodeId) -> Element<'_> {
        Element { document: self, id }
    }

    /// The innermost element around an offset, unless the offset is in a comment.
    pub fn element_at(&self, offset: usize) -> Option<Element<'_>> {
        let comment = self.comments.partition_point(|comment| comment.end <= offset);
        if self.comments.get(comment).is_some_and(|comment| comment.contains(&offset)) {
            return None;
        }
        let last =
            self.nodes.partition_point(|node| node.start as usize <= offset).checked_sub(1)?;
        self.element(last as NodeId).ancestors().find(|element| element.span().contains(&offset))
    }

    /// The comments that lie within a span, each with its trimmed text.
    pub fn comments(&self, within: Span) -> impl Iterator<Item = (Span, &str)> {
        let first = self.comments.partition_point(|comment| comment.start < within.start);
        let inside =
            self.comments[first..].iter().take_while(move |comment| comment.end <= within.end);
        inside.map(|span| (span.clone(), self.source.slice(span.start + 4..span.end - 3).trim()))
    }
}

impl<'a> Element<'a> {
    fn node(self) -> &'a Node {
        &self.document.nodes[self.id as usize]
    }

    fn long_tags(self) -> Option<&'a LongTags> {
        (self.node().lengths.name == 0).then(|| self.document.long_tags.get(&self.id))?
    }

    fn name_span(self) -> Span {
        let (node, long) = (self.node(), self.long_tags());
        let start = node.start as usize + 1;
        start..start + long.map_or(node.lengths.name.into(), |long| long.name)
    }

    pub fn name(self) -> &'a str {
        self.document.source.slice(self.name_span())
    }

    #[inline]
    pub fn is(self, name: &str) -> bool {
        let is_name = || {
            self.document.source.text.as_bytes()[self.name_span()]
                .eq_ignore_ascii_case(name.as_bytes())
        };
        [0, name.len()].contains(&self.node().lengths.name.into()) && is_name()
    }

    pub fn span(self) -> Span {
        self.node().start as usize..self.node().end as usize
    }

    /// What lies between the tags.
    pub fn content(self) -> Span {
        let (Lengths { name, open, .. }, whole) = (self.node().lengths, self.span());
        let (open, close) = match self.long_tags() {
            Some(long) => (long.open, long.close),
            None if usize::from(open) == whole.len() => (whole.len(), 0),
            None => (open.into(), usize::from(name) + "</>".len()),
        };
        whole.start + open..whole.end - close
    }

    pub fn is_self_closing(self) -> bool {
        self.content().start == self.span().end
    }

    pub fn location(self) -> Location {
        self.document.source.locate(self.span())
    }

    pub fn parent(self) -> Option<Self> {
        (self.id > 0).then(|| self.document.element(self.node().parent))
    }

    /// This element, then each one around it.
    pub fn ancestors(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |element| element.parent())
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        let inside = move |id: NodeId| (id < self.node().after).then(|| self.document.element(id));
        std::iter::successors(inside(self.id + 1), move |child| inside(child.node().after))
    }

    pub fn descendants(self) -> impl Iterator<Item = Self> {
        (self.id + 1..self.node().after).map(move |id| self.document.element(id))
    }

    pub fn named(self, name: &str) -> impl Iterator<Item = Self> {
        self.children().filter(move |child| child.is(name))
    }

    /// The sibling before this one.
    pub fn previous(self) -> Option<Self> {
        let before = self.document.element(self.id.checked_sub(1)?);
        before
            .ancestors()
            .find(|element| element.id > 0 && element.node().parent == self.node().parent)
    }

    pub fn attributes(self) -> impl Iterator<Item = Attribute<'a>> {
        let source = &*self.document.source;
        let mut kept = self.long_tags().map(|long| long.attributes.iter().copied());
        let mut found =
            tag::attributes(&source.text.as_bytes()[..self.content().start], self.name_span().end);
        let next = move || kept.as_mut().map_or_else(|| found.next(), Iterator::next);
        std::iter::from_fn(next).map(move |raw| Attribute { source, raw })
    }

    #[inline]
    pub fn attribute(self, name: &str) -> Option<Attribute<'a>> {
        let Lengths { name: own, marks, .. } = self.node().lengths;
        (own == 0 || marks & tag::mark(name.as_bytes()) != 0).then(|| self.find_attribute(name))?
    }

    fn find_attribute(self, name: &str) -> Option<Attribute<'a>> {
        let text = self.document.source.text.as_bytes();
        self.attributes()
            .find(|attribute| text[attribute.name_span()].eq_ignore_ascii_case(name.as_bytes()))
    }

    /// An attribute's trimmed value, unless it is blank.
    pub fn value(self, name: &str) -> Option<Cow<'a, str>> {
        Some(self.attribute(name)?.value()).filter(|value| !value.is_empty())
    }

    /// The trimmed text inside, with entities and CDATA resolved.
    pub fn text(self) -> Cow<'a, str> {
        let raw = self.document.source.slice(self.content());
        if !raw.contains('<') {
            return unescape(raw);
        }
        let (mut reader, mut text) = (quick_xml::Reader::from_str(raw), String::new());
        loop {
            let start = reader.buffer_position() as usize;
            let event = reader.read_event();
            let piece = raw.get(start..reader.buffer_position() as usize).unwrap_or_default();
            match event {
                Ok(Event::Text(_)) => text += piece,
                Ok(Event::GeneralRef(_)) => text += &unescape(piece),
                Ok(Event::CData(_)) => text += piece.get(9..piece.len() - 3).unwrap_or_default(),
                Ok(Event::Eof) | Err(_) => return text.trim().to_owned().into(),
                Ok(_) => {}
            }
        }
    }
}

impl<'a> Attribute<'a> {
    pub fn name(self) -> &'a str {
        self.source.slice(self.name_span())
    }

    pub fn name_span(self) -> Span {
        self.raw.start..self.raw.name_end
    }

    /// From the name to the closing quote.
    pub fn span(self) -> Span {
        self.raw.start..self.raw.value_end + 1
    }

    pub fn value_span(self) -> Span {
        self.raw.value_start..self.raw.value_end
    }

    /// The trimmed value, with entities resolved.
    pub fn value(self) -> Cow<'a, str> {
        unescape(self.source.slice(self.value_span()))
    }
}

/// Trims and resolves entities. The parser has already refused unknown ones.
pub fn unescape(raw: &str) -> Cow<'_, str> {
    quick_xml::escape::unescape(raw.trim()).unwrap_or(Cow::Borrowed(raw))
}
