//! What the next restore will complain about, and the last one did not.

use crate::finding::{Code, Finding, Harm};
use crate::graph::{Graph, Project, ProjectReference};
use crate::msbuild;
use crate::nuget::Version;
use crate::project_id::ProjectId;
use crate::resolve::{Problem, ProblemKind, Resolvers};
use crate::rules::{Comparison, Outcome};
use crate::text::{is_true, list};
use crate::workspace::paths;

pub fn review(outcome: &Outcome, comparison: &Comparison) -> Vec<Finding> {
    let Comparison { before, after, .. } = comparison;
    let is_old = |new: &&Problem| {
        before
            .restore
            .problems
            .iter()
            .any(|old| (old.kind, &old.subject) == (new.kind, &new.subject))
    };
    let new = after
        .restore
        .problems
        .iter()
        .filter(|problem| !is_old(problem) && !after.request.is_pruned(problem));
    let each = new.map(|problem| {
        let finding = describe(outcome.context.graph, comparison, problem);
        let finding = match problem.kind {
            ProblemKind::IncompatibleProject => with_history(outcome, comparison, finding),
            ProblemKind::NameClash => {
                harmless_clash(outcome, comparison, problem).unwrap_or(finding)
            }
            _ => finding,
        };
        match &problem.package {
            Some(id) => comparison.locate(finding, id),
            None => finding.in_file(&comparison.project.path),
        }
    });
    each.collect()
}

/// A note in place of the warning, where the usual restore gets past two things of one name.
fn harmless_clash(
    outcome: &Outcome,
    comparison: &Comparison,
    problem: &Problem,
) -> Option<Finding> {
    let (graph, subject) = (outcome.context.graph, &problem.subject);
    let root = comparison.project.id;
    let bearers = |reached: Vec<ProjectId>| {
        reached.into_iter().filter(|id| graph[*id].name.eq_ignore_ascii_case(subject)).count()
    };
    let mut switches = Vec::new();
    for project in graph.below([root], |_, _| true).into_iter().map(|id| &graph[id]) {
        switches.extend(project.references.iter().filter_map(|own| switch_of(project, own)));
    }
    let usual = bearers(graph.below([root], |from, own| switch_of(&graph[from.id], own).is_none()));
    let package = comparison.after.restore.packages.iter().find(|own| own.id.is(subject));
    let message = match package {
        _ if usual > 1 || graph[root].name.eq_ignore_ascii_case(subject) && package.is_some() => {
            return None;
        }
        Some(package) if package.own => return None,
        Some(_) => format!(
            "restore takes the project {subject} for the package of that name, which a referenced project has"
        ),
        None => format!(
            "with {} set, restore cannot tell two projects named {subject} apart",
            switches.first()?
        ),
    };
    Some(Finding::note(Code::NameClash, message))
}

/// The property that a reference waits for, if the project never sets it.
fn switch_of(project: &Project, reference: &ProjectReference) -> Option<String> {
    let item = project.document.as_ref()?.element(reference.item?);
    msbuild::conditions(item).iter().find_map(|condition| {
        let (left, right) = condition.split_once("==")?;
        let name = left.trim().trim_matches('\'').strip_prefix("$(")?.strip_suffix(')')?;
        let is_off =
            is_true(right.trim().trim_matches('\'')) && !project.properties.is_defined(name);
        is_off.then(|| name.to_owned())
    })
}

/// MSBuild dropped such a reference before (MSB3274), so the project is often one that nobody builds.
fn with_history(outcome: &Outcome, comparison: &Comparison, finding: Finding) -> Finding {
    let (workspace, project) = (outcome.context.workspace, comparison.project);
    let is_referenced = || {
        let mut references = outcome.context.graph.projects().flat_map(|own| &own.references);
        references.any(|own| own.project == Some(project.id))
    };
    let is_abandoned = !workspace.solutions.is_empty()
        && workspace.solution_folder(&project.path).is_none()
        && !is_referenced();
    let frameworks = list(project.targets.iter().map(|target| &target.framework), 3);
    let cause =
        format!("{} {frameworks} {is_abandoned}", finding.cause.as_deref().unwrap_or_default());
    let mut finding = finding.caused_by(cause);
    if project.is_flat() {
        finding.message +=
            "; it did not build before either, unless it makes no use of the reference";
        finding.help += &format!(
            ", or leave this one as it is with `--exclude \"{}\"`",
            paths::name(&project.path)
        );
    }
    if is_abandoned {
        finding.message = format!("this project is in no solution, and its {}", finding.message);
        finding.harm = Harm::Other;
    }
    finding
}

