//! The version resource of a program.

use crate::nuget::Version;

/// The numbers of a program's `ProductVersion`, or else of its `FileVersion`.
pub fn product_version(bytes: &[u8]) -> Option<Version> {
    ["ProductVersion\0", "FileVersion\0"].into_iter().find_map(|key| {
        let key: Vec<u8> = key.encode_utf16().flat_map(u16::to_le_bytes).collect();
        // From the end, since the resources follow the code and any program that it embeds.
        memchr::memmem::rfind_iter(bytes, &key).find_map(|at| version(&bytes[at + key.len()..]))
    })
}

/// The version at the start of UTF-16 text, which may be padded with one zero.
fn version(value: &[u8]) -> Option<Version> {
    let units = value.strip_prefix(&[0, 0]).unwrap_or(value).as_chunks().0.iter().take(64);
    let numbers = units.map_while(|unit| match *unit {
        [byte @ (b'0'..=b'9' | b'.'), 0] => Some(char::from(byte)),
        _ => None,
    });
    numbers.collect::<String>().trim_end_matches('.').parse().ok()
}
