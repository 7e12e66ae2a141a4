//! What is compared of a file.

mod package;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::config::{self, Bindings};
use super::meaning::{Detail, Meaning};
use crate::nuget::{Assembly, Shape, file_name};
use crate::text::{digest, hexadecimal};
use crate::workspace::paths;

/// Of a larger file only the digest is taken.
pub const MAX_PARSED: u64 = 256 << 20;

/// What follows the name of an assembly in the files that come and go with it.
const COMPANIONS: [&str; 14] = [
    ".xmlserializers.dll",
    ".resources.dll",
    ".dll.config",
    ".exe.config",
    ".dll.manifest",
    ".exe.manifest",
    ".dll.mdb",
    ".exe.mdb",
    ".deps.json",
    ".runtimeconfig.json",
    ".application",
    ".pdb",
    ".xml",
    ".pri",
];

/// These hold the paths of the references, or a hash of their assembly.
const DERIVED: [&str; 5] = [".pdb", ".mdb", ".manifest", ".application", ".pri"];

/// What an archive says about its own files.
const INDEXES: [&str; 6] =
    [".psmdcp", ".rels", "[content_types].xml", "catalog.json", "manifest.json", ".p7s"];

/// The assembly that a lower-case name is or belongs to, without an extension.
pub fn assembly_of(name: &str) -> Option<&str> {
    let endings = COMPANIONS.iter().chain(&[".dll", ".exe", ".winmd"]);
    endings.into_iter().find_map(|ending| name.strip_suffix(ending))
}

/// Whether a lower-case name is one that running, testing or debugging leaves behind.
pub fn is_litter(name: &str) -> bool {
    let endings = [".log", ".binlog", ".tmp", ".trx", "testresult.xml", "visualstate.xml"];
    name.contains(".vshost.") || has_ending(name, &endings)
}

fn has_ending(name: &str, endings: &[&str]) -> bool {
    endings.iter().any(|ending| name.ends_with(ending))
}

/// A file's bytes, boiled down. A record stores it.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Content {
    pub size: u64,
    /// Absent in a record of version 1.
    pub digest: Option<String>,
    /// What counts in place of the bytes, where those differ for no reason.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub meaning: Option<Meaning>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub assembly: Option<Assembly>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bindings: Option<Bindings>,
}

fn single(value: String) -> BTreeMap<String, String> {
    BTreeMap::from([(String::new(), value)])
}

impl Content {
    pub fn of_size(size: u64) -> Self {
        Self { size, ..Self::default() }
    }

    pub fn of_bytes(bytes: &[u8]) -> Self {
        Self { digest: Some(digest(bytes)), ..Self::of_size(bytes.len() as u64) }
    }

    /// `is_own` says whether an assembly of a lower-case name is built in the repository.
    pub fn read(path: &Path, is_own: &dyn Fn(&str) -> bool) -> io::Result<Self> {
        let mut file = File::open(path)?;
        let size = file.metadata()?.len();
        if size > MAX_PARSED {
            return Ok(Self { digest: Some(digest_of(file)?), ..Self::of_size(size) });
        }
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)?;
        Ok(Self::parse_for_record(&paths::name(path).to_lowercase(), &bytes, is_own))
    }

    /// `name` is that of the file, in lower case.
    pub fn parse(name: &str, bytes: &[u8], is_own: &dyn Fn(&str) -> bool) -> Self {
        let mut content = Self::parse_for_record(name, bytes, is_own);
        if let Some(meaning) = content.meaning.as_mut().filter(|_| name.ends_with("nupkg")) {
            package::read_nuspec(bytes, meaning);
        }
        content
    }

    /// A record's format is fixed, and knows a package's nuspec only as one of its files.
    fn parse_for_record(name: &str, bytes: &[u8], is_own: &dyn Fn(&str) -> bool) -> Self {
        let mut content = Self { assembly: Assembly::parse(bytes), ..Self::of_bytes(bytes) };
        let is_built = assembly_of(name).is_some_and(is_own);
        if name.ends_with(".config") {
            (content.meaning, content.bindings) = config::read(bytes).unzip();
        } else if has_ending(name, &[".nupkg", ".snupkg", ".vsix", ".zip"]) {
            content.meaning = archive(bytes, is_own);
        } else if is_built && has_ending(name, &DERIVED) {
            content.meaning = Some(Meaning::new());
        } else if is_built && name.ends_with(".deps.json") {
            content.meaning = dependencies(bytes);
        } else if is_built && name.ends_with(".xml") {
            // The compiler documents the types in the order of the sources.
            let mut lines: Vec<&[u8]> = bytes.split(|byte| *byte == b'\n').collect();
            lines.sort();
            content.meaning = Some([(Detail::Lines, single(digest(&lines.concat())))].into());
        } else if is_built && let Some(assembly) = &content.assembly {
            content.meaning = Shape::parse(bytes).map(|shape| compiled(assembly, shape));
        }
        content
    }
}

