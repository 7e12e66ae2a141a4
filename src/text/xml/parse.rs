//! Builds a [`Document`], and checks what quick-xml lets pass.

use std::io::BufRead;
use std::sync::Arc;

use quick_xml::events::{BytesStart, Event};
use rustc_hash::FxHashMap;

use super::tag::{self, Lengths, LongTags, RawAttribute};
use super::{Document, Node, NodeId};
use crate::text::{MAX_DEPTH, Source, Span, SyntaxError};

/// With the size limit, this bounds the memory that one file can take.
const MAX_ELEMENTS: usize = 1_000_000;

/// Duplicates are looked for pair by pair.
const MAX_ATTRIBUTES: usize = 256;

struct Parser<'a> {
    source: &'a Source,
    nodes: Vec<Node>,
    long_tags: FxHashMap<NodeId, LongTags>,
    /// Those of the last start tag.
    attributes: Vec<RawAttribute>,
    comments: Vec<Span>,
    open: Vec<NodeId>,
}

impl Document {
    pub fn parse(source: Arc<Source>) -> Result<Self, SyntaxError> {
        let guess = source.text.len() / 48;
        let mut parser = Parser {
            source: &source,
            nodes: Vec::with_capacity(guess),
            long_tags: FxHashMap::default(),
            attributes: Vec::new(),
            comments: Vec::new(),
            open: Vec::new(),
        };
        parser.run().map_err(|error| source.damage().unwrap_or(error))?;
        let Parser { nodes, long_tags, comments, .. } = parser;
        // A copy, because the allocator shrinks a block only to less than half.
        Ok(Self { source, nodes: nodes.as_slice().into(), long_tags, comments })
    }
}

