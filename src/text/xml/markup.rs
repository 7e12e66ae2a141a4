//! New XML, written the way its file is.

use super::Document;

/// A file's habits.
#[derive(Debug, Clone)]
pub struct Style {
    /// One level of indentation.
    pub indent: String,
    /// Empty in a file that is one line.
    pub newline: &'static str,
    quote: char,
    empty_end: &'static str,
}

impl Style {
    /// What Visual Studio writes.
    pub fn plain(newline: &'static str) -> Self {
        Self { indent: "  ".into(), newline, quote: '"', empty_end: " />" }
    }

    pub fn of(document: &Document) -> Self {
        let (root, source) = (document.root(), &document.source);
        let mut style = Self::plain(source.newline());
        let has_children = root.children().next().is_some();
        if has_children && !source.slice(root.content()).contains(['\n', '\r']) {
            (style.indent, style.newline) = (String::new(), "");
        } else if let Some(indent) = root.children().find_map(|child| child.indentation()) {
            style.indent =
                indent.strip_prefix(root.indentation().unwrap_or("")).unwrap_or(indent).into();
        }
        // A sample is enough, and one odd line must not decide.
        let sample = || root.descendants().take(40);
        let mostly = |votes: &mut dyn Iterator<Item = bool>| {
            votes.map(|v| if v { 1 } else { -1 }).sum::<i32>() > 0
        };
        let attributes = sample().flat_map(|element| element.attributes());
        if mostly(&mut attributes.map(|a| source.slice(a.span()).ends_with('\''))) {
            style.quote = '\'';
        }
        let empty = sample().filter(|element| element.is_self_closing());
        if mostly(&mut empty.map(|element| !source.slice(element.span()).ends_with(" />"))) {
            style.empty_end = "/>";
        }
        style
    }

    pub(super) fn empty_end(&self) -> &'static str {
        self.empty_end
    }

    /// `name="value"`, with the space before it.
    pub fn attribute(&self, name: &str, value: &str) -> String {
        // Conditions are full of apostrophes, and read badly as entities.
        let quote = if value.contains('\'') || self.quote == '"' { "\"" } else { "'" };
        let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"._-\\ ".contains(&byte);
        if value.bytes().all(is_plain) {
            return [" ", name, "=", quote, value, quote].concat();
        }
        let value = escape(value).replace('\n', "&#10;").replace('\r', "&#13;");
        let value = if quote == "\"" { value.replace('"', "&quot;") } else { value };
        format!(" {name}={quote}{value}{quote}")
    }
}

/// XML 1.0 has no way to write the other control characters.
fn is_writable(c: char) -> bool {
    matches!(c, '\t' | '\n' | '\r') || c >= ' ' && !matches!(c, '\u{FFFE}' | '\u{FFFF}')
}

fn escape(text: &str) -> String {
    let text = text.replace(|c| !is_writable(c), "\u{FFFD}");
    quick_xml::escape::partial_escape(text).into_owned()
}

/// XML to be written. Everything in it is text, and is escaped on the way out.
#[derive(Debug, Clone, PartialEq)]
pub enum Markup {
    Element {
        name: String,
        attributes: Vec<(String, String)>,
        text: Option<String>,
        children: Vec<Markup>,
    },
    Comment(String),
    BlankLine,
}

impl Markup {
    pub fn new(name: &str) -> Self {
        Self::Element {
            name: name.into(),
            attributes: Vec::new(),
            text: None,
            children: Vec::new(),
        }
    }

    /// `<name>value</name>`.
    pub fn leaf(name: &str, value: impl ToString) -> Self {
        let text = Some(value.to_string());
        Self::Element { name: name.into(), attributes: Vec::new(), text, children: Vec::new() }
    }

    pub fn with(mut self, name: &str, value: impl ToString) -> Self {
        if let Self::Element { attributes, .. } = &mut self {
            attributes.push((name.into(), value.to_string()));
        }
        self
    }

    /// Adds the attribute if there is a value.
    pub fn with_some(self, name: &str, value: Option<impl ToString>) -> Self {
        value.into_iter().fold(self, |markup, value| markup.with(name, value))
    }

    pub fn containing(mut self, more: impl IntoIterator<Item = Markup>) -> Self {
        if let Self::Element { children, .. } = &mut self {
            children.extend(more);
        }
        self
    }

    /// Whole lines, each starting with `margin`.
    pub fn render(&self, style: &Style, margin: &str) -> String {
        let newline = style.newline;
        let lines = |text: &str| {
            let text = text.replace("\r\n", "\n").replace('\r', "\n");
            text.replace('\n', if newline.is_empty() { " " } else { newline })
        };
        match self {
            Self::BlankLine => newline.into(),
            Self::Comment(text) => {
                // `--` would end the comment. Twice, because matches do not overlap.
                let text = text.replace("--", "- -").replace("--", "- -");
                format!(
                    "{margin}<!-- {} -->{newline}",
                    lines(&text.replace(|c| !is_writable(c), "\u{FFFD}"))
                )
            }
            Self::Element { name, attributes, text, children } => {
                let attributes: String =
                    attributes.iter().map(|(k, v)| style.attribute(k, v)).collect();
                let open = format!("{margin}<{name}{attributes}");
                match text {
                    Some(text) => format!("{open}>{}</{name}>{newline}", lines(&escape(text))),
                    None if children.is_empty() => format!("{open}{}{newline}", style.empty_end),
                    None => {
                        let deeper = format!("{margin}{}", style.indent);
                        let inner: String =
                            children.iter().map(|c| c.render(style, &deeper)).collect();
                        format!("{open}>{newline}{inner}{margin}</{name}>{newline}")
                    }
                }
            }
        }
    }
}
