//! Whether each build still has a restore that covers it.

use super::{REPORT, edit, judge, repo, solution, warned};
use crate::support::{Repo, Run, project};

/// App and Tool use one package, each in a solution of its own.
fn shop() -> Repo {
    let repo = repo();
    repo.install("Tool", &["Acme.Tool 1.2.0"], &[]);
    repo.write("Shop.sln", solution(&["App"], &[]));
    repo.write("Tools.sln", solution(&["Tool"], &[]));
    repo
}

/// Without an index, an ignore file that lets the packages pass shows that they are committed.
pub fn commit_packages(repo: &Repo) {
    repo.restore("Acme.Tool 1.2.0 | | lib/net45/Acme.Tool.dll");
    repo.write(".gitignore", "obj/\n");
}

pub fn found(run: &Run, code: &str, file: &str) -> (u64, String) {
    let finding = run.findings(code).into_iter().find(|own| own["file"] == file).expect(file);
    let text = |key: &str| finding[key].as_str().unwrap_or_default().to_owned();
    (finding["line"].as_u64().unwrap_or(0), format!("{}; {}", text("message"), text("help")))
}

#[test]
fn any_kind_of_build_of_committed_packages_needs_a_restore() {
    let repo = shop();
    commit_packages(&repo);
    repo.write(
        "Build.proj",
        "<Project>\n<Target Name=\"B\">\n  <MSBuild Projects=\"Shop.sln\" />\n</Target></Project>",
    );
    let broken = [
        ("ide.cmd", r#""%VS%\IDE\devenv.com" Shop.sln /Rebuild Release"#),
        ("found.ps1", "$tool = & vswhere -find **\\MSBuild.exe\n& $tool Shop.sln"),
        (".teamcity/settings.kts", "steps {\n  msBuild {\n    path = \"Shop.sln\"\n  }\n}"),
        ("driver.cmd", "msbuild Build.proj -restore"),
        ("tools.cmd", "nuget restore .nuget\\packages.config\nmsbuild Shop.sln"),
        ("late.cmd", "msbuild Shop.sln\nnuget restore Shop.sln"),
        ("appveyor.yml", "image: Visual Studio 2015\nbuild:\n  project: Shop.sln"),
        (
            "jobs.yml",
            "jobs:\n a:\n  runs-on: x\n  steps:\n  - run: nuget restore\n b:\n  runs-on: x\n  steps:\n  - run: msbuild Shop.sln",
        ),
    ];
    let sound = [
        ("open.cmd", "devenv Shop.sln"),
        (
            "tasks.ps1",
            "task Build -depends Fetch {\n  msbuild Shop.sln\n}\ntask Fetch {\n  nuget restore\n}",
        ),
        ("all.cmd", "call fetch.cmd\ncall make.cmd"),
        ("fetch.cmd", "nuget restore Shop.sln"),
        ("make.cmd", "msbuild Shop.sln"),
        ("docs/make.bat", "%SPHINXBUILD% -b html"),
    ];
    let run = judge(&repo, "restore-needed", &broken, &sound);
    assert!(
        found(&run, "restore-needed", "driver.cmd")
            .1
            .contains("; run `nuget restore Shop.sln` before")
    );
    assert!(found(&run, "restore-needed", "appveyor.yml").1.contains("before_build"));
}

#[test]
fn packages_outside_git_count_if_nothing_restores_them() {
    let repo = shop();
    repo.restore("Acme.Tool 1.2.0 | | lib/net45/Acme.Tool.dll");
    judge(&repo, "restore-needed", &[("build.cmd", "msbuild Shop.sln")], &[]);
    judge(&repo, "restore-needed", &[], &[("fetch.cmd", "nuget restore")]);
}

#[test]
fn a_restore_must_run_every_time_for_the_same_projects_and_properties() {
    let repo = shop();
    edit(
        &repo,
        "App/App.csproj",
        "<ItemGroup>",
        r#"<ItemGroup><None Include="..\packages\Acme.Tool.1.2.0\a.txt" />"#,
    );
    let after = |rest: &str| format!("nuget restore Shop.sln\n{rest}");
    let broken = [
        ("more.cmd", after("msbuild Tools.sln")),
        ("framework.cmd", after("msbuild Shop.sln /p:TargetFrameworkVersion=v4.5")),
        ("moved.cmd", after("msbuild Shop.sln /p:A=b;BaseIntermediateOutputPath=tmp\\")),
        (
            "clean.ps1",
            after("gci -Recurse -Include bin,obj | Remove-Item -Recurse\nmsbuild Shop.sln"),
        ),
        ("once.cmd", "rem\nmsbuild Shop.sln /t:Restore;Build".into()),
        ("missing.cmd", "rem\nif not exist packages nuget restore Shop.sln".into()),
        ("cache.yml", "- run: nuget restore\n  if: steps.a.outputs.cache-hit != 'true'".into()),
    ];
    let sound = [
        ("both.cmd", after("nuget restore %OTHER%\nmsbuild Tools.sln")),
        ("member.cmd", after("msbuild App\\App.csproj /p:TargetFrameworkVersion=v4.7.2")),
        ("again.cmd", after("msbuild Shop.sln -restore /p:TargetFrameworkVersion=v4.5")),
        ("first.cmd", format!("rd /s App\\obj\n{}", after("msbuild Shop.sln"))),
        ("other.cmd", after("rd /s Tool\\obj\nrd /s App\\obj\\Debug\nmsbuild Shop.sln")),
        ("plain.cmd", "msbuild Tools.sln /t:Restore;Build".into()),
        ("client.cmd", "if not exist nuget.exe call get.cmd\nnuget restore".into()),
    ];
    let broken = broken.each_ref().map(|(name, text)| (*name, text.as_str()));
    let run = judge(
        &repo,
        "restore-needed",
        &broken,
        &sound.each_ref().map(|(name, text)| (*name, text.as_str())),
    );
    for (name, _) in broken {
        assert_eq!(found(&run, "restore-needed", name).0, 2, "{name}");
    }
}

#[test]
fn an_sdk_style_project_needs_a_restore_a_new_sdk_and_another_way_to_pack() {
    let repo = Repo::new();
    let text = r#"<Project ToolsVersion="15.0" xmlns="http://schemas.microsoft.com/developer/msbuild/2003">
  <PropertyGroup>
    <TargetFrameworkVersion>v4.7.2</TargetFrameworkVersion>
    <OutputType>Library</OutputType>
    <OutputPath>bin</OutputPath>
  </PropertyGroup>
  <Import Project="$(MSBuildToolsPath)\Microsoft.CSharp.targets" />
</Project>"#;
    repo.write("Lib/Lib.csproj", text);
    repo.write("build.cmd", "msbuild Lib\\Lib.csproj");
    repo.write("pack.cmd", "nuget pack Lib\\Lib.csproj");
    repo.write("global.json", r#"{ "sdk": { "version": "1.0.0-preview2-003131" } }"#);
    let run = repo.succeed(&format!("{REPORT} --sdk-style"));
    assert!(found(&run, "restore-needed", "build.cmd").1.contains("NETSDK1004"));
    assert!(found(&run, "pack-dependencies", "pack.cmd").1.contains("NU5049"));
    assert_eq!(warned(&run, "outdated-tool"), ["global.json"]);
}

#[test]
fn a_first_restore_needs_to_be_switched_on_and_every_source() {
    let repo = shop();
    let config = "<configuration>\n<packageRestore><add key=\"enabled\" value=\"False\" /></packageRestore>\n<packageSources>\n\
        <add key=\"old\" value=\"drop\" />\n<add key=\"share\" value=\"\\\\server\\feed\" />\n<add key=\"drive\" value=\"D:\\feed\" />\n</packageSources></configuration>";
    repo.write("NuGet.Config", config);
    let run = repo.succeed(REPORT);
    assert!(
        warned(&run, "restore-needed").is_empty() && warned(&run, "unavailable-package").is_empty()
    );
    commit_packages(&repo);
    let run = repo.succeed(REPORT);
    assert_eq!(found(&run, "restore-needed", "NuGet.Config").0, 2);
    assert_eq!(found(&run, "unavailable-package", "NuGet.Config").0, 4);
    assert_eq!(run.findings("unavailable-package").len(), 1);
}

#[test]
fn central_versions_need_their_file_a_new_sdk_and_a_fresh_lock_file() {
    let repo = Repo::new();
    let items = "<PackageReference Include=\"A\" Version=\"1.0\" />\n";
    repo.write(
        "src/Api/Api.csproj",
        project(items).replace("<Project>", "<Project Sdk=\"Microsoft.NET.Sdk\">").replace(
            "TargetFrameworkVersion>v4.7.2</TargetFrameworkVersion",
            "TargetFramework>net8.0</TargetFramework",
        ),
    );
    let copy = "FROM sdk\nCOPY [\"src/Api/Api.csproj\", \"src/Api/\"]\n";
    let files = [
        ("Dockerfile", format!("{copy}RUN dotnet restore src/Api\nCOPY . .")),
        ("ci.yml", "key: a-${{ hashFiles('**/*.csproj') }}".into()),
        (
            "a.Dockerfile",
            format!(
                "{copy}COPY *.props ./\nCOPY src/*.props src/Api/*.props ./\nRUN dotnet restore src/Api"
            ),
        ),
        ("b.Dockerfile", "FROM sdk\nCOPY . .\nRUN dotnet publish".into()),
        ("other.yml", "key: a-${{ hashFiles('**/*.csproj', '**/*.props') }}".into()),
    ];
    files.iter().for_each(|(name, text)| repo.write(name, text));
    let pinned = |rest: &str| {
        repo.write("global.json", format!("{{ \"sdk\": {{ \"version\": {rest} }} }}"));
        repo.succeed(&format!("{REPORT} --central"))
    };
    assert!(warned(&pinned("\"6.0.300\""), "outdated-tool").is_empty());
    assert!(
        warned(&pinned("\"5.0.100\", \"rollForward\": \"latestMajor\""), "outdated-tool")
            .is_empty()
    );
    let run = pinned("\"6.0.100\"");
    assert_eq!(warned(&run, "outdated-tool"), ["global.json"]);
    run.expect_finding("central-file-missed");
    assert_eq!(warned(&run, "central-file-missed"), ["Dockerfile", "ci.yml"]);
    let (line, text) = found(&run, "central-file-missed", "Dockerfile");
    assert!(
        line == 3 && text.ends_with("Directory.Packages.props\", \"./\"]` before line 2"),
        "{text}"
    );

    let repo = shop();
    repo.write(
        "Site/Site.csproj",
        project(&format!("{items}<ProjectReference Include=\"..\\App\\App.csproj\" />")),
    );
    repo.write("Site/packages.lock.json", "{}");
    let broken = [
        ("a.cmd", "msbuild Site\\Site.csproj -r -p:RestoreLockedMode=true"),
        ("b.sh", "dotnet restore --locked-mode"),
    ];
    judge(&repo, "locked-mode", &broken, &[("c.cmd", "nuget restore Tools.sln -LockedMode")]);
}

#[test]
fn an_unrestored_clone_says_so_first_and_stops_strict() {
    let repo = shop();
    let run = repo.run("--to packagereference --strict");
    assert_eq!(run.code, 1);
    let summary = run.stderr.split_whitespace().collect::<Vec<_>>().join(" ");
    let start = summary.find("The packages could not be read, so").expect(&summary);
    assert!(
        summary[start..].contains("--strict allows no unread")
            && summary.contains("Next run `nuget restore Shop.sln`"),
        "{summary}"
    );
    repo.restore("Acme.Tool 1.2.0 | | lib/net45/Acme.Tool.dll");
    repo.succeed("--to packagereference --strict");
}
