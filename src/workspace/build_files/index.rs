//! The names in git's index, in versions 2 to 4 of its format.

/// Times, mode, size and a SHA-1 hash stand before an entry's flags.
const FLAGS_AT: usize = 60;

/// No system has longer paths. In version 4, a small file could otherwise spell out huge ones.
const MAX_NAME: usize = 4096;

/// The tracked files, in byte order.
pub struct Index(Vec<Box<[u8]>>);

impl Index {
    /// Absent for a file in any other format.
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        let number = |at: usize| Some(u32::from_be_bytes(*bytes.get(at..)?.first_chunk()?));
        let version = number(4).filter(|v| bytes.starts_with(b"DIRC") && (2..=4).contains(v))?;
        let (mut names, mut name, mut start) = (Vec::new(), Vec::new(), 12);
        for _ in 0..number(8)? {
            let flags = u16::from_be_bytes(*bytes.get(start + FLAGS_AT..)?.first_chunk()?);
            let mut at = start + FLAGS_AT + if flags & 0x4000 == 0 { 2 } else { 4 };
            let dropped = if version == 4 { offset(bytes, &mut at)? } else { name.len() };
            let end = at + memchr::memchr(0, bytes.get(at..)?)?;
            name.truncate(name.len().checked_sub(dropped)?);
            name.extend(&bytes[at..end]);
            if name.len() > MAX_NAME || name.len().min(0xFFF) != usize::from(flags & 0xFFF) {
                return None;
            }
            names.push(name.as_slice().into());
            start += (end + 1 - start).next_multiple_of(if version == 4 { 1 } else { 8 });
        }
        Some(Self(names))
    }

    /// Whether this file, or a file in this folder, is tracked.
    pub fn holds(&self, path: &str) -> bool {
        let next = |name: &[u8]| self.0.get(self.0.partition_point(|own| **own < *name));
        let folder = format!("{path}/");
        next(path.as_bytes()).is_some_and(|own| **own == *path.as_bytes())
            || next(folder.as_bytes()).is_some_and(|own| own.starts_with(folder.as_bytes()))
    }
}

/// A number in git's encoding of seven bits to the byte.
fn offset(bytes: &[u8], at: &mut usize) -> Option<usize> {
    let mut value = 0usize;
    loop {
        let byte = *bytes.get(*at)?;
        *at += 1;
        value += usize::from(byte & 0x7F);
        if byte < 0x80 {
            return Some(value);
        }
        value = value.checked_add(1)?.checked_mul(0x80)?;
    }
}
