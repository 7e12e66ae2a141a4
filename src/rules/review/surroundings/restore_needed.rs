//! Does each build still have a restore that covers it: before it, every time, for the same
//! projects and properties, and with `obj` still there?

use rustc_hash::FxHashSet;

use super::Around;
use super::holds::Holds;
use super::old_msbuild::{OldTool, old_tool};
use super::targets::{Target, is_build_file};
use crate::finding::{Code, Finding, Harm};
use crate::graph::Project;
use crate::workspace::build_files::{Line, Script};
use crate::workspace::commands::{Action, Does, Run, Step, Tool};
use crate::workspace::paths;

/// These change what a restore writes, or where. The second of each pair is its usual spelling.
const RESTORE_PROPERTIES: [(&str, &str); 3] = [
    ("targetframeworkversion", "TargetFrameworkVersion"),
    ("baseintermediateoutputpath", "BaseIntermediateOutputPath"),
    ("msbuildprojectextensionspath", "MSBuildProjectExtensionsPath"),
];

/// A restore, and the script that has it.
type Restore<'a> = (&'a Script, &'a Step, &'a Run);

/// One build, with the restores that may have run before it.
struct Build<'a> {
    around: &'a Around<'a>,
    script: &'a Script,
    step: &'a Step,
    run: &'a Run,
    restores: Vec<Restore<'a>>,
}

pub fn review(around: &Around) -> Vec<Finding> {
    let mut findings = Vec::new();
    for script in around.files.scripts.iter().filter(|script| !script.steps.is_empty()) {
        // A restore in CI does not help those who run the script by hand.
        let others =
            around.calls.around(script, |caller| script.is_for_ci() || !caller.is_for_ci());
        let restores_in =
            |own| Script::runs(own, Does::RESTORE).map(move |(step, run)| (own, step, run));
        let foreign: Vec<Restore> = others.into_iter().flat_map(restores_in).collect();
        for (step, run) in script.runs(Does::BUILD) {
            let may_precede = |(_, own, _): &Restore| {
                own.job == step.job && !step.precedes(own) && !std::ptr::eq(*own, step)
            };
            let restores = restores_in(script).filter(may_precede).chain(foreign.iter().copied());
            findings
                .extend(Build { around, script, step, run, restores: restores.collect() }.fault());
        }
        findings.extend(skipped(around, script));
        findings.extend(skips_packages_config(around, script));
    }
    findings
}

