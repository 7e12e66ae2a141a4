//! Where the parts of an element's tags are.
//!
//! Thousands of documents are held at once, so a tag of a usual length keeps only three small
//! lengths, and its attributes are found again when they are asked for.

/// A longer start tag keeps its attributes, so that no question costs more than a pass over this.
const MAX_SCANNED: usize = 1024;

/// The lengths of an element's name and of its two tags.
#[derive(Debug, Clone, Copy, Default)]
pub struct Lengths {
    /// Zero if the element has a [`LongTags`] instead.
    pub name: u8,
    pub close: u8,
    pub open: u16,
}

/// The same for an element whose lengths do not fit, with its attributes.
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
    /// For a start tag. Absent if it is too long.
    pub fn of(name: usize, open: usize) -> Option<Self> {
        let open = u16::try_from(open).ok().filter(|_| open <= MAX_SCANNED)?;
        Some(Self { name: name.try_into().ok()?, open, close: 0 })
    }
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
