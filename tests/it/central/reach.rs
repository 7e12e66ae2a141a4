//! What a central file reaches, and what becomes of it on the way back.

use super::*;

const OTHER: &str = "Other/Other.csproj";

/// App goes central, and Other stays byte for byte.
fn pass_over(repo: &Repo, path: &str, reason: &str) {
    repo.write(APP, sdk("", &item("A", "1.0")));
    let before = repo.read(OTHER);
    assert_says(&migrate_quietly(repo, "--central"), "central-opt-out", reason);
    assert_eq!(repo.read(OTHER), before);
    assert_holds(repo, CENTRAL, &format!("'{path}')"));
    assert_holds(repo, CENTRAL, &entry("A", "1.0"));
}

#[test]
fn the_file_passes_over_what_belongs_to_someone_else() {
    for (marker, text, path, reason) in [
        ("Other/.template.config/template.json", "{}", "Other/", "a template"),
        ("Other/paket.references", "A", OTHER, "Paket manages"),
    ] {
        let repo = Repo::new();
        repo.write(marker, text);
        repo.write(OTHER, sdk("", &item("A", "2.0")));
        pass_over(&repo, path, reason);
    }
}

#[test]
fn the_file_passes_over_an_sdk_that_may_add_packages() {
    let repo = Repo::new();
    repo.write(OTHER, sdk("", "").replace("Microsoft.NET.Sdk", "MSBuild.SDK.SystemWeb/4.0.88"));
    pass_over(&repo, OTHER, "MSBuild.SDK.SystemWeb may add packages");
}

#[test]
fn an_sdk_project_of_another_kind_goes_central() {
    let repo = Repo::new();
    repo.write("build/Tools.proj", sdk("", &item("A", "1.0")));
    repo.write("build/Script.proj", props("", &item("A", "2.0")));
    migrate_quietly(&repo, "--central");
    assert_holds(&repo, "build/Tools.proj", r#"<PackageReference Include="A" />"#);
    assert_holds(&repo, "build/Script.proj", &item("A", "2.0"));
    assert_holds(&repo, CENTRAL, &entry("A", "1.0"));
}

#[test]
fn a_version_that_an_item_cannot_give_up_keeps_its_project_out() {
    let copied = r#"<Shared Include="A" Version="2.0" /><PackageReference Include="@(Shared)" />"#;
    for (items, reason) in
        [(copied, "from other items"), (&item("Microsoft.AspNetCore.App", "2.1.1"), "ASP.NET Core")]
    {
        let repo = Repo::new();
        repo.write(APP, sdk("", &item("A", "1.0")));
        repo.write(OTHER, sdk("", items));
        assert_says(&migrate_quietly(&repo, "--central"), "central-opt-out", reason);
        assert_holds(&repo, OTHER, OFF);
        assert_holds(&repo, OTHER, items);
    }
}

#[test]
fn a_run_that_centralises_nothing_names_the_line_at_fault() {
    let repo = Repo::new();
    repo.write(BUILD, props(OFF, ""));
    repo.write(APP, sdk("", &item("A", "1.0")));
    let found = migrate(&repo, "--central").expect_finding("central-opt-out");
    assert_eq!(
        (found["level"].as_str(), found["file"].as_str(), found["line"].as_u64()),
        (Some("warning"), Some(BUILD), Some(2))
    );
}

#[test]
fn the_file_goes_with_its_last_user_unless_it_holds_more() {
    for (other, stays) in [("", false), ("<Nullable>enable</Nullable>", true)] {
        let repo = Repo::new();
        repo.restore("A 1.0 | | lib/net45/A.dll");
        install(&repo, "App", &["A 1.0"], &[]);
        install(&repo, "Lib", &["A 1.0"], &[]);
        migrate_quietly(&repo, "--central");
        repo.write(CENTRAL, repo.read(CENTRAL).replace(ON, &[ON, other].concat()));
        repo.succeed("App --to packagesconfig");
        assert!(repo.root.join(CENTRAL).exists());
        let run = repo.succeed("--to packagesconfig --format json");
        assert_eq!(repo.root.join(CENTRAL).exists(), stays);
        assert_eq!(run.findings("central-opt-out").len(), usize::from(stays));
    }
}
