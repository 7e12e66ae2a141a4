//! What the tasks of CI systems and the calls of build libraries do: those of Azure Pipelines,
//! AppVeyor, TeamCity, MSBuild, NAnt, Cake, FAKE, NUKE and Albacore.

use super::line::{Line, words_of};
use super::shell::{self, is_buildable};
use super::variables::{attribute, with_plain_variables};
use super::{Does, Run, Tool};

/// How a task starts, its tool, and what it does unless its inputs say otherwise.
#[rustfmt::skip]
const TASKS: [(&[&str], Tool, Does); 9] = [
    (&["task: nugetcommand@", "task: nugetrestore@", "task: nugetinstaller@", "nugetinstaller {",
        "type=\"jb.nuget.installer\"", "nugetrestore", "nuget_restore", "nugets_restore",
        "restoremssolutionpackages", "restoresolution"], Tool::NuGet, Does::RESTORE),
    (&["task: nugetpackager@", "nugetpack {", "type=\"jb.nuget.pack\"", "nugetpack(", "publish_nuget: true"],
        Tool::NuGet, Does::PACK),
    (&["dotnetrestore", "dotnetcorerestore", "dotnet.restore"], Tool::DotNet, Does::RESTORE),
    (&["task: dotnetcorecli@", "dotnetbuild(", "dotnetcorebuild(", "dotnet.build", "dotnetbuild {"],
        Tool::DotNet, Does::BUILD.union(Does::RESTORE)),
    (&["task: vsbuild@", "task: msbuild@", "msbuild {", "visualstudio {", "dotnetmsbuild {",
        "type=\"msbuild\"", "type=\"vs.solution\""], Tool::MsBuild, Does::BUILD),
    (&["msbuild(", "msbuildrelease", "msbuilddebug", "msbuild.run", "msbuild.build"], Tool::MsBuild, Does::BUILD),
    (&["<msbuild"], Tool::MsBuild, Does::BUILD),
    (&["xbuild("], Tool::XBuild, Does::BUILD),
    (&["type=\"dotnet\"", "type=\"dotnet.cli\""], Tool::DotNet, Does::BUILD.union(Does::RESTORE)),
];

/// The task that a line starts.
pub fn started_by(line: &Line) -> Option<(Tool, Does)> {
    let starts = |mark: &&str| {
        line.code.match_indices(mark).any(|(at, _)| {
            let (before, after) = (&line.code[..at], &line.code[at + mark.len()..]);
            let is_part = |letter: char| letter.is_alphanumeric() || "_$%-".contains(letter);
            let goes_on = mark.starts_with('<') && after.starts_with(|c: char| c != ' ');
            let is_declared =
                ["function ", "void ", "def ", "let "].iter().any(|own| before.ends_with(own));
            !before.ends_with(is_part) && !goes_on && !is_declared
        })
    };
    TASKS.iter().find(|(marks, ..)| marks.iter().any(starts)).map(|(_, tool, does)| (*tool, *does))
}

/// What a task does, going by all its lines.
pub fn run_of((tool, mut does): (Tool, Does), lines: &[Line]) -> Option<Run> {
    let text = lines.iter().map(|line| with_plain_variables(line.resolved()));
    let text = text.collect::<Vec<_>>().join(" ");
    let words: Vec<&str> = words_of(&text).flat_map(|word| word.split(['(', ')'])).collect();
    let input = |names: &[&str]| {
        let at = words.iter().position(|word| names.contains(&word.trim_end_matches(':')))?;
        words[at + 1..].iter().copied().find(|word| !["", "value"].contains(word))
    };
    does = match (tool, input(&["command"])) {
        (Tool::NuGet | Tool::DotNet, Some("restore")) => Does::RESTORE,
        (Tool::NuGet, Some("pack")) => Does::PACK,
        (Tool::NuGet | Tool::DotNet, Some("custom")) => {
            let at = words.iter().position(|word| ["restore", "pack", "install"].contains(word))?;
            shell::run_of(tool, &words[at..])?.does
        }
        (Tool::NuGet | Tool::DotNet, Some("push" | "run")) => return None,
        _ => does,
    };
    if tool != Tool::NuGet && does.contains(Does::BUILD) {
        let targets = input(&["targets", "target", "withtarget", "settargets"]);
        let is_listed = |name: &str| {
            words.contains(&name) || words.iter().any(|word| word.ends_with(&format!(":{name}")))
        };
        let restores =
            ["-restore", "/restore", "-r", "/r", "restore", ".withrestore", ".enablerestore"]
                .iter()
                .any(|own| is_listed(own))
                || text.contains("withrestore(")
                || input(&["restorenugetpackages"]) == Some("true");
        does.set(Does::RESTORE, restores || tool == Tool::DotNet && !text.contains("no-restore"));
        let builds = ["build", "rebuild", "publish"].iter().any(|own| is_listed(own));
        does.set(
            Does::BUILD,
            builds || !matches!(targets, Some("clean" | "restore")) && !text.contains("\"clean\""),
        );
    }
    let mut run = Run::new(tool, does | Does::INDIRECT);
    let named = words.iter().filter(|word| {
        is_buildable(word) && !word.starts_with("msbuild.")
            || word.ends_with(".nuspec")
            || word.ends_with("packages.config")
    });
    run.inputs =
        named.filter(|word| !word.starts_with('!')).map(|word| (*word).to_owned()).collect();
    if run.inputs.is_empty() {
        let keys = ["solution", "restoresolution", "projects", "project", "packagestopack", "path"];
        run.inputs.extend(input(&keys).map(str::to_owned));
    }
    let options = text.split([' ', '"', '\'']);
    run.properties = options.flat_map(shell::properties).collect();
    let listed = lines
        .iter()
        .filter_map(|line| attribute(&format!(" {}", line.code), "properties").map(str::to_owned));
    run.properties.extend(listed.flat_map(|list| shell::properties(&format!("-p:{list}"))));
    let is_locked = run.property("restorelockedmode") == Some("true") || text.contains("-locked");
    run.does.set(Does::LOCKED, is_locked);
    run.options = words.iter().map(|word| (*word).to_owned()).collect();
    run.does.intersects(Does::RESTORE | Does::BUILD | Does::PACK).then(|| run.settled())
}

/// AppVeyor builds by itself unless it is told otherwise, and restores nothing. Gives the place of
/// the line that best stands for that build.
pub fn appveyor_build(lines: &[Line]) -> Option<(usize, Run)> {
    let is_off = |line: &Line| {
        line.code.starts_with("build_script:")
            || ["build: off", "build: false", "build: none"].contains(&line.code.as_str())
    };
    if lines.iter().any(is_off) {
        return None;
    }
    let find = |key: &str| lines.iter().position(|line| line.code.starts_with(key));
    let at = find("project:").or_else(|| find("build:")).or_else(|| find("configuration:"))?;
    let mut run = Run::new(Tool::MsBuild, Does::BUILD | Does::INDIRECT);
    run.inputs
        .extend(lines[at].resolved_words().filter(|word| is_buildable(word)).map(str::to_owned));
    Some((at, run))
}
