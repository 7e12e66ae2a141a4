//! Decodes a file so that encoding it again gives the same bytes.

use std::borrow::Cow;

const UTF8_BOM: &[u8] = b"\xEF\xBB\xBF";

/// How a file's text is stored.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Encoding {
    form: Form,
    bom: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Form {
    Utf8,
    Utf16 { big_endian: bool },
    CodePage(&'static encoding_rs::Encoding),
}

impl Encoding {
    /// For files that we create.
    pub const UTF8: Self = Self { form: Form::Utf8, bom: false };

    /// The bytes decide, since declarations are often wrong. A declared code page counts only
    /// if it is lossless; Windows-1252, which maps all 256 bytes, takes everything else.
    pub fn decode(mut bytes: Vec<u8>) -> Result<(String, Self), &'static str> {
        let utf16 = match bytes.as_slice() {
            [0xFF, 0xFE, ..] => Some((false, true)),
            [0xFE, 0xFF, ..] => Some((true, true)),
            [1..=0x7F, 0, _, 0, ..] => Some((false, false)),
            [0, 1..=0x7F, 0, _, ..] => Some((true, false)),
            _ => None,
        };
        if let Some((big_endian, bom)) = utf16 {
            let text = decode_utf16(&bytes[if bom { 2 } else { 0 }..], big_endian);
            let encoding = Self { form: Form::Utf16 { big_endian }, bom };
            return Ok((
                text.ok_or("the file starts as UTF-16 but is cut short or damaged")?,
                encoding,
            ));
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
                let decode = |page: &'static encoding_rs::Encoding| {
                    page.decode_without_bom_handling(bytes).0
                };
                let page = declared.filter(|page| page.encode(&decode(page)).0 == bytes);
                let page = page.unwrap_or(encoding_rs::WINDOWS_1252);
                (decode(page).into_owned(), Form::CodePage(page))
            }
        };
        Ok((text, Self { form, bom }))
    }

    /// Whether the bytes have a line for each line of the text, which UTF-16 does not.
    pub fn keeps_lines(self) -> bool {
        !matches!(self.form, Form::Utf16 { .. })
    }

    /// A character that a code page lacks becomes an XML character reference.
    pub fn encode(self, text: &str) -> Cow<'_, [u8]> {
        let body = match self.form {
            Form::Utf8 => Cow::Borrowed(text.as_bytes()),
            Form::CodePage(page) => page.encode(text).0,
            Form::Utf16 { big_endian } => {
                let bytes = if big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
                let units = self.bom.then_some(0xFEFF).into_iter().chain(text.encode_utf16());
                return units.flat_map(bytes).collect();
            }
        };
        if self.bom { [UTF8_BOM, &body].concat().into() } else { body }
    }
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
