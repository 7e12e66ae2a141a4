//! What the next restore will complain about, and the last one did not.

use super::{Comparison, Outcome};
use crate::finding::{Code, Finding};
use crate::graph::Graph;
use crate::nuget::Version;
use crate::project_id::ProjectId;
use crate::resolve::{Problem, ProblemKind};
use crate::text::list;

pub fn review(outcome: &Outcome, comparison: &Comparison) -> Vec<Finding> {
    let Comparison { before, after, .. } = comparison;
    let is_old = |new: &&Problem| {
        before
            .restore
            .problems
            .iter()
            .any(|old| (old.kind, &old.subject) == (new.kind, &new.subject))
    };
    let mut findings = Vec::new();
    for problem in after.restore.problems.iter().filter(|problem| !is_old(problem)) {
        let described = describe(outcome.context.graph, comparison.project.id, problem);
        for finding in [described].into_iter().chain(promoted(comparison, problem)) {
            findings.push(match &problem.package {
                Some(id) => comparison.locate(finding, id),
                None => finding.in_file(&comparison.project.path),
            });
        }
    }
    findings
}

fn describe(graph: &Graph, root: ProjectId, problem: &Problem) -> Finding {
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
    let (code, message, help) = match problem.kind {
        ProblemKind::Downgrade => (
            Code::Downgrade,
            format!("{subject} {chosen}{owner} is a downgrade of {chain}"),
            format!("raise {subject} to {wanted}, or let --align do it"),
        ),
        ProblemKind::UpperBound => (
            Code::UpperBound,
            format!("{subject} {chosen}{owner} is above the limit in {chain}"),
            "choose versions that agree, or silence it with NoWarn".into(),
        ),
        ProblemKind::Conflict => (
            Code::VersionConflict,
            format!("restore will fail: {subject} {chosen}{owner} conflicts with {chain}"),
            format!("reference {subject} directly in this project, at the version it should get"),
        ),
        ProblemKind::Cycle => (
            Code::DependencyCycle,
            format!("restore will fail on a cycle: {chain}"),
            "break the cycle, or reference each package in it directly".into(),
        ),
        ProblemKind::Deadlock => (
            Code::DependencyCycle,
            format!(
                "restore will fail: the version of {chain} and that of one of its dependencies each decide the other"
            ),
            format!("reference {subject} directly in this project"),
        ),
        ProblemKind::NameClash => (
            Code::NameClash,
            format!(
                "restore will fail: it cannot tell {chain} from a project that is also named {subject}"
            ),
            "give the project a different PackageId".into(),
        ),
        ProblemKind::IncompatibleProject => (
            Code::IncompatibleProject,
            format!("restore will fail: a {framework} project cannot reference {chain}"),
            "retarget one of the two projects".into(),
        ),
        ProblemKind::IncompatiblePackage => (
            Code::IncompatiblePackage,
            format!("restore will fail: {chain} has nothing for {framework}"),
            format!("reference {subject} here with ExcludeAssets=\"all\""),
        ),
    };
    let suffix = problem.kind.nuget_code().map(|code| format!(" ({code})")).unwrap_or_default();
    Finding::warning(code, message + &suffix).advise(help)
}

/// A packages.config restore never saw `TreatWarningsAsErrors`.
fn promoted(comparison: &Comparison, problem: &Problem) -> Option<Finding> {
    let code = problem.kind.nuget_code()?;
    let own =
        problem.package.as_ref().and_then(|id| comparison.declaration(id)?.no_warn.as_deref());
    let is_warning = matches!(problem.kind, ProblemKind::Downgrade | ProblemKind::UpperBound);
    (is_warning
        && comparison.written.settings.is_fatal(code)
        && !own.is_some_and(|codes| codes.contains(code)))
    .then(|| {
        Finding::warning(
            Code::WarningsAsErrors,
            format!(
                "restore will fail: this project treats {code} about {} as an error",
                problem.subject
            ),
        )
        .advise(format!("resolve it, or add {code} to WarningsNotAsErrors"))
    })
}