fn digest_of(mut file: File) -> io::Result<String> {
    let (mut hasher, mut buffer) = (Sha256::new(), vec![0; 1 << 20]);
    loop {
        match file.read(&mut buffer)? {
            0 => return Ok(hexadecimal(&hasher.finalize())),
            length => hasher.update(&buffer[..length]),
        }
    }
}

fn compiled(assembly: &Assembly, shape: Shape) -> Meaning {
    let references = assembly.references.iter();
    let references = references.map(|own| (own.name.clone(), own.version.to_string()));
    Meaning::from([
        (Detail::Version, single(assembly.version.to_string())),
        (Detail::Key, single(shape.key)),
        (Detail::Platform, single(format!("{:?}", shape.platform))),
        (Detail::Type, shape.types),
        (Detail::Code, single(shape.code)),
        (Detail::Resource, shape.resources),
        (Detail::Reference, references.collect()),
    ])
}

/// An archive holds the time, so its files count. What is built here is compared where it is built.
fn archive(bytes: &[u8], is_own: &dyn Fn(&str) -> bool) -> Option<Meaning> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).ok()?;
    let mut entries = BTreeMap::new();
    for place in 0..archive.len() {
        let entry = archive.by_index_raw(place).ok()?;
        let path = String::from_utf8_lossy(entry.name_raw()).replace('\\', "/");
        let name = file_name(&path).to_lowercase();
        if assembly_of(&name).is_some_and(is_own) {
            entries.insert(path, String::new());
        } else if !name.is_empty() && !has_ending(&name, &INDEXES) {
            entries.insert(path, entry.crc32().to_string());
        }
    }
    // Restore copies no package's documentation or symbols.
    let documented: Vec<String> = entries
        .keys()
        .filter_map(|path| path.strip_suffix(".dll"))
        .flat_map(|stem| [format!("{stem}.xml"), format!("{stem}.pdb")])
        .collect();
    for path in documented {
        if entries.get(&path).is_some_and(|checksum| !checksum.is_empty()) {
            entries.remove(&path);
        }
    }
    Some([(Detail::Entry, entries)].into())
}

/// The files that a .NET program may load.
fn dependencies(bytes: &[u8]) -> Option<Meaning> {
    let json: serde_json::Value = serde_json::from_slice(bytes).ok()?;
    let targets = json["targets"].as_object()?.values().filter_map(|own| own.as_object());
    let mut entries = BTreeMap::new();
    for library in targets.flat_map(|target| target.values()) {
        let groups = ["runtime", "native", "runtimeTargets", "resources"];
        for path in
            groups.iter().filter_map(|own| library[own].as_object()).flat_map(|own| own.keys())
        {
            entries.insert(file_name(path).to_owned(), String::new());
        }
    }
    Some([(Detail::Entry, entries)].into())
}
