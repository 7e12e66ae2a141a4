//! Solutions that are built and run before and after their migration.

use std::fs;

use super::project::Item::{
    Development, Idle, Imported, Late, Own, Package, Project, Uncopied, UncopiedProject,
};
use super::solution::Solution;
use super::trial::Trial;
use super::{assemblies, mono, xbuild};
use crate::support::TO_REFERENCE;

const PRIVATE: &str = " PrivateAssets=\"all\"";
const A: &str = "A 1.0.0 | | lib/net45/A.dll";
const B: &str = "B 1.0.0 | | lib/net45/B.dll";
const A_ON_B: &str = "A 1.0.0 | B 1.0.0 | lib/net45/A.dll";
const WITH_TARGETS: &str = "A 1.0.0 | | lib/net45/A.dll build/A.targets";

/// A program that has B 2.0, although A would settle for 1.0.
fn raised() -> Solution {
    let newer = "B 2.0.0 | | lib/net20/B.dll lib/net46/B.dll lib/net45/B.dll";
    Solution::with(&[B, A_ON_B, newer]).project("App", &[Package("A 1.0.0"), Idle("B 2.0.0")])
}

/// The library has a package that no code calls, so the program's output lacks it.
fn layered() -> Solution {
    Solution::with(&[B, A_ON_B, "C 1.0.0 | | lib/net45/C.dll", "D 1.0.0 | | lib/net45/D.dll"])
        .project("Lib", &[Package("A 1.0.0"), Idle("B 1.0.0"), Idle("C 1.0.0")])
        .project("App", &[Project("Lib"), Package("D 1.0.0")])
}

#[test]
#[ignore = "needs mono, xbuild and nuget.exe"]
fn verify_passes_until_an_assembly_is_swapped() {
    let trial = Trial::of(raised(), "--prune --strict");
    trial.assert_unchanged("App(A 1.0.0(B 2.0.0))");

    let repo = &trial.solution.repo;
    repo.write("App/bin/Debug/B.dll", assemblies::compile(repo, "B", "1.0.0", "old B", &[]));
    assert_eq!(mono::run(repo, "mono", &["App/bin/Debug/App.exe"]), "App(A 1.0.0(old B))");
    let run = repo.run("--verify --format json");
    assert_eq!(run.code, 1);
    let finding = run.expect_finding("output-differs");
    assert!(finding["message"].as_str().unwrap().starts_with("App/bin/Debug/B.dll went from"));
}

#[test]
#[ignore = "needs mono, xbuild and nuget.exe"]
fn there_and_back_restores_and_builds() {
    let solution = raised();
    let (repo, before) = (&solution.repo, xbuild::build(&solution));
    repo.succeed(TO_REFERENCE);
    assert!(!repo.read("App/App.csproj").contains("HintPath"));
    repo.succeed("--to packagesconfig --strict");
    fs::remove_dir_all(repo.root.join("packages")).unwrap();
    mono::nuget_restore(repo, &["App/packages.config", "-PackagesDirectory", "packages"]);
    let after = xbuild::build(&solution);
    assert_eq!(after.printed, "App(A 1.0.0(B 2.0.0))");
    assert_eq!(after.changes_since(&before), [""; 0]);
}

#[test]
#[ignore = "needs mono, xbuild and nuget.exe"]
fn a_library_passes_on_the_files_that_the_note_names() {
    let trial = Trial::of(layered(), "--strict");
    assert_eq!(trial.before.printed, "App(Lib(A 1.0.0(B 1.0.0)), D 1.0.0)");
    assert_eq!(trial.after.printed, trial.before.printed);
    assert_eq!(trial.changes(), ["+App/C.dll"]);
    let note = trial.report.expect_finding("flowing-packages");
    assert!(note["message"].as_str().unwrap().contains("C.dll"), "{note}");
}

#[test]
#[ignore = "needs mono, xbuild and nuget.exe"]
fn an_isolated_library_passes_nothing_on() {
    let trial = Trial::of(layered(), "--isolate --strict");
    trial.assert_unchanged("App(Lib(A 1.0.0(B 1.0.0)), D 1.0.0)");
    assert_eq!(trial.without("Lib", PRIVATE).changes_since(&trial.before), ["+App/C.dll"]);
}

