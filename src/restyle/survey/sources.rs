//! What in a project's source code the SDK's additions could change.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::items::Listed;
use crate::restyle::sdk::Language;
use crate::restyle::syntax::is_among;
use crate::workspace::{AssemblyAttributes, Disk, paths};

#[derive(Default)]
pub struct Sources {
    /// Whether some source or import could not be read, and so may hold anything.
    is_partial: bool,
    /// The symbols that `#if` and `Conditional` name.
    tested: FxHashSet<String>,
    attributes: AssemblyAttributes,
    pub namespaces: FxHashSet<String>,
    /// For each type, the keys of the files that may hold static initializers of it.
    initializers: FxHashMap<String, Vec<String>>,
    partial_types: FxHashSet<String>,
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| !c.is_alphanumeric() && !matches!(c, '_' | '.')).filter(|w| !w.is_empty())
}

/// Whether a line declares a static member with a value.
fn initializes(line: &str) -> bool {
    let Some(at) = line.find('=').or_else(|| line.find(" As New ")) else { return false };
    let (declaration, value) = line.split_at(at);
    let is_method = declaration.matches('(').count() > declaration.matches(')').count();
    !value.starts_with("=>")
        && !is_method
        && words(declaration).any(|word| matches!(word, "static" | "Shared"))
}

impl Sources {
    pub fn read<'a>(
        disk: &Disk,
        folder: &Path,
        language: Language,
        items: impl Iterator<Item = &'a Listed>,
        has_unread_import: bool,
    ) -> Self {
        let mut sources = Self { is_partial: has_unread_import, ..Self::default() };
        let mut seen = FxHashSet::default();
        for item in items.filter(|item| item.is("Compile") && seen.insert(&item.key)) {
            let path = paths::join(folder, &item.name);
            let found = || disk.read(&disk.find(&path)?).ok();
            match disk.read(&path).ok().or_else(found) {
                Some(source) => {
                    sources.attributes.add(&source);
                    sources.scan(&item.key, &source.text, language);
                }
                None => sources.is_partial = true,
            }
        }
        sources
    }

    fn scan(&mut self, key: &str, text: &str, language: Language) {
        let is_basic = language == Language::Basic;
        let (mut types, mut has_initializer, mut previous) = (Vec::new(), false, "");
        for line in text.lines().map(str::trim_start).filter(|line| !line.starts_with("//")) {
            let directive = line.strip_prefix('#').and_then(|rest| words(rest).next());
            if directive.is_some_and(|word| is_among(word, &["if", "elif", "elseif"]))
                || line.contains("Conditional")
            {
                let spell = |word: &str| if is_basic { word.to_uppercase() } else { word.into() };
                self.tested.extend(words(line).map(spell));
            } else if line.starts_with("namespace ") || line.starts_with("Namespace ") {
                self.namespaces.extend(words(line).nth(1).map(str::to_owned));
            } else if line.contains(if is_basic { "Class " } else { "partial " })
                || is_basic && (line.contains("Module ") || line.contains("Structure "))
            {
                let kinds = ["class", "struct", "Module", "Structure"];
                let name = words(line).skip_while(|word| !is_among(word, &kinds)).nth(1);
                types.extend(name);
                if words(line).any(|word| is_among(word, &["partial"])) {
                    self.partial_types.extend(name.map(str::to_owned));
                }
                // Every member of a module is static.
                has_initializer |= is_basic && line.contains("Module ");
                has_initializer |= line.split(['{', ';']).skip(1).any(initializes);
            } else if !types.is_empty() && !has_initializer {
                has_initializer = initializes(line)
                    || line.starts_with('=') && initializes(&format!("{previous}{line}"));
            }
            previous = line;
        }
        for name in types.into_iter().filter(|_| has_initializer) {
            self.initializers.entry(name.into()).or_default().push(key.into());
        }
    }

    /// Whether defining a symbol may change the program.
    pub fn heeds(&self, symbol: &str) -> bool {
        // The framework's own `Debug` class asks for this one.
        self.is_partial || symbol == "DEBUG" || self.tested.contains(symbol)
    }

    pub fn may_have_wildcard_version(&self) -> bool {
        self.is_partial || self.attributes.has_wildcard_version()
    }

    /// Lists of files whose order decides the values of static fields, in the order of the project.
    pub fn ordered_files(&self) -> impl Iterator<Item = &[String]> {
        let partial =
            self.initializers.iter().filter(|(name, _)| self.partial_types.contains(*name));
        partial.map(|(_, files)| files.as_slice())
    }
}
