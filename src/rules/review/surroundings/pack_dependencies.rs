//! `nuget pack` on a project takes its dependencies from the manifest that goes away.

use std::path::PathBuf;

use super::Around;
use super::commands::arguments;
use crate::Format;
use crate::draft::Drafted;
use crate::finding::{Code, Finding, Harm};
use crate::graph::{Project, Traits};
use crate::msbuild;
use crate::rules::placement::obsolete_files::restore_import;
use crate::text::Location;
use crate::text::xml::Element;
use crate::workspace::build_files::{Line, Script};
use crate::workspace::paths;

const HELP: &str = "pack with `msbuild -t:pack`; --pack-metadata sets that up";

pub fn review(around: &Around) -> Vec<Finding> {
    let Around { outcome, files, .. } = *around;
    let commands: Vec<_> = files.lines().filter(|(script, line)| packs(script, line)).collect();
    let packs_nuspecs = files.lines().any(|(_, line)| line.has(&["nuspec"]));
    let mut findings = Vec::new();
    for project in outcome.drafted.projects().filter(|project| is_left_without_pack(*project)) {
        if project.traits.contains(Traits::PACKS) && restore_import(project.now).is_some() {
            let message = "BuildPackage no longer makes a package, since NuGet.targets did that";
            findings.push(warning(message, "BuildPackage").in_file(&project.path).of(project.id));
            continue;
        } else if !project.final_dependencies().iter().any(|d| d.is_written() && !d.is_private()) {
            continue;
        }
        let disk = &outcome.context.workspace.disk;
        let nuspec =
            disk.file_in(project.folder(), &format!("{}.nuspec", paths::stem(&project.path)));
        let by_script =
            commands.iter().find(|(script, line)| names(script, line, project.now, &nuspec));
        // Such a nuspec makes no package by itself, unless a script fills it in.
        let by_hand = || {
            let source = disk.read(nuspec.as_ref().filter(|_| !packs_nuspecs)?).ok()?;
            let has = |text: &str| source.text.contains(text);
            (has("$id$") || !has("<file ") && !has("<dependency "))
                .then(|| Location::file(&source.path))
        };
        let place = own_command(project.now)
            .or_else(|| by_script.map(|(script, line)| script.locate(line, "")))
            .or_else(by_hand);
        let message = "`nuget pack` on this project will leave out its package dependencies";
        findings.extend(place.map(|place| warning(message, "nuget pack").at(place).of(project.id)));
    }
    findings
}

fn warning(message: &str, cause: &str) -> Finding {
    let finding = Finding::warning(Code::PackDependencies, message).advise(HELP);
    finding.harming(Harm::OutputDiffers).caused_by(cause)
}

fn is_left_without_pack(project: Drafted) -> bool {
    project.is_converted()
        && project.final_format() == Some(Format::PackageReference)
        && project.document.is_some()
        && project.nuspec().is_none()
}

/// Whether a line has nuget.exe pack something.
fn packs(script: &Script, line: &Line) -> bool {
    let is_task = line.has(&["command: pack", "command: 'pack'"]) && script.has(&["nugetcommand@"]);
    arguments(line, "nuget", "pack").is_some()
        || is_task
        || line.has(&["nugetpack(", "publish_nuget: true"])
}

/// Whether what such a line packs is this project's file.
fn names(script: &Script, line: &Line, project: &Project, nuspec: &Option<PathBuf>) -> bool {
    let name = paths::name(&project.path).to_ascii_lowercase();
    let is_named = |line: &Line| {
        line.words().any(|word| {
            word.rsplit(['/', ')', '}'])
                .next()
                .is_some_and(|last| last.trim_start_matches("%~dp0") == name)
        })
    };
    let is_swept = |line: &Line| line.has(&[&format!("*.{}proj", project.language())]);
    let argument = arguments(line, "nuget", "pack").map(|words| words.first().copied());
    match argument {
        // AppVeyor packs each project that has a nuspec.
        _ if line.has(&["publish_nuget"]) => nuspec.is_some(),
        _ if line.has(&["nuspec"]) => false,
        _ if is_named(line) || is_swept(line) => true,
        None if line.has(&["command:"]) => {
            let mut inputs =
                script.lines.iter().filter(|line| line.has(&["packagestopack"])).peekable();
            inputs.peek().is_none() || inputs.any(|line| is_named(line) || is_swept(line))
        }
        Some(first) if first.is_none_or(|first| first.starts_with('-')) => {
            paths::folder(&script.path) == project.folder()
        }
        Some(Some(first)) if !first.contains(['$', '%', '{', '@']) => false,
        // `$name.csproj`, for the projects that are meant to be packed.
        _ if line.has(&["sproj", "vbproj"]) => nuspec.is_some() && line.has(&["$", "%", "{", "+"]),
        // A variable, whose value is elsewhere in the script.
        _ => {
            !script.has(&["nuspec"])
                && script.lines.iter().any(|line| is_named(line) || is_swept(line))
        }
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
        let others = |word: &&str| {
            word.contains("nuspec")
                || word.ends_with("proj")
                    && !word.ends_with(&paths::name(&project.path).to_ascii_lowercase())
        };
        arguments(&line, "nuget", "pack").is_some_and(|words| !words.iter().any(others))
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
