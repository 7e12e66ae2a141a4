//! The symbols that a build defines.

use super::{Evaluated, Facts};
use crate::restyle::sdk::{Language, configuration_symbol};

impl Evaluated<'_> {
    /// Those that the project's files define, in their order.
    pub fn written_symbols(&self) -> Vec<String> {
        let lists = self.evaluation.properties.values("DefineConstants");
        let entries = lists.flat_map(|list| list.unwrap_or("unknown ones").split([';', ',']));
        let entries = entries.map(str::trim).filter(|entry| !entry.is_empty());
        let mut symbols: Vec<String> = Vec::new();
        if self.survey.frame.language == Language::Basic {
            let name =
                |entry: &str| entry.split('=').next().unwrap_or_default().trim().to_uppercase();
            symbols.extend(entries.map(name));
            let switches = [("DefineDebug", "DEBUG"), ("DefineTrace", "TRACE")].into_iter();
            let on = switches.filter(|(name, _)| self.setting(name).is("true"));
            symbols.extend(on.map(|(_, symbol)| symbol.to_owned()));
            return symbols;
        }
        for symbol in entries.flat_map(str::split_whitespace) {
            if !symbols.iter().any(|known| known == symbol) {
                symbols.push(symbol.into());
            }
        }
        symbols
    }

    pub(super) fn add_symbols(&self, facts: &mut Facts) {
        let mut implicit = Vec::new();
        if self.adds_unless("DisableImplicitFrameworkDefines") {
            implicit = self.survey.frame.framework_symbols();
        }
        if self.adds_unless("DisableImplicitConfigurationDefines") {
            implicit.push(configuration_symbol(&self.pair.configuration));
        }
        for symbol in implicit {
            match self.survey.sources.heeds(&symbol) {
                true => facts.add("the symbol", symbol),
                false => facts.imply("the symbol", symbol),
            }
        }
        self.written_symbols().into_iter().for_each(|symbol| facts.add("the symbol", symbol));
    }
}