impl Build<'_> {
    fn holds(&self, test: impl Fn(Holds) -> bool) -> bool {
        self.around.targets.runs_on(self.script, self.run, test)
    }

    fn fault(&self) -> Option<Finding> {
        if !self.holds(Holds::starts_to_need_obj) {
            return None;
        } else if self.run.does.contains(Does::SINGLE_EVALUATION) {
            return self.single_evaluation();
        } else if self.run.does.contains(Does::RESTORE) && !self.is_through_build_file() {
            return None;
        } else if self.restores.is_empty() {
            return self.never_restored();
        }
        self.beyond_its_restores()
            .or_else(|| self.other_properties())
            .or_else(|| self.obj_removed())
    }

    fn is_through_build_file(&self) -> bool {
        self.run.inputs.iter().any(|input| is_build_file(input))
    }

    /// MSBuild's own task is run by a caller, who may have restored.
    fn is_msbuild_task(&self) -> bool {
        self.step.line.code.starts_with("<msbuild") && !self.step.line.has(&["<msbuild project="])
    }

    /// How this kind of step gets a restore.
    fn help(&self) -> String {
        let given = self.around.targets.given(self.script, self.run).unwrap_or_default();
        let show = |target: &&Target| self.around.outcome.context.workspace.show(target.path);
        let name = given.iter().find(|own| own.holds.contains(Holds::MOVED)).map(show);
        let name =
            name.map(
                |name| if name.contains(' ') { format!(" \"{name}\"") } else { format!(" {name}") },
            );
        let command = format!("`nuget restore{}`", name.unwrap_or_default());
        if self.is_through_build_file() {
            format!(
                "run {command} before it; `-restore` would restore only the build file, and none of the projects that it calls"
            )
        } else if self.script.name().to_ascii_lowercase().contains("appveyor")
            && self.run.does.contains(Does::INDIRECT)
        {
            format!("add {command} under `before_build:`")
        } else if self.run.tool == Tool::MsBuild && !self.run.does.contains(Does::INDIRECT) {
            format!("add `-restore` to the msbuild command, or run {command} before it")
        } else {
            format!("run {command} before it")
        }
    }

    fn never_restored(&self) -> Option<Finding> {
        // The warning about an old MSBuild gives the whole command.
        let is_outdated =
            |line: &Line| old_tool(self.script, line).is_some_and(|own| own != OldTool::Image);
        // It may restore in a way that the model does not read.
        let is_read = self.script.runs(Does::RESTORE | Does::INSTALL).next().is_some();
        let mut words = self.script.lines.iter().flat_map(Line::words);
        let may_restore =
            !is_read && words.any(|word| word.trim_matches(['-', '/', ')']) == "restore");
        if may_restore || self.is_msbuild_task() || self.script.lines.iter().any(is_outdated) {
            return None;
        }
        let is_first =
            |fact: Holds| self.holds(|own| own.contains(fact) && own.starts_to_need_obj());
        let nothing_restores = || {
            self.around
                .files
                .scripts
                .iter()
                .all(|own| own.runs(Does::RESTORE | Does::INSTALL).next().is_none())
        };
        let reason = if is_first(Holds::SELF_RESTORED) {
            "the projects restored themselves through NuGet.targets"
        } else if is_first(Holds::COMMITTED) {
            "the packages were committed"
        } else if is_first(Holds::ON_DISK) && nothing_restores() {
            "the packages folder was enough"
        } else if self.holds(|own| own.starts_to_need_obj() && !own.contains(Holds::HAD_PACKAGES)) {
            "no project was SDK-style (NETSDK1004)"
        } else {
            return None;
        };
        let message = format!("this build now needs a restore; until now {reason}");
        Some(self.warning(&self.step.line, &message, self.help(), "restore"))
    }

    /// A project found its packages in the folder that the restore of others had filled.
    fn beyond_its_restores(&self) -> Option<Finding> {
        let Around { outcome, targets, holds, .. } = self.around;
        let graph = outcome.context.graph;
        let below = |all: Vec<&Target>| {
            graph.below(all.iter().flat_map(|own| own.projects.clone()), |_, _| true)
        };
        let given =
            |(script, _, run): &Restore| targets.given(script, run).filter(|own| !own.is_empty());
        let restored: Vec<Vec<&Target>> = self.restores.iter().map(given).collect::<Option<_>>()?;
        let restored: FxHashSet<_> = below(restored.concat()).into_iter().collect();
        let packages = |own: &'_ Project| {
            own.dependencies
                .iter()
                .map(|d| (d.id.clone(), d.version().cloned()))
                .collect::<Vec<_>>()
        };
        let fetched: FxHashSet<_> = restored.iter().flat_map(|id| packages(&graph[*id])).collect();
        let built =
            below(targets.given(self.script, self.run).filter(|_| !self.is_through_build_file())?);
        let missed = built.into_iter().filter(|id| !restored.contains(id)).find(|id| {
            let project = outcome.drafted.project(*id);
            let had_them = holds[*id].intersects(Holds::COMMITTED | Holds::SELF_RESTORED)
                || packages(project.now).iter().all(|key| fetched.contains(key));
            let needs_them = project.becomes_sdk() || !project.final_dependencies().is_empty();
            project.starts_restoring() && needs_them && had_them
        })?;
        let name = paths::name(&graph[missed].path);
        let message =
            format!("no restore before this build covers {name}, which now needs one of its own");
        Some(self.warning(&self.step.line, &message, self.help(), "uncovered"))
    }

    fn other_properties(&self) -> Option<Finding> {
        let Around { outcome, targets, .. } = self.around;
        let built = targets.given(self.script, self.run).unwrap_or_default();
        let built =
            built.iter().flat_map(|own| &own.projects).map(|id| &outcome.context.graph[*id]);
        let (_, name) = RESTORE_PROPERTIES.iter().find(|(key, name)| {
            let Some(value) = self.run.property(key) else { return false };
            let is_own = |project: &Project| {
                project
                    .properties
                    .get(name)
                    .is_some_and(|own| own.replace('\\', "/").eq_ignore_ascii_case(value))
            };
            let is_unchanged = built.clone().next().is_some() && built.clone().all(is_own);
            // A variable may hold the value that the projects have.
            let is_open = *key == "targetframeworkversion"
                && value.contains(['$', '%'])
                && self.script.runs(Does::BUILD).count() == 1;
            !is_unchanged
                && !is_open
                && value.trim_matches('/') != "obj"
                && self.restores.iter().all(|(_, _, own)| own.property(key) != Some(value))
        })?;
        let message = format!(
            "this build sets {name}, which its restore did not have, so it finds no packages"
        );
        let help =
            match (*name, self.run.does.contains(Does::INDIRECT) || self.is_through_build_file()) {
                (_, true) => format!("first run the `Restore` target with the same {name}"),
                ("TargetFrameworkVersion", _) => "add `-restore` to this command".into(),
                _ => "add `-restore` to this command, and give each project a folder of its own"
                    .into(),
            };
        Some(self.warning(&self.step.line, &message, help, name))
    }

    fn obj_removed(&self) -> Option<Finding> {
        let Around { outcome, targets, .. } = self.around;
        let graph = outcome.context.graph;
        let built = targets.given(self.script, self.run).unwrap_or_default();
        let built = graph.below(built.iter().flat_map(|own| own.projects.clone()), |_, _| true);
        let removal = self.script.steps.iter().rfind(|own| {
            let Action::RemoveObj(folder) = &own.action else { return false };
            let is_its = |project: &Project| match folder.as_deref() {
                Some("") => project.folder() == paths::folder(&self.script.path),
                name => name
                    .is_some_and(|name| paths::name(project.folder()).eq_ignore_ascii_case(name)),
            };
            own.precedes(self.step)
                && (folder.is_none() || built.iter().any(|id| is_its(&graph[*id])))
        })?;
        let is_undone = |(script, step, _): &Restore| {
            std::ptr::eq(*script, self.script) && step.precedes(removal)
        };
        let message =
            "this deletes `obj`, where the restore before it now leaves what the build needs";
        let finding =
            || self.warning(&removal.line, message, "clean before the restore".into(), "obj");
        self.restores.iter().all(is_undone).then(finding)
    }

    fn single_evaluation(&self) -> Option<Finding> {
        let is_missed = |own: Holds| {
            own.starts_to_need_obj() && own.intersects(Holds::PATH_PROPERTY | Holds::IMPORTS)
        };
        let message = "MSBuild reads the projects before this `Restore` target runs, so the build lacks the paths and imports of packages";
        let help = "take `Restore` out of the targets, and add `-restore`";
        (self.restores.is_empty() && self.holds(is_missed))
            .then(|| self.warning(&self.step.line, message, help.into(), "evaluation"))
    }

    fn warning(&self, line: &Line, message: &str, help: String, cause: &str) -> Finding {
        warning(message, &help, cause).at(self.script.locate(line, ""))
    }
}

