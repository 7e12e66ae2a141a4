//! `nuget pack` on a project takes its dependencies from the manifest that goes away, and refuses
//! an SDK-style project.

use std::path::PathBuf;

use super::Around;
use crate::Format;
use crate::draft::Drafted;
use crate::finding::{Code, Finding, Harm};
use crate::graph::{Project, Traits};
use crate::msbuild;
use crate::rules::placement::obsolete_files::restore_import;
use crate::text::Location;
use crate::text::xml::Element;
use crate::workspace::build_files::{Line, Script};
use crate::workspace::commands::{self, Action, Does, Run};
use crate::workspace::paths;

const HELP: &str = "pack with `msbuild -t:pack`; --pack-metadata sets that up";

pub fn review(around: &Around) -> Vec<Finding> {
    let Around { outcome, files, .. } = *around;
    let commands: Vec<_> = files
        .scripts
        .iter()
        .flat_map(|script| {
            script.runs(Does::PACK).map(move |(step, run)| (script, &step.line, run))
        })
        .collect();
    let packs_nuspecs = files.lines().any(|(_, line)| line.has(&["nuspec"]));
    let mut findings = Vec::new();
    for project in outcome.drafted.projects().filter(|project| is_left_without_pack(*project)) {
        if project.traits.contains(Traits::PACKS) && restore_import(project.now).is_some() {
            let message = "BuildPackage no longer makes a package, since NuGet.targets did that";
            findings.push(warning(message, "BuildPackage").in_file(&project.path).of(project.id));
            continue;
        } else if !project.becomes_sdk()
            && !project.final_dependencies().iter().any(|d| d.is_written() && !d.is_private())
        {
            continue;
        }
        let disk = &outcome.context.workspace.disk;
        let nuspec =
            disk.file_in(project.folder(), &format!("{}.nuspec", paths::stem(&project.path)));
        let by_script = commands
            .iter()
            .find(|(script, line, run)| names(script, line, run, project.now, &nuspec));
        // Such a nuspec makes no package by itself, unless a script fills it in.
        let by_hand = || {
            let source = disk.read(nuspec.as_ref().filter(|_| !packs_nuspecs)?).ok()?;
            let has = |text: &str| source.text.contains(text);
            (has("$id$") || !has("<file ") && !has("<dependency "))
                .then(|| Location::file(&source.path))
        };
        let place = own_command(project.now)
            .or_else(|| by_script.map(|(script, line, _)| script.locate(line, "")))
            .or_else(by_hand);
        let (message, cause) = match project.becomes_sdk() {
            true => (
                "nuget.exe refuses to pack an SDK-style project (NU5049), or in older versions ignores its settings",
                "sdk",
            ),
            false => (
                "`nuget pack` on this project will leave out its package dependencies",
                "nuget pack",
            ),
        };
        findings.extend(place.map(|place| warning(message, cause).at(place).of(project.id)));
    }
    findings
}

fn warning(message: &str, cause: &str) -> Finding {
    let finding = Finding::warning(Code::PackDependencies, message).advise(HELP);
    finding.harming(Harm::OutputDiffers).caused_by(cause)
}

fn is_left_without_pack(project: Drafted) -> bool {
    (project.is_converted() && project.final_format() == Some(Format::PackageReference)
        || project.becomes_sdk())
        && project.document.is_some()
        && project.nuspec().is_none()
}

/// Whether what a run packs is this project's file.
fn names(
    script: &Script,
    line: &Line,
    run: &Run,
    project: &Project,
    nuspec: &Option<PathBuf>,
) -> bool {
    let name = paths::name(&project.path).to_ascii_lowercase();
    let wildcard = format!("*.{}proj", project.language());
    let means_it = |word: &str| {
        let last =
            word.rsplit(['/', ')', '}', '%']).next().unwrap_or(word).trim_start_matches("~dp0");
        last == name || word.contains(&wildcard)
    };
    let is_in = |line: &Line| line.resolved_words().any(means_it);
    match run.inputs.first() {
        // AppVeyor packs each project that has a nuspec.
        _ if line.has(&["publish_nuget"]) => nuspec.is_some(),
        Some(input) if input.contains("nuspec") => false,
        _ if run.inputs.iter().any(|own| means_it(own)) || is_in(line) => true,
        // Azure's task packs every project unless it is told which.
        None if line.has(&["task:"]) => true,
        None if !run.does.contains(Does::INDIRECT) => {
            paths::folder(&script.path) == project.folder()
        }
        Some(input) if !input.contains(['$', '%', '{', '@']) => false,
        // `$name.csproj`, for the projects that are meant to be packed.
        Some(input) if input.ends_with("proj") => {
            nuspec.is_some()
                && input
                    .rsplit('/')
                    .next()
                    .is_some_and(|own| own.trim_start_matches("%~dp0").contains(['$', '%', '{']))
        }
        // A variable, whose value is elsewhere in the script.
        _ => !script.has(&["nuspec"]) && script.lines.iter().any(is_in),
    }
}

/// A build event or a task with which the project packs itself.
fn own_command(project: &Project) -> Option<Location> {
    let document = project.document.as_ref().filter(|own| own.source.text.contains(" pack"))?;
    let all = || document.root().descendants();
    let is_overridden = |event: Element| {
        all().any(|later| {
            later.id > event.id && later.is(event.name()) && msbuild::conditions(later).is_empty()
        })
    };
    let packs_itself = |command: &str| {
        let line = Line::from(command);
        let others = |word: &String| {
            word.contains("nuspec")
                || word.ends_with("proj")
                    && !word.ends_with(&paths::name(&project.path).to_ascii_lowercase())
        };
        commands::actions(&line.code).iter().any(|action| match action {
            Action::Run(run) => run.does.contains(Does::PACK) && !run.inputs.iter().any(others),
            _ => false,
        })
    };
    let found = all().find(|element| {
        let text = match element.is("PostBuildEvent") || element.is("PreBuildEvent") {
            true => (!is_overridden(*element)).then(|| element.text()),
            false => element.value("Command").filter(|_| element.is("Exec")),
        };
        text.is_some_and(|text| text.lines().any(packs_itself))
    });
    found.map(Element::location)
}
