//! What there is to say about projects that are now SDK-style.

use super::syntax::has_any;
use crate::finding::{Code, Finding, Harm};
use crate::graph::Project;

/// The ids of test frameworks, and the marks that a test project has without a package.
const TEST_PACKAGES: [&str; 4] = ["NUnit", "xunit", "xunit.core", "MSTest.TestFramework"];
const TEST_MARKS: [&str; 2] = ["3AC096D0-", "QualityTools.UnitTestFramework"];

pub fn for_run() -> Finding {
    let message = "an SDK-style project needs the .NET SDK, and a restore before it builds even without packages";
    Finding::note(Code::SdkStyle, message).advise("build with `msbuild -restore` or `dotnet build`")
}

/// `project` is as it was before it became SDK-style.
pub fn for_tests(project: &Project) -> Option<Finding> {
    let has = |id: &str| project.dependencies.iter().any(|dependency| dependency.id.is(id));
    let is_marked =
        project.document.as_ref().is_some_and(|own| has_any(&own.source.text, &TEST_MARKS));
    let is_test = is_marked || TEST_PACKAGES.into_iter().any(has);
    (is_test && !has("Microsoft.NET.Test.Sdk")).then(|| {
        let message = "`dotnet test` needs Microsoft.NET.Test.Sdk, which is not added since it changes the output";
        Finding::note(Code::SdkStyle, message)
            .advise("add that package and your framework's adapter if you want to use `dotnet test`")
            .caused_by("tests")
            .in_file(&project.path)
            .of(project.id)
    })
}

/// An old-style restore locks Windows runtimes that the SDK does not ask for.
pub fn for_lock_file(project: &Project) -> Option<Finding> {
    let file = project.settings.lock_file.as_ref().filter(|_| project.settings.locked_mode)?;
    let message = "restore may fail in locked mode: the lock file was written for the old-style project (NU1004)";
    let finding = Finding::warning(Code::SdkStyle, message).harming(Harm::RestoreFails);
    let help = "run `dotnet restore --force-evaluate` once, and commit the lock files";
    Some(finding.caused_by("lock files").advise(help).in_file(file).of(project.id))
}

/// Whether a finding speaks of something that only an old-style build has.
pub fn is_outdated(finding: &Finding) -> bool {
    matches!(finding.code, Code::RestoreStyle | Code::RuntimeIdentifiers | Code::WpfBuildAssets)
}
