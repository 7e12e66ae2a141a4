//! The items of one build, after every `Include`, `Remove` and `Update`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::msbuild::{self, Evaluation, Statement};
use crate::restyle::syntax::{self, is_among};
use crate::text::xml::Element;
use crate::workspace::file_sets::{Pattern, is_wild};
use crate::workspace::{Disk, paths};

/// The item types that name files, and that the SDK's globs bear on.
pub const FILE_KINDS: [&str; 7] =
    ["Compile", "EmbeddedResource", "Page", "ApplicationDefinition", "Resource", "None", "Content"];

/// One item.
#[derive(Debug, Clone, Default)]
pub struct Listed {
    /// In lower case.
    pub kind: String,
    /// For a file, its path from the project's folder, with forward slashes.
    pub name: String,
    /// The name in lower case.
    pub key: String,
    /// By lower-case name.
    pub metadata: BTreeMap<String, String>,
    /// What could not be decided about it. Empty if it always counts.
    pub condition: String,
    /// Whether `**` found it outside the project's folder.
    pub is_from_tree_outside: bool,
}

impl Listed {
    pub fn new(kind: &str, name: String) -> Self {
        Self { kind: kind.to_lowercase(), key: name.to_lowercase(), name, ..Self::default() }
    }

    pub fn is(&self, kind: &str) -> bool {
        self.kind.eq_ignore_ascii_case(kind)
    }

    pub fn path(&self) -> &Path {
        Path::new(&self.name)
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.metadata.get(name).map(String::as_str).filter(|value| !value.is_empty())
    }

    /// For a reference, the name without version and key.
    pub fn assembly(&self) -> &str {
        self.name.split(',').next().unwrap_or_default().trim()
    }

    /// Whether a build may use the file although its item says nothing more: as the program's
    /// configuration, or in place of a reference.
    pub fn is_candidate(file: &Path) -> bool {
        is_among(paths::name(file), &["App.config"])
            || ["dll", "exe"].iter().any(|extension| paths::has_extension(file, extension))
    }
}

/// Reads the items of one evaluation.
pub struct Reader<'a> {
    pub disk: &'a Disk,
    pub evaluation: &'a Evaluation<'a>,
}

impl Reader<'_> {
    /// A path into a package is unknown, since only a restore sets its property.
    fn expand(&self, item: Element, text: &str) -> Option<String> {
        self.evaluation.expand(item.document, text).filter(|_| !text.contains("$(Pkg"))
    }

    /// The entries of an attribute. What cannot be told stays as it is written.
    fn entries(&self, item: Element, attribute: &str) -> Vec<String> {
        let text = item.value(attribute).unwrap_or_default();
        if !syntax::is_computed(&text) {
            return msbuild::split_list(&text).map(|one| msbuild::unescape(one).into()).collect();
        }
        self.expand(item, &text).map_or_else(
            || vec![text.to_string()],
            |list| msbuild::split_list(&list).map(str::to_owned).collect(),
        )
    }

    fn name_of(&self, file: &Path) -> String {
        paths::slashed(&paths::relative(self.evaluation.folder(), file))
    }

    /// What an element's `Include` names, without metadata.
    pub fn included(&self, item: Element) -> Vec<Listed> {
        let (folder, mut found) = (self.evaluation.folder(), Vec::new());
        for text in self.entries(item, "Include") {
            if !is_among(item.name(), &FILE_KINDS) || syntax::is_computed(&text) {
                found.push(Listed::new(item.name(), text));
                continue;
            }
            if let Some(name) = paths::plainly_below(&text).filter(|_| !is_wild(&text)) {
                found.push(Listed::new(item.name(), name));
                continue;
            }
            let pattern = Pattern::new(folder, &text);
            let is_from_tree_outside =
                pattern.is_recursive() && !pattern.base().starts_with(folder);
            let listed = |file: PathBuf| Listed::new(item.name(), self.name_of(&file));
            let each = pattern.files(self.disk).into_iter().map(listed);
            found.extend(each.map(|one| Listed { is_from_tree_outside, ..one }));
        }
        if item.attribute("Exclude").is_some() {
            let is_excluded = self.matcher(item, "Exclude");
            found.retain(|one| !is_excluded(one));
        }
        found
    }

    /// Tells the items that an attribute names.
    fn matcher(&self, item: Element, attribute: &str) -> impl Fn(&Listed) -> bool {
        let (folder, kind) = (self.evaluation.folder(), item.name().to_lowercase());
        let (wild, plain): (Vec<_>, Vec<_>) =
            self.entries(item, attribute).into_iter().partition(|text| is_wild(text));
        let patterns: Vec<Pattern> = wild.iter().map(|text| Pattern::new(folder, text)).collect();
        let spellings = |text: &String| [self.name_of(&paths::join(folder, text)), text.clone()];
        let keys: Vec<String> =
            plain.iter().flat_map(spellings).map(|s| s.to_lowercase()).collect();
        move |one| {
            let matches = |pattern: &Pattern| pattern.matches(&paths::join(folder, &one.name));
            one.kind == kind && (keys.contains(&one.key) || patterns.iter().any(matches))
        }
    }

    /// What stays open of an item's conditions, or nothing if one of them is false.
    fn condition(&self, group: &Statement, item: Element) -> Option<String> {
        let mut open = Vec::from_iter((!group.certain).then(|| "some builds".to_owned()));
        for text in item.ancestors().take(2).filter_map(|element| element.value("Condition")) {
            match self.evaluation.decide(item.document, &text) {
                Some(holds) => holds.then_some(())?,
                None => open.push(text.into_owned()),
            }
        }
        Some(open.join(" and "))
    }

    fn metadata(&self, item: Element) -> BTreeMap<String, String> {
        let value = |(name, text): (&str, String)| {
            (name.to_lowercase(), self.expand(item, &text).unwrap_or(text))
        };
        syntax::metadata(item).into_iter().map(value).collect()
    }

    /// `items` holds what the SDK's globs have found.
    pub fn play(&self, mut items: Vec<Listed>) -> Vec<Listed> {
        for group in self.evaluation.statements.iter().filter(|s| s.element().is("ItemGroup")) {
            for item in group.element().children() {
                let Some(condition) = self.condition(group, item) else { continue };
                let metadata = self.metadata(item);
                if item.attribute("Remove").is_some() && condition.is_empty() {
                    let is_named = self.matcher(item, "Remove");
                    items.retain(|one| !is_named(one));
                } else if item.attribute("Include").is_some() {
                    items.extend(self.included(item).into_iter().map(|one| Listed {
                        metadata: metadata.clone(),
                        condition: condition.clone(),
                        ..one
                    }));
                } else {
                    let verb = if item.attribute("Remove").is_some() { "Remove" } else { "Update" };
                    let is_named = self.matcher(item, verb);
                    for one in items.iter_mut().filter(|one| is_named(one)) {
                        one.metadata.extend(metadata.clone());
                        one.condition += &condition;
                    }
                }
            }
        }
        items
    }
}
