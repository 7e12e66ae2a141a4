//! `--pack-metadata`: the package holds what `nuget pack` gave, or a finding says what differs.

use crate::support::patch::check_promises;
use crate::support::{Repo, Run};

const LIB: &str = "Lib/Lib.csproj";
const NUSPEC: &str = "Lib/Lib.nuspec";
const INFO: &str = "Lib/Properties/AssemblyInfo.cs";

fn library(metadata: &str, files: &str, references: &[&str]) -> Repo {
    let repo = Repo::new();
    repo.install("Lib", &["A 1.0"], &Vec::from_iter(references.iter().map(ToString::to_string)));
    references.iter().for_each(|name| repo.install(name, &["B 1.0"], &[]));
    repo.write(INFO, "[assembly: AssemblyVersion(\"1.2.3.0\")]\n");
    let head =
        "<id>$id$</id><version>$version$</version><authors>a</authors><description>d</description>";
    repo.write(NUSPEC, format!("<package><metadata>{head}{metadata}</metadata>{files}</package>"));
    repo
}

fn with_file(source: &str, target: &str) -> Repo {
    library("", &format!(r#"<files><file src="{source}" target="{target}" /></files>"#), &[])
}

fn swap(repo: &Repo, path: &str, old: &str, new: &str) {
    assert!(repo.read(path).contains(old));
    repo.write(path, repo.read(path).replacen(old, new, 1));
}

fn add_property(repo: &Repo, text: &str) {
    swap(repo, LIB, "  </PropertyGroup>", &format!("    {text}\n  </PropertyGroup>"));
}

/// The run and the new project file.
fn pack(repo: &Repo) -> (Run, String) {
    let args = "--to packagereference --pack-metadata";
    check_promises(&repo.files(), args);
    (repo.succeed(&format!("{args} --format json")), repo.read(LIB))
}

fn keeps_nuspec(repo: &Repo) -> bool {
    repo.root.join(NUSPEC).exists()
}

#[test]
fn only_the_assembly_itself_displaces_the_build_output() {
    for (name, displaces) in [("Lib.pdb", false), ("Lib.xml", false), ("Lib.dll", true)] {
        let (_, project) = pack(&with_file(&format!(r"bin\Release\{name}"), r"lib\net472"));
        assert_eq!(project.contains("<IncludeBuildOutput>false"), displaces, "{name}");
    }
}

#[test]
fn a_wildcard_over_the_output_folder_keeps_the_nuspec() {
    for (source, is_kept) in [(r"..\out\Release\*.pdb", true), (r"..\docs\*.md", false)] {
        let repo = with_file(source, "lib");
        add_property(&repo, r"<OutputPath>..\out\$(Configuration)\</OutputPath>");
        let (_, project) = pack(&repo);
        assert_eq!((keeps_nuspec(&repo), project.contains(source)), (is_kept, !is_kept));
    }
}

#[test]
fn a_file_without_an_extension_keeps_its_place() {
    for (target, warnings) in [(r"docs\NOTICE", 0), (r"docs\LEGAL", 2)] {
        let (run, project) = pack(&with_file("NOTICE", target));
        assert!(project.contains(r#"PackagePath="docs""#));
        assert_eq!(run.findings("pack-difference").len(), warnings);
    }
}

#[test]
fn a_referenced_project_is_a_dependency_only_if_it_is_a_package() {
    for (version, warnings) in [("1.0", 0), ("[$version$]", 1)] {
        let listed = format!(
            r#"<dependencies><dependency id="A" version="1.0" /><dependency id="Acme.Base" version="{version}" /></dependencies>"#
        );
        let repo = library(&listed, "", &["Base", "Core"]);
        repo.write(
            "Base/Base.nuspec",
            "<package><metadata><id>Acme.Base</id></metadata></package>",
        );
        let (run, project) = pack(&repo);
        assert!(project.contains(r#"Base.csproj" />"#), "{project}");
        assert!(project.contains("Core.csproj\">\n      <PrivateAssets>all<"), "{project}");
        assert_eq!(run.findings("nuspec-dependency").len(), warnings);
        assert_eq!(keeps_nuspec(&repo), warnings > 0);
    }
}

#[test]
fn allowed_versions_bound_the_dependency_and_stay_a_comment() {
    let repo = library("", "", &[]);
    swap(&repo, "Lib/packages.config", " />", r#" allowedVersions="[0.5,2)" />"#);
    let (_, project) = pack(&repo);
    assert!(project.contains("<!-- allowedVersions: [0.5,2) -->"));
    assert!(project.contains(r#"Include="A" Version="[1.0,2)""#), "{project}");
}

#[test]
fn content_and_framework_assemblies_are_packed_as_before() {
    let listed = r#"<frameworkAssemblies><frameworkAssembly assemblyName="System.Web" /></frameworkAssemblies>"#;
    for (files, setting) in
        [("", "<ContentTargetFolders>content<"), ("<files />", "<IncludeContentInPack>false<")]
    {
        let repo = library(listed, files, &[]);
        swap(
            &repo,
            LIB,
            "<ItemGroup>",
            r#"<ItemGroup><Content Include="a.txt" /><Reference Include="System.Web" />"#,
        );
        let (_, project) = pack(&repo);
        for part in [setting, r#""System" Pack="false""#, r#""System.Web" />"#] {
            assert!(project.contains(part), "{project}");
        }
    }
}

#[test]
fn a_deprecated_url_does_not_fail_a_strict_project() {
    let repo = library("<licenseUrl>https://example.org/l</licenseUrl>", "", &[]);
    add_property(&repo, "<TreatWarningsAsErrors>true</TreatWarningsAsErrors><NoWarn>1591</NoWarn>");
    let (_, project) = pack(&repo);
    let (_, below) = project.split_once("<NoWarn>1591<").unwrap();
    assert!(below.contains("<NoWarn>$(NoWarn);NU5125<"), "{project}");
}

#[test]
fn only_a_valid_and_certain_version_is_written() {
    let dead = "#if NIGHTLY\n[assembly: AssemblyInformationalVersion(\"8.0\")]\n#endif\n";
    for (code, doubts) in
        [("[assembly: AssemblyInformationalVersion(\"2.0 beta\")]\n", 0), (dead, 1)]
    {
        let repo = library("", "", &[]);
        repo.write(INFO, code.to_owned() + &repo.read(INFO));
        let (run, project) = pack(&repo);
        assert!(project.contains("<PackageVersion>1.2.3.0<"), "{project}");
        assert_eq!(run.findings("pack-difference").len(), doubts);
        if doubts > 0 {
            assert_eq!(run.expect_finding("pack-difference")["line"], 2);
        }
    }
    let repo = library("", "", &[]);
    swap(&repo, NUSPEC, "$version$", "1.0.$build$");
    assert!(!pack(&repo).1.contains("<PackageVersion>") && keeps_nuspec(&repo));
}

#[test]
fn a_template_is_left_alone() {
    for (old, new) in [
        ("$version$", "@build.number@"),
        ("$version$", "VERSION"),
        (">a<", ">{{ authors }}<"),
        ("</metadata>", "DEPENDENCIES</metadata>"),
    ] {
        let repo = library("", "", &[]);
        swap(&repo, NUSPEC, old, new);
        let (run, project) = pack(&repo);
        assert_eq!(run.expect_finding("nuspec-kept")["level"], "warning");
        assert!(keeps_nuspec(&repo) && !project.contains("PackageId"), "{new}");
    }
}

#[test]
fn the_nuspec_and_its_item_go_only_if_all_was_carried_over() {
    for (metadata, is_kept) in [("<owners>a</owners>", false), ("<owners>b</owners>", true)] {
        let repo = library(metadata, "", &[]);
        swap(&repo, LIB, "<ItemGroup>", r#"<ItemGroup><None Include="Lib.nuspec" />"#);
        let (_, project) = pack(&repo);
        assert_eq!((keeps_nuspec(&repo), project.contains("Lib.nuspec")), (is_kept, is_kept));
    }
}

#[track_caller]
fn assert_warns(run: &Run, code: &str, part: &str) {
    let says = |own: &serde_json::Value| {
        own["level"] == "warning" && own["message"].as_str().unwrap().contains(part)
    };
    assert!(run.findings(code).iter().any(says), "{}", run.text());
}

/// A library that a script packs by its nuspec alone.
fn packed_alone(metadata: &str) -> Repo {
    let files = r#"<files><file src="bin\Release\Lib.dll" target="lib\net472" /></files>"#;
    let repo = library(metadata, files, &[]);
    repo.write("release.cmd", "nuget pack Lib\\Lib.nuspec\r\n");
    repo
}

#[test]
fn a_version_from_an_attribute_is_said_to_stand_still() {
    assert_warns(
        &pack(&library("", "", &[])).0,
        "pack-metadata",
        "no longer follows AssemblyVersion",
    );
}

#[test]
fn the_nuspec_stays_for_whatever_still_reads_it() {
    let copy = r#"<Target Name="T"><Copy SourceFiles="Lib.nuspec" DestinationFolder="out" /></Target></Project>"#;
    for (script, tail, place) in [
        (r"nuget pack Lib\Lib.csproj", "</Project>", Some("release.cmd")),
        (r"nuget pack %name%.nuspec", "</Project>", Some("release.cmd")),
        (r"nuget pack other\*.nuspec", "</Project>", None),
        ("", copy, Some(LIB)),
    ] {
        let repo = library("", "", &[]);
        repo.write("release.cmd", script);
        swap(&repo, LIB, "</Project>", tail);
        let (run, project) = pack(&repo);
        assert!(project.contains("<PackageId>"), "{script}");
        assert_eq!(run.findings("nuspec-kept").first().and_then(|own| own["file"].as_str()), place);
        assert_eq!(keeps_nuspec(&repo), place.is_some());
    }
}

#[test]
fn a_package_that_the_nuspec_alone_did_not_list_turns_private() {
    let (run, project) = pack(&packed_alone(""));
    assert!(project.contains(r#""A" Version="1.0" PrivateAssets="all""#), "{project}");
    assert!(run.findings("nuspec-dependency").is_empty());

    // Without the script, the project may have been packed, and its users may need A.
    let repo = packed_alone("");
    repo.write("release.cmd", "");
    swap(&repo, NUSPEC, "$id$", "Lib");
    assert_warns(&pack(&repo).0, "nuspec-dependency", "will depend on A 1.0");
}

#[test]
fn users_keep_the_build_files_of_a_dependency_unless_a_project_would_gain_them() {
    for has_consumer in [false, true] {
        let repo = library("", "", &[]);
        repo.restore("A 1.0 | | lib/net45/A.dll build/A.targets");
        let import = r#"<Import Project="..\packages\A.1.0\build\A.targets" /></Project>"#;
        swap(&repo, LIB, "</Project>", import);
        if has_consumer {
            repo.install("App", &["B 1.0"], &["Lib".into()]);
        }
        let (run, project) = pack(&repo);
        assert_eq!(project.contains(r#"PrivateAssets="contentFiles;analyzers""#), !has_consumer);
        assert_eq!(run.findings("nuspec-dependency").len(), usize::from(has_consumer));
    }
}

#[test]
fn users_on_another_framework_are_not_forgotten() {
    let group = |name| {
        format!(r#"<group targetFramework="{name}"><dependency id="A" version="1.0" /></group>"#)
    };
    let repo = packed_alone(&format!(
        "<dependencies>{}{}</dependencies>",
        group("net45"),
        group("net472")
    ));
    let (run, project) = pack(&repo);
    assert_warns(&run, "nuspec-kept", "a dependency group for net45");
    assert!(keeps_nuspec(&repo) && !project.contains("PackageId"));

    let repo = packed_alone(&format!("<dependencies>{}</dependencies>", group("net45")));
    swap(&repo, NUSPEC, r"lib\net472", r"lib\net45");
    assert_warns(&pack(&repo).0, "pack-difference", "users on net45 will get no dependencies");
}

#[test]
fn the_check_sees_what_an_import_does_to_the_package() {
    let repo = library("", "", &[]);
    let late = r#"<Project><PropertyGroup><Authors>b</Authors></PropertyGroup>
        <ItemGroup><None Include="key.txt" Pack="true" PackagePath="keys" /></ItemGroup></Project>"#;
    repo.write("Directory.Build.targets", late);
    let (run, _) = pack(&repo);
    assert_warns(&run, "pack-difference", "authors changes from `a` to `b`");
    assert_warns(&run, "pack-difference", "will gain keys/key.txt");
}

#[test]
fn text_whose_code_page_was_guessed_is_not_carried() {
    let repo = library("", "", &[]);
    swap(&repo, NUSPEC, ">a<", ">$author$<");
    repo.write(INFO, b"[assembly: AssemblyCompany(\"\xC2\xE5\xF0\xF4\xFC\")]\n");
    let (run, project) = pack(&repo);
    assert_eq!(run.expect_finding("nuspec-kept")["file"], INFO);
    assert!(keeps_nuspec(&repo) && !project.contains("Authors"));
}

#[test]
fn a_new_id_outdates_the_lock_file_of_a_consumer() {
    let repo = Repo::new();
    let sdk = |rest: &str| {
        format!(
            r#"<Project Sdk="Microsoft.NET.Sdk"><PropertyGroup><TargetFramework>net472</TargetFramework>{rest}</Project>"#
        )
    };
    repo.write(LIB, sdk("</PropertyGroup>"));
    repo.write(NUSPEC, "<package><metadata><id>Acme.Lib</id></metadata></package>");
    let locked = r#"<RestoreLockedMode>true</RestoreLockedMode></PropertyGroup><ItemGroup><ProjectReference Include="..\Lib\Lib.csproj" /></ItemGroup>"#;
    repo.write("App/App.csproj", sdk(locked));
    repo.write("App/packages.lock.json", "{}");
    assert_eq!(pack(&repo).0.expect_finding("locked-mode")["file"], "App/packages.lock.json");
}

#[test]
fn a_package_that_one_group_lists_does_not_turn_private() {
    let repo = Repo::new();
    repo.write(LIB, r#"<Project Sdk="Microsoft.NET.Sdk"><PropertyGroup><TargetFrameworks>net472;net8.0</TargetFrameworks></PropertyGroup>
        <ItemGroup><PackageReference Include="A" Version="1.0" /></ItemGroup></Project>"#);
    repo.write(NUSPEC, r#"<package><metadata><id>Lib</id><version>1.0</version><authors>Lib</authors><dependencies>
        <group targetFramework="net8.0" /><group targetFramework="net472"><dependency id="A" version="1.0" /></group>
        </dependencies></metadata><files><file src="bin\Release\net8.0\Lib.dll" target="lib\net8.0" /></files></package>"#);
    let (run, project) = pack(&repo);
    assert!(!project.contains("PrivateAssets"), "{project}");
    assert_warns(&run, "nuspec-dependency", "will depend on A 1.0");
}