#[test]
#[ignore = "needs mono, xbuild and nuget.exe"]
fn a_package_of_a_library_does_not_replace_the_programs_own_assembly() {
    let solution = Solution::with(&[A, B])
        .project("Lib", &[Package("A 1.0.0")])
        .project("App", &[Own("A"), Project("Lib"), Package("B 1.0.0")]);
    let trial = Trial::of(solution, "--strict");
    trial.assert_unchanged("App(own A, Lib(own A), B 1.0.0)");
    let unrepaired = trial.without("App", " ExcludeAssets=\"all\"");
    assert_eq!(unrepaired.printed, "App(A 1.0.0, Lib(A 1.0.0), B 1.0.0)");
}

#[test]
#[ignore = "needs mono, xbuild and nuget.exe"]
fn a_reference_that_was_not_copied_is_still_not() {
    let solution =
        Solution::with(&[A, B]).project("App", &[Uncopied("A 1.0.0"), Package("B 1.0.0")]);
    let trial = Trial::of(solution, "--strict");
    trial.assert_unchanged("App(no A, B 1.0.0)");
    let unrepaired = trial.without("App", " ExcludeAssets=\"runtime\"");
    assert_eq!(unrepaired.changes_since(&trial.before), ["+App/A.dll"]);
}

#[test]
#[ignore = "needs mono, xbuild and nuget.exe"]
fn a_project_that_was_not_copied_brings_no_packages() {
    let solution = Solution::with(&[A, B])
        .project("Lib", &[Package("A 1.0.0")])
        .project("App", &[UncopiedProject("Lib"), Package("B 1.0.0")]);
    let trial = Trial::of(solution, "--strict");
    trial.assert_unchanged("App(no Lib, B 1.0.0)");
    let unrepaired = trial.without("App", "<ExcludeAssets>all</ExcludeAssets>");
    assert_eq!(unrepaired.changes_since(&trial.before), ["+App/A.dll"]);
}

#[test]
#[ignore = "needs mono, xbuild and nuget.exe"]
fn a_development_dependency_is_shipped_only_where_it_was() {
    let solution =
        Solution::with(&[B, A_ON_B, "C 1.0.0 | | lib/net45/C.dll", "D 1.0.0 | | lib/net45/D.dll"])
            .project("Lib", &[Package("A 1.0.0"), Development("B 1.0.0"), Development("C 1.0.0")])
            .project("App", &[Project("Lib"), Package("D 1.0.0")]);
    let trial = Trial::of(solution, "--strict");
    trial.assert_unchanged("App(Lib(A 1.0.0(B 1.0.0)), D 1.0.0)");
    assert!(trial.after.outputs["Lib"].contains_key("C.dll"));
    assert_eq!(trial.without("Lib", PRIVATE).changes_since(&trial.before), ["+App/C.dll"]);
}

#[test]
#[ignore = "needs mono, xbuild and nuget.exe"]
fn the_targets_of_a_package_run_only_where_they_were_imported() {
    let solution = Solution::with(&[WITH_TARGETS])
        .project("Lib", &[Imported("A 1.0.0")])
        .project("App", &[Project("Lib"), Package("A 1.0.0")]);
    let trial = Trial::of(solution, "--strict");
    trial.assert_unchanged("App(Lib(A 1.0.0), A 1.0.0)");
    assert_eq!(trial.after.outputs["Lib"]["A.txt"], b"A saw []\n");
    let unrepaired = trial.without("App", " ExcludeAssets=\"build\"");
    assert_eq!(unrepaired.changes_since(&trial.before), ["+App/A.txt"]);
}

#[test]
#[ignore = "needs mono, xbuild and nuget.exe"]
fn the_targets_of_a_package_still_see_what_is_set_above_their_import() {
    let setting = Late("<PropertyGroup><Flavour>mint</Flavour></PropertyGroup>");
    let solution = Solution::with(&[WITH_TARGETS]).project("App", &[setting, Imported("A 1.0.0")]);
    let trial = Trial::of(solution, "--strict");
    trial.assert_unchanged("App(A 1.0.0)");
    assert_eq!(trial.after.outputs["App"]["A.txt"], b"A saw [mint]\n");
    let unrepaired = trial.without("App", " ExcludeAssets=\"build\"");
    assert_eq!(unrepaired.outputs["App"]["A.txt"], b"A saw []\n");
}
