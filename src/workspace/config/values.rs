//! How names and values are spelt in NuGet.Config.

use std::env;

use percent_encoding::percent_decode_str;
use xmltree::Element;

use crate::text::strip_prefix_ignore_case;
use crate::text::tree::Tree;

pub fn variable(name: &str) -> Option<String> {
    env::var(name).ok().filter(|value| !value.is_empty())
}

/// Expansion stops at the length at which Windows stops.
const MAX_EXPANSION: usize = 32 << 10;

/// Expands `%NAME%`, on every system.
fn expand(text: &str) -> String {
    let (mut result, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_once('%').filter(|_| result.len() < MAX_EXPANSION)
    {
        let known = after.split_once('%').and_then(|(name, tail)| Some((variable(name)?, tail)));
        let (value, tail) = known.unwrap_or_else(|| ("%".into(), after));
        result = result + before + &value;
        rest = tail;
    }
    result + rest
}

/// The key and the value of an `<add>`.
pub fn pair(entry: &Element) -> Option<(String, String)> {
    Some((entry.attribute("key")?.to_owned(), expand(entry.attribute("value")?)))
}

/// The code of an `_xHHHH_` or `_xHHHHHHHH_` that starts `text`, and what follows it.
fn escape(text: &str) -> Option<(u32, &str)> {
    let (digits, rest) = strip_prefix_ignore_case(text, "_x")?.split_once('_')?;
    let is_code = matches!(digits.len(), 4 | 8) && digits.bytes().all(|b| b.is_ascii_hexdigit());
    Some((u32::from_str_radix(digits, 16).ok().filter(|_| is_code)?, rest))
}

/// The source that an element is named after. What XML forbids in a name is escaped there.
pub fn decode_name(name: &str) -> String {
    // In UTF-16, since a character may be written as two escaped surrogates.
    let (mut units, mut rest) = (Vec::new(), name);
    while let Some(first) = rest.chars().next() {
        let (code, tail) = escape(rest).unwrap_or((first.into(), &rest[first.len_utf8()..]));
        match char::from_u32(code) {
            Some(character) => units.extend_from_slice(character.encode_utf16(&mut [0; 2])),
            None => units.push(u16::try_from(code).unwrap_or(0xFFFD)),
        }
        rest = tail;
    }
    String::from_utf16_lossy(&units)
}

/// The path that a `file:` URL names, with forward slashes.
pub fn file_url_path(url: &str) -> Option<String> {
    let rest = strip_prefix_ignore_case(url, "file:")?.replace('\\', "/");
    let rest = strip_prefix_ignore_case(&rest, "//localhost/")
        .map_or_else(|| rest.clone(), |path| format!("/{path}"));
    let bare = rest.trim_start_matches('/');
    let path = percent_decode_str(bare).decode_utf8_lossy();
    Some(match (path.as_bytes(), rest.len() - bare.len()) {
        ([drive, b':' | b'|'] | [drive, b':' | b'|', b'/', ..], _)
            if drive.is_ascii_alphabetic() =>
        {
            format!("{}:/{}", char::from(*drive), path.get(3..).unwrap_or_default())
        }
        (_, 0) => path.into_owned(),
        (_, 1 | 3) => format!("/{path}"),
        _ => format!("//{path}"),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_decoded_once() {
        for (name, source) in [
            ("Corp_x0040_Release", "Corp@Release"),
            ("_x0031_st_X0020_a_x002f_b", "1st a/b"),
            ("_x005F_x0020_", "_x0020_"),
            ("é_x0001F4E6__xD83D__xDCE6_", "é📦📦"),
            ("win_x64_feed_x+020__x0020", "win_x64_feed_x+020__x0020"),
        ] {
            assert_eq!(decode_name(name), source);
        }
    }

    #[test]
    fn file_urls_name_folders_drives_and_shares() {
        for (url, path) in [
            ("file:///srv/my%20f%C3%A9ed", "/srv/my féed"),
            ("FILE:/srv/100%", "/srv/100%"),
            ("file://localhost/srv/feed", "/srv/feed"),
            ("file:///C:/My%20Feed", "C:/My Feed"),
            ("file:///c%3A/feed", "c:/feed"),
            ("file://C:\\feed", "C:/feed"),
            ("file:///D|", "D:/"),
            ("file://server/share/a%23b", "//server/share/a#b"),
            ("file:////server/share", "//server/share"),
            ("file:///\\\\server\\share", "//server/share"),
        ] {
            assert_eq!(file_url_path(url).as_deref(), Some(path), "{url}");
        }
        assert_eq!(file_url_path("files/a%20b"), None);
    }
}
