//! Versions from properties, from lists of `Update` items, and from the SDK that kept such a list.

use super::*;

const LIB: &str = "Lib/Lib.csproj";
const TARGETS: &str = "Directory.Build.targets";
const LIST: &str = "Packages.props";
const USES_SDK: &str = "<Project>\n<Sdk Name=\"Microsoft.Build.CentralPackageVersions\" Version=\"2.1.3\" />\n</Project>\n";

fn bare(id: &str) -> String {
    format!(r#"<PackageReference Include="{id}" />"#)
}

fn update(id: &str, version: &str) -> String {
    item(id, version).replace("Include", "Update")
}

fn list(items: &str) -> String {
    format!("<Project>\n<ItemGroup>\n{items}\n</ItemGroup>\n</Project>\n")
}

#[test]
fn a_property_serves_a_literal_of_its_value_unless_a_build_may_change_it() {
    for (condition, literal) in
        [("", bare("A")), (r#" Condition="'$(V)' == ''""#, overridden("A", "2.0"))]
    {
        let repo = Repo::new();
        repo.write(BUILD, props(&format!("<V{condition}>2.0</V>"), ""));
        repo.write(APP, sdk("", &item("A", "$(V)")));
        repo.write(LIB, sdk("", &item("A", "2.0")));
        migrate_quietly(&repo, "--central");
        assert_holds(&repo, CENTRAL, &entry("A", "$(V)"));
        assert_eq!((repo.read(APP), repo.read(LIB)), (sdk("", &bare("A")), sdk("", &literal)));
    }
}

#[test]
fn a_text_that_could_fail_a_restore_gets_no_entry() {
    for (properties, version, reason) in [
        (
            r#"<V>1.0</V><V Condition="'$(CI)' == 'true'">$(W)</V><W>1.*</W>"#,
            "$(V)",
            "may not float",
        ),
        ("", "$(Passed)", "set in no file"),
        ("<Major>1</Major>", "$(Major).2", "no valid version in other projects"),
    ] {
        let repo = Repo::new();
        repo.write(APP, sdk(properties, &item("A", version)));
        repo.write(LIB, sdk("", &item("B", "1.0")));
        assert_says(&migrate_quietly(&repo, "--central"), "version-override", reason);
        assert_holds(&repo, APP, &overridden("A", version));
    }
}

#[test]
fn a_list_moves_with_its_comments_and_leaves_other_metadata() {
    let repo = Repo::new();
    let private = r#"<PackageReference Update="B" Version="1.0" PrivateAssets="all" />"#;
    let lines = ["<!-- 4.0 is broken -->", &update("Z", "3.0"), &update("A;C", "2.0"), private];
    repo.write(TARGETS, list(&lines.join("\n")));
    repo.write(APP, sdk("", &[bare("A"), bare("B"), item("Z", "1.0")].concat()));
    migrate_quietly(&repo, "--central");
    assert_eq!(repo.read(TARGETS), list(&private.replace(r#" Version="1.0""#, "")));
    assert_eq!(repo.read(APP), sdk("", &[bare("A"), bare("B"), bare("Z")].concat()));
    let moved =
        format!("<!-- 4.0 is broken -->\n    {}\n    {}", entry("Z", "3.0"), entry("A", "2.0"));
    assert_holds(&repo, CENTRAL, &moved);
}

#[test]
fn an_update_that_only_some_builds_read_keeps_the_last_word() {
    let by_item = list(&update("A", "2.0").replace(" />", r#" Condition="'$(Old)' != 'true'" />"#));
    let by_import =
        r#"<Project><Import Project="new.props" Condition="'$(Old)' != 'true'" /></Project>"#;
    for (targets, holder) in [(by_item.as_str(), TARGETS), (by_import, "new.props")] {
        let repo = Repo::new();
        repo.write(TARGETS, targets);
        repo.write("new.props", list(&update("A", "2.0")));
        repo.write(APP, sdk("", &item("A", "1.0")));
        migrate_quietly(&repo, "--central");
        assert_holds(&repo, CENTRAL, &entry("A", "1.0"));
        assert_holds(&repo, holder, r#"Update="A" VersionOverride="2.0""#);
    }
}

#[test]
fn an_update_of_what_the_sdk_adds_later_loses_its_version() {
    let (repo, id) = (Repo::new(), "Microsoft.NETFramework.ReferenceAssemblies");
    repo.write(TARGETS, list(&(update(id, "1.0.3") + &update("NETStandard.Library", "2.0.0"))));
    repo.write(APP, sdk("", &(bare(id) + &bare("Microsoft.AspNetCore.App"))));
    migrate_quietly(&repo, "--central");
    assert_holds(&repo, TARGETS, r#"VersionOverride="1.0.3""#);
    assert_holds(&repo, TARGETS, &update("NETStandard.Library", "2.0.0"));
}

fn with_versions_sdk(properties: &str) -> Repo {
    let repo = Repo::new();
    let global = r#"<GlobalPackageReference Include="G" Version="1.0" />"#;
    let text = list(&[&update("A", "2.0"), global].join("\n"));
    repo.write(LIST, text.replacen("\n", &format!("\n{properties}"), 1));
    repo.write(TARGETS, USES_SDK);
    repo.write(APP, sdk("", &bare("A")));
    repo.write(LIB, sdk("", &overridden("A", "1.0")));
    repo
}

#[test]
fn the_versions_sdk_goes_with_its_list() {
    let repo = with_versions_sdk("");
    migrate_quietly(&repo, "--central");
    assert_holds(&repo, CENTRAL, &entry("A", "2.0"));
    assert_holds(&repo, CENTRAL, r#"<GlobalPackageReference Include="G" Version="1.0" />"#);
    assert_holds(&repo, LIB, &overridden("A", "1.0"));
    assert_eq!(repo.read(TARGETS), "<Project>\n</Project>\n");
    assert!(!repo.root.join(LIST).exists());
}

#[test]
fn what_is_left_of_that_list_is_imported_in_its_place() {
    let repo = with_versions_sdk("<PropertyGroup><V>1</V></PropertyGroup>\n");
    repo.restore("G 1.0 | | lib/net45/G.dll");
    let off = "<EnableCentralPackageVersions>false</EnableCentralPackageVersions>";
    repo.write("Own/Own.csproj", sdk(off, &item("A", "2.0")));
    migrate_quietly(&repo, "--central");
    let import = r#"<Import Project="Packages.props" Condition="'$(EnableCentralPackageVersions)' != 'false'" />"#;
    assert_holds(&repo, TARGETS, import);
    assert_holds(&repo, LIST, r#"<PackageReference Include="G" IncludeAssets="build;analyzers;"#);
    assert_holds(&repo, CENTRAL, &entry("G", "1.0"));
}

#[test]
fn a_project_that_names_the_versions_sdk_itself_keeps_its_other_sdk() {
    let repo = with_versions_sdk("");
    repo.write(TARGETS, "<Project />");
    let both = "Microsoft.NET.Sdk;Microsoft.Build.CentralPackageVersions/2.1.3";
    for path in [APP, LIB] {
        repo.write(path, repo.read(path).replace("Microsoft.NET.Sdk", both));
    }
    migrate_quietly(&repo, "--central");
    assert_eq!(repo.read(APP), sdk("", &bare("A")));
}

#[test]
fn the_versions_sdk_stays_if_its_list_would_outrank_an_override() {
    let repo = with_versions_sdk("");
    repo.write(LIST, list(&update("A", "2.*")));
    let before = repo.files();
    assert_says(&migrate(&repo, "--central"), "central-opt-out", "overrides A");
    assert_eq!(repo.files(), before);
}

#[test]
fn an_update_with_a_wildcard_outranks_the_entries_that_it_matches() {
    let repo = Repo::new();
    repo.write(TARGETS, list(&(update("A.*", "1.0") + &update("A.Two", "2.0"))));
    repo.write(APP, sdk("", &(bare("A.One") + &bare("A.Two"))));
    migrate_quietly(&repo, "--central");
    assert_eq!(repo.read(TARGETS).matches("VersionOverride").count(), 2);
}

#[test]
fn an_idle_override_is_not_woken() {
    let repo = Repo::new();
    repo.write(APP, sdk("", &item("B", "1.0")));
    repo.write(LIB, sdk("", &(overridden("A", "1.0") + &update("A", "2.0"))));
    assert_says(&migrate_quietly(&repo, "--central"), "central-opt-out", "both a Version");
    assert_holds(&repo, LIB, &update("A", "2.0"));
}
