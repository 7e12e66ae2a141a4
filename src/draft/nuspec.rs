//! The nuspec with which `nuget pack` packs a project.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use xmltree::{Element, XMLNode};

use crate::msbuild::escape;
use crate::project_id::ProjectId;
use crate::text::tree::Tree;
use crate::text::{Location, Source};

/// What `nuget pack` was given.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Way {
    /// The nuspec, which then names all that the package holds.
    Alone {
        /// Whether no script says so, and only the nuspec looks like it.
        is_guessed: bool,
    },
    /// The project, which adds its assembly, its `Content` items and its packages.
    ThroughProject {
        /// The projects that `-IncludeReferencedProjects` made dependencies.
        linked: Vec<ProjectId>,
        /// Those whose assemblies it added.
        bundled: Vec<ProjectId>,
    },
}

/// What stands for a `$name$`.
#[derive(Debug, Clone)]
pub struct Token {
    /// MSBuild text.
    pub text: String,
    /// Absent if only the command line tells.
    pub value: Option<String>,
}

/// A project's own nuspec, with its tokens still in it.
#[derive(Debug)]
pub struct OwnNuspec {
    pub source: Arc<Source>,
    pub root: Element,
    pub metadata: Element,
    pub way: Way,
    /// By their names in lower case.
    pub tokens: BTreeMap<String, Token>,
    /// The lines of scripts and targets that still need the file.
    pub callers: Vec<Location>,
}

/// Cuts a text at its tokens: each piece of plain text, with the name of the token that follows it.
fn pieces(text: &str) -> Vec<(&str, Option<&str>)> {
    let is_name = |name: &&str| {
        name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
    };
    let (mut pieces, mut start) = (Vec::new(), 0);
    for (at, _) in text.match_indices('$') {
        let name = text[at + 1..].split_once('$').map(|(name, _)| name);
        if let Some(name) = name.filter(is_name).filter(|_| at >= start) {
            pieces.push((&text[start..at], Some(name)));
            start = at + name.len() + 2;
        }
    }
    pieces.push((&text[start..], None));
    pieces
}

/// Changes each text and each attribute.
fn visit(element: &mut Element, change: &mut dyn FnMut(&mut String)) {
    element.attributes.values_mut().for_each(&mut *change);
    for node in &mut element.children {
        match node {
            XMLNode::Element(child) => visit(child, change),
            XMLNode::Text(text) | XMLNode::CData(text) => change(text),
            _ => {}
        }
    }
}

impl OwnNuspec {
    pub fn path(&self) -> &Path {
        &self.source.path
    }

    pub fn is_alone(&self) -> bool {
        matches!(self.way, Way::Alone { .. })
    }

    /// The names of its tokens, as it spells them.
    pub fn token_names(&self) -> Vec<String> {
        let mut names = Vec::new();
        visit(&mut self.root.clone(), &mut |text| {
            names.extend(pieces(text).into_iter().filter_map(|(_, name)| name).map(str::to_owned));
        });
        names.sort();
        names.dedup();
        names
    }

    fn token(&self, name: &str) -> Option<&Token> {
        self.tokens.get(&name.to_ascii_lowercase())
    }

    /// A text with the values of its tokens, if all are known.
    pub fn fill(&self, text: &str) -> Option<String> {
        let each = pieces(text).into_iter().map(|(plain, name)| match name {
            Some(name) => Some(plain.to_owned() + self.token(name)?.value.as_ref()?),
            None => Some(plain.to_owned()),
        });
        each.collect()
    }

    /// Its `<metadata>` with each text filled in, as far as that is known.
    pub fn filled_metadata(&self) -> Element {
        let mut metadata = self.metadata.clone();
        visit(&mut metadata, &mut |text| *text = self.fill(text).unwrap_or_else(|| text.clone()));
        metadata
    }

    /// A text for MSBuild: tokens become values or properties, and the rest means itself.
    pub fn msbuild_text(&self, text: &str) -> String {
        let each = pieces(text).into_iter().map(|(plain, name)| {
            escape(plain) + name.and_then(|name| self.token(name)).map_or("", |own| &own.text)
        });
        each.collect()
    }

    /// Its `<file>` elements.
    pub fn files(&self) -> impl Iterator<Item = &Element> {
        self.root.named("files").flat_map(Tree::elements)
    }

    /// Its `<dependency>` elements, in groups or not.
    pub fn dependencies(&self) -> impl Iterator<Item = &Element> {
        let lists = self.metadata.named("dependencies");
        let groups = lists.flat_map(|list| list.named("group").chain([list]));
        groups.flat_map(|group| group.named("dependency"))
    }

    /// The ids that it depends on, as it spells them.
    pub fn dependency_names(&self) -> impl Iterator<Item = &str> {
        self.dependencies().filter_map(|entry| entry.attribute("id"))
    }
}
