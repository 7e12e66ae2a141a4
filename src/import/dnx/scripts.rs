//! `scripts`: commands that run around compile and publish.

use super::Importer;
use crate::finding::{Code, Finding, Harm};
use crate::graph::BuildGroup;
use crate::msbuild::escape;
use crate::text::json::Member;
use crate::text::xml::Markup;

/// Each hook, the target that it becomes, and where that runs.
const HOOKS: [(&str, &str, &str, &str); 6] = [
    ("precompile", "PrecompileScript", "BeforeTargets", "BeforeBuild"),
    ("postcompile", "PostcompileScript", "AfterTargets", "Build"),
    ("prepublish", "PrepublishScript", "BeforeTargets", "PrepareForPublish"),
    ("postpublish", "PostpublishScript", "AfterTargets", "Publish"),
    ("prebuild", "PrebuildScript", "BeforeTargets", "BeforeBuild"),
    ("postbuild", "PostbuildScript", "AfterTargets", "Build"),
];

fn variable(name: &str) -> Option<&'static str> {
    let (scope, name) = name.split_once(':')?;
    Some(match (scope, name) {
        ("project", "Directory") => "$(MSBuildProjectDirectory)",
        ("project", "Name") => "$(AssemblyName)",
        ("project", "Version") => "$(Version)",
        ("compile", "OutputFile") => "$(TargetPath)",
        ("compile", "OutputDir") => "$(TargetDir)",
        ("publish", "OutputPath") => "$(PublishDir)",
        ("publish", "ProjectPath") => "$(MSBuildThisFileDirectory)",
        ("publish", "Runtime") => "$(RuntimeIdentifier)",
        (_, "Configuration") => "$(Configuration)",
        (_, "TargetFramework") => "$(TargetFramework)",
        (_, "FullTargetFramework") => {
            "$(TargetFrameworkIdentifier),Version=$(TargetFrameworkVersion)"
        }
        _ => return None,
    })
}

/// The command as MSBuild text, or the variable that has no counterpart.
fn translate(command: &str) -> Result<String, &str> {
    let (mut result, mut rest) = (String::new(), command);
    while let Some((before, after)) = rest.split_once('%') {
        let is_name = |name: &str| {
            !name.is_empty()
                && name.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, ':' | '_'))
        };
        result += &escape(before);
        rest = match after.split_once('%').filter(|(name, _)| is_name(name)) {
            Some((name, tail)) if name.contains(':') => {
                (result += variable(name).ok_or(name)?, tail).1
            }
            Some((name, tail)) => (result += &format!("$({name})"), tail).1,
            None => (result += "%25", after).1,
        };
    }
    Ok(result + &escape(rest))
}

impl Importer<'_> {
    /// Ends each script that runs before the compiler with `tasks`.
    pub(super) fn extend_early_scripts(&mut self, tasks: &[Markup]) {
        for target in &mut self.model.targets {
            if let Markup::Element { attributes, children, .. } = target
                && attributes.iter().any(|(_, value)| value == "BeforeBuild")
            {
                children.extend_from_slice(tasks);
            }
        }
    }

    pub(super) fn read_scripts(&mut self, scripts: &Member, common: &mut BuildGroup) {
        for script in scripts.value.members() {
            let Some((_, name, order, target)) =
                HOOKS.iter().find(|(hook, ..)| script.key.eq_ignore_ascii_case(hook))
            else {
                self.reader.unmapped("scripts.", script);
                continue;
            };
            let mut tasks = Vec::new();
            for command in script.value.texts() {
                match translate(command) {
                    // The Web SDK does both by itself.
                    _ if command.starts_with("dotnet publish-iis") => {}
                    _ if command.starts_with("dotnet razor-precompile") => {
                        common.set("MvcRazorCompileOnPublish", "true")
                    }
                    Ok(command) => tasks.push(Markup::new("Exec").with("Command", command)),
                    Err(variable) => {
                        let message = format!(
                            "`scripts.{}` uses %{variable}%, which has no counterpart; the command is kept as a comment",
                            script.key
                        );
                        let finding = Finding::warning(Code::UnmappedKey, message)
                            .harming(Harm::OutputDiffers)
                            .at(self.reader.source.locate(script.span.clone()));
                        self.reader
                            .findings
                            .push(finding.advise("rewrite the command with MSBuild properties"));
                        tasks.push(Markup::Comment(command.to_owned()));
                    }
                }
            }
            // With several frameworks, the outer build has no output of its own.
            let inner_only = (self.frameworks.len() > 1).then_some("'$(TargetFramework)' != ''");
            let markup = Markup::new("Target")
                .with("Name", name)
                .with(order, target)
                .with_some("Condition", inner_only);
            self.model.targets.extend((!tasks.is_empty()).then(|| markup.containing(tasks)));
        }
    }
}
