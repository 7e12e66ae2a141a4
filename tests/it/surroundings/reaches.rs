//! What reaches a file that is gone, and what only seems to.

use super::restores::{commit_packages, found};
use super::{REPORT, TOOL, edit, judge, repo, solution, warned};
use crate::support::{Repo, Run, TO_REFERENCE};

fn wide(text: &str) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fn add(repo: &Repo, markup: &str) {
    edit(repo, "App/App.csproj", "</Project>", &format!("{markup}\n</Project>"));
}

fn assert_quiet(run: &Run) {
    assert!(!run.text().contains("\"warning\""), "{}", run.text());
}

#[test]
fn variables_searches_and_resources_lead_into_the_packages_folder() {
    let repo = repo();
    repo.restore("Acme.Tool 1.2.0 | | lib/net45/Acme.Tool.dll tools/run.exe");
    repo.write(".gitignore", "packages/\n");
    let long = format!("{}{TOOL}", "<File Source=\"$(var.App.ProjectDir)a\" />\n".repeat(2500));
    let wide_line = format!("{} {TOOL}", "word ".repeat(2000));
    let resx = |path: &str| {
        format!("<data type=\"System.Resources.ResXFileRef\">\n<value>{path};System.String</value>")
    };
    let (linked, prose) = (resx(TOOL), format!("{}\n<value>See {TOOL}</value>", resx("a.txt")));
    let broken = [
        (
            "joined.ps1",
            "$Libs = $PSScriptRoot + \"\\packages\"\n& ($Libs + \"\\Acme.Tool.*\\tools\\run.exe\")",
        ),
        ("shared.cmd", "call packages-env.cmd\n%LIBS%\\Acme.Tool.1.2.0\\tools\\run.exe"),
        ("search.ps1", "$d = Join-Path $root packages\ngci $d -Recurse -Filter run.exe"),
        ("search.cmd", "for /f %%a in ('dir packages\\run.exe /b /s') do set p=%%a"),
        ("glob.cake", "var tool = GetFiles(\"./packages/**/run.exe\");"),
        ("Setup/Files.wxs", &long),
        ("wide.cmd", &wide_line),
        ("App/Legal.resx", &linked),
    ];
    let sound = [
        ("foreign.ps1", "$file = \"c:\\packages\\acme.$version.nupkg\""),
        ("output.ps1", "gci out\\packages -Recurse -Filter run.exe"),
        ("other.ps1", "gci packages -Recurse -Filter other.exe"),
        ("tidy.ps1", "gci packages -Recurse -Filter run.exe | Remove-Item"),
        (
            "build/List.cs",
            "// nuget\nFetch(\"packages\", @\"x\");\nvar file = @\"Acme.Tool.1.2.0\\tools\\run.exe\";",
        ),
        ("App/Texts.resx", &prose),
        (".idea/workspace.xml", TOOL),
    ];
    judge(&repo, "package-path", &broken, &sound);
    repo.write("Site/Web.config", "<configuration />");
    repo.write("Site/Bin/Acme.Tool.dll.refresh", wide(TOOL));
    let is_warned = || {
        warned(&repo.succeed(REPORT), "package-path").iter().any(|own| own.ends_with(".refresh"))
    };
    assert!(is_warned());
    repo.write("Site/packages.config", repo.read("App/packages.config"));
    assert!(!is_warned());
}

#[test]
fn a_list_of_leftovers_and_a_saved_report_read_no_manifest() {
    let repo = repo();
    for format in ["json", "sarif"] {
        let report = repo.succeed(&format!("{TO_REFERENCE} --dry-run --format {format}")).text();
        repo.write(format!("{format}.json"), wide(&report.replace('\n', "\r\n")));
    }
    let sound = [
        (
            "gulpfile.js",
            "require(\"gulp-msbuild\");\nvar files = [\n  site + \"\\\\packages.config\"\n];",
        ),
        ("copy.cmd", "msbuild\nrobocopy App out /S /XF \"packages.config\""),
        ("ci.yml", "key: ${{ hashFiles('**/packages.config', '**/*.csproj') }}"),
        ("stage.yml", "run: msbuild\nexclude:\n- App/packages.config"),
    ];
    judge(&repo, "manifest-in-use", &[], &sound);
}

