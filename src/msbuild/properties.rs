//! Properties and their values.

use std::path::Path;

use rustc_hash::FxHashMap;

use crate::text::{is_true, strip_prefix_ignore_case};
use crate::workspace::{Disk, paths};

/// Chosen anew for each build, whatever default a project gives them.
const PER_BUILD: [&str; 4] = ["configuration", "platform", "os", "visualstudioversion"];

/// Defined by the toolset, which we do not have.
const TOOLSET_PREFIXES: [&str; 7] =
    ["msbuild", "vs", "vctargets", "programfiles", "building", "targetframework", "targetplatform"];

/// What a property that nothing defines stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Undefined {
    /// Nothing, as in a plain build.
    Empty,
    /// Whatever a command line or the environment may pass.
    Unknown,
}

#[derive(Debug, Default, Clone)]
struct Property {
    value: Option<String>,
    /// Values assigned under a condition that we cannot decide.
    possible: Vec<String>,
    global: bool,
}

/// The properties of one project, by lower-case name.
#[derive(Debug, Default, Clone)]
pub struct Properties(FxHashMap<String, Property>);

impl Properties {
    fn entry(&self, name: &str) -> Option<&Property> {
        self.0.get(&name.to_ascii_lowercase())
    }

    /// Sets a property that the project cannot change.
    pub fn set_global(&mut self, name: &str, value: &str) {
        let property = Property { value: Some(value.into()), possible: Vec::new(), global: true };
        self.0.insert(name.to_ascii_lowercase(), property);
    }

    /// `certain` is false under a condition that we cannot decide.
    pub fn assign(&mut self, name: &str, value: Option<String>, certain: bool) {
        let name = name.to_ascii_lowercase();
        if PER_BUILD.contains(&name.as_str()) {
            return;
        }
        let property = self.0.entry(name).or_default();
        if property.global {
        } else if certain {
            *property = Property { value, ..Property::default() };
        } else if property.value != value {
            property.possible.extend(property.value.take().into_iter().chain(value));
        }
    }

    /// The value, if it is the same in every build and not empty.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.entry(name)?.value.as_deref().filter(|value| !value.is_empty())
    }

    /// Every value that some build may see.
    pub fn possible(&self, name: &str) -> impl Iterator<Item = &str> + use<'_> {
        let values = self.entry(name).into_iter().flat_map(|p| p.value.iter().chain(&p.possible));
        values.map(String::as_str)
    }

    pub fn may_be_true(&self, name: &str) -> bool {
        self.possible(name).any(is_true)
    }

    pub fn is_defined(&self, name: &str) -> bool {
        self.entry(name).is_some()
    }
}

/// Everything that an expression's value depends on.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub properties: &'a Properties,
    pub disk: &'a Disk,
    pub project: &'a Path,
    /// The file that holds the expression.
    pub file: &'a Path,
    pub undefined: Undefined,
}

impl Context<'_> {
    pub(super) fn lookup(&self, name: &str) -> Option<String> {
        let text = |path: &Path| path.to_string_lossy().into_owned();
        let name = name.to_ascii_lowercase();
        Some(match name.as_str() {
            "msbuildprojectdirectory" => text(paths::folder(self.project)),
            "msbuildprojectfullpath" => text(self.project),
            "msbuildprojectfile" => paths::name(self.project).into(),
            "msbuildprojectname" => paths::stem(self.project).into(),
            "msbuildprojectextension" => {
                paths::name(self.project)[paths::stem(self.project).len()..].into()
            }
            "msbuildthisfiledirectory" => text(paths::folder(self.file)) + "\\",
            "msbuildthisfilefullpath" => text(self.file),
            "msbuildthisfile" => paths::name(self.file).into(),
            // Old projects carry settings for toolsets that no longer restore anything.
            "msbuildtoolsversion" => "Current".into(),
            "msbuildthisfilename" => paths::stem(self.file).into(),
            name => match self.properties.0.get(name) {
                Some(property) => property.value.clone()?,
                None => {
                    let from_toolset = TOOLSET_PREFIXES
                        .iter()
                        .any(|p| strip_prefix_ignore_case(name, p).is_some());
                    let unknown = from_toolset || PER_BUILD.contains(&name);
                    (!unknown && self.undefined == Undefined::Empty).then(String::new)?
                }
            },
        })
    }
}
