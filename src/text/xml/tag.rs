//! Where the parts of an element's tags are.
//!
//! Thousands of documents are held at once, so a tag of a usual length keeps only its lengths,
//! and its attributes are found again when they are asked for.

/// A longer start tag keeps its attributes, so that no question costs more than a pass over this.
const MAX_SCANNED: usize = 1024;

/// The lengths of an element's name and start tag. Its end tag, if any, is `</name>`.
#[derive(Debug, Clone, Copy, Default)]
pub struct Lengths {
    /// Zero if the element has a [`LongTags`] instead.
    pub name: u8,
    /// The [`mark`] of each attribute.
    pub marks: u8,
    pub open: u16,
}

/// The same for an element whose tags are long or unusual, with its attributes.
#[derive(Debug, Default)]
pub struct LongTags {
    pub name: usize,
    pub open: usize,
    pub close: usize,
    pub attributes: Vec<RawAttribute>,
}

/// The offsets of an attribute's parts. The quotes are not part of its value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct RawAttribute {
    pub start: usize,
    pub name_end: usize,
    pub value_start: usize,
    pub value_end: usize,
}

impl Lengths {
    /// Absent if the start tag is too long.
    pub fn of(name: usize, open: usize, marks: u8) -> Option<Self> {
        let open = u16::try_from(open).ok().filter(|_| open <= MAX_SCANNED)?;
        Some(Self { name: name.try_into().ok()?, open, marks })
    }
}

/// One bit for an attribute's name in any case, so that most searches for an absent one end at once.
pub fn mark(name: &[u8]) -> u8 {
    1 << ((usize::from(name.first().copied().unwrap_or(0)) + 2 * name.len()) % 8)
}

/// The lengths of an element like `<Compile Include="A.cs" />` or `<Private>True</Private>`, and
/// its whole length, if `text` starts with one. Most of a project is such elements, and their form
/// leaves nothing to check.
pub fn plain_element(text: &[u8]) -> Option<(Lengths, usize)> {
    fn word(text: &[u8]) -> Option<(&[u8], &[u8])> {
        let end = text.iter().position(|byte| !byte.is_ascii_alphabetic())?;
        (end > 0).then(|| text.split_at(end))
    }
    let (name, mut rest) = word(text.strip_prefix(b"<")?)?;
    let mut marks = 0;
    while let Some((attribute, value)) = rest.strip_prefix(b" ").and_then(word) {
        // With a mark of its own, it is not given twice.
        let value = value.strip_prefix(b"=\"").filter(|_| marks & mark(attribute) == 0)?;
        marks |= mark(attribute);
        rest = value[memchr::memchr3(b'"', b'<', b'&', value)?..].strip_prefix(b"\"")?;
    }
    let lengths = |rest: &[u8]| Lengths::of(name.len(), text.len() - rest.len(), marks);
    if let Some(rest) = rest.strip_prefix(b" />").or_else(|| rest.strip_prefix(b"/>")) {
        return Some((lengths(rest)?, text.len() - rest.len()));
    }
    let inside = rest.strip_prefix(b">")?;
    let rest = inside[memchr::memchr2(b'<', b'&', inside)?..].strip_prefix(b"</")?;
    let rest = rest.strip_prefix(name)?.strip_prefix(b">")?;
    Some((lengths(inside)?, text.len() - rest.len()))
}

/// The attributes from the offset `at` on, in a text that ends with a well-formed start tag.
pub fn attributes(text: &[u8], mut at: usize) -> impl Iterator<Item = RawAttribute> {
    std::iter::from_fn(move || {
        let find = |from: usize, is_it: fn(&u8) -> bool| {
            Some(from + text.get(from..)?.iter().position(is_it)?)
        };
        let start = find(at, |byte| *byte > b' ')?;
        let name_end = find(start, |byte| *byte <= b' ' || *byte == b'=')?;
        let quote = find(name_end, |byte| matches!(byte, b'"' | b'\''))?;
        let value_start = quote + 1;
        let value_end = value_start + memchr::memchr(text[quote], &text[value_start..])?;
        at = value_end + 1;
        Some(RawAttribute { start, name_end, value_start, value_end })
    })
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use crate::text::Source;
    use crate::text::xml::Document;

    #[test]
    fn a_plain_element_is_read_as_any_other() {
        let parse = |text: String| Document::parse(Source::new(Path::new("a"), text).into());
        let document =
            parse("<r>\n <a b=\"é > '\" /><a b=\"\"/>t<a b=\"&amp;\" />\n</r>".into()).unwrap();
        let items = document.root().children();
        let values: Vec<_> = items.map(|item| item.attribute("B").unwrap().value()).collect();
        assert_eq!(values, ["é > '", "", "&"]);
        for item in [r#"<a b="<" />"#, r#"<a b="&" />"#, r#"<a b="1" b="2" />"#, r#"<a b="1 />"#] {
            assert!(parse(format!("<r>{item}</r>")).is_err(), "{item}");
        }
        for leaf in ["<a>&</a>", "<a>t</A>", "<a>t</ab>", "<a>t", r#"<a b="1"c>t</a>"#] {
            assert!(parse(format!("<r>{leaf}</r>")).is_err(), "{leaf}");
        }
        assert!(parse(r#"<r /><a b="1" />"#.into()).is_err());

        let document = parse(r#"<r><a b="1" c="2"> t> </a><a></a><a/></r>"#.into()).unwrap();
        let leaves = document.root().children();
        let leaves: Vec<_> =
            leaves.map(|a| (a.value("c"), a.text(), a.is_self_closing())).collect();
        let empty = |is_self_closing| (None, "".into(), is_self_closing);
        assert_eq!(leaves, [(Some("2".into()), "t>".into(), false), empty(false), empty(true)]);
    }

    #[test]
    fn short_and_long_tags_have_the_same_parts() {
        let (long, blanks) = ("x".repeat(2000), " ".repeat(300));
        for (name, value, gap) in
            [("a", "v", ""), (&*long, "v", ""), ("a", &long, ""), ("a", "v", &blanks)]
        {
            let text =
                format!("<r><{name} b='\">'\r\n\tc = \"{value}\"d='' >t</{name}{gap}><e /></r>");
            let document = Document::parse(Source::new(Path::new("a"), text).into()).unwrap();
            let (element, empty) = (document.element(1), document.element(2));
            let found: Vec<_> = element.attributes().map(|own| (own.name(), own.value())).collect();
            assert_eq!(found, [("b", "\">".into()), ("c", value.into()), ("d", "".into())]);
            assert!(element.is(&name.to_uppercase()) && !element.is("e"));
            assert_eq!((element.name(), &*element.text()), (name, "t"));
            assert!(!element.is_self_closing() && empty.is_self_closing());
            assert_eq!(empty.attributes().count(), 0);
        }
    }
}
