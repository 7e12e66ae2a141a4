//! Restores with a nuget.exe that does not know PackageReference.

use std::path::PathBuf;

use super::Around;
use super::holds::Holds;
use crate::finding::{Code, Finding, Harm};
use crate::nuget::Version;
use crate::workspace::build_files::{Line, Script, client_version};
use crate::workspace::commands::{Does, Run, Tool, program};
use crate::workspace::paths;

const LATEST: &str = "https://dist.nuget.org/win-x86-commandline/latest/nuget.exe";

pub fn review(around: &Around) -> Vec<Finding> {
    let Around { outcome, files, targets, .. } = around;
    let mut findings = Vec::new();
    let versions: Vec<_> = files.clients.iter().map(|_| std::cell::OnceCell::new()).collect();
    for script in &files.scripts {
        for (step, run) in script.runs(Does::RESTORE).filter(|(_, run)| run.tool == Tool::NuGet) {
            let mut near = around.calls.around(script, |_| true);
            near.insert(0, script);
            if near.iter().any(|own| own.has(&["update -self"])) {
                continue;
            }
            let lines =
                || near.iter().flat_map(|own| own.lines.iter().map(move |line| (*own, line)));
            let pinned = || {
                lines().find_map(|(own, line)| {
                    Some((None, pinned_version(own, line)?, own.locate(line, "nuget.exe")))
                })
            };
            let committed = client_of(&files.clients, script, run, lines()).and_then(|at| {
                let version =
                    versions[at].get_or_init(|| client_version(&files.clients[at])).clone()?;
                let file = outcome.context.workspace.show(&files.clients[at]);
                Some((Some(file), version, script.locate(&step.line, "nuget.exe")))
            });
            let Some((file, version, place)) = committed.or_else(pinned) else { continue };
            let lacks = |holds: Holds| match version.numbers() {
                // One from before `restore` is the bootstrapper, which fetches the latest.
                [0..=1, ..] | [2, 0..=6, ..] => false,
                [2..=3, ..] => holds.outgrows_old_tools(),
                [4, 0..=8, ..] => holds.contains(Holds::PATH_PROPERTY),
                _ => false,
            };
            if targets.runs_on(script, run, lacks) {
                findings.push(warning(file, &version).at(place));
            }
        }
    }
    findings
}

/// The copy that a run names. For a task, or a variable from another file, the one that the lines name.
fn client_of<'a>(
    clients: &[PathBuf],
    script: &Script,
    run: &Run,
    lines: impl Iterator<Item = (&'a Script, &'a Line)>,
) -> Option<usize> {
    let name = run.program.rsplit('/').next().unwrap_or_default();
    if name.ends_with(".exe") || !name.is_empty() && !name.contains(['$', '%']) {
        return committed_client(clients, script, &run.program);
    }
    let mut settings = lines.filter(|(_, line)| line.has(&["=", "</"]));
    settings.find_map(|(own, line)| {
        line.resolved_words().find_map(|word| committed_client(clients, own, word))
    })
}

fn warning(file: Option<String>, version: &Version) -> Finding {
    let need = match version.numbers() {
        [0..=3, ..] => "restoring PackageReference takes 4.0",
        _ => "GeneratePathProperty takes 4.9",
    };
    let (message, help) = match &file {
        Some(file) => (
            format!("{file} is version {version}, and {need}"),
            format!("replace it with {LATEST}"),
        ),
        None => (
            format!("this fetches nuget.exe {version}, and {need}"),
            format!("ask for version 6, or fetch {LATEST}"),
        ),
    };
    let finding = Finding::warning(Code::OutdatedTool, message).advise(help);
    finding.harming(Harm::RestoreFails).caused_by(file.unwrap_or_else(|| "nuget.exe".into()))
}

/// The place of the copy whose path ends most like this word.
fn committed_client(clients: &[PathBuf], script: &Script, word: &str) -> Option<usize> {
    let is_path = !word.contains("://") && (word.contains("nuget.exe") || word.contains('/'));
    (program(word) == "nuget" && is_path).then_some(())?;
    let folder = word.rsplit_once('/').map_or("", |(folder, _)| folder);
    let known = folder.rsplit(['/', ')', '}']).map(|part| part.trim_start_matches("%~dp0"));
    let known: Vec<&str> = known
        .take_while(|part| !part.contains(['$', '%']) && !["", ".", ".."].contains(part))
        .collect();
    let fits = |client: &PathBuf| match known[..] {
        [] => paths::folder(client) == paths::folder(&script.path),
        _ => {
            let mut own = client.ancestors().skip(1).map(paths::name);
            known.iter().all(|part| own.next().is_some_and(|name| name.eq_ignore_ascii_case(part)))
        }
    };
    let nearness =
        |client: &PathBuf| paths::relative(paths::folder(&script.path), client).iter().count();
    let fitting = clients.iter().enumerate().filter(|(_, client)| fits(client));
    fitting.min_by_key(|(_, client)| nearness(client)).map(|(at, _)| at)
}

/// The version that a download or a CI task asks for.
fn pinned_version(script: &Script, line: &Line) -> Option<Version> {
    let after =
        |mark: &str| Some(line.code.split_once(mark)?.1.trim_start_matches([' ', '"', '\'']));
    let of_task = || {
        after("versionspec:").filter(|_| {
            let earlier = script.lines.iter().take_while(|other| other.number < line.number);
            earlier.last().is_some_and(|task| {
                task.has(&["nugettoolinstaller"]) && line.number - task.number < 5
            })
        })
    };
    let text = ["win-x86-commandline/v", "nuget-version:", "nuget.commandline."]
        .into_iter()
        .find_map(after)
        .or_else(of_task)?;
    let number = text.split(|c: char| !c.is_ascii_digit() && c != '.').next()?;
    // `4.x` takes the last of its line.
    number
        .parse()
        .ok()
        .or_else(|| format!("{number}9").parse().ok().filter(|_| number.ends_with('.')))
}
