//! The properties whose defaults differ between the two styles, as the compiler gets them.

use std::collections::BTreeSet;

use super::Evaluated;
use crate::msbuild::Properties;
use crate::restyle::sdk::Language;
use crate::restyle::survey::Survey;
use crate::restyle::syntax::is_among;
use crate::workspace::paths;

/// In the order in which they are written.
const COMMON: &str = "AssemblyName RootNamespace PlatformTarget Prefer32Bit DebugType DebugSymbols \
    Optimize OutputPath Deterministic AutoGenerateBindingRedirects FileAlignment WarningLevel \
    AppDesignerFolder AllowUnsafeBlocks TreatWarningsAsErrors SignAssembly DelaySign \
    CheckForOverflowUnderflow RunPostBuildEvent";
const BASIC: &str =
    "DefineDebug DefineTrace NoWarn OptionExplicit OptionCompare OptionStrict OptionInfer";
const FSHARP: &str = "Tailcalls UseStandardResourceNames";

/// An old-style build ignores these, and the SDK would obey them.
const DORMANT: [&str; 6] = [
    "EnforceCodeStyleInBuild",
    "EnableNETAnalyzers",
    "ImplicitUsings",
    "GeneratePackageOnBuild",
    "AnalysisLevel",
    "GenerateDocumentationFile",
];

/// Values in which letter case does not count.
const WORDS: [&str; 13] = [
    "true", "false", "On", "Off", "Binary", "Text", "AnyCPU", "x86", "x64", "ARM", "full",
    "pdbonly", "none",
];

pub fn names(language: Language) -> impl Iterator<Item = &'static str> {
    let own = match language {
        Language::CSharp => "",
        Language::Basic => BASIC,
        Language::FSharp => FSHARP,
    };
    COMMON.split(' ').chain(own.split_whitespace()).chain(DORMANT)
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Value {
    Known(String),
    /// What it may be, if that depends on the machine. An entry is absent if it is unknown.
    Open(BTreeSet<Option<String>>),
}

impl Value {
    pub fn of(properties: &Properties, name: &str) -> Self {
        let values: BTreeSet<_> = properties.values(name).map(|v| v.map(str::to_owned)).collect();
        match values.first() {
            Some(Some(only)) if values.len() == 1 => Self::Known(only.clone()),
            _ => Self::Open(values),
        }
    }

    pub fn is(&self, text: &str) -> bool {
        matches!(self, Self::Known(own) if own == text)
    }

    pub fn shown(&self) -> String {
        match self {
            Self::Known(text) if text.is_empty() => "empty".into(),
            Self::Known(text) => format!("`{text}`"),
            Self::Open(_) => "a value that depends on the machine".into(),
        }
    }
}

