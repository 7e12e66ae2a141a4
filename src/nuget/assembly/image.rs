//! Finds the metadata and its streams in a PE file.

use super::bytes::{size_at, text_at, u16_at};

const SECTION_HEADER_SIZE: usize = 40;

/// Windows loads no file with more.
const MAX_SECTIONS: usize = 96;

/// The data directory that leads to the runtime's header.
const RUNTIME_DIRECTORY: usize = 14;

/// The parts of a managed PE file.
pub struct Image<'a> {
    file: &'a [u8],
    sections: &'a [u8],
    /// The file from the root of its metadata on.
    pub metadata: &'a [u8],
    /// The file from its first embedded resource on. Empty if it has none.
    pub resources: &'a [u8],
    /// The machine, the file's characteristics, the subsystem and the runtime's flags.
    pub platform: [usize; 4],
}

pub fn read(file: &[u8]) -> Option<Image<'_>> {
    let start = size_at(file, 0x3C).filter(|_| file.starts_with(b"MZ"))?;
    let header = file.get(start..)?.strip_prefix(b"PE\0\0")?;
    let (optional, sections) = header.get(20..)?.split_at_checked(u16_at(header, 16)?.into())?;
    let count = usize::from(u16_at(header, 2)?).min(MAX_SECTIONS);
    let sections = &sections[..sections.len().min(count * SECTION_HEADER_SIZE)];
    let at_address = |address| at(file, sections, address);
    let directories = match u16_at(optional, 0)? {
        0x10B => 96,
        0x20B => 112,
        _ => return None,
    };
    let runtime = at_address(size_at(optional, directories + 8 * RUNTIME_DIRECTORY)?)?;
    let [machine, traits, subsystem] =
        [u16_at(header, 0)?, u16_at(header, 18)?, u16_at(optional, 68)?].map(usize::from);
    Some(Image {
        file,
        sections,
        metadata: at_address(size_at(runtime, 8)?).filter(|root| root.starts_with(b"BSJB"))?,
        resources: size_at(runtime, 24).and_then(at_address).unwrap_or_default(),
        platform: [machine, traits, subsystem, size_at(runtime, 16)?],
    })
}

fn at<'a>(file: &'a [u8], sections: &[u8], address: usize) -> Option<&'a [u8]> {
    sections.as_chunks::<SECTION_HEADER_SIZE>().0.iter().find_map(|section| {
        let offset = address.checked_sub(size_at(section, 12)?)?;
        let data = file.get(size_at(section, 20)?..)?;
        (offset < size_at(section, 16)?).then(|| data.get(offset..))?
    })
}

impl<'a> Image<'a> {
    pub fn size(&self) -> usize {
        self.file.len()
    }

    /// The file from an address in memory on.
    pub fn at(&self, address: usize) -> Option<&'a [u8]> {
        at(self.file, self.sections, address)
    }
}

/// The stream of the metadata with this name.
pub fn stream<'a>(metadata: &'a [u8], wanted: &str) -> Option<&'a [u8]> {
    let after_version = metadata.get(16..)?.get(size_at(metadata, 12)?..)?;
    let mut header = after_version.get(4..)?;
    for _ in 0..u16_at(after_version, 2)? {
        let name = text_at(header, 8, 32)?;
        if name == wanted {
            return metadata.get(size_at(header, 0)?..)?.get(..size_at(header, 4)?);
        }
        header = header.get(8 + (name.len() + 1).next_multiple_of(4)..)?;
    }
    None
}
