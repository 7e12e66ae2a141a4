//! End to end with Mono's compiler, xbuild and the real NuGet client, all offline. `.ci/run`
//! installs them and sets `NUGET_EXE`.

use std::process::Command;

use serde_json::{Value, json};

use crate::support::package::Package;
use crate::support::{Repo, TO_REFERENCE};

const PROGRAM: &str =
    "class Program { static void Main() { System.Console.Write(Greeter.Text()); } }";

const PROJECT: &str = r#"<Project ToolsVersion="4.0" DefaultTargets="Build" xmlns="http://schemas.microsoft.com/developer/msbuild/2003">
  <PropertyGroup>
    <OutputType>Exe</OutputType>
    <AssemblyName>App</AssemblyName>
    <OutputPath>bin</OutputPath>
    <TargetFrameworkVersion>v4.5</TargetFrameworkVersion>
  </PropertyGroup>
  <ItemGroup>
    <Reference Include="Greeter">
      <HintPath>..\packages\Greeter.1.0.0\lib\net45\Greeter.dll</HintPath>
    </Reference>
    <Reference Include="Words">
      <HintPath>..\packages\Words.2.0.0\lib\net45\Words.dll</HintPath>
    </Reference>
    <Compile Include="Program.cs" />
  </ItemGroup>
  <Import Project="$(MSBuildToolsPath)\Microsoft.CSharp.targets" />
</Project>
"#;

fn tool(repo: &Repo, program: &str, args: &[&str]) -> String {
    let output = Command::new(program)
        .args(args)
        .current_dir(&repo.root)
        .env("HOME", repo.home())
        .env("NUGET_CERT_REVOCATION_MODE", "offline")
        .output()
        .unwrap();
    let text = String::from_utf8_lossy(&output.stdout).into_owned();
    assert!(
        output.status.success(),
        "{program}: {text}{}",
        String::from_utf8_lossy(&output.stderr)
    );
    text
}

fn nuget_restore(repo: &Repo, args: &[&str]) {
    let client = std::env::var("NUGET_EXE").expect("NUGET_EXE must name nuget.exe");
    tool(
        repo,
        "mono",
        &[&[&client, "restore", "-NonInteractive", "-ConfigFile", "nuget.config"], args].concat(),
    );
}

/// Compiles a library into each of a package's folders. Each copy knows which one it is.
fn publish(repo: &Repo, description: &str, code: &str) {
    let mut package = Package::parse(description);
    for (path, bytes) in &mut package.files {
        repo.write(
            "work/Library.cs",
            code.replace("ORIGIN", &format!("{} {path}", package.version)),
        );
        let output = format!("work/{}.dll", package.id);
        let references = if package.id == "Words" { "-r:System.dll" } else { "-r:work/Words.dll" };
        tool(
            repo,
            "mcs",
            &["-target:library", references, &format!("-out:{output}"), "work/Library.cs"],
        );
        *bytes = std::fs::read(repo.root.join(output)).unwrap();
    }
    repo.write(format!("feed/{}.{}.nupkg", package.id, package.version), package.archive());
}

/// A project that has Words 2.0, although Greeter would settle for 1.0.
fn installed() -> Repo {
    let repo = Repo::new();
    let words = "public class Words { public static string Text() { return \"ORIGIN\"; } }";
    publish(&repo, "Words 1.0.0 | | lib/net45/Words.dll", words);
    publish(
        &repo,
        "Words 2.0.0 | | lib/net20/Words.dll lib/net45/Words.dll lib/net46/Words.dll",
        words,
    );
    publish(
        &repo,
        "Greeter 1.0.0 | Words 1.0.0 | lib/net45/Greeter.dll",
        "public class Greeter { public static string Text() { return Words.Text(); } }",
    );
    repo.write("nuget.config", "<configuration><packageSources><clear /><add key=\"local\" value=\"feed\" /></packageSources></configuration>");
    repo.write("App/App.csproj", PROJECT);
    repo.write("App/Program.cs", PROGRAM);
    repo.write("App/packages.config", "<packages><package id=\"Greeter\" version=\"1.0.0\" /><package id=\"Words\" version=\"2.0.0\" /></packages>");
    repo
}

#[test]
#[ignore = "needs mono and nuget.exe"]
fn the_migrated_project_compiles_and_runs_with_what_nuget_selects() {
    let repo = installed();
    repo.succeed("--to packagereference --prune --strict");
    let text = repo.read("App/App.csproj");
    let items = text
        .lines()
        .filter(|line| line.contains("<PackageReference"))
        .map(|line| line.split('"').collect::<Vec<_>>());
    let dependencies: serde_json::Map<_, _> = items
        .map(|parts| (parts[1].to_owned(), json!({ "target": "Package", "version": parts[3] })))
        .collect();
    let (path, at) = (repo.root.join("App/App.csproj").display().to_string(), |name: &str| {
        repo.root.join(name).display().to_string()
    });
    let restore = json!({
        "projectUniqueName": path, "projectName": "App", "projectPath": path, "projectStyle": "PackageReference", "outputPath": at("App/obj"),
        "packagesPath": at("global"), "originalTargetFrameworks": ["net45"], "sources": { at("feed"): {} }, "frameworks": { "net45": {} },
    });
    let project = json!({ "version": "1.0.0", "restore": restore, "frameworks": { "net45": { "dependencies": dependencies } } });
    repo.write(
        "all.dg",
        json!({ "format": 1, "restore": { &path: {} }, "projects": { &path: project } })
            .to_string(),
    );
    nuget_restore(&repo, &["all.dg"]);

    let assets: Value = serde_json::from_str(&repo.read("App/obj/project.assets.json")).unwrap();
    let mut arguments = vec!["-out:out/App.exe".to_owned(), "App/Program.cs".to_owned()];
    for (package, entry) in assets["targets"][".NETFramework,Version=v4.5"].as_object().unwrap() {
        let files = |kind: &str| {
            entry[kind]
                .as_object()
                .unwrap()
                .keys()
                .map(|file| format!("global/{}/{file}", package.to_lowercase()))
                .collect::<Vec<_>>()
        };
        arguments.extend(files("compile").iter().map(|file| format!("-r:{file}")));
        files("runtime").iter().for_each(|file| {
            repo.write(
                format!("out/{}", file.rsplit('/').next().unwrap()),
                std::fs::read(at(file)).unwrap(),
            )
        });
    }
    tool(&repo, "mcs", &arguments.iter().map(String::as_str).collect::<Vec<_>>());
    assert_eq!(tool(&repo, "mono", &["out/App.exe"]), "2.0.0 lib/net45/Words.dll");
}

#[test]
#[ignore = "needs mono, xbuild and nuget.exe"]
fn there_and_back_restores_and_builds() {
    let repo = installed();
    repo.succeed(TO_REFERENCE);
    assert!(!repo.read("App/App.csproj").contains("HintPath"));
    repo.succeed("--to packagesconfig --strict");
    nuget_restore(&repo, &["App/packages.config", "-PackagesDirectory", "packages"]);
    tool(&repo, "xbuild", &["App/App.csproj"]);
    assert_eq!(tool(&repo, "mono", &["App/bin/App.exe"]), "2.0.0 lib/net45/Words.dll");
}
