//! Builds with xbuild, DNX, MSBuild before 15, or `dotnet` on an old-style project.

use super::Around;
use super::holds::Holds;
use crate::finding::{Code, Finding, Harm};
use crate::graph::Kind;
use crate::workspace::build_files::{Line, Script};
use crate::workspace::commands::{Does, Run, Tool};

const OLD_MSBUILD: [&str; 30] = [
    "msbuild/12.0/bin",
    "msbuild/14.0/bin",
    "toolsversions/4.0",
    "toolsversions/12.0",
    "toolsversions/14.0",
    "toolversion.vs2010",
    "toolversion.vs2012",
    "toolversion.vs2013",
    "toolversion.vs2015",
    "toolversion.net4",
    "msbuildversion 4",
    "msbuildversion 12",
    "msbuildversion 14",
    "msbuildversion: 12",
    "msbuildversion: 14",
    "msbuildversion: '12",
    "msbuildversion: '14",
    "vsversion: 14",
    "msbuildversion.v4_",
    "msbuildversion.v12_",
    "msbuildversion.v14_",
    "visualstudioversion.vs2013",
    "visualstudioversion.vs2015",
    "\"msbuild_version\" value=\"4.",
    "\"msbuild_version\" value=\"12.",
    "\"msbuild_version\" value=\"14.",
    "vsversion: '12",
    "vsversion: '14",
    "studio 12.0/common7/ide/devenv",
    "studio 14.0/common7/ide/devenv",
];

/// These put an old MSBuild on the path.
const OLD_PROMPTS: [&str; 6] = [
    "microsoft.net/framework",
    "vs110comntools",
    "vs120comntools",
    "vs140comntools",
    "studio 12.0/vc/vcvars",
    "studio 14.0/vc/vcvars",
];

/// A script that knows one of these has the old MSBuild only as a last resort.
const NEW_MSBUILD: [&str; 9] = [
    "vswhere",
    "msbuild/15.0",
    "msbuild/current",
    "vs150comntools",
    "studio/2017",
    "studio/2019",
    "studio/2022",
    "toolversion.vs2017",
    "toolversion.vs2019",
];

/// A tool that cannot build with PackageReference.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OldTool {
    XBuild,
    MsBuild,
    Image,
}

pub fn review(around: &Around) -> Vec<Finding> {
    let what = match around.outcome.context.options.sdk_style {
        true => "an SDK-style project",
        false => "a project with PackageReference",
    };
    let mut findings = Vec::new();
    for script in &around.files.scripts {
        let mut warn = |line: &Line, cause: &str, message: String, help: &str| {
            let finding =
                Finding::warning(Code::OutdatedTool, message).advise(help).caused_by(cause);
            findings.push(finding.at(script.locate(line, "")).harming(Harm::BuildFails));
        };
        for line in &script.lines {
            let tool = old_tool(script, line);
            match tool.filter(|_| around.targets.builds(script, line, Holds::outgrows_old_tools)) {
                Some(OldTool::XBuild) => warn(
                    line,
                    "xbuild",
                    format!("xbuild cannot build {what}"),
                    "run `msbuild -restore` in its place, with the same arguments; Mono has it since 5.0",
                ),
                Some(OldTool::MsBuild) => warn(
                    line,
                    "msbuild",
                    format!("this is an MSBuild before 15, which cannot build {what}"),
                    "run the one that `vswhere -latest -find MSBuild\\**\\Bin\\MSBuild.exe` prints, after `nuget restore`",
                ),
                Some(OldTool::Image) => warn(
                    line,
                    "image",
                    format!("this image has an MSBuild before 15, which cannot build {what}"),
                    "choose `Visual Studio 2019` or later on AppVeyor, and `windows-latest` on Azure Pipelines",
                ),
                None => {}
            }
        }
        for (step, run) in script.runs(Does::BUILD | Does::RESTORE) {
            if dotnet_builds_old_style(around, script, run) {
                let message = "dotnet gives an old-style project none of the assemblies of its PackageReference items";
                let help =
                    "build with Visual Studio's `msbuild -restore`, or migrate with --sdk-style";
                warn(&step.line, "dotnet", message.into(), help);
            } else if run.tool == Tool::Dnx
                && around.targets.runs_on(script, run, |own| own.contains(Holds::DNX))
            {
                let help = "run `dotnet restore`, `dotnet build`, `dotnet test` or `dotnet pack` in its place";
                warn(&step.line, "dnx", "the DNX tools read only project.json".into(), help);
            }
        }
    }
    findings
}

pub fn old_tool(script: &Script, line: &Line) -> Option<OldTool> {
    let runs_here = || script.runs(Does::BUILD).filter(|(step, _)| step.line.number == line.number);
    // Cleaning needs no packages, and is no step.
    if line.has(&["clean"]) && runs_here().next().is_none() {
        return None;
    }
    let probes = ["which msbuild", "-v msbuild", "type msbuild", "hash msbuild"];
    let is_image = ["image:", "os:", "vmimage:", "- visual studio", "appveyor_build_worker_image:"]
        .iter()
        .any(|key| line.code.starts_with(key) || line.code.starts_with(&format!("- {key}")));
    let sets_path = || {
        let names_other_file = line.has(&[".exe", ".dll", ".config"]) && !line.has(&["msbuild"]);
        let is_only_a_test = line.has(&["comntools"]) && !line.has(&["vars", "vsdevcmd"]);
        line.has(&OLD_PROMPTS)
            && !is_only_a_test
            && !names_other_file
            && (line.has(&["/msbuild"]) && !line.has(&[".dll"])
                || script.runs(Does::BUILD).any(|(_, run)| run.tool == Tool::MsBuild))
    };
    if line.resolved().contains("xbuild") && runs_here().any(|(_, run)| run.tool == Tool::XBuild) {
        (!script.has(&probes)).then_some(OldTool::XBuild)
    } else if is_image && line.has(&["studio 2013", "studio 2015", "vs2015"]) {
        Some(OldTool::Image)
    } else if line.has(&OLD_MSBUILD) && !line.has(&["csi.exe", "csc.exe"]) || sets_path() {
        // In a program's settings, it is what that program runs.
        (!script.has(&NEW_MSBUILD) && !script.name().ends_with(".config"))
            .then_some(OldTool::MsBuild)
    } else {
        None
    }
}

fn dotnet_builds_old_style(around: &Around, script: &Script, run: &Run) -> bool {
    if run.tool != Tool::DotNet || !run.does.contains(Does::BUILD) {
        return false;
    }
    // A solution that the script also gives to MSBuild has a configuration for each tool.
    let is_twin = |other: &Run| other.tool == Tool::MsBuild && other.inputs == run.inputs;
    if script.runs(Does::BUILD).any(|(_, other)| is_twin(other)) {
        return false;
    }
    let is_old_style = |holds: Holds| holds.contains(Holds::OLD_STYLE);
    // Beside SDK-style projects, a command that names none is likely meant for one of those.
    let mut projects = around.outcome.context.graph.projects();
    (around.targets.given(script, run).is_some()
        || !projects.any(|own| matches!(own.kind, Kind::Sdk | Kind::Dnx)))
        && around.targets.runs_on(script, run, is_old_style)
}
