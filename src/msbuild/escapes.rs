//! MSBuild's `%XX` escapes and `;` lists.

use std::borrow::Cow;

/// Resolves `%XX` escapes.
pub fn unescape(text: &str) -> Cow<'_, str> {
    percent_encoding::percent_decode_str(text).decode_utf8().unwrap_or(Cow::Borrowed(text))
}

/// Makes `text` mean itself to MSBuild.
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '%' | '$' | '@' | ';' => escaped += &format!("%{:02X}", c as u32),
            c => escaped.push(c),
        }
    }
    escaped
}

/// The entries of a list that `;` separates.
pub fn split_list(list: &str) -> impl Iterator<Item = &str> {
    list.split(';').map(str::trim).filter(|entry| !entry.is_empty())
}