#[test]
fn a_committed_folder_stays_for_whatever_uses_it() {
    let repo = repo();
    commit_packages(&repo);
    assert!(
        repo.succeed(REPORT).expect_finding("committed-packages")["help"]
            .to_string()
            .contains("git rm -r")
    );
    repo.install("Lib", &["B 1.0", "C 1.0"], &[]);
    ["B 1.0", "C 1.0"].iter().for_each(|package| repo.restore(package));
    repo.write("run.cmd", r"packages\B.1.0\b.exe");
    repo.write("packages/Acme.Tool.1.2.0/key.lic", "");
    add(&repo, r#"<ItemGroup><None Include="..\packages\Acme.Tool.1.2.0\key.lic" /></ItemGroup>"#);
    let (_, text) = found(&repo.succeed(REPORT), "committed-packages", "packages");
    let kept = "Acme.Tool.1.2.0 (App.csproj uses its key.lic, which must move first) and B.1.0 (run.cmd names it)";
    assert!(text.contains("1 of 3 folders") && text.ends_with(kept), "{text}");
    repo.write("packages/B.1.0/b.exe", "");
    repo.write(".gitignore", "*.exe\n");
    assert_eq!(warned(&repo.succeed(REPORT), "package-path"), ["run.cmd"]);
}

#[test]
fn a_wildcard_over_all_packages_is_repointed_or_reported() {
    let wildcard = |metadata: &str| {
        let repo = repo();
        add(
            &repo,
            &format!(
                r#"<ItemGroup><Kit Include="..\packages\**\a*.zip">{metadata}</Kit><Own Include="$(OutDir)packages\**\*" /></ItemGroup>"#
            ),
        );
        repo
    };
    let repo = wildcard("");
    assert_eq!(warned(&repo.succeed(REPORT), "package-path"), ["App/App.csproj"]);
    repo.restore("Acme.Tool 1.2.0 | | lib/net45/Acme.Tool.dll kit/agent.zip");
    assert_quiet(&repo.succeed(&format!("{TO_REFERENCE} --format json")));
    assert!(repo.read("App/App.csproj").contains(r#"<Kit Include="$(PkgAcme_Tool)\kit\a*.zip">"#));
    let repo = wildcard("<Link>%(RecursiveDir)a</Link>");
    repo.restore("Acme.Tool 1.2.0 | | lib/net45/Acme.Tool.dll kit/agent.zip");
    assert_eq!(warned(&repo.succeed(REPORT), "package-path"), ["App/App.csproj"]);
}

#[test]
fn a_repointed_command_is_quoted_as_its_shell_needs() {
    let cases = [
        (r"KIT\a.exe&gt;out.txt", r#""PKG\a.exe"&gt;out.txt"#),
        (r"%22KIT\a b.exe%22 now", r"%22PKG\a b.exe%22 now"),
        (r"$(Q)KIT\a.exe$(Q) now", r"$(Q)PKG\a.exe$(Q) now"),
        (r"start /wait KIT\a.exe", r#"start /wait "" "PKG\a.exe""#),
        (r#"start "Title" KIT\a.exe"#, r#"start "Title" "PKG\a.exe""#),
        (r"set TOOLS=KIT\tools", r"set TOOLS=PKG\tools"),
        (r"xcopy KIT\tools\ out", r#"xcopy "PKG\tools"\ out"#),
        ("cp KIT/tools/*.dll out", r#"cp "PKG/tools"/*.dll out"#),
    ];
    for (old, new) in cases {
        let repo = repo();
        let old = old.replace("KIT", r"$(SolutionDir)packages\Acme.Tool.1.2.0");
        add(
            &repo,
            &format!(
                "<PropertyGroup><Q>\"</Q><PostBuildEvent>{old}</PostBuildEvent></PropertyGroup>"
            ),
        );
        repo.succeed(TO_REFERENCE);
        let (text, new) = (repo.read("App/App.csproj"), new.replace("PKG", "$(PkgAcme_Tool)"));
        assert!(text.contains(&format!("<PostBuildEvent>{new}<")), "{new}\n{text}");
    }
}

#[test]
fn what_was_dead_or_changes_nothing_gets_no_warning_and_no_edit() {
    let repo = repo();
    repo.install("Lib", &["Log 2.0"], &[]);
    repo.install("App", &["Acme.Tool 1.2.0"], &["Lib".into()]);
    ["Log 2.0 | | lib/net45/Log.dll", "Acme.Tool 1.2.0 | | lib/net45/Acme.Tool.dll"]
        .iter()
        .for_each(|own| repo.restore(own));
    let overwritten =
        r"<PostBuildEvent>..\packages\Log.2.0\a.exe</PostBuildEvent><PostBuildEvent />";
    add(&repo, &format!("<PropertyGroup>{overwritten}</PropertyGroup>"));
    add(
        &repo,
        r#"<ItemGroup><Reference Include="Log"><HintPath>..\packages\Log.0.9\lib\Log.dll</HintPath></Reference></ItemGroup>"#,
    );
    add(&repo, r#"<ItemGroup><Content Include="lib\widgets\packages.config" /></ItemGroup>"#);
    repo.write("App/lib/widgets/packages.config", "<packages />");
    repo.write("Old/Old.csproj", "<VisualStudioProject />");
    edit(&repo, "App/packages.config", "<packages>", "<!-- Copyright -->\n<packages>");
    edit(&repo, "App/App.csproj", "<Project>", "<!-- Copyright -->\n<Project>");
    let run = repo.succeed(&format!("{TO_REFERENCE} --format json"));
    assert_quiet(&run);
    assert_eq!(run.findings("unlisted-package").len(), 1);
    let text = repo.read("App/App.csproj");
    assert!(text.contains(overwritten) && !text.contains("ExcludeAssets"), "{text}");
    assert_eq!(text.matches("Copyright").count(), 1);
}

#[test]
fn one_change_gets_one_warning_and_no_change_gets_none() {
    let repo = Repo::new();
    for version in ["1.0", "2.0"] {
        repo.restore(&format!("Json {version} | | lib/net45/Json.dll"));
        repo.restore(&format!("Web {version} | Json {version} | lib/net45/Web.dll"));
    }
    repo.install("Lib", &["Json 2.0", "Web 2.0"], &[]);
    repo.install("App", &["Json 1.0", "Web 1.0"], &["Lib".into()]);
    let run = repo.succeed(&format!("{REPORT} --align --prune"));
    assert_eq!((run.findings("aligned").len(), run.findings("version-change").len()), (2, 0));

    repo.install("App", &["Web 2.0"], &[]);
    edit(
        &repo,
        "App/packages.config",
        "</packages>",
        "<package id=\"Json\" version=\"1.0\" /></packages>",
    );
    add(&repo, "<ItemGroup><PackageReference Include=\"Json\" Version=\"2.0\" /></ItemGroup>");
    assert_quiet(&repo.succeed(REPORT));
}

#[test]
fn an_abandoned_project_does_not_stop_the_restore_of_the_others() {
    let repo = repo();
    for (name, framework) in [("Old", "v4.5"), ("Older", "v3.5")] {
        repo.install(name, &["Acme.Tool 1.2.0"], &["App".into()]);
        edit(&repo, &format!("{name}/{name}.csproj"), "v4.7.2", framework);
    }
    repo.write("Shop.sln", solution(&["App"], &[]));
    let report = repo.succeed(&format!("{TO_REFERENCE} --dry-run")).stderr;
    assert_eq!(
        report.matches("warning[incompatible-project]: this project is in no solution").count(),
        2,
        "{report}"
    );
    assert!(
        report.contains("--exclude \"Old.csproj\"") && !report.contains("Restore will fail"),
        "{report}"
    );
}

#[test]
fn two_things_of_one_name_fail_only_if_the_usual_restore_meets_both() {
    let repo = Repo::new();
    for name in ["Format", "Legacy"] {
        repo.install(name, &["A 1.0"], &[]);
        let packed =
            "<PropertyGroup><AssemblyName>Format</AssemblyName><PackageId>Format</PackageId>";
        edit(&repo, &format!("{name}/{name}.csproj"), "<PropertyGroup>", packed);
    }
    repo.install("App", &["A 1.0"], &["Format".into(), "Legacy".into()]);
    let report = format!("{REPORT} App");
    repo.succeed(&format!("{TO_REFERENCE} Format Legacy"));
    assert_eq!(warned(&repo.succeed(&report), "name-clash"), ["App/App.csproj"]);
    edit(
        &repo,
        "App/App.csproj",
        "Legacy.csproj\"",
        "Legacy.csproj\" Condition=\"'$(TestLegacy)' == 'true'\"",
    );
    let run = repo.succeed(&report);
    assert_quiet(&run);
    assert!(run.expect_finding("name-clash")["message"].to_string().contains("TestLegacy"));
}

#[cfg(target_os = "linux")]
#[test]
fn links_and_spellings_lead_to_one_file() {
    use std::os::unix::fs::symlink;

    let repo = repo();
    repo.install("Till", &["Acme.Tool 1.2.0"], &[]);
    std::fs::remove_file(repo.root.join("Till/packages.config")).unwrap();
    symlink("../App/packages.config", repo.root.join("Till/packages.config")).unwrap();
    assert_eq!(
        warned(&repo.succeed(&format!("{TO_REFERENCE} --format json")), "shared-manifest"),
        ["App/packages.config"]
    );
    repo.succeed(TO_REFERENCE);
    assert!(repo.root.join("Till/packages.config").exists());

    let repo = super::repo();
    repo.install("Till", &["Acme.Tool 1.0.0"], &["App".into()]);
    symlink("App", repo.root.join("Shared")).unwrap();
    edit(&repo, "Till/Till.csproj", "..\\App\\", "..\\Shared\\");
    repo.write("App/Packages.config", "<packages />");
    let run = repo.succeed(REPORT);
    assert_eq!(warned(&run, "downgrade"), ["Till/packages.config"]);
    assert_eq!(warned(&run, "ignored-manifest"), ["App/Packages.config"]);
}
