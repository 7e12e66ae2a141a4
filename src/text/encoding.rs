//! Decodes a file so that encoding it again gives the same bytes.

use std::borrow::Cow;

const UTF8_BOM: &[u8] = b"\xEF\xBB\xBF";

/// What Windows saves as "ANSI" where that is not Windows-1252.
const OTHER_CODE_PAGES: [&encoding_rs::Encoding; 13] = {
    use encoding_rs::*;
    [
        WINDOWS_1250,
        WINDOWS_1251,
        WINDOWS_1253,
        WINDOWS_1254,
        WINDOWS_1255,
        WINDOWS_1256,
        WINDOWS_1257,
        WINDOWS_1258,
        WINDOWS_874,
        SHIFT_JIS,
        GBK,
        EUC_KR,
        BIG5,
    ]
};

/// How a file's text is stored.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Encoding {
    form: Form,
    bom: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Form {
    Utf8,
    Utf16 {
        big_endian: bool,
    },
    Utf32 {
        big_endian: bool,
    },
    CodePage(&'static encoding_rs::Encoding),
    /// Windows-1252, for bytes that are not Unicode and declare nothing that fits.
    Guessed,
}

impl Encoding {
    /// For files that we create.
    pub const UTF8: Self = Self { form: Form::Utf8, bom: false };

    /// The bytes decide, since declarations are often wrong. A declared code page counts only
    /// if it is lossless; Windows-1252, which maps all 256 bytes, takes everything else.
    pub fn decode(mut bytes: Vec<u8>) -> Result<(String, Self), &'static str> {
        if let Some(wide) = decode_wide(&bytes) {
            return wide;
        } else if bytes.starts_with(b"+/v") {
            return Err("the file is in UTF-7, which cannot be read; save it as UTF-8");
        } else if bytes.starts_with(b"\x4C\x6F\xA7\x94") {
            return Err("the file is in EBCDIC, which cannot be read; save it as UTF-8");
        }
        let bom = bytes.starts_with(UTF8_BOM);
        if bom {
            bytes.drain(..UTF8_BOM.len());
        }
        let declared = declared_code_page(&bytes).filter(|_| !bom);
        let (text, form) = match String::from_utf8(bytes) {
            Ok(text) => {
                let form = declared.filter(|_| text.is_ascii()).map_or(Form::Utf8, Form::CodePage);
                (text, form)
            }
            Err(error) => {
                let bytes = error.as_bytes();
                let guess = || {
                    let text = encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0;
                    (text.into_owned(), Form::Guessed)
                };
                declared.and_then(|page| decode_exactly(page, bytes)).unwrap_or_else(guess)
            }
        };
        Ok((text, Self { form, bom }))
    }

    /// Whether what is not ASCII may have been read as the wrong characters.
    pub fn is_guessed(self) -> bool {
        self.form == Form::Guessed
    }

    /// A text whose encoding was guessed, in each other code page that loses none of its bytes.
    pub fn other_readings(self, text: &str) -> impl Iterator<Item = (String, Self)> {
        let bytes = (self.is_guessed() && !self.bom).then(|| self.encode(text));
        OTHER_CODE_PAGES.into_iter().filter_map(move |page| {
            let (text, form) = decode_exactly(page, bytes.as_ref()?)?;
            Some((text, Self { form, bom: false }))
        })
    }

    /// Whether the bytes have a line for each line of the text, which UTF-16 and UTF-32 do not.
    pub fn keeps_lines(self) -> bool {
        !matches!(self.form, Form::Utf16 { .. } | Form::Utf32 { .. })
    }

    /// For UTF-8, what comes before the text's own bytes.
    pub fn utf8_mark(self) -> Option<&'static [u8]> {
        (self.form == Form::Utf8).then_some(if self.bom { UTF8_BOM } else { b"" })
    }

    /// A character that a code page lacks becomes an XML character reference.
    pub fn encode(self, text: &str) -> Cow<'_, [u8]> {
        let body = match self.form {
            Form::Utf8 => Cow::Borrowed(text.as_bytes()),
            Form::CodePage(page) => page.encode(text).0,
            Form::Guessed => encoding_rs::WINDOWS_1252.encode(text).0,
            Form::Utf32 { big_endian } => {
                let bytes = if big_endian { u32::to_be_bytes } else { u32::to_le_bytes };
                let units = self.bom.then_some('\u{FEFF}').into_iter().chain(text.chars());
                return units.map(u32::from).flat_map(bytes).collect();
            }
            Form::Utf16 { big_endian } => {
                let bytes = if big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
                let units = self.bom.then_some(0xFEFF).into_iter().chain(text.encode_utf16());
                return units.flat_map(bytes).collect();
            }
        };
        if self.bom { [UTF8_BOM, &body].concat().into() } else { body }
    }
}

fn decode_exactly(page: &'static encoding_rs::Encoding, bytes: &[u8]) -> Option<(String, Form)> {
    let text = page.decode_without_bom_handling(bytes).0;
    (page.encode(&text).0 == bytes).then(|| (text.to_string(), Form::CodePage(page)))
}

/// Absent unless the bytes start as UTF-16 or UTF-32.
fn decode_wide(bytes: &[u8]) -> Option<Result<(String, Encoding), &'static str>> {
    let (width, big_endian, bom) = match bytes {
        [0xFF, 0xFE, 0, 0, ..] => (4, false, true),
        [0, 0, 0xFE, 0xFF, ..] => (4, true, true),
        [1..=0x7F, 0, 0, 0, ..] => (4, false, false),
        [0, 0, 0, 1..=0x7F, ..] => (4, true, false),
        [0xFF, 0xFE, ..] => (2, false, true),
        [0xFE, 0xFF, ..] => (2, true, true),
        [1..=0x7F, 0, _, 0, ..] => (2, false, false),
        [0, 1..=0x7F, 0, _, ..] => (2, true, false),
        _ => return None,
    };
    let body = &bytes[if bom { width } else { 0 }..];
    let (text, form) = if width == 4 {
        let damaged = "the file starts as UTF-32 but is cut short or damaged";
        (decode_utf32(body, big_endian).ok_or(damaged), Form::Utf32 { big_endian })
    } else {
        let damaged = "the file starts as UTF-16 but is cut short or damaged";
        (decode_utf16(body, big_endian).ok_or(damaged), Form::Utf16 { big_endian })
    };
    Some(text.map(|text| (text, Encoding { form, bom })))
}

fn decode_utf32(bytes: &[u8], big_endian: bool) -> Option<String> {
    let (units, []) = bytes.as_chunks::<4>() else { return None };
    let unit = if big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
    units.iter().copied().map(unit).map(char::from_u32).collect()
}

fn decode_utf16(bytes: &[u8], big_endian: bool) -> Option<String> {
    let (pairs, []) = bytes.as_chunks::<2>() else { return None };
    let unit = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
    char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<_, _>>().ok()
}

/// The legacy code page that an XML declaration names.
fn declared_code_page(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let head = bytes.trim_ascii_start().strip_prefix(b"<?xml")?;
    let head = head.split(|byte| *byte == b'>').next()?;
    let after = head.get(memchr::memmem::find(head, b"encoding")?..)?;
    let page =
        encoding_rs::Encoding::for_label(after.split(|b| matches!(b, b'"' | b'\'')).nth(1)?)?;
    (page.is_ascii_compatible() && page != encoding_rs::UTF_8).then_some(page)
}
