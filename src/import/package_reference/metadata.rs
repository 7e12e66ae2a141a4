//! The metadata of items, and the defaults that item definitions give them.

use crate::finding::{Code, Finding};
use crate::graph::{Dependency, Requirement};
use crate::msbuild::Evaluation;
use crate::nuget::Assets;
use crate::text::is_true;
use crate::text::xml::Element;

const ASSET_LISTS: [&str; 3] = ["IncludeAssets", "ExcludeAssets", "PrivateAssets"];

/// Words that rightly stand for no asset.
const EMPTY_FLAGS: [&str; 3] = ["", "none", "buildMultitargeting"];

/// An item, with what decides where its version comes from.
pub struct Declared {
    /// Its requirement is the item's `Version`.
    pub dependency: Dependency,
    pub version_override: Option<Requirement>,
    pub is_implicit: bool,
}

/// An element that gives metadata: an item or an item definition.
#[derive(Clone, Copy)]
pub struct Giver<'a> {
    pub evaluation: &'a Evaluation<'a>,
    pub element: Element<'a>,
    /// False under a condition that cannot be decided.
    pub certain: bool,
}

impl From<Dependency> for Declared {
    fn from(dependency: Dependency) -> Self {
        Self { dependency, version_override: None, is_implicit: false }
    }
}

fn holds(evaluation: &Evaluation, element: Element) -> Option<bool> {
    let condition = element.value("Condition");
    condition.map_or(Some(true), |condition| evaluation.decide(element.document, &condition))
}

/// The item definitions for one type. Each applies to every item, wherever that stands.
pub fn definitions<'a>(evaluation: &'a Evaluation<'a>, kind: &str) -> Vec<Giver<'a>> {
    let groups = evaluation.statements.iter().filter(|s| s.element().is("ItemDefinitionGroup"));
    let each = groups.flat_map(|group| {
        group.element().named(kind).filter_map(move |element| {
            let conditions = [group.element(), element].map(|own| holds(evaluation, own));
            let certain = group.certain && !conditions.contains(&None);
            (!conditions.contains(&Some(false))).then_some(Giver { evaluation, element, certain })
        })
    });
    each.collect()
}

impl Giver<'_> {
    /// Absent, its value, or the text that could not be evaluated.
    fn get(self, name: &str) -> Option<Result<String, String>> {
        let Self { evaluation, element, certain } = self;
        let mut value = element.value(name).map(|text| (text, certain));
        for child in element.named(name) {
            match holds(evaluation, child) {
                Some(false) => {}
                decided => value = Some((child.text(), certain && decided.is_some())),
            }
        }
        let (text, certain) = value.filter(|(text, _)| !text.is_empty())?;
        let expanded = evaluation
            .expand(element.document, &text)
            .filter(|value| certain && !value.trim().is_empty());
        Some(expanded.ok_or_else(|| text.into_owned()))
    }

    /// Whether it gives no more than a version, as most items do.
    fn is_plain(self) -> bool {
        self.element.children().all(|child| child.is("Version"))
            && self.element.attributes().all(|own| matches!(own.name(), "Include" | "Version"))
    }

    pub fn requirement(self, name: &str) -> Option<Requirement> {
        Some(match self.get(name)? {
            Ok(text) => text.parse().map_or(Requirement::Unevaluated(text), Requirement::Range),
            Err(text) => Requirement::Unevaluated(text),
        })
    }

    pub fn apply(self, declared: &mut Declared) {
        let text = |name| self.get(name)?.ok();
        let flags = |name| Assets::parse(&text(name)?);
        let switch = |name, old| text(name).map_or(old, |value| is_true(&value));
        let Declared { dependency, version_override, is_implicit } = declared;
        if let Some(version) = self.requirement("Version") {
            dependency.requirement = version;
        }
        if self.is_plain() {
            return;
        }
        *version_override = self.requirement("VersionOverride").or(version_override.take());
        *is_implicit = switch("IsImplicitlyDefined", *is_implicit);
        dependency.include = flags("IncludeAssets").or(dependency.include);
        dependency.exclude = flags("ExcludeAssets").unwrap_or(dependency.exclude);
        dependency.private = flags("PrivateAssets").or(dependency.private);
        dependency.aliases = text("Aliases").or(dependency.aliases.take());
        dependency.no_warn = text("NoWarn").or(dependency.no_warn.take());
        dependency.path_property = switch("GeneratePathProperty", dependency.path_property);
    }

    /// NuGet passes over a word that it does not know, so the list means less than it says.
    pub fn misspelt_flags(self) -> Vec<Finding> {
        let is_unknown = |word: &&str| {
            Assets::parse(word) == Some(Assets::empty())
                && !EMPTY_FLAGS.iter().any(|known| known.eq_ignore_ascii_case(word))
        };
        let each = ASSET_LISTS.into_iter().filter_map(|name| {
            let list = self.get(name)?.ok()?;
            let word = list.split([';', ',']).map(str::trim).find(is_unknown)?;
            let message = format!("`{word}` in {name} is no kind of asset, so NuGet ignores it");
            let help = "use compile, runtime, build, buildTransitive, native, contentFiles, analyzers, all or none, with `;` between them";
            Some(Finding::warning(Code::InvalidValue, message).at(self.element.location()).advise(help))
        });
        each.collect()
    }
}
