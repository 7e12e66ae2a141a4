//! The tables that `scripts/toolset_tables.py` makes from the real toolset. Each is parsed once.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::{Part, Toolset};

/// When a part of the toolset assigns a property.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Override {
    /// Only if it is empty.
    Default,
    /// Whatever it was.
    Set,
    /// Depending on what it was.
    Change,
}

/// What a property is after a part, in the projects that the script tries.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    /// What it was before.
    Same,
    Is(&'static str),
    /// It differs between projects or machines, and is never empty.
    Filled,
    Unknown,
}

/// A row of `properties.tsv`: what one part of a toolset does to a property.
#[derive(Debug)]
pub struct Row {
    pub toolset: Toolset,
    pub languages: &'static str,
    pub part: Part,
    pub manner: Override,
    pub effect: Effect,
    /// The effect holds for a project that sets none of these. `os` stands for the machine.
    pub inputs: &'static str,
}

/// The rows of a table by their first column, in lower case.
fn parse<T>(table: &'static str, row: fn([&'static str; 7]) -> T) -> FxHashMap<String, Vec<T>> {
    let mut rows = FxHashMap::<_, Vec<T>>::default();
    for line in table.lines().filter(|line| !line.starts_with('#')) {
        let mut cells = line.split('\t');
        let cells: [&str; 7] = std::array::from_fn(|_| cells.next().unwrap_or_default());
        rows.entry(cells[0].to_ascii_lowercase()).or_default().push(row(cells));
    }
    rows
}

fn toolset(text: &str) -> Toolset {
    if text == "sdk" { Toolset::Sdk } else { Toolset::Old }
}

fn part(text: &str) -> Part {
    match text {
        "early-props" => Part::EarlyProps,
        "common-props" => Part::CommonProps,
        "props" => Part::Props,
        "early-targets" => Part::EarlyTargets,
        "targets" => Part::Targets,
        _ => Part::LateTargets,
    }
}

fn effect(text: &'static str) -> Effect {
    match text {
        "same" => Effect::Same,
        "filled" => Effect::Filled,
        text => text.strip_prefix('=').map_or(Effect::Unknown, Effect::Is),
    }
}

/// What the toolsets do to the property with this lower-case name, in their order.
pub fn rows(key: &str) -> &'static [Row] {
    static ROWS: LazyLock<FxHashMap<String, Vec<Row>>> = LazyLock::new(|| {
        parse(include_str!("properties.tsv"), |[_, own, languages, when, manner, value, inputs]| {
            let manner = match manner {
                "default" => Override::Default,
                "set" => Override::Set,
                _ => Override::Change,
            };
            let (toolset, part, effect) = (toolset(own), part(when), effect(value));
            Row { toolset, languages, part, manner, effect, inputs }
        })
    });
    ROWS.get(key).map_or(&[], Vec::as_slice)
}

/// `sdk_only.tsv`: what the SDK reads and the old toolset never does. A `property` or an `item` is
/// read in a build for the .NET Framework, as `--sdk-style` sets it up. An `idle` property is not.
fn sdk_only(name: &str, kind: &str) -> Option<Effect> {
    type Rows = FxHashMap<String, Vec<(&'static str, Effect)>>;
    static ROWS: LazyLock<Rows> = LazyLock::new(|| {
        parse(include_str!("sdk_only.tsv"), |[_, kind, default, ..]| (kind, effect(default)))
    });
    let rows = ROWS.get(&name.to_ascii_lowercase())?;
    rows.iter().find(|(own, _)| *own == kind).map(|(_, default)| *default)
}

/// For a property that only the SDK obeys, its value if nothing sets it and all projects agree.
pub fn sdk_only_property(name: &str) -> Option<Option<&'static str>> {
    Some(match sdk_only(name, "property")? {
        Effect::Is(value) => Some(value),
        _ => None,
    })
}

/// Whether only the SDK reads a property, and only to pack, to publish or to write attributes.
pub fn is_idle(name: &str) -> bool {
    sdk_only(name, "idle").is_some()
}

pub fn is_sdk_only_item(kind: &str) -> bool {
    sdk_only(kind, "item").is_some()
}

/// `targets.tsv`: the last part that defines a target, and its use in the SDK's build. That may have
/// `needed` it, or it may have `attached` itself.
fn target(own: Toolset, name: &str) -> Option<(Part, &'static str)> {
    type Rows = FxHashMap<String, Vec<(Toolset, Part, &'static str)>>;
    static ROWS: LazyLock<Rows> = LazyLock::new(|| {
        parse(include_str!("targets.tsv"), |[_, own, when, usage, ..]| {
            (toolset(own), part(when), usage)
        })
    });
    let rows = ROWS.get(&name.trim().to_ascii_lowercase())?;
    rows.iter().find(|row| row.0 == own).map(|(_, part, usage)| (*part, *usage))
}

/// Whether a toolset defines a target after a part, and so replaces one that was defined by then.
pub fn defines_target(toolset: Toolset, name: &str, after: Part) -> bool {
    target(toolset, name).is_some_and(|(part, _)| part > after)
}

/// The use of a target that the old toolset does not have.
fn sdk_use(name: &str) -> Option<&'static str> {
    let (_, usage) = target(Toolset::Sdk, name)?;
    target(Toolset::Old, name).is_none().then_some(usage)
}

/// Whether a build with the SDK asks for a target that the old toolset does not have.
pub fn is_sdk_step(name: &str) -> bool {
    sdk_use(name) == Some("needed")
}

/// Whether such a build comes to such a target at all, and so runs those that hang on it.
pub fn is_reached_by_sdk(name: &str) -> bool {
    sdk_use(name).is_some_and(|usage| !usage.is_empty())
}