impl Evaluated<'_> {
    fn is_empty(&self, name: &str) -> bool {
        Value::of(&self.evaluation.properties, name).is("")
    }

    /// What the targets and the compiler take for an empty property.
    fn absent(&self, name: &str) -> String {
        let (survey, pair) = (self.survey, self.pair);
        let (language, version) = (survey.frame.language, survey.frame.version());
        let (is_fsharp, is_basic) = (language == Language::FSharp, language == Language::Basic);
        let text = match name {
            "AssemblyName" => paths::stem(&survey.project.path),
            "OutputPath" => {
                let platform = Some(&pair.platform).filter(|name| !is_among(name, &["AnyCPU"]));
                let platform = platform.map(|name| format!("{name}\\")).unwrap_or_default();
                let base = self.evaluation.properties.get("BaseOutputPath").unwrap_or("bin");
                return format!(
                    "{}\\{platform}{}",
                    base.trim_end_matches(['\\', '/']),
                    pair.configuration
                );
            }
            "PlatformTarget"
                if self.is_sdk && (survey.is_program() || !self.is_empty("RuntimeIdentifier")) =>
            {
                "inferred"
            }
            "PlatformTarget" => "AnyCPU",
            "Prefer32Bit" => return (!is_fsharp && version >= 450).to_string(),
            "DebugType" if self.setting("DebugSymbols").is("true") => "full",
            "DebugType" => "none",
            "DebugSymbols" => {
                let is_debug = is_among(&pair.configuration, &["Debug"]);
                return (is_debug && self.is_empty("DebugType")).to_string();
            }
            "Optimize" => return is_fsharp.to_string(),
            "AutoGenerateBindingRedirects" if !survey.is_program() => "",
            "AutoGenerateBindingRedirects" => return (self.is_sdk || version >= 472).to_string(),
            "FileAlignment" => "512",
            "RunPostBuildEvent" => "OnBuildSuccess",
            "WarningLevel" if is_basic => "1",
            "WarningLevel" if is_fsharp => "3",
            "WarningLevel" => "4",
            "AppDesignerFolder" if is_basic => "My Project",
            "AppDesignerFolder" => "Properties",
            "OptionExplicit" => "On",
            "OptionCompare" => "Binary",
            "OptionStrict" | "OptionInfer" => "Off",
            "Tailcalls" => "true",
            "RootNamespace" | "NoWarn" | "AnalysisLevel" | "GenerateDocumentationFile" => "",
            _ => "false",
        };
        text.into()
    }

    fn output_path(&self, path: &str) -> String {
        let mut path = path.replace('/', "\\").trim_end_matches('\\').to_owned() + "\\";
        if self.adds("AppendTargetFrameworkToOutputPath") {
            path += &format!("{}\\", self.survey.frame.framework);
        }
        let runtime = self.evaluation.properties.get("RuntimeIdentifier");
        path.extend(runtime.filter(|_| self.adds("AppendRuntimeIdentifierToOutputPath")));
        path
    }

    fn canonical(&self, name: &str, text: String) -> String {
        let text = if text.is_empty() { self.absent(name) } else { text };
        match name {
            "AssemblyName" | "RootNamespace" | "AppDesignerFolder" => text,
            "OutputPath" => self.output_path(&text),
            "NoWarn" => {
                let codes = text.split([',', ';', ' ']).filter(|code| !code.is_empty());
                Vec::from_iter(BTreeSet::from_iter(codes)).join(",")
            }
            // C# and VB write the same bytes for both.
            "DebugType"
                if is_among(&text, &["pdbonly"])
                    && self.survey.frame.language != Language::FSharp =>
            {
                "full".into()
            }
            _ => WORDS
                .iter()
                .find(|word| is_among(&text, &[word]))
                .map_or(text, |word| (*word).into()),
        }
    }

    /// The value of one of [`names`] that takes effect.
    pub fn setting(&self, name: &str) -> Value {
        let is_ignored = !self.is_sdk && is_dormant(self.survey, name);
        match Value::of(&self.evaluation.properties, name) {
            _ if is_ignored => Value::Known(self.absent(name)),
            Value::Known(text) => Value::Known(self.canonical(name, text)),
            Value::Open(values) => {
                let each = values.into_iter().map(|text| Some(self.canonical(name, text?)));
                Value::Open(each.collect())
            }
        }
    }

    /// Whether another value of a setting would change this build.
    pub fn depends_on(&self, name: &str) -> bool {
        let survey = self.survey;
        match name {
            "Prefer32Bit" => {
                let is_fixed =
                    matches!(self.setting("PlatformTarget"), Value::Known(cpu) if cpu != "AnyCPU");
                survey.is_program() && !is_fixed
            }
            "DebugSymbols" => !self.setting("DebugType").is("none"),
            "Deterministic" => !self.is_empty(name) || survey.sources.may_have_wildcard_version(),
            "UseStandardResourceNames" => survey.items().any(|item| item.is("EmbeddedResource")),
            _ => true,
        }
    }
}

/// Whether the old-style build ignores a property that the SDK obeys.
pub fn is_dormant(survey: &Survey, name: &str) -> bool {
    is_among(name, &DORMANT) && !(survey.packs() && is_among(name, &["GeneratePackageOnBuild"]))
}
