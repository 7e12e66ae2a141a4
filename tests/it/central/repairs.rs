//! Each version stays as it was, and nobody is warned.

use super::*;

#[test]
fn fsharp_core_stays_in_the_restore() {
    let repo = Repo::new();
    repo.write("Plain/Plain.fsproj", sdk("", ""));
    repo.write(
        "Set/Set.fsproj",
        sdk("", r#"<PackageReference Update="FSharp.Core" Version="6.0.2" />"#),
    );
    repo.write("Own/Own.fsproj", sdk("", &item("FSharp.Core", "5.0.0")));
    repo.write("Out/Out.fsproj", sdk(OFF, ""));
    repo.write("early/Directory.Build.props", props(OFF, ""));
    repo.write("early/E/E.fsproj", sdk("", ""));
    repo.write(APP, sdk("", r#"<ProjectReference Include="..\Set\Set.fsproj" />"#));
    let run = migrate_quietly(&repo, "--central");
    assert_holds(
        &repo,
        "Plain/Plain.fsproj",
        &overridden("FSharp.Core", "$(FSCorePackageVersion)"),
    );
    assert_eq!(repo.read("Set/Set.fsproj"), sdk("", &overridden("FSharp.Core", "6.0.2")));
    let outranked = overridden("FSharp.Core", "$(FSCorePackageVersion)");
    assert_eq!(repo.read("Own/Own.fsproj"), sdk("", &outranked));
    assert_says(&run, "version-override", "outranked the project's 5.0.0");
    assert_holds(&repo, "Out/Out.fsproj", &item("FSharp.Core", "$(FSCorePackageVersion)"));
    assert_eq!(repo.read("early/E/E.fsproj"), sdk("", ""));
    assert!(run.findings("flowing-packages").is_empty());
}

#[test]
fn implicit_references_get_no_entry() {
    let repo = Repo::new();
    let marked = r#"<PackageReference Include="A" Version="1.0" IsImplicitlyDefined="true" />"#;
    repo.write(APP, sdk("", marked));
    repo.write(
        "Lib/Lib.csproj",
        sdk("", &(item("A", "1.0") + &item("Microsoft.NET.ILLink.Tasks", "8.0"))),
    );
    assert_says(&migrate_quietly(&repo, "--central"), "version-override", "refuses an entry");
    assert_eq!(repo.read(APP), sdk("", marked));
    assert_holds(&repo, "Lib/Lib.csproj", &overridden("A", "1.0"));
    assert!(!repo.read(CENTRAL).contains("<PackageVersion"));
}

#[test]
fn overrides_are_allowed_only_where_one_is_needed() {
    let repo = Repo::new();
    repo.write(BUILD, props(STRICT, ""));
    install(&repo, "App", &["A 1.0"], &[]);
    install(&repo, "Lib", &["A 2.0"], &[]);
    migrate_quietly(&repo, "--central");
    assert_holds(&repo, APP, "OverrideEnabled>true");
    assert!(!repo.read("Lib/Lib.csproj").contains("Override"));
}

#[test]
fn a_new_entry_pins_nobody() {
    let repo = Repo::new();
    repo.write(BUILD, props(PIN, ""));
    ["P 1.0 | T 1.0 | lib/net45/P.dll", "T 1.0 | | lib/net45/T.dll"]
        .iter()
        .for_each(|p| repo.restore(p));
    install(&repo, "App", &["P 1.0", "T 1.0"], &[]);
    install(&repo, "Lib", &["T 3.0", "Z 1.0"], &[]);
    assert_says(&migrate_quietly(&repo, "--central --prune"), "version-override", "move it in App");
    assert_holds(&repo, "Lib/Lib.csproj", &overridden("T", "3.0"));
    assert_holds(&repo, CENTRAL, &entry("Z", "1.0"));
}

#[test]
fn a_consumer_overrides_a_pin_that_is_too_low() {
    let repo = Repo::new();
    repo.write(CENTRAL, props(&[ON, PIN].concat(), &entry("B", "1.0")));
    install(&repo, "Lib", &["B 2.0"], &[]);
    install(&repo, "App", &["A 1.0"], &["Lib"]);
    migrate_quietly(&repo, "");
    assert_holds(&repo, APP, &overridden("B", "2.0"));
}

#[test]
fn the_switch_yields_to_an_opt_out_that_is_read_first() {
    let repo = Repo::new();
    repo.install("Bare", &["A 2.0"], &[]);
    repo.succeed("--to packagereference");
    install(&repo, "App", &["A 1.0"], &[]);
    migrate_quietly(&repo, "--central --exclude Bare");
    assert_holds(&repo, "Bare/Bare.csproj", OFF);
    assert_holds(&repo, CENTRAL, r#"Condition="'$(ManagePackageVersionsCentrally)' == ''""#);
}

#[test]
fn a_project_that_cannot_go_central_keeps_its_versions() {
    let definition = "<ItemDefinitionGroup><PackageReference><Version>1.0</Version></PackageReference></ItemDefinitionGroup></Project>";
    let unread = props("<ImportDirectoryPackagesProps>false</ImportDirectoryPackagesProps>", "");
    for (shared, reason) in
        [(format!("<Project>{definition}"), "ItemDefinitionGroup"), (unread, "reads no")]
    {
        let repo = Repo::new();
        repo.write("App/Directory.Build.props", shared);
        repo.write(APP, sdk("", &item("A", "2.0")));
        repo.write("Lib/Lib.csproj", sdk("", &item("A", "1.0")));
        assert_says(&migrate_quietly(&repo, "--central"), "central-opt-out", reason);
        assert_holds(&repo, APP, &item("A", "2.0"));
        assert_holds(&repo, CENTRAL, &entry("A", "1.0"));
    }
}

#[test]
fn shared_items_keep_their_versions_for_a_project_that_opts_out() {
    let repo = Repo::new();
    repo.write(BUILD, props("", &item("Lint", "1.0")));
    repo.write(APP, sdk("", &item("A", "1.0")));
    repo.write("Out/Out.csproj", sdk(OFF, ""));
    let before = repo.files();
    assert_says(&migrate(&repo, "--central"), "central-opt-out", "with Out");
    assert_eq!(repo.files(), before);
}

#[test]
fn no_id_gets_two_entries_along_one_chain() {
    let repo = Repo::new();
    repo.write(CENTRAL, props(ON, ""));
    repo.write("Tests/Directory.Packages.props", nested(&entry("C", "2.0")));
    install(&repo, "Tests", &["B 2.0", "C 2.0"], &[]);
    install(&repo, "App", &["B 1.0", "C 1.0"], &[]);
    migrate_quietly(&repo, "");
    assert_holds(&repo, APP, &overridden("C", "1.0"));
    assert_holds(&repo, "Tests/Tests.csproj", &overridden("B", "2.0"));
}

#[test]
fn versions_in_targets_and_in_other_builds_become_overrides() {
    let repo = Repo::new();
    let target = format!(
        "<Target Name=\"T\"><ItemGroup>{}</ItemGroup></Target></Project>",
        item("T", "1.0")
    );
    repo.write(
        BUILD,
        r#"<Project><Import Project="ci.props" Condition="'$(CI)' == 'true'" /></Project>"#,
    );
    repo.write("ci.props", props("", &item("G", "1.0")));
    repo.write(APP, sdk("", "").replace("</Project>", &target));
    migrate_quietly(&repo, "--central");
    assert_holds(&repo, "ci.props", &overridden("G", "1.0"));
    assert_holds(&repo, APP, &overridden("T", "1.0"));
}

#[test]
fn without_the_option_the_versions_sdk_gets_no_version_and_stays_on() {
    let repo = Repo::new();
    let updates = r#"<PackageReference Update="A;B" Version="$(Both)" />"#;
    repo.write("App/Directory.Build.targets", r#"<Project><Sdk Name="Microsoft.Build.CentralPackageVersions" Version="2.1.3" /></Project>"#);
    repo.write("Packages.props", props("<Both>1.0</Both>", updates));
    install(&repo, "App", &["A 1.0", "B 2.0", "C 3.0"], &[]);
    install(&repo, "Lib", &["C 3.0"], &[]);
    migrate_quietly(&repo, "");
    for part in [r#"Include="A" />"#, &overridden("B", "2.0"), &overridden("C", "3.0")] {
        assert_holds(&repo, APP, part);
    }
}

#[test]
fn a_global_reference_gives_way_to_a_listed_library() {
    let repo = Repo::new();
    repo.write(CENTRAL, props(ON, r#"<GlobalPackageReference Include="G" Version="1.0" />"#));
    repo.restore("G 1.0 | | lib/net45/G.dll");
    install(&repo, "App", &["G 1.0"], &[]);
    migrate_quietly(&repo, "");
    assert_holds(&repo, APP, r#"<GlobalPackageReference Remove="G" />"#);
    assert_holds(&repo, APP, &overridden("G", "1.0"));
}

#[test]
fn an_update_of_fsharp_core_for_one_framework_keeps_the_last_word() {
    let repo = Repo::new();
    let update = r#"<PackageReference Update="FSharp.Core" Version="6.0.2" Condition="'$(TargetFramework)' == 'net472'" />"#;
    let frameworks = "<TargetFrameworks>net472;net8.0</TargetFrameworks>";
    let project = sdk("", update).replace("<TargetFramework>net472</TargetFramework>", frameworks);
    repo.write("F/F.fsproj", project);
    migrate_quietly(&repo, "--central");
    let text = repo.read("F/F.fsproj");
    let (_, below) =
        text.split_once(&overridden("FSharp.Core", "$(FSCorePackageVersion)")).unwrap();
    assert!(below.contains(r#"Update="FSharp.Core" VersionOverride="6.0.2""#), "{text}");
}

#[test]
fn an_update_of_the_projects_own_fsharp_core_keeps_the_last_word() {
    let repo = Repo::new();
    let update = r#"<PackageReference Update="FSharp.Core" Version="7.0" />"#;
    repo.write("F/F.fsproj", sdk("", &(item("FSharp.Core", "6.0") + update)));
    migrate_quietly(&repo, "--central");
    let items =
        r#"Include="FSharp.Core" /><PackageReference Update="FSharp.Core" VersionOverride="7.0""#;
    assert_holds(&repo, "F/F.fsproj", items);
}

#[test]
fn value_tuple_stays_in_the_restore_of_an_old_framework() {
    let repo = Repo::new();
    let frameworks = "<TargetFrameworks>net462;net472</TargetFrameworks>";
    let project = sdk("", "").replace("<TargetFramework>net472</TargetFramework>", frameworks);
    repo.write("F/F.fsproj", project);
    migrate_quietly(&repo, "--central");
    let item =
        r#""$(ValueTupleImplicitPackageVersion)" Condition="'$(TargetFramework)' == 'net462'" />"#;
    assert_holds(&repo, "F/F.fsproj", item);
}