/// A restore that waits for the packages to be missing, although it must now also fill `obj`.
fn skipped(around: &Around, script: &Script) -> Vec<Finding> {
    let always =
        |job| script.runs(Does::RESTORE).any(|(own, _)| own.job == job && own.skipped_by.is_none());
    let each = script.runs(Does::RESTORE).filter_map(|(step, run)| {
        let condition = step.skipped_by.as_ref().filter(|_| !always(step.job))?;
        around.targets.runs_on(script, run, Holds::starts_to_need_obj).then_some(condition)
    });
    let message = "this skips the restore if the packages are there already, but the build now also needs what restore writes to `obj`";
    let help = "remove the condition, so that restore runs every time";
    each.map(|line| warning(message, help, "skipped").at(script.locate(line, ""))).collect()
}

/// MSBuild and dotnet pass over packages.config.
fn skips_packages_config(around: &Around, script: &Script) -> Vec<Finding> {
    let has_nuget = script.runs(Does::RESTORE).any(|(_, run)| run.tool == Tool::NuGet);
    let is_flattened = |holds: Holds| holds.contains(Holds::FLATTENED);
    let steps = script.runs(Does::RESTORE).filter(|(_, run)| {
        !has_nuget
            && around.targets.runs_on(script, run, is_flattened)
            && !script.has(&["restorepackagesconfig"])
    });
    let help = "run `nuget restore`, or `msbuild -restore -p:RestorePackagesConfig=true`";
    let warning = |(step, _): (&Step, _)| {
        warning("this restore passes over packages.config", help, "restore")
            .at(script.locate(&step.line, ""))
    };
    steps.map(warning).collect()
}

fn warning(message: &str, help: &str, cause: &str) -> Finding {
    let finding = Finding::warning(Code::RestoreNeeded, message).advise(help);
    finding.harming(Harm::BuildFails).caused_by(cause)
}
