//! Reads from a binary file that may end anywhere.

/// The little-endian number in two bytes.
pub fn u16_at(bytes: &[u8], at: usize) -> Option<u16> {
    Some(u16::from_le_bytes(*bytes.get(at..)?.first_chunk()?))
}

/// The little-endian offset, size or count in four bytes.
pub fn size_at(bytes: &[u8], at: usize) -> Option<usize> {
    u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?).try_into().ok()
}

/// The text up to a zero byte, which must come within `limit` bytes.
pub fn text_at(bytes: &[u8], at: usize, limit: usize) -> Option<&str> {
    let rest = bytes.get(at..)?;
    str::from_utf8(&rest[..rest.iter().take(limit).position(|byte| *byte == 0)?]).ok()
}
