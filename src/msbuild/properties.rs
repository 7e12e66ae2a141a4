//! The values of a project's properties, and where they were set.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::escapes::unescape;
use super::statement::Phase;
use crate::text::is_true;
use crate::text::xml::{Document, NodeId};

/// Chosen anew for each build, whatever default a project gives them.
const PER_BUILD: [&str; 4] = ["Configuration", "Platform", "OS", "VisualStudioVersion"];

/// The usual spelling of a property that each build chooses.
pub fn per_build(name: &str) -> Option<&'static str> {
    PER_BUILD.into_iter().find(|known| known.eq_ignore_ascii_case(name))
}

/// What one assignment gives a property. Text is escaped.
pub enum Assigned {
    Known(String),
    /// Known but for per-build properties, which stand in it as `$(Configuration)`.
    Pattern(String),
    Unknown,
}

#[derive(Debug, Clone, PartialEq)]
struct Text {
    escaped: String,
    /// Absent if it is the same.
    plain: Option<Box<str>>,
}

impl Text {
    fn new(escaped: String) -> Self {
        let plain = match unescape(&escaped) {
            Cow::Owned(plain) => Some(plain.into()),
            Cow::Borrowed(_) => None,
        };
        Self { escaped, plain }
    }

    fn plain(&self) -> &str {
        self.plain.as_deref().unwrap_or(&self.escaped)
    }
}

#[derive(Debug, Default, Clone, Copy, PartialEq)]
enum Setter {
    #[default]
    Project,
    Global,
    /// Seen by expressions only, since it is nothing that the project says.
    Toolset,
}

#[derive(Debug, Default, Clone)]
struct Property {
    /// The value, if it is the same in every build.
    value: Option<Text>,
    pattern: Option<String>,
    /// The known values among which conditions that we cannot decide choose.
    possible: Vec<Text>,
    may_be_unknown: bool,
    may_be_unset: bool,
    setter: Setter,
    origin: Option<(Arc<Document>, NodeId, Phase)>,
}

/// The properties of one project, by lower-case name. Values come out unescaped.
#[derive(Debug, Default, Clone)]
pub struct Properties(FxHashMap<String, Property>);

impl Properties {
    fn entry(&self, name: &str) -> Option<&Property> {
        self.0.get(&name.to_ascii_lowercase()).filter(|entry| entry.setter != Setter::Toolset)
    }

    fn set(&mut self, name: &str, value: &str, setter: Setter) {
        let value = Some(Text::new(value.into()));
        self.0.insert(name.to_ascii_lowercase(), Property { value, setter, ..Property::default() });
    }

    /// Sets a property that the project cannot change.
    pub fn set_global(&mut self, name: &str, value: &str) {
        self.set(name, value, Setter::Global);
    }

    /// Gives a property the toolset's default, if it is empty.
    pub(super) fn supply(&mut self, name: &str, value: &str) {
        if self.is_empty(name) && !(value.is_empty() && self.is_defined(name)) {
            self.set(name, value, Setter::Toolset);
        }
    }

    /// `certain` is false under a condition that we cannot decide.
    pub(super) fn assign(
        &mut self,
        name: &str,
        assigned: Assigned,
        certain: bool,
        origin: (Arc<Document>, NodeId, Phase),
    ) {
        if per_build(name).is_some() {
            return;
        }
        let unset = || Property { may_be_unset: true, ..Property::default() };
        let property = self.0.entry(name.to_ascii_lowercase()).or_insert_with(unset);
        if property.setter == Setter::Global {
            return;
        }
        let (value, pattern) = match assigned {
            Assigned::Known(value) => (Some(Text::new(value)), None),
            Assigned::Pattern(pattern) => (None, Some(pattern)),
            Assigned::Unknown => (None, None),
        };
        let is_unknown = value.is_none();
        if certain {
            *property = Property { value, pattern, ..Property::default() };
        } else if property.value != value || property.pattern != pattern {
            property.possible.extend(property.value.take().into_iter().chain(value));
            property.pattern = None;
        }
        property.may_be_unknown |= is_unknown;
        (property.setter, property.origin) = (Setter::Project, Some(origin));
    }

    /// For a lower-case name that is set, the escaped value if it is known.
    pub(super) fn escaped(&self, name: &str) -> Option<Option<&str>> {
        Some(self.0.get(name)?.value.as_ref().map(|value| value.escaped.as_str()))
    }

    /// The escaped value of a property that is known but for per-build properties.
    pub(super) fn pattern(&self, name: &str) -> Option<&str> {
        self.entry(name)?.pattern.as_deref()
    }

    /// Whether the project leaves it empty in every build.
    pub(super) fn is_empty(&self, name: &str) -> bool {
        self.values(name).all(|value| value == Some(""))
    }

    /// The value, if it is the same in every build and not empty.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.entry(name)?.value.as_ref().map(Text::plain).filter(|value| !value.is_empty())
    }

    /// Every known value that the project may give it.
    pub fn possible(&self, name: &str) -> impl Iterator<Item = &str> + use<'_> {
        let values = self.entry(name).into_iter().flat_map(|p| p.value.iter().chain(&p.possible));
        values.map(Text::plain)
    }

    /// Every value that some build may see: `Some("")` if the project may leave it unset, and
    /// `None` if some value is unknown.
    pub fn values(&self, name: &str) -> impl Iterator<Item = Option<&str>> + use<'_> {
        let absent = (per_build(name).is_none(), per_build(name).is_some());
        let (unset, unknown) =
            self.entry(name).map_or(absent, |p| (p.may_be_unset, p.may_be_unknown));
        let known = unset.then_some("").into_iter().chain(self.possible(name));
        known.map(Some).chain(unknown.then_some(None))
    }

    /// The last element that may assign it. Global and per-build properties have none.
    pub fn origin(&self, name: &str) -> Option<(Arc<Document>, NodeId, Phase)> {
        self.entry(name)?.origin.clone()
    }

    pub fn may_be_true(&self, name: &str) -> bool {
        self.possible(name).any(is_true)
    }

    pub fn is_defined(&self, name: &str) -> bool {
        self.entry(name).is_some()
    }
}
