//! Faults that no repair covers, which the check of the written files finds.

use super::*;

/// The one conflict that a migration reports.
fn conflict(repo: &Repo, flags: &str) -> String {
    let run = migrate(repo, flags);
    assert_eq!(run.findings("central-conflict").len(), 1, "{}", run.text());
    run.expect_finding("central-conflict")["message"].as_str().unwrap().to_owned()
}

#[test]
fn an_inherited_version_counts_once_the_project_restores() {
    let repo = Repo::new();
    repo.write(CENTRAL, props(ON, ""));
    repo.write(BUILD, props("", &item("Lint", "1.0")));
    install(&repo, "App", &["A 1.0"], &[]);
    assert!(conflict(&repo, "").contains("Lint has a Version under central versions (NU1008)"));
}

#[test]
fn an_inherited_item_has_no_entry() {
    let repo = Repo::new();
    repo.write(CENTRAL, props(ON, ""));
    repo.write(BUILD, props("", r#"<PackageReference Include="Lint" />"#));
    install(&repo, "App", &["A 1.0"], &[]);
    assert!(conflict(&repo, "").contains("NU1010"));
}

#[test]
fn entries_that_were_idle_come_into_force() {
    for (entries, code) in [
        (entry("Microsoft.NETFramework.ReferenceAssemblies", "1.0"), "NU1009"),
        (entry("B", "1.*"), "NU1011"),
        (entry("B", "1.0") + &entry("B", "2.0"), "NU1506"),
    ] {
        let repo = Repo::new();
        repo.write(CENTRAL, props("", &entries));
        repo.write(APP, sdk("", &item("A", "1.0")));
        assert!(conflict(&repo, "--central").contains(code), "{code}");
    }
}

#[test]
fn a_later_file_turns_overrides_off_again() {
    let repo = Repo::new();
    repo.write("Directory.Build.targets", props(STRICT, ""));
    repo.write(APP, sdk("", &item("A", "1.*")));
    assert!(conflict(&repo, "--central").contains("NU1013"));
}

#[test]
fn the_switch_does_not_hold_for_the_project() {
    let repo = Repo::new();
    let off = OFF.replacen(
        '>',
        r#" Condition="Exists('$(MSBuildThisFileDirectory)Directory.Packages.props')">"#,
        1,
    );
    repo.write("Directory.Build.targets", props(&off, ""));
    repo.write(APP, sdk("", &item("A", "1.0")));
    let run = repo.succeed("--to packagereference --central --format json");
    assert_says(&run, "central-conflict", "NU1015");
}

#[test]
fn a_pin_is_too_low_for_a_consumer_that_was_not_asked_for() {
    let repo = Repo::new();
    repo.write(CENTRAL, props(&[ON, PIN].concat(), &entry("B", "1.0")));
    install(&repo, "Lib", &["B 2.0"], &[]);
    repo.write(APP, sdk("", r#"<ProjectReference Include="..\Lib\Lib.csproj" />"#));
    assert!(
        conflict(&repo, "Lib/Lib.csproj").contains("pins B to 1.0, below Lib -> B >= 2.0 (NU1109)")
    );
}

#[test]
fn a_fault_that_was_there_before_is_not_ours() {
    let repo = Repo::new();
    repo.write(CENTRAL, props(ON, &entry("B", "1.*")));
    repo.write(APP, sdk("", ""));
    migrate_quietly(&repo, "--lock-file");
}

#[test]
fn a_global_reference_cannot_be_removed_before_it_is_read() {
    let repo = Repo::new();
    repo.write(CENTRAL, props(ON, r#"<GlobalPackageReference Include="G" Version="1.0" />"#));
    repo.install("App", &["G 1.0"], &[]);
    assert_eq!(migrate(&repo, "").expect_finding("inherited-package")["level"], "warning");
    assert!(!repo.read(APP).contains("PackageReference Include"));
}
