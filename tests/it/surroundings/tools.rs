//! Builds that can no longer work.

use super::{REPORT, edit, judge, repo, solution, warned};
use crate::support::{Repo, project};

const OLD: &str = r"%windir%\Microsoft.NET\Framework\v4.0.30319\msbuild.exe";

fn client(version: &str) -> Vec<u8> {
    format!("ProductVersion\0{version}\0").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn an_old_tool_is_reported_where_it_builds_a_migrated_project() {
    let repo = repo();
    repo.write("Plain/Plain.csproj", project(""));
    repo.write("New/New.csproj", project("<PackageReference Include=\"B\" Version=\"1.0\" />"));
    repo.write("All.sln", solution(&["App"], &[]));
    repo.write("Mixed.sln", solution(&["App", "New"], &[]));
    let (old, plain) = (format!("{OLD} All.sln"), format!("{OLD} Plain\\Plain.csproj"));
    let fallback =
        format!("set B={OLD}\nfor /f %%i in ('vswhere -latest') do set B=%%i\n%B% All.sln");
    let broken = [
        ("mono.sh", "xbuild /p:Configuration=Release All.sln"),
        ("old.cmd", &old),
        ("prompt.cmd", "call \"%VS140COMNTOOLS%vsvars32.bat\"\nmsbuild All.sln"),
        ("appveyor.yml", "image: Visual Studio 2015"),
        ("core.sh", "dotnet build App/App.csproj"),
        ("build.cake", "settings.UseToolVersion(MSBuildToolVersion.VS2015);"),
    ];
    let sound = [
        ("plain.cmd", plain.as_str()),
        ("fallback.cmd", &fallback),
        ("broken-already.sh", "xbuild Mixed.sln"),
        ("clean.sh", "xbuild /t:Clean All.sln"),
        ("variable.sh", "XBUILD=/usr/bin/msbuild\n$XBUILD All.sln"),
        ("gac.cmd", r"%windir%\Microsoft.NET\Framework\v4.0.30319\ngen.exe install a"),
        ("new.sh", "dotnet build New"),
    ];
    let run = judge(&repo, "outdated-tool", &broken, &sound);
    assert_eq!(run.expect_finding("outdated-tool")["line"], 1);
}

#[test]
fn a_solution_that_cannot_be_built_today_is_left_alone() {
    let repo = repo();
    let with = |project| solution(&["App", project], &[]) + "{2}.Release|Any CPU.Build.0 = Release";
    repo.write("Stale.sln", with("App\\Moved"));
    repo.write("Partial.sln", with("Submodule"));
    judge(
        &repo,
        "outdated-tool",
        &[("a.sh", "xbuild Partial.sln")],
        &[("b.sh", "xbuild Stale.sln")],
    );
}

#[test]
fn a_nuget_exe_is_too_old_only_if_it_restores() {
    let repo = repo();
    repo.write("tools/old/NuGet.exe", client("3.5.0"));
    repo.write("tools/new/NuGet.exe", client("4.1.0"));
    let broken = [
        ("restore.cmd", r"%~dp0tools\old\nuget.exe restore"),
        ("indirect.ps1", "$nuget = \"$root/tools/old/nuget.exe\"\n& $nuget restore"),
        (
            "fetch.sh",
            "curl -O https://example.org/win-x86-commandline/v3.4.4/nuget.exe\nmono nuget.exe restore",
        ),
    ];
    let sound = [
        ("push.cmd", r"tools\old\nuget.exe push a.nupkg"),
        ("update.cmd", "tools\\old\\nuget.exe update -self\ntools\\old\\nuget.exe restore"),
        ("new.cmd", r"tools\new\nuget.exe restore"),
    ];
    judge(&repo, "outdated-tool", &broken, &sound);
    let item = r#"<ItemGroup><None Include="..\packages\Acme.Tool.1.2.0\a.txt" />"#;
    edit(&repo, "App/App.csproj", "<ItemGroup>", item);
    assert!(warned(&repo.succeed(REPORT), "outdated-tool").contains(&"new.cmd".into()));
}

pub fn restore_itself(repo: &Repo, name: &str) {
    let lines = "<PropertyGroup><RestorePackages>true</RestorePackages></PropertyGroup>\n\
        <Import Project=\"$(SolutionDir)\\.nuget\\NuGet.targets\" />\n</Project>";
    edit(repo, &format!("{name}/{name}.csproj"), "</Project>", lines);
    repo.write(".nuget/NuGet.targets", "<Project />");
}

#[test]
fn a_plain_msbuild_needs_a_restore_only_if_it_restored_itself() {
    let repo = repo();
    let broken = [("build.cmd", "msbuild App\\App.csproj"), ("set.cmd", "%MSBUILD% /m")];
    judge(&repo, "restore-needed", &[], &broken);
    restore_itself(&repo, "App");
    let sound = [
        ("flag.cmd", "msbuild -restore"),
        ("first.cmd", "nuget restore\nmsbuild /m"),
        ("calls.cmd", "call first.cmd\nmsbuild /m"),
        ("clean.cmd", "msbuild /t:FullClean"),
    ];
    judge(&repo, "restore-needed", &broken, &sound).expect_finding("restore-needed");
}

#[test]
fn msbuild_does_not_restore_packages_config() {
    let repo = repo();
    repo.restore("Acme.Tool 1.2.0 | | lib/net45/Acme.Tool.dll");
    repo.succeed("--to packagereference");
    repo.write("build.cmd", "msbuild -restore");
    repo.write("sound.cmd", "msbuild -restore -p:RestorePackagesConfig=true");
    let run = repo.succeed("--to packagesconfig --dry-run --format json");
    assert_eq!(warned(&run, "restore-needed"), ["build.cmd"]);
}
