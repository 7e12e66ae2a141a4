//! What the .NET SDK gives a .NET Framework project without being asked.

use crate::graph::Project;
use crate::nuget::Framework;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Language {
    CSharp,
    Basic,
    FSharp,
}

impl Language {
    pub fn of(project: &Project) -> Self {
        match project.language() {
            "vb" => Self::Basic,
            "fs" => Self::FSharp,
            _ => Self::CSharp,
        }
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::CSharp => "cs",
            Self::Basic => "vb",
            Self::FSharp => "fs",
        }
    }

    /// The file that WPF takes for the application.
    pub fn application(self) -> &'static str {
        if self == Self::Basic { "Application.xaml" } else { "App.xaml" }
    }
}

/// Names that the SDK adds from a version of the framework on, written as 472 for 4.7.2.
type Additions = [(u32, &'static [&'static str])];

const REFERENCES: &Additions = &[
    (0, &["System", "System.Data", "System.Drawing", "System.Xml"]),
    (350, &["System.Core", "System.Runtime.Serialization", "System.Xml.Linq"]),
    (400, &["System.Numerics"]),
    (450, &["System.IO.Compression.FileSystem"]),
];

const WPF_REFERENCES: &Additions = &[
    (0, &["WindowsBase", "PresentationCore", "PresentationFramework"]),
    (400, &["System.Xaml", "UIAutomationClient", "UIAutomationClientSideProviders"]),
    (400, &["UIAutomationProvider", "UIAutomationTypes"]),
    (450, &["System.Windows.Controls.Ribbon"]),
];

const NAMESPACES: &Additions = &[
    (0, &["Microsoft.VisualBasic", "System", "System.Collections", "System.Collections.Generic"]),
    (0, &["System.Data", "System.Diagnostics"]),
    (350, &["System.Linq", "System.Xml.Linq"]),
    (400, &["System.Threading.Tasks"]),
];

const VERSIONS: [u32; 15] =
    [200, 300, 350, 400, 450, 451, 452, 460, 461, 462, 470, 471, 472, 480, 481];

/// What `Sdk.props` gives a property that is empty: the condition, the name and the value.
type Defaults = [(&'static str, &'static str, &'static str)];

const DEBUG: &str = "'$(Configuration)' == 'Debug'";
const RELEASE: &str = "'$(Configuration)' == 'Release'";

const DEFAULTS: &Defaults = &[
    ("true", "OutputType", "Library"),
    ("true", "AssemblyName", "$(MSBuildProjectName)"),
    ("true", "RootNamespace", "$(MSBuildProjectName.Replace(' ', '_'))"),
    ("true", "TargetFrameworkProfile", ""),
    ("true", "FileAlignment", "512"),
    ("true", "Deterministic", "true"),
    ("true", "DebugType", "portable"),
    ("true", "Prefer32Bit", "false"),
    ("true", "AllowUnsafeBlocks", "false"),
    ("true", "TreatWarningsAsErrors", "false"),
    ("true", "SignAssembly", "false"),
    ("true", "DelaySign", "false"),
    ("true", "CheckForOverflowUnderflow", "false"),
    (DEBUG, "DebugSymbols", "true"),
    (RELEASE, "Optimize", "true"),
    ("true", "Optimize", "false"),
    ("'$(Platform)' == 'x86'", "PlatformTarget", "x86"),
    ("'$(Platform)' == 'x64'", "PlatformTarget", "x64"),
    ("'$(Platform)' == 'ARM'", "PlatformTarget", "ARM"),
    ("'$(Platform)' == 'arm64'", "PlatformTarget", "arm64"),
];

const BASIC_DEFAULTS: &Defaults = &[
    ("true", "OptionInfer", "On"),
    ("true", "NoWarn", "41999,42016,42017,42018,42019,42020,42021,42022,42032,42036"),
    (DEBUG, "DefineDebug", "true"),
    (DEBUG, "DefineTrace", "true"),
    (RELEASE, "DefineTrace", "true"),
];

const FSHARP_DEFAULTS: &Defaults =
    &[("true", "UseStandardResourceNames", "true"), (DEBUG, "Tailcalls", "false")];

/// The two things about a project on which the SDK's additions depend.
pub struct Frame {
    pub language: Language,
    pub framework: Framework,
}

impl Frame {
    /// 472 for 4.7.2.
    pub fn version(&self) -> u32 {
        let [major, minor, patch, _] = self.framework.version().map(|part| part.min(9));
        major * 100 + minor * 10 + patch
    }

    fn reached(&self, additions: &'static Additions) -> Vec<&'static str> {
        let reached = additions.iter().filter(|(from, _)| self.version() >= *from);
        reached.flat_map(|(_, names)| names.iter().copied()).collect()
    }

    pub fn references(&self, uses_wpf: bool, uses_forms: bool) -> Vec<&'static str> {
        let mut names = self.reached(REFERENCES);
        names.extend(self.reached(if uses_wpf { WPF_REFERENCES } else { &[] }));
        names.extend(uses_forms.then_some("System.Windows.Forms"));
        names.extend((uses_wpf && uses_forms).then_some("WindowsFormsIntegration"));
        names
    }

    /// What Visual Basic imports.
    pub fn namespaces(&self) -> Vec<&'static str> {
        self.reached(if self.language == Language::Basic { NAMESPACES } else { &[] })
    }

    pub fn framework_symbols(&self) -> Vec<String> {
        let symbol = |n: u32| format!("NET{}", if n.is_multiple_of(10) { n / 10 } else { n });
        let reached = VERSIONS.into_iter().filter(|version| *version <= self.version());
        let greater = reached.map(|version| symbol(version) + "_OR_GREATER");
        greater.chain(["NETFRAMEWORK".into(), symbol(self.version())]).collect()
    }

    /// A `PropertyGroup` that stands in for `Sdk.props`.
    pub fn defaults(&self) -> String {
        let trace = "<DefineConstants>$(DefineConstants);TRACE</DefineConstants>";
        let (own, trace): (&Defaults, _) = match self.language {
            Language::CSharp => (&[], trace),
            Language::Basic => (BASIC_DEFAULTS, ""),
            Language::FSharp => (FSHARP_DEFAULTS, trace),
        };
        let line = |(when, name, value): &(&str, &str, &str)| {
            format!("<{name} Condition=\"{when} And '$({name})' == ''\">{value}</{name}>")
        };
        let lines: String = DEFAULTS.iter().chain(own).map(line).collect();
        format!("<PropertyGroup>{lines}{trace}</PropertyGroup>")
    }
}

/// The symbol that the SDK defines for a configuration.
pub fn configuration_symbol(configuration: &str) -> String {
    configuration.to_uppercase().replace(['-', '.', ' '], "_")
}
