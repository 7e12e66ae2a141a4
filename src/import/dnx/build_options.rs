//! `buildOptions` and `runtimeOptions`.

use super::Importer;
use super::file_set::{Purpose, Scope};
use crate::graph::BuildGroup;
use crate::msbuild::escape;
use crate::text::json::{Member, Value};
use crate::text::{is_true, strip_prefix_ignore_case};

/// Switches that are off by default, and their properties.
const SWITCHES: [(&str, &str); 7] = [
    ("warningsaserrors", "TreatWarningsAsErrors"),
    ("allowunsafe", "AllowUnsafeBlocks"),
    ("optimize", "Optimize"),
    ("xmldoc", "GenerateDocumentationFile"),
    ("preservecompilationcontext", "PreserveCompilationContext"),
    ("delaysign", "DelaySign"),
    ("publicsign", "PublicSign"),
];

/// Sets a property. A value that starts with the property itself extends an earlier one.
pub fn merge(group: &mut BuildGroup, name: &str, value: &str) {
    let addition = value.strip_prefix(&format!("$({name})"));
    let merged =
        group.get(name).zip(addition).map(|(earlier, addition)| format!("{earlier}{addition}"));
    group.set(name, merged.unwrap_or_else(|| value.to_owned()));
}

impl Importer<'_> {
    pub(super) fn read_build_options(
        &mut self,
        options: &Member,
        section: &str,
        scope: Scope,
        group: &mut BuildGroup,
    ) {
        // Below the top, "off" may have to undo an "on".
        let is_top = scope == Scope::Common;
        let section = format!("{section}{}.", options.key);
        for option in options.value.members().iter().filter(|option| option.value != Value::Null) {
            let (key, text) =
                (option.key.to_ascii_lowercase(), option.value.text().unwrap_or_default());
            let mut append = |name: &str| {
                let values: Vec<String> = option
                    .value
                    .texts()
                    .into_iter()
                    .flat_map(|list| list.split([';', ',']))
                    .map(|v| escape(v.trim()))
                    .collect();
                if !values.is_empty() {
                    merge(group, name, &format!("$({name});{}", values.join(";")));
                }
            };
            match key.as_str() {
                "define" => append("DefineConstants"),
                "nowarn" => append("NoWarn"),
                "emitentrypoint" if is_true(text) => group.set("OutputType", "Exe"),
                "emitentrypoint" if is_top => {}
                "emitentrypoint" => group.set("OutputType", "Library"),
                "platform" => group.set("PlatformTarget", escape(text)),
                "debugtype" => group.set("DebugType", escape(text)),
                "languageversion" => group.set(
                    "LangVersion",
                    escape(strip_prefix_ignore_case(text, "csharp").unwrap_or(text)),
                ),
                "keyfile" => {
                    group.set("AssemblyOriginatorKeyFile", escape(text));
                    group.set("SignAssembly", "true");
                }
                "outputname" => {
                    let named = group.get("AssemblyName").map(str::to_owned);
                    group.set("AssemblyName", escape(text));
                    group.set("PackageId", named.unwrap_or_else(|| escape(&self.project.name)));
                }
                "compilername" if text == "csc" => {}
                "compilername" => {
                    self.project.obstacle = Some(format!(
                        "it is built with `{text}`, and only C# projects can be converted"
                    ))
                }
                "compile" => self.read_files(Purpose::Compile, scope, option, &section),
                "embed" => self.read_files(Purpose::Embed, scope, option, &section),
                "copytooutput" => self.read_files(Purpose::Output, scope, option, &section),
                key => match SWITCHES.iter().find(|(own, _)| *own == key) {
                    Some((_, name)) if is_true(text) || !is_top => {
                        group.set(name, is_true(text).to_string())
                    }
                    Some(_) => {}
                    None => self.reader.unmapped(&section, option),
                },
            }
        }
    }

    pub(super) fn read_runtime_options(&mut self, options: &Member, common: &mut BuildGroup) {
        let mut rest = options.value.to_strict();
        let settings =
            rest.get_mut("configProperties").and_then(|settings| settings.as_object_mut());
        if let Some(server) =
            settings.and_then(|settings| settings.shift_remove("System.GC.Server"))
        {
            let is_on = server == true || server == "true";
            if is_on != self.is_web {
                common.set("ServerGarbageCollection", is_on.to_string());
            }
        }
        let Some(rest) = rest.as_object_mut() else { return self.reader.unmapped("", options) };
        rest.retain(|_, value| value.as_object().is_none_or(|members| !members.is_empty()));
        if let Some(text) = serde_json::to_string_pretty(rest).ok().filter(|_| !rest.is_empty()) {
            let text = format!("{text}\n").replace('\n', self.reader.source.newline());
            self.model.files.push((self.folder().join("runtimeconfig.template.json"), text));
        }
    }
}