fn describe(graph: &Graph, comparison: &Comparison, problem: &Problem) -> Finding {
    let root = comparison.project.id;
    let Problem { subject, chain, .. } = problem;
    let text =
        |version: &Option<Version>| version.as_ref().map(Version::to_string).unwrap_or_default();
    let (chosen, wanted) = (text(&problem.chosen), text(&problem.wanted));
    let framework = list(graph[root].targets.iter().map(|target| &target.framework), 3);
    let owner = problem
        .decided_by
        .filter(|owner| *owner != root)
        .map(|owner| format!(" (from {})", graph[owner].name))
        .unwrap_or_default();
    let is_certain = problem.made_by == Resolvers::Both;
    let is = if is_certain { "is" } else { "may be" };
    let (code, message, help) = match problem.kind {
        ProblemKind::Downgrade => (
            Code::Downgrade,
            format!("{subject} {chosen}{owner} {is} a downgrade of {chain}"),
            format!(
                "raise {subject} to {wanted} in {}, or let --align do it",
                graph[problem.decided_by.unwrap_or(root)].name
            ),
        ),
        ProblemKind::UpperBound => (
            Code::UpperBound,
            format!("{subject} {chosen}{owner} {is} above the limit in {chain}"),
            "choose versions that agree, or silence it with NoWarn".into(),
        ),
        ProblemKind::Conflict => (
            Code::VersionConflict,
            format!("{subject} {chosen}{owner} conflicts with {chain}"),
            format!("reference {subject} directly in this project, at the version it should get"),
        ),
        ProblemKind::Cycle => (
            Code::DependencyCycle,
            format!("there is a cycle in {chain}"),
            "break the cycle, or reference each package in it directly".into(),
        ),
        ProblemKind::Deadlock => (
            Code::DependencyCycle,
            format!(
                "the version of {chain} and that of one of its dependencies each decide the other"
            ),
            format!("reference {subject} directly in this project"),
        ),
        ProblemKind::NameClash => (
            Code::NameClash,
            format!("it cannot tell {chain} from a project that is also named {subject}"),
            "give the project a different PackageId".into(),
        ),
        ProblemKind::IncompatibleProject => (
            Code::IncompatibleProject,
            format!("a {framework} project cannot reference {chain}"),
            "retarget one of the two projects".into(),
        ),
        ProblemKind::IncompatiblePackage => (
            Code::IncompatiblePackage,
            format!("{chain} has nothing for {framework}"),
            format!("reference {subject} here with ExcludeAssets=\"all\""),
        ),
    };
    let suffix = problem.kind.nuget_code().map(|code| format!(" ({code})")).unwrap_or_default();
    let is_warning = matches!(problem.kind, ProblemKind::Downgrade | ProblemKind::UpperBound);
    let is_fatal = is_warning && is_promoted(comparison, problem);
    let (harm, start) = if is_warning && !is_fatal {
        (Harm::Other, "")
    } else if is_certain {
        (Harm::RestoreFails, "restore will fail: ")
    } else {
        (Harm::RestoreMayFail, "restore may fail: ")
    };
    let end = if is_fatal { ", and warnings are errors here" } else { "" };
    let other =
        other_outcome(comparison, problem).map(|text| format!("; {text}")).unwrap_or_default();
    let message = format!("{start}{message}{suffix}{end}{other}");
    let finding = Finding::warning(code, message).advise(help).harming(harm);
    // One version for the package settles it in every project.
    finding.caused_by(subject.to_lowercase())
}

/// What NuGet's other resolver does, if only one of them is sure to complain.
fn other_outcome(comparison: &Comparison, problem: &Problem) -> Option<String> {
    let mut doubts = comparison.after.restore.doubts.iter();
    let doubt = doubts.find(|doubt| Some(doubt.id) == problem.package.as_ref());
    let versions = doubt.iter().flat_map(|doubt| &doubt.versions);
    let others: Vec<String> = versions
        .filter(|own| Some(**own) != problem.chosen.as_ref())
        .map(|own| own.to_string())
        .collect();
    let outcome = match (problem.made_by, problem.kind) {
        (Resolvers::Both, _) => return None,
        (Resolvers::Later, _) => return Some("NuGet before 6.12 does not report it".into()),
        (_, ProblemKind::Conflict) => "only warn (NU1608)".into(),
        (_, ProblemKind::Cycle | ProblemKind::Deadlock) => "restore it all the same".into(),
        _ if others.is_empty() => "not report it".into(),
        (_, ProblemKind::UpperBound) => format!("take {}, or fail (NU1107)", others.join(" or ")),
        _ => format!("take {} instead", others.join(" or ")),
    };
    Some(format!("NuGet 6.12 and later may {outcome}"))
}

/// A packages.config restore never saw `TreatWarningsAsErrors`.
fn is_promoted(comparison: &Comparison, problem: &Problem) -> bool {
    let is_silenced = |code| {
        problem.package.as_ref().is_some_and(|id| comparison.after.request.is_silenced(id, code))
    };
    problem
        .kind
        .nuget_code()
        .is_some_and(|code| comparison.written.settings.is_fatal(code) && !is_silenced(code))
}
