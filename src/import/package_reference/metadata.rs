//! What the metadata of a package's item means to NuGet.

use crate::finding::{Code, Finding};
use crate::graph::{Dependency, Requirement};
use crate::msbuild::{self, Item, ItemLine, Metadata};
use crate::nuget::Assets;
use crate::text::is_true;

const ASSET_LISTS: [&str; 3] = ["IncludeAssets", "ExcludeAssets", "PrivateAssets"];

/// Words that rightly stand for no asset.
const EMPTY_FLAGS: [&str; 3] = ["", "none", "buildMultitargeting"];

/// An item, with what decides where its version comes from.
pub struct Declared {
    /// Its requirement is the item's `Version`.
    pub dependency: Dependency,
    pub version_override: Option<Requirement>,
    pub is_implicit: bool,
    /// Whether its `Version` can only come from a file that is read after the project.
    pub is_listed: bool,
}

/// Absent if nothing is written.
pub fn requirement(version: Metadata) -> Option<Requirement> {
    let text = Some(version.clone().into_text()).filter(|text| !text.is_empty())?;
    let range = version.known().and_then(|value| value.parse().ok());
    Some(range.map_or(Requirement::Unevaluated(text), Requirement::Range))
}

impl Declared {
    pub fn new(dependency: Dependency, item: &Item) -> Self {
        let text = |name| item.metadata(name).known();
        let flags = |name| Assets::parse(&text(name)?);
        let is_on = |name| text(name).is_some_and(|value| is_true(&value));
        let dependency = Dependency {
            requirement: requirement(item.metadata("Version")).unwrap_or(dependency.requirement),
            include: flags("IncludeAssets"),
            exclude: flags("ExcludeAssets").unwrap_or_default(),
            private: flags("PrivateAssets"),
            aliases: text("Aliases"),
            no_warn: text("NoWarn"),
            path_property: is_on("GeneratePathProperty"),
            ..dependency
        };
        let version_override = requirement(item.metadata("VersionOverride"));
        let is_silent = |line: &ItemLine| msbuild::metadata(line.element, "Version").is_none();
        let is_listed = !item.changes.is_empty()
            && item.givers().all(|(line, _)| line.statement.late || is_silent(line));
        Self { dependency, version_override, is_implicit: is_on("IsImplicitlyDefined"), is_listed }
    }
}

/// NuGet passes over a word that it does not know, so the list means less than it says.
pub fn misspelt_flags(line: &ItemLine) -> Vec<Finding> {
    let is_unknown = |word: &&str| {
        Assets::parse(word) == Some(Assets::empty())
            && !EMPTY_FLAGS.iter().any(|known| known.eq_ignore_ascii_case(word))
    };
    let each = ASSET_LISTS.into_iter().filter_map(|name| {
        let list = line.metadata(name).known()?;
        let word = list.split([';', ',']).map(str::trim).find(is_unknown)?;
        let message = format!("`{word}` in {name} is no kind of asset, so NuGet ignores it");
        let help = "use compile, runtime, build, buildTransitive, native, contentFiles, analyzers, all or none, with `;` between them";
        Some(Finding::warning(Code::InvalidValue, message).at(line.element.location()).advise(help))
    });
    each.collect()
}
