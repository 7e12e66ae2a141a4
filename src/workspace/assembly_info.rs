//! The assembly attributes that a project's source code sets.

use std::fs;
use std::path::{Path, PathBuf};

use super::walk::NEVER_SOURCE;
use super::{Disk, paths};
use crate::text::strip_prefix_ignore_case;

/// Attribute names without namespace and `Attribute`, each with its text if that is a literal.
#[derive(Debug, Default)]
pub struct AssemblyAttributes(Vec<(String, Option<String>)>);

/// The C# files below a folder.
pub fn source_files(folder: &Path) -> Vec<PathBuf> {
    let (mut files, mut pending) = (Vec::new(), vec![folder.to_owned()]);
    while let Some(folder) = pending.pop() {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            let is_source =
                !NEVER_SOURCE.iter().any(|name| entry.file_name().eq_ignore_ascii_case(name));
            match entry.file_type() {
                Ok(kind) if kind.is_dir() && is_source => pending.push(entry.path()),
                _ => {
                    files.extend(Some(entry.path()).filter(|path| paths::has_extension(path, "cs")))
                }
            }
        }
    }
    files.sort();
    files
}

/// Reads `[assembly: Name("text")]`, and its VB and F# spellings.
fn parse_line(line: &str) -> Option<(String, Option<String>)> {
    let inner = line.trim_start().strip_prefix(['[', '<'])?.trim_start_matches(['<', ' ']);
    let call = strip_prefix_ignore_case(inner, "assembly")?.trim_start().strip_prefix(':')?;
    let (name, argument) = call.split_once('(')?;
    let name = name.trim().rsplit('.').next()?.trim_end_matches("Attribute");
    let literal =
        argument.rsplit_once(')').and_then(|(argument, _)| serde_json::from_str(argument).ok());
    Some((name.to_owned(), literal))
}

impl AssemblyAttributes {
    /// Files that cannot be read set nothing.
    pub fn read(disk: &Disk, files: impl IntoIterator<Item = PathBuf>) -> Self {
        let sources = files.into_iter().filter_map(|file| disk.read(&disk.find(&file)?).ok());
        Self(
            sources
                .flat_map(|source| source.text.lines().filter_map(parse_line).collect::<Vec<_>>())
                .collect(),
        )
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.iter().any(|(known, _)| known == name)
    }

    pub fn text(&self, name: &str) -> Option<&str> {
        let (_, text) = self.0.iter().find(|(known, _)| known == name)?;
        text.as_deref().filter(|text| !text.is_empty())
    }
}
