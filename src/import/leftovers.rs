//! What a migration deletes and does not carry over, and values that NuGet passes over.

use rustc_hash::FxHashSet;

use crate::finding::{Code, Finding, Harm};
use crate::text::xml::{Document, Element};
use crate::text::{Source, Span, is_false, is_true};

/// A file may have any number of faults; a person needs only the first of them.
const MAX_FINDINGS: usize = 20;

/// The characters that a message quotes.
const MAX_QUOTE: usize = 80;

/// The warnings about one file.
pub struct Leftovers<'a> {
    pub source: &'a Source,
    findings: Vec<Finding>,
    /// The first place that went unreported, and how many did.
    rest: Option<(Span, usize)>,
    /// The attributes that have been reported.
    attributes: FxHashSet<&'a str>,
}

/// The start of a text, on one line.
pub fn excerpt(text: &str) -> String {
    let mut characters = text.split_whitespace().flat_map(|word| word.chars().chain([' ']));
    let start: String = characters.by_ref().take(MAX_QUOTE).collect();
    format!("{}{}", start.trim_end(), if characters.next().is_some() { "..." } else { "" })
}

/// For a file whose text goes elsewhere. An edit in place keeps every byte, and needs no warning.
pub fn guessed_encoding(source: &Source) -> Option<Finding> {
    let message = "this file is not UTF-8 and declares no code page that fits, so it was read as Windows-1252";
    let help = "if this text is garbled, save the original as UTF-8 and migrate again; \
                `migrate --undo` brings it back";
    let location = source.locate(source.first_guess()?);
    Some(
        Finding::warning(Code::GuessedEncoding, message)
            .at(location)
            .harming(Harm::Other)
            .advise(help),
    )
}

impl<'a> Leftovers<'a> {
    pub fn of(source: &'a Source) -> Self {
        Self { source, findings: Vec::new(), rest: None, attributes: FxHashSet::default() }
    }

    pub fn report(&mut self, span: Span, finding: Finding) {
        match self.findings.len() < MAX_FINDINGS {
            true => self.findings.push(finding.at(self.source.locate(span))),
            false => self.rest.get_or_insert((span, 0)).1 += 1,
        }
    }

    /// `what` is the subject of the message.
    pub fn dropped(&mut self, span: Span, what: &str) {
        let finding =
            Finding::warning(Code::LeftoverContent, format!("{what} is not carried over"));
        let help = "add it to the new file by hand if it is still needed";
        self.report(span, finding.harming(Harm::Other).advise(help));
    }

    /// `expected` is what the setting takes, such as "a text".
    pub fn invalid(&mut self, span: Span, setting: &str, expected: &str) {
        let message = format!("`{setting}` takes {expected}, so this value is not carried over");
        let help = "correct it and migrate again, or set it in the new file by hand";
        let finding = Finding::warning(Code::InvalidValue, message);
        self.report(span, finding.harming(Harm::Other).advise(help));
    }

    /// Whatever stands before or after the root, apart from the declaration and comments.
    pub fn around_root(&mut self, document: &Document) {
        let (text, root) = (&self.source.text, document.root().span());
        let body = text.trim_start_matches('\u{FEFF}').trim_start();
        let is_declared =
            body.strip_prefix("<?xml").is_some_and(|rest| rest.starts_with(char::is_whitespace));
        let declaration = body.find("?>").filter(|_| is_declared).map_or(0, |end| end + 2);
        self.between_comments(document, text.len() - body.len() + declaration..root.start);
        self.between_comments(document, root.end..text.len());
    }

    /// Text, CDATA and processing instructions directly inside an element.
    pub fn text_in(&mut self, element: Element) {
        let Span { mut start, end } = element.content();
        for child in element.children().map(Element::span).chain(std::iter::once(end..end)) {
            self.between_comments(element.document, start..child.start);
            start = child.end;
        }
    }

    fn between_comments(&mut self, document: &Document, within: Span) {
        let mut start = within.start;
        let comments = document.comments(within.clone()).map(|(span, _)| span);
        for comment in comments.chain(std::iter::once(within.end..within.end)) {
            let text = self.source.slice(start..comment.start).trim_start();
            // A stray bracket or comma says nothing.
            if text.contains(char::is_alphanumeric) {
                let at = comment.start - text.len();
                self.dropped(
                    at..at + text.trim_end().len(),
                    &format!("the text `{}`", excerpt(text)),
                );
            }
            start = comment.end;
        }
    }

    /// Attributes that are not `known`, or that repeat one in another case. Each is reported once.
    pub fn attributes(&mut self, element: Element<'a>, known: &[&str]) {
        for attribute in element.attributes() {
            let name = attribute.name();
            let is_read = known.iter().any(|own| own.eq_ignore_ascii_case(name))
                && element.attribute(name).is_some_and(|first| first.value() == attribute.value());
            let is_plumbing = name.starts_with("xmlns") || name.starts_with("xsi:");
            if !is_read
                && !is_plumbing
                && !attribute.value().is_empty()
                && self.attributes.insert(name)
            {
                self.dropped(
                    attribute.span(),
                    &format!("the attribute `{name}` of <{}>", element.name()),
                );
            }
        }
    }

    /// Child elements that are not `known`.
    pub fn children(&mut self, element: Element, known: &[&str]) {
        for child in element.children().filter(|child| !known.iter().any(|name| child.is(name))) {
            self.dropped(child.span(), &format!("<{}> in <{}>", child.name(), element.name()));
        }
    }

    /// An attribute that must be true or false.
    pub fn flag(&mut self, element: Element, name: &str) {
        let is_valid = |value: &str| value.is_empty() || is_true(value) || is_false(value);
        if let Some(attribute) = element.attribute(name).filter(|own| !is_valid(&own.value())) {
            self.invalid(attribute.span(), name, "true or false");
        }
    }

    pub fn finish(mut self) -> Vec<Finding> {
        self.findings.extend(self.rest.map(|(first, count)| {
            let message = format!("more of this file is not carried over: {count} from here on");
            Finding::warning(Code::LeftoverContent, message)
                .at(self.source.locate(first))
                .harming(Harm::Other)
                .advise("compare the old file with the new one")
        }));
        self.findings
    }
}
