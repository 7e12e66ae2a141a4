//! The names in a project's sources, which tell what its assembly is going to reference.

use std::path::PathBuf;

use rustc_hash::FxHashSet;

use crate::graph::{Kind, Project};
use crate::msbuild::{split_list, unescape};
use crate::workspace::file_sets::{Pattern, Tree, is_wild};
use crate::workspace::{Disk, paths};

const DECLARING: [&str; 8] =
    ["class", "struct", "interface", "enum", "record", "module", "structure", "type"];

/// Every name is in lower case, as Visual Basic allows any.
#[derive(Debug, Default)]
pub struct Words {
    all: FxHashSet<Box<str>>,
    /// The names of the types that the sources declare, and the last parts of their namespaces.
    types: FxHashSet<Box<str>>,
    namespaces: FxHashSet<Box<str>>,
}

/// If so many of the first sources are missing, the project is taken not to be checked out.
const MAX_MISSING: usize = 3;

/// Each name in a `Compile` item, with `$(MSBuildThisFileDirectory)` filled in.
fn compiled(project: &Project) -> impl Iterator<Item = String> {
    let groups = project.statements.iter().map(|statement| statement.element());
    let items = groups.filter(|own| own.is("ItemGroup")).flat_map(|own| own.named("Compile"));
    items.flat_map(|item| {
        let folder = paths::folder(&item.document.source.path);
        let fill = |name: &str| match name.contains("$(") {
            true => name.replace("$(MSBuildThisFileDirectory)", &format!("{}/", folder.display())),
            false => name.to_owned(),
        };
        split_list(&item.value("Include").unwrap_or_default()).map(fill).collect::<Vec<_>>()
    })
}

/// A file whose name has a property is mostly a shared AssemblyInfo, or one that the build writes.
fn source_files(disk: &Disk, project: &Project) -> impl Iterator<Item = PathBuf> {
    let folder = project.folder();
    let globbed = (project.kind != Kind::Classic).then(|| Tree::of_project(folder).files);
    let globbed = globbed.into_iter().flatten().map(|file| folder.join(file));
    let named =
        compiled(project).filter(|name| !name.contains("$(")).flat_map(|name| {
            match is_wild(&name) {
                true => Pattern::new(folder, &name).files(disk),
                false => vec![paths::join(folder, &unescape(&name))],
            }
        });
    globbed.filter(|file| paths::has_extension(file, project.language())).chain(named)
}

/// Whether a project's sources are on the disk.
pub(super) fn are_there(disk: &Disk, project: &Project) -> bool {
    source_files(disk, project).take(MAX_MISSING).any(|path| path.exists())
}

fn is_letter(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

impl Words {
    /// Absent if the sources cannot be read, or their names cannot be told.
    pub(super) fn of(disk: &Disk, project: &Project) -> Option<Self> {
        if !are_there(disk, project) || compiled(project).any(|name| name.contains("@(")) {
            return None;
        }
        let mut words = Self::default();
        for path in source_files(disk, project) {
            if let Some(source) =
                disk.read(&path).ok().or_else(|| disk.read(&disk.find(&path)?).ok())
            {
                words.add(&source.text.to_ascii_lowercase());
            }
        }
        // Visual Basic imports namespaces in the project file.
        let groups = project.statements.iter().map(|statement| statement.element());
        let imports = groups.flat_map(|group| group.named("Import").chain(group.named("Using")));
        let is_read = !words.all.is_empty();
        for name in imports.filter_map(|import| import.value("Include")) {
            words.add(&name.to_ascii_lowercase());
        }
        is_read.then_some(words)
    }

    fn add(&mut self, text: &str) {
        let is_comment = |line: &&str| line.starts_with("//") || line.starts_with(['\'', '*']);
        for line in text.lines().map(str::trim_start).filter(|line| !is_comment(line)) {
            let mut previous = "";
            let names = line.split(|own| !is_letter(own) && own != '.');
            for name in names.filter(|name| !name.is_empty()) {
                for word in name.split('.') {
                    if !self.all.contains(word) {
                        self.all.insert(word.into());
                    }
                }
                if previous == "namespace" {
                    self.namespaces.extend(name.rsplit('.').next().map(Box::from));
                } else if DECLARING.contains(&previous) {
                    self.types.insert(name.into());
                }
                previous = name;
            }
        }
    }

    /// Whether each part of a dotted name occurs.
    pub fn name(&self, dotted: &str) -> bool {
        let plain = dotted.split('`').next().unwrap_or(dotted).to_ascii_lowercase();
        let occurs = |word: &str| {
            self.all.contains(word)
                || word.strip_suffix("attribute").is_some_and(|short| self.all.contains(short))
        };
        plain.rsplit('.').all(occurs)
    }

    /// Whether they name a type that the other sources declare.
    pub fn name_type_of(&self, other: &Self) -> bool {
        !other.types.is_disjoint(&self.all)
            && (other.namespaces.is_empty() || !other.namespaces.is_disjoint(&self.all))
    }

    /// Whether they declare a type of this full name, as far as its last two parts tell.
    pub fn declare(&self, dotted: &str) -> bool {
        let plain = dotted.split('`').next().unwrap_or(dotted).to_ascii_lowercase();
        let mut parts = plain.rsplit('.');
        parts.next().is_some_and(|name| self.types.contains(name))
            && parts.next().is_none_or(|namespace| self.namespaces.contains(namespace))
    }
}

#[cfg(test)]
mod tests {
    use super::Words;

    fn words(text: &str) -> Words {
        let mut words = Words::default();
        words.add(&text.to_ascii_lowercase());
        words
    }

    #[test]
    fn a_type_is_named_with_its_namespace_and_outside_comments() {
        let code =
            words("using Acme.Json;\n  // Acme.Log.Sink\n[Ignore] class A : Reader<int> { }");
        assert!(code.name("Acme.Json.Reader`1") && code.name("Acme.Json.IgnoreAttribute"));
        assert!(!code.name("Acme.Json.Writer") && !code.name("Other.Reader`1"));
        assert!(!code.name("Acme.Log.Sink"));
    }

    #[test]
    fn declarations_are_told_from_uses() {
        let library = words("namespace Acme.Core { public class Clock : Timer { } }");
        assert!(library.declare("Acme.Core.Clock") && !library.declare("Acme.Core.Timer"));
        assert!(words("using Acme.Core; class A { Clock clock; }").name_type_of(&library));
        assert!(!words("class A { Clock clock; }").name_type_of(&library));
    }
}
