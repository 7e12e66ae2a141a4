//! What an expression sees of a property: the project's value, and what the toolset has made of it.
//!
//! The toolset's share is worked out when it is asked for, since few projects ever ask.

use super::context::{Context, Undefined};
use super::properties::per_build;
use super::toolset::defaults::{self, Formula};
use super::toolset::tables::{self, Effect, Override, Row};
use super::toolset::{self, Part, Progress, Toolset};
use super::value::Seen;
use super::{condition, expand};
use crate::workspace::paths;

const PARTS: [Part; 6] = [
    Part::EarlyProps,
    Part::CommonProps,
    Part::Props,
    Part::EarlyTargets,
    Part::Targets,
    Part::LateTargets,
];

/// The SDK's settings that say what a project is. No build passes another value for them.
const IDENTITY: [&str; 3] = ["outputtype", "assemblyname", "rootnamespace"];

/// What following one input takes from the budget.
const INPUT_COST: usize = 16;

fn is_about_framework(key: &str) -> bool {
    key.starts_with("targetframework") || key.starts_with("targetplatform")
}

impl Context<'_> {
    /// `key` is in lower case.
    pub(super) fn seen(&self, key: &str) -> Seen {
        if let Some((_, value)) = self.own.filter(|(own, _)| own.eq_ignore_ascii_case(key)) {
            return value.clone();
        }
        let Some(said) = self.properties.said(key, self.in_formula) else {
            return if self.is_open(key) {
                Seen::Unknown
            } else {
                self.after(Part::Start, key, None)
            };
        };
        if said.is_default && !IDENTITY.contains(&key) && self.may_be_passed(key) {
            Seen::Unknown
        } else if said.is_global {
            said.value
        } else {
            self.after(said.part, key, Some(said.value))
        }
    }

    /// Whether a property that the project has not set may come from somewhere that we cannot see.
    fn is_open(&self, key: &str) -> bool {
        let Progress { part, framework_is_open, has_other_sdk, .. } = self.progress;
        let is_derived = matches!(key, "targetframeworkidentifier" | "targetframeworkmoniker");
        per_build(key).is_some()
            || framework_is_open && is_about_framework(key)
            // Each build takes one of the list.
            || key == "targetframework" && self.properties.is_defined("TargetFrameworks")
            || has_other_sdk && part > Part::Start && key.starts_with("using") && tables::rows(key).is_empty()
            || toolset::is_from_visual_studio(key) && key != "msbuildprojectextensionspath"
            || !is_derived && !self.is_worked_out(key) && self.may_be_passed(key)
    }

    /// Whether a formula has given a property a value by now.
    fn is_worked_out(&self, key: &str) -> bool {
        PARTS
            .iter()
            .any(|part| *part <= self.progress.part && self.formulas(*part, key).next().is_some())
    }

    /// Whether the command line or the environment may give a property another value than its default.
    fn may_be_passed(&self, key: &str) -> bool {
        let is_asked = match self.undefined {
            Undefined::Empty => false,
            Undefined::Unknown => true,
            Undefined::UnknownUnlessSetBy(root) => !self.always_sets(root, key),
        };
        let is_fixed = |row: &Row| {
            row.manner == Override::Set && row.effect != Effect::Same && row.inputs.is_empty()
        };
        let is_toolsets = |row: &Row| self.properties.keeps_defaults || is_fixed(row);
        let is_kept = self.properties.keeps_defaults && key == "targetframework";
        is_asked && !is_kept && !tables::rows(key).iter().any(is_toolsets)
    }

    fn formulas<'k>(
        &self,
        part: Part,
        key: &'k str,
    ) -> impl Iterator<Item = &'static Formula> + use<'k> {
        let all = defaults::formulas(self.progress.toolset, self.progress.language, part);
        all.iter().copied().flatten().filter(move |formula| formula.name.eq_ignore_ascii_case(key))
    }

    fn rows(&self, key: &str) -> impl Iterator<Item = &'static Row> + use<> {
        let Progress { toolset, language, .. } = self.progress;
        tables::rows(key)
            .iter()
            .filter(move |row| row.toolset == toolset && row.languages.contains(language))
    }

    /// The value once the parts from `start` to the present one have had their say. `said` is what the
    /// project gave it at `start`.
    fn after(&self, start: Part, key: &str, said: Option<Seen>) -> Seen {
        let (is_said, mut value) = (said.is_some(), said.unwrap_or(Seen::EMPTY));
        for part in PARTS.into_iter().filter(|part| start < *part && *part <= self.progress.part) {
            let mut formulas = self.formulas(part, key).peekable();
            if formulas.peek().is_some() {
                value = formulas.fold(value, |value, formula| self.apply(formula, part, value));
            } else if let Some(row) = self.rows(key).find(|row| row.part == part)
                && self.in_formula != Some(part)
                && !self.is_setting(key, part)
            {
                value = self.apply_row(row, value, is_said);
            }
        }
        value
    }

    /// Whether the evaluation has given the property the SDK's default already, if there is one.
    fn is_setting(&self, key: &str, part: Part) -> bool {
        (self.progress.toolset, part) == (Toolset::Sdk, Part::Props)
            && defaults::settings(self.progress.language)
                .any(|own| own.name.eq_ignore_ascii_case(key))
    }

    /// Whether the tables say what a part does in this project. A project with several frameworks
    /// has other targets until a build has chosen one.
    fn is_described(&self, part: Part) -> bool {
        let properties = self.properties;
        let is_outer = self.progress.toolset == Toolset::Sdk
            && properties.is_defined("TargetFrameworks")
            && properties.get("TargetFramework").is_none();
        part <= Part::Props || !is_outer
    }

    fn apply(&self, formula: &Formula, part: Part, value: Seen) -> Seen {
        let is_free = if formula.is_default { value.is_empty() } else { Some(true) };
        if is_free == Some(false) {
            return value;
        } else if !self.is_described(part) {
            return Seen::Unknown;
        }
        let context = Context {
            progress: Progress { part, ..self.progress },
            in_formula: Some(part),
            own: Some((formula.name, &value)),
            undefined: Undefined::Empty,
            ..*self
        };
        let holds = condition::decide(&context, paths::folder(self.project), formula.condition);
        match condition::both(is_free, holds) {
            Some(false) => value,
            Some(true) => formula
                .value
                .and_then(|text| Some(expand::expand(&context, text)?.into_owned()))
                .into(),
            None => Seen::Unknown,
        }
    }

    fn apply_row(&self, row: &Row, value: Seen, is_said: bool) -> Seen {
        let is_default = row.manner == Override::Default;
        if is_default && value.is_empty() != Some(true) {
            return value;
        } else if row.manner == Override::Change && is_said
            || is_default && self.progress.has_other_sdk
            || !self.is_described(row.part)
            || self.has_other_inputs(row, &mut Vec::new())
        {
            return Seen::Unknown;
        }
        match row.effect {
            Effect::Same => value,
            Effect::Is(text) => Seen::Is(text.into()),
            Effect::Filled => Seen::Filled,
            Effect::Unknown => Seen::Unknown,
        }
    }

    /// Whether the project sets something from which a row's value comes.
    fn has_other_inputs(&self, row: &Row, tried: &mut Vec<&'static str>) -> bool {
        row.inputs.split_whitespace().any(|input| {
            if tried.contains(&input) {
                return false;
            }
            tried.push(input);
            input == "os"
                || self.budget.spend(INPUT_COST).is_none()
                || self.properties.said(input, Some(row.part)).is_some_and(|said| !said.is_default)
                || self
                    .rows(input)
                    .any(|own| own.part <= row.part && self.has_other_inputs(own, tried))
        })
    }
}
