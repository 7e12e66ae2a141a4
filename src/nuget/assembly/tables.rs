//! The metadata tables. They lie end to end, so finding one takes the size of each before it.

use Column::*;

use super::bytes::{size_at, text_at, u16_at};

const MAX_NAME_LENGTH: usize = 1024;
const MAX_REFERENCES: usize = 4096;

const ASSEMBLY: usize = 0x20;
const ASSEMBLY_REF: usize = 0x23;

/// An assembly's name and version.
pub type Row<'a> = (&'a str, [u16; 4]);

#[derive(Clone, Copy)]
enum Column {
    /// So many bytes.
    Fixed(usize),
    Text,
    Guid,
    Blob,
    /// A row of this table.
    Index(usize),
    /// A row of one of these tables, with so many bits that say which.
    Coded(u32, &'static [usize]),
}

const TYPE: Column = Coded(2, &[0x02, 0x01, 0x1B]);
const METHOD: Column = Coded(1, &[0x06, 0x0A]);
const HAS_ATTRIBUTE: Column = Coded(
    5,
    &[
        0x06, 0x04, 0x01, 0x02, 0x08, 0x09, 0x0A, 0x00, 0x0E, 0x17, 0x14, 0x11, 0x1A, 0x1B, 0x20,
        0x23, 0x26, 0x27, 0x28, 0x2A, 0x2C, 0x2B,
    ],
);

/// The columns of each table, by its number.
const SCHEMA: [&[Column]; ASSEMBLY_REF + 1] = [
    &[Fixed(2), Text, Guid, Guid, Guid],                     // Module
    &[Coded(2, &[0x00, 0x1A, 0x23, 0x01]), Text, Text],      // TypeRef
    &[Fixed(4), Text, Text, TYPE, Index(0x04), Index(0x06)], // TypeDef
    &[Index(0x04)],                                          // FieldPtr
    &[Fixed(2), Text, Blob],                                 // Field
    &[Index(0x06)],                                          // MethodPtr
    &[Fixed(8), Text, Blob, Index(0x08)],                    // MethodDef
    &[Index(0x08)],                                          // ParamPtr
    &[Fixed(4), Text],                                       // Param
    &[Index(0x02), TYPE],                                    // InterfaceImpl
    &[Coded(3, &[0x02, 0x01, 0x1A, 0x06, 0x1B]), Text, Blob], // MemberRef
    &[Fixed(2), Coded(2, &[0x04, 0x08, 0x17]), Blob],        // Constant
    &[HAS_ATTRIBUTE, Coded(3, &[0x06, 0x0A]), Blob],         // CustomAttribute
    &[Coded(1, &[0x04, 0x08]), Blob],                        // FieldMarshal
    &[Fixed(2), Coded(2, &[0x02, 0x06, 0x20]), Blob],        // DeclSecurity
    &[Fixed(6), Index(0x02)],                                // ClassLayout
    &[Fixed(4), Index(0x04)],                                // FieldLayout
    &[Blob],                                                 // StandAloneSig
    &[Index(0x02), Index(0x14)],                             // EventMap
    &[Index(0x14)],                                          // EventPtr
    &[Fixed(2), Text, TYPE],                                 // Event
    &[Index(0x02), Index(0x17)],                             // PropertyMap
    &[Index(0x17)],                                          // PropertyPtr
    &[Fixed(2), Text, Blob],                                 // Property
    &[Fixed(2), Index(0x06), Coded(1, &[0x14, 0x17])],       // MethodSemantics
    &[Index(0x02), METHOD, METHOD],                          // MethodImpl
    &[Text],                                                 // ModuleRef
    &[Blob],                                                 // TypeSpec
    &[Fixed(2), Coded(1, &[0x04, 0x06]), Text, Index(0x1A)], // ImplMap
    &[Fixed(4), Index(0x04)],                                // FieldRVA
    &[Fixed(8)],                                             // EncLog
    &[Fixed(4)],                                             // EncMap
    &[Fixed(16), Blob, Text, Text],                          // Assembly
    &[Fixed(4)],                                             // AssemblyProcessor
    &[Fixed(12)],                                            // AssemblyOS
    &[Fixed(12), Blob, Text, Text, Blob],                    // AssemblyRef
];

pub struct Tables<'a> {
    rows: [usize; 64],
    /// Which heaps are so large that an index into them takes four bytes.
    heaps: u8,
    data: &'a [u8],
    strings: &'a [u8],
}

impl<'a> Tables<'a> {
    pub fn read(stream: &'a [u8], strings: &'a [u8]) -> Option<Self> {
        let present = u64::from_le_bytes(*stream.get(8..)?.first_chunk()?);
        let (heaps, mut rows, mut at) = (*stream.get(6)?, [0; 64], 24);
        for table in (0..64).filter(|table| present >> table & 1 == 1) {
            rows[table] = size_at(stream, at)?;
            at += 4;
        }
        // Some obfuscators announce four more bytes here, which the runtime passes over.
        let extra = if heaps & 0x40 == 0 { 0 } else { 4 };
        Some(Self { rows, heaps, data: stream.get(at + extra..)?, strings })
    }

    pub fn assembly(&self) -> Option<Row<'a>> {
        // The version follows the hash algorithm.
        self.identity(self.table(ASSEMBLY)?.next()?.get(4..)?)
    }

    pub fn references(&self) -> Option<Vec<Row<'a>>> {
        let rows = self.table(ASSEMBLY_REF).filter(|rows| rows.len() <= MAX_REFERENCES)?;
        rows.map(|row| self.identity(row)).collect()
    }

    /// Reads a version, flags, a key and a name.
    fn identity(&self, row: &[u8]) -> Option<Row<'a>> {
        let version = [u16_at(row, 0)?, u16_at(row, 2)?, u16_at(row, 4)?, u16_at(row, 6)?];
        let at = 12 + self.width(Blob);
        let name = if self.width(Text) == 2 { u16_at(row, at)?.into() } else { size_at(row, at)? };
        Some((text_at(self.strings, name, MAX_NAME_LENGTH)?, version))
    }

    fn table(&self, table: usize) -> Option<std::slice::ChunksExact<'a, u8>> {
        let row_size = |table: usize| SCHEMA[table].iter().map(|c| self.width(*c)).sum::<usize>();
        let size = |table: usize| self.rows[table].checked_mul(row_size(table));
        let rest = (0..table).try_fold(self.data, |rest, earlier| rest.get(size(earlier)?..))?;
        Some(rest.get(..size(table)?)?.chunks_exact(row_size(table)))
    }

    fn width(&self, column: Column) -> usize {
        let is_wide = match column {
            Fixed(bytes) => return bytes,
            Text => self.heaps & 1 != 0,
            Guid => self.heaps & 2 != 0,
            Blob => self.heaps & 4 != 0,
            Index(table) => self.rows[table] >= 1 << 16,
            Coded(bits, tables) => tables.iter().any(|table| self.rows[*table] >= 1 << (16 - bits)),
        };
        if is_wide { 4 } else { 2 }
    }
}
