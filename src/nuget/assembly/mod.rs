//! What a .NET assembly says about itself, as ECMA-335 lays it out.

mod bytes;
mod image;
mod resource;
mod tables;
#[cfg(test)]
mod tests;

use std::fmt;

pub use resource::product_version;

use tables::{Row, Tables};

/// The version of an assembly, which is not that of its package.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AssemblyVersion(pub [u16; 4]);

/// An assembly that another was compiled against.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct AssemblyName {
    pub name: String,
    pub version: AssemblyVersion,
}

/// The identity of an assembly, and what it references.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Assembly {
    pub name: String,
    pub version: AssemblyVersion,
    pub references: Vec<AssemblyName>,
}

impl Assembly {
    /// Absent for a native library, a module without a manifest, and a damaged file.
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        let metadata = image::metadata(bytes)?;
        let stream = |name| image::stream(metadata, name);
        let tables = Tables::read(stream("#~").or_else(|| stream("#-"))?, stream("#Strings")?)?;
        let named = |(name, version): Row| AssemblyName {
            name: name.to_owned(),
            version: AssemblyVersion(version),
        };
        let AssemblyName { name, version } = named(tables.assembly()?);
        Some(Self {
            name,
            version,
            references: tables.references()?.into_iter().map(named).collect(),
        })
    }
}

impl fmt::Display for AssemblyVersion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [major, minor, build, revision] = self.0;
        write!(f, "{major}.{minor}.{build}.{revision}")
    }
}
