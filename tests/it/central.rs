//! Central versions: the repairs, and the check of what no repair covers.

mod checks;
mod lists;
mod reach;
mod repairs;
mod restores;

use crate::support::patch::check_promises;
use crate::support::{Repo, Run};

const CENTRAL: &str = "Directory.Packages.props";
const BUILD: &str = "Directory.Build.props";
const APP: &str = "App/App.csproj";
const ON: &str = "<ManagePackageVersionsCentrally>true</ManagePackageVersionsCentrally>";
const OFF: &str = "<ManagePackageVersionsCentrally>false</ManagePackageVersionsCentrally>";
const PIN: &str =
    "<CentralPackageTransitivePinningEnabled>true</CentralPackageTransitivePinningEnabled>";
const STRICT: &str =
    "<CentralPackageVersionOverrideEnabled>false</CentralPackageVersionOverrideEnabled>";
const PARENT: &str = r#"<Import Project="$([MSBuild]::GetPathOfFileAbove(Directory.Packages.props, $(MSBuildThisFileDirectory)..))" />"#;

fn props(properties: &str, items: &str) -> String {
    format!(
        "<Project>\n<PropertyGroup>{properties}</PropertyGroup>\n<ItemGroup>{items}</ItemGroup>\n</Project>\n"
    )
}

fn nested(items: &str) -> String {
    props("", items).replacen("\n", &format!("\n{PARENT}\n"), 1)
}

fn sdk(properties: &str, items: &str) -> String {
    props(&format!("<TargetFramework>net472</TargetFramework>{properties}"), items)
        .replace("<Project>", r#"<Project Sdk="Microsoft.NET.Sdk">"#)
}

fn item(id: &str, version: &str) -> String {
    format!(r#"<PackageReference Include="{id}" Version="{version}" />"#)
}

fn entry(id: &str, version: &str) -> String {
    format!(r#"<PackageVersion Include="{id}" Version="{version}" />"#)
}

fn overridden(id: &str, version: &str) -> String {
    item(id, version).replace(" Version=", " VersionOverride=")
}

/// An old-style project that imports the common props, as most do.
fn install(repo: &Repo, name: &str, packages: &[&str], references: &[&str]) {
    repo.install(name, packages, &Vec::from_iter(references.iter().map(ToString::to_string)));
    let path = format!("{name}/{name}.csproj");
    let import = r#"<Import Project="$(MSBuildExtensionsPath)\$(MSBuildToolsVersion)\Microsoft.Common.props" />"#;
    repo.write(&path, repo.read(&path).replacen("\n", &format!("\n  {import}\n"), 1));
}

fn migrate(repo: &Repo, flags: &str) -> Run {
    let args = format!("--to packagereference {flags}");
    check_promises(&repo.files(), &args);
    repo.succeed(&format!("{args} --format json"))
}

fn migrate_quietly(repo: &Repo, flags: &str) -> Run {
    let run = migrate(repo, flags);
    assert!(!run.text().contains(r#""level": "warning""#), "{}", run.text());
    run
}

#[track_caller]
fn assert_holds(repo: &Repo, path: &str, part: &str) {
    assert!(repo.read(path).contains(part), "no {part} in {}", repo.read(path));
}

#[track_caller]
fn assert_says(run: &Run, code: &str, part: &str) {
    let found = run.findings(code);
    assert!(found.iter().any(|f| f["message"].as_str().unwrap().contains(part)), "{}", run.text());
}

#[test]
fn a_new_central_file_ends_its_lines_as_most_projects_do() {
    let repo = Repo::new();
    repo.restore("A 1.0.0 | | lib/net45/A.dll");
    for name in ["App", "Lib", "Web"] {
        install(&repo, name, &["A 1.0.0"], &[]);
    }
    for path in ["Lib/Lib.csproj", "Web/Web.csproj"] {
        repo.write(path, repo.read(path).replace('\n', "\r\n"));
    }
    migrate(&repo, "--central");
    assert_holds(&repo, CENTRAL, "</Project>\r\n");
}
