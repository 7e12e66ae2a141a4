//! What an expression can see: properties, the file that holds it, and the disk.

use std::path::{Path, PathBuf};

use super::budget::{Budget, MAX_VALUE_LENGTH};
use super::escapes::escape;
use super::properties::{Properties, per_build};
use super::statement::Phase;
use crate::text::xml::Element;
use crate::workspace::{Disk, paths};

/// Defined by the toolset, which we do not have.
const TOOLSET_PREFIXES: [&str; 7] =
    ["msbuild", "vs", "vctargets", "programfiles", "building", "targetframework", "targetplatform"];

/// What one look at the disk takes from the budget.
const LOOKUP_COST: usize = 128;

/// What a property that nothing has defined so far stands for.
#[derive(Clone, Copy)]
pub enum Undefined<'a> {
    /// Nothing, as in a plain build.
    Empty,
    /// Whatever a command line or the environment may pass.
    Unknown,
    /// The same, unless this element's file always sets it, which shows that nobody passes it.
    UnknownUnlessSetBy(Element<'a>),
}

/// Everything that an expression's value depends on.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub properties: &'a Properties,
    pub disk: &'a Disk,
    pub budget: &'a Budget,
    pub project: &'a Path,
    /// The file that holds the expression.
    pub file: &'a Path,
    pub undefined: Undefined<'a>,
    pub phase: Phase,
    /// Whether a file that we cannot read may have set the framework by now.
    pub framework_is_open: bool,
}

impl Context<'_> {
    /// A property's escaped value.
    pub fn lookup(&self, name: &str) -> Option<String> {
        let name = name.to_ascii_lowercase();
        if let Some(value) = self.reserved(&name) {
            return Some(escape(&value));
        }
        match self.properties.escaped(&name) {
            Some(value) => value.filter(|value| value.len() <= MAX_VALUE_LENGTH).map(str::to_owned),
            None => self.is_unset(&name).then(String::new),
        }
    }

    /// The path as the disk spells it, if it exists. The outer value is absent if that is unknown.
    pub fn find(&self, path: &Path) -> Option<Option<PathBuf>> {
        self.budget.spend(LOOKUP_COST + path.as_os_str().len())?;
        Some(self.disk.find(path))
    }

    fn reserved(&self, name: &str) -> Option<String> {
        let text = |path: &Path| path.to_string_lossy().into_owned();
        let extension = |path| paths::name(path)[paths::stem(path).len()..].to_owned();
        Some(match name.strip_prefix("msbuild")? {
            "projectdirectory" => text(paths::folder(self.project)),
            "projectfullpath" => text(self.project),
            "projectfile" => paths::name(self.project).into(),
            "projectname" => paths::stem(self.project).into(),
            "projectextension" => extension(self.project),
            "thisfiledirectory" => text(paths::folder(self.file)) + "\\",
            "thisfilefullpath" => text(self.file),
            "thisfile" => paths::name(self.file).into(),
            "thisfilename" => paths::stem(self.file).into(),
            "thisfileextension" => extension(self.file),
            // Old projects carry settings for toolsets that no longer restore anything.
            "toolsversion" => "Current".into(),
            _ => return None,
        })
    }

    /// Whether a property that the project has not set is known to be empty.
    fn is_unset(&self, name: &str) -> bool {
        let toolset_may_have_set = match name {
            // These are derived from the others, and never passed.
            "targetframeworkidentifier" | "targetframeworkmoniker" => {
                return !self.framework_is_open;
            }
            // Each build takes one of the list.
            "targetframework" if self.properties.is_defined("TargetFrameworks") => true,
            "targetframework"
            | "targetframeworks"
            | "targetframeworkversion"
            | "targetframeworkprofile"
            | "targetplatformidentifier"
            | "targetplatformversion"
            | "targetplatformminversion" => self.framework_is_open,
            "msbuildprojectextensionspath" => self.phase > Phase::DirectoryProps,
            name => TOOLSET_PREFIXES.iter().any(|prefix| name.starts_with(prefix)),
        };
        !toolset_may_have_set
            && per_build(name).is_none()
            && match self.undefined {
                Undefined::Empty => true,
                Undefined::Unknown => false,
                Undefined::UnknownUnlessSetBy(root) => self.always_sets(root, name),
            }
    }

    fn always_sets(&self, root: Element, name: &str) -> bool {
        let affordable = |_: &Element| self.budget.spend(1).is_some();
        let always = |element: &Element| element.value("Condition").is_none();
        let groups = root.children().take_while(affordable).filter(|e| e.is("PropertyGroup"));
        let mut properties =
            groups.filter(always).flat_map(Element::children).take_while(affordable);
        properties.any(|property| property.is(name) && always(&property))
    }
}