impl Parser<'_> {
    fn run(&mut self) -> Result<(), SyntaxError> {
        let source = self.source;
        // quick-xml would skip a second byte order mark without counting it.
        let body = source.text.trim_start_matches('\u{FEFF}');
        let base = source.text.len() - body.len();
        let mut reader = quick_xml::Reader::from_str(body);
        // After text, the reader expects the tag that ended it.
        let mut follows_text = false;
        loop {
            if !self.open.is_empty() && !follows_text {
                let read = self.plain_elements(base + reader.buffer_position() as usize);
                reader.stream().consume(read);
            }
            let start = base + reader.buffer_position() as usize;
            let event = reader.read_event().map_err(|error| {
                let at = base + reader.error_position() as usize;
                source.error(at..at + 1, describe(&error))
            })?;
            let span = start..base + reader.buffer_position() as usize;
            follows_text = matches!(event, Event::Text(_));
            match event {
                Event::Start(tag) => {
                    let id = self.start(&tag, span)?;
                    self.open.push(id);
                }
                Event::Empty(tag) => drop(self.start(&tag, span)?),
                Event::End(_) => self.end(span),
                Event::Comment(_) if self.comments.len() >= MAX_ELEMENTS => {
                    let message = format!("the file has more than {MAX_ELEMENTS} comments");
                    return Err(source.error(span, message));
                }
                Event::Comment(_) => self.comments.push(span),
                Event::DocType(_) => {
                    return Err(source.error(span, "a DOCTYPE is not allowed here"));
                }
                Event::Text(_) | Event::CData(_) | Event::GeneralRef(_) if self.open.is_empty() => {
                    let stray = source.slice(span.clone()).trim_start();
                    if !stray.is_empty() {
                        let message = "there is text outside the root element";
                        return Err(source.error(span.end - stray.len()..span.end, message));
                    }
                }
                Event::GeneralRef(_) => self.check_entities(span)?,
                Event::Eof => return self.finish(),
                _ => {}
            }
        }
    }

    /// Takes the indentation and the plain elements from an offset on, and returns their length.
    fn plain_elements(&mut self, from: usize) -> usize {
        let (text, mut at) = (self.source.text.as_bytes(), from);
        loop {
            at += text[at..]
                .iter()
                .take_while(|byte| matches!(byte, b' ' | b'\t' | b'\r' | b'\n'))
                .count();
            let has_room = self.open.len() < MAX_DEPTH && self.nodes.len() < MAX_ELEMENTS;
            let Some((lengths, whole)) = tag::plain_element(&text[at..]).filter(|_| has_room)
            else {
                return at - from;
            };
            self.push(at..at + whole, lengths);
            at += whole;
        }
    }

    fn push(&mut self, span: Span, lengths: Lengths) {
        self.nodes.push(Node {
            start: span.start as u32,
            end: span.end as u32,
            parent: self.open.last().copied().unwrap_or(0),
            after: self.nodes.len() as NodeId + 1,
            lengths,
        });
    }

    fn start(&mut self, tag: &BytesStart, span: Span) -> Result<NodeId, SyntaxError> {
        let refuse = |message: String| Err(self.source.error(span.clone(), message));
        let name = tag.name().into_inner();
        if !is_name(name) {
            return refuse(describe_tag(name, "`<` does not start a tag here; write `&lt;`"));
        } else if self.open.is_empty() && !self.nodes.is_empty() {
            return refuse("there is a second root element".into());
        } else if self.open.len() >= MAX_DEPTH {
            return refuse(format!("elements are nested more than {MAX_DEPTH} deep"));
        } else if self.nodes.len() >= MAX_ELEMENTS {
            return refuse(format!("the file has more than {MAX_ELEMENTS} elements"));
        }
        self.attributes.clear();
        if tag.len() > name.len() {
            self.read_attributes(tag, span.clone())?;
        }
        let id = self.nodes.len() as NodeId;
        let mark =
            |own: &RawAttribute| tag::mark(self.source.slice(own.start..own.name_end).as_bytes());
        let marks = self.attributes.iter().map(mark).fold(0, |all, own| all | own);
        let lengths = Lengths::of(name.len(), span.len(), marks).unwrap_or_else(|| {
            let attributes = self.attributes.clone();
            self.long_tags
                .insert(id, LongTags { name: name.len(), open: span.len(), close: 0, attributes });
            Lengths::default()
        });
        self.push(span, lengths);
        Ok(id)
    }

    fn read_attributes(&mut self, tag: &BytesStart, span: Span) -> Result<(), SyntaxError> {
        let source = self.source;
        // Names and raw values borrow from the text, so their addresses give their offsets.
        let offset =
            |part: &str| (part.as_ptr() as usize).wrapping_sub(source.text.as_ptr() as usize);
        for attribute in tag.attributes().with_checks(false) {
            let malformed = || {
                let usual = "an attribute is not of the form name=\"value\"";
                source.error(span.clone(), describe_tag(source.slice(span.clone()), usual))
            };
            let attribute = attribute.map_err(|_| malformed())?;
            let name = attribute.key.into_inner();
            let (start, value_start) = (offset(name), offset(&attribute.value));
            let value = value_start..value_start.wrapping_add(attribute.value.len());
            let earlier = &self.attributes;
            if !is_name(name) || !span.contains(&value.end) {
                return Err(malformed());
            }
            if earlier.len() >= MAX_ATTRIBUTES {
                let message = format!("an element has more than {MAX_ATTRIBUTES} attributes");
                return Err(source.error(start..value.end, message));
            }
            if earlier.iter().any(|a| source.slice(a.start..a.name_end) == name) {
                return Err(source.error(start..value.end, format!("`{name}` is given twice")));
            }
            if memchr::memchr2(b'&', b'<', attribute.value.as_bytes()).is_some() {
                self.check_entities(value.clone())?;
            }
            self.attributes.push(RawAttribute {
                start,
                name_end: start + name.len(),
                value_start,
                value_end: value.end,
            });
        }
        Ok(())
    }

    fn check_entities(&self, span: Span) -> Result<(), SyntaxError> {
        let raw = self.source.slice(span.clone());
        let message = match quick_xml::escape::unescape(raw) {
            _ if raw.contains('<') => "an attribute holds `<`, or lacks its closing quote",
            Err(_) => "`&` does not start a known entity here; write `&amp;`",
            Ok(_) => return Ok(()),
        };
        Err(self.source.error(span, message))
    }

    fn end(&mut self, span: Span) {
        let after = self.nodes.len() as NodeId;
        let Some(id) = self.open.pop() else { return };
        let node = &mut self.nodes[id as usize];
        match self.long_tags.get_mut(&id) {
            Some(long) => long.close = span.len(),
            None if span.len() == usize::from(node.lengths.name) + "</>".len() => {}
            None => {
                let Lengths { name, open, .. } = std::mem::take(&mut node.lengths);
                let (name, open) = (usize::from(name), usize::from(open));
                let text = &self.source.text.as_bytes()[..node.end as usize];
                let attributes = tag::attributes(text, node.start as usize + 1 + name).collect();
                self.long_tags.insert(id, LongTags { name, open, close: span.len(), attributes });
            }
        }
        (node.end, node.after) = (span.end as u32, after);
    }

    fn finish(&self) -> Result<(), SyntaxError> {
        if let Some(&id) = self.open.last() {
            let (node, long) = (&self.nodes[id as usize], self.long_tags.get(&id));
            let tag = node.start as usize..node.end as usize;
            let length = long.map_or(node.lengths.name.into(), |long| long.name);
            let name = self.source.slice(tag.start + 1..tag.start + 1 + length);
            return Err(self.source.error(tag, format!("the file ends before <{name}> is closed")));
        }
        match (self.nodes.is_empty(), self.source.text.trim().is_empty()) {
            (false, _) => Ok(()),
            (true, true) => Err(self.source.error(0..0, "the file is empty")),
            (true, false) => Err(self.source.error(0..0, "the file has no root element")),
        }
    }
}

fn is_name(name: &str) -> bool {
    let allowed = |c: char| match c.is_ascii() {
        true => c.is_ascii_alphanumeric() || matches!(c, '_' | '.' | '-' | ':'),
        false => !c.is_whitespace(),
    };
    let is_word = name.bytes().all(|byte| byte.is_ascii_alphabetic());
    !name.is_empty() && (is_word || name.chars().all(allowed))
}

/// Text pasted from a web page may hold special spaces, which XML takes only in a value.
fn describe_tag(tag: &str, usual: &str) -> String {
    let mut quote = None;
    let mut unquoted = tag.chars().filter(|&c| {
        match quote {
            None if matches!(c, '"' | '\'') => quote = Some(c),
            Some(open) if open == c => quote = None,
            _ => {}
        }
        quote.is_none()
    });
    match unquoted.find(|c| c.is_whitespace() && !c.is_ascii()) {
        Some(c) => format!("this tag holds a special space (U+{:04X}); type a plain one", c as u32),
        None => usual.into(),
    }
}

fn describe(error: &quick_xml::Error) -> String {
    match error {
        quick_xml::Error::Syntax(cause) => format!("the file is cut short or malformed: {cause}"),
        quick_xml::Error::IllFormed(cause) => cause.to_string(),
        other => other.to_string(),
    }
}
