//! Files that nothing reads any more.

use super::tools::restore_itself;
use super::{REPORT, repo, solution, warned};
use crate::support::{Repo, TO_REFERENCE};

const TARGETS: &str = ".nuget/NuGet.targets";
const LIST: &str = "packages/repositories.config";
const STALE: &str = "App/packages.config";

/// Migrates, and makes sure that a second run has nothing to do.
fn migrate(repo: &Repo, arguments: &str) {
    repo.succeed(&format!("{TO_REFERENCE} {arguments}"));
    let files = repo.files();
    repo.succeed(&format!("{TO_REFERENCE} {arguments}"));
    assert!(repo.files() == files);
}

fn has(repo: &Repo, path: &str) -> bool {
    repo.root.join(path).exists()
}

fn old_solution() -> Repo {
    let repo = repo();
    repo.install("Lib", &["B 1.0"], &[]);
    ["App", "Lib"].iter().for_each(|name| restore_itself(&repo, name));
    let entries = ["App", "Lib", "Gone"]
        .map(|name| format!("<repository path=\"..\\{name}\\packages.config\" />"));
    repo.write(LIST, format!("<repositories>{}</repositories>", entries.concat()));
    let items = [r".nuget\NuGet.targets", r".nuget\NuGet.exe", r"packages\repositories.config"];
    repo.write("All.sln", solution(&["App", "Lib"], &items));
    repo
}

#[test]
fn the_files_of_the_old_restore_go_with_their_last_user() {
    let repo = old_solution();
    migrate(&repo, "--exclude Lib");
    assert!(has(&repo, TARGETS) && has(&repo, LIST));
    migrate(&repo, "All.sln");
    assert!(!has(&repo, TARGETS) && !has(&repo, LIST));
    assert_eq!(repo.read("All.sln"), solution(&["App", "Lib"], &[r".nuget\NuGet.exe"]));
}

#[test]
fn they_stay_outside_the_selection() {
    for arguments in ["App Lib", "--exclude .nuget --exclude packages"] {
        let repo = old_solution();
        migrate(&repo, arguments);
        assert!(has(&repo, TARGETS) && has(&repo, LIST) && !has(&repo, STALE), "{arguments}");
    }
}

#[test]
fn the_targets_stay_for_a_script_and_for_a_feed() {
    let repo = old_solution();
    repo.write("get.cmd", r"msbuild .nuget\NuGet.targets /t:CheckPrerequisites");
    migrate(&repo, "");
    assert!(has(&repo, TARGETS));

    let repo = old_solution();
    repo.write(
        TARGETS,
        "<Project><ItemGroup><PackageSource Include=\"feed\" /></ItemGroup></Project>",
    );
    assert_eq!(warned(&repo.succeed(REPORT), "unavailable-package"), [TARGETS]);
    migrate(&repo, "");
    assert!(has(&repo, TARGETS));
}

fn sdk(items: &str) -> String {
    format!(
        "<Project Sdk=\"Microsoft.NET.Sdk\">\n  <PropertyGroup>\n    <TargetFramework>net472</TargetFramework>\n  \
         </PropertyGroup>\n  <ItemGroup>\n{items}  </ItemGroup>\n</Project>\n"
    )
}

const OWN: &str = "    <PackageReference Include=\"A\" Version=\"2.0\" />\n    <ProjectReference Include=\"..\\Lib\\Lib.csproj\" />\n";

fn with_stale_manifest(ids: &[&str]) -> Repo {
    let repo = Repo::new();
    repo.write("App/App.csproj", sdk(&format!("{OWN}    <None Include=\"packages.config\" />\n")));
    repo.write("Lib/Lib.csproj", sdk("    <PackageReference Include=\"B\" Version=\"1.0\" />\n"));
    repo.restore("A 2.0 | Needed 1.0");
    let entries: String =
        ids.iter().map(|id| format!("<package id=\"{id}\" version=\"1.0\" />")).collect();
    repo.write(STALE, format!("<packages>{entries}</packages>"));
    repo
}

#[test]
fn a_manifest_that_repeats_its_project_goes_with_its_item() {
    let repo = with_stale_manifest(&["a", "B", "Needed"]);
    migrate(&repo, "Lib");
    assert!(has(&repo, STALE));
    migrate(&repo, "");
    assert!(!has(&repo, STALE));
    assert_eq!(repo.read("App/App.csproj"), sdk(OWN));
}

#[test]
fn a_manifest_beside_a_dnx_project_goes_in_the_first_run() {
    let repo = Repo::new();
    repo.write("App/App.xproj", "<Project />");
    repo.write(
        "App/project.json",
        r#"{ "dependencies": { "A": "1.0" }, "frameworks": { "net46": {} } }"#,
    );
    repo.write(STALE, r#"<packages><package id="A" version="1.0" /></packages>"#);
    migrate(&repo, "");
    assert!(has(&repo, "App/App.csproj") && !has(&repo, STALE));
}

#[test]
fn an_unread_package_may_bring_those_that_seem_to_be_missing() {
    let repo = with_stale_manifest(&["B.Core", "System.Memory"]);
    let help = || repo.succeed(REPORT).expect_finding("ignored-manifest")["help"].to_string();
    assert!(help().contains("as it likely does"));
    ["B 1.0", "Needed 1.0"].iter().for_each(|package| repo.restore(package));
    assert!(help().contains("does not declare"));
}

#[test]
fn a_manifest_stays_for_a_missing_package_and_for_a_script() {
    let repo = with_stale_manifest(&["A", "Lost", "B", "Other"]);
    let finding = repo.succeed(REPORT).expect_finding("ignored-manifest");
    assert!(finding["help"].as_str().unwrap().contains("declare Lost and Other;"), "{finding}");
    migrate(&repo, "");
    assert!(has(&repo, STALE));

    let repo = with_stale_manifest(&["A"]);
    repo.write("tools.cmd", r"nuget install App\packages.config");
    migrate(&repo, "");
    assert!(has(&repo, STALE));
}
