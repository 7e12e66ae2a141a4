//! DNX projects: the new project has the files, names and attributes of the old model.

use serde_json::{Value, json};

use crate::support::{Repo, TO_REFERENCE};

/// The project that `Lib/project.json` becomes. A file is its path, then perhaps `=` and its text.
fn convert(mut manifest: Value, files: &[&str]) -> String {
    let repo = Repo::new();
    if manifest.get("frameworks").is_none() {
        manifest["frameworks"] = json!({ "net461": {} });
    }
    repo.write("Lib/project.json", manifest.to_string());
    for (path, text) in files.iter().map(|file| file.split_once('=').unwrap_or((file, ""))) {
        repo.write(path, text);
    }
    repo.succeed(TO_REFERENCE);
    repo.read("Lib/Lib.csproj").replace('"', "'")
}

fn with_options(options: Value, files: &[&str]) -> String {
    convert(json!({ "buildOptions": options }), files)
}

/// The lines that hold items of these types.
fn items<'a>(project: &'a str, kinds: &[&str]) -> Vec<&'a str> {
    let is_item = |line: &&str| kinds.iter().any(|kind| line.starts_with(&format!("<{kind} ")));
    project.lines().map(str::trim).filter(is_item).collect()
}

#[test]
fn attributes_count_in_exactly_the_compiled_sources() {
    let project = with_options(
        json!({ "compile": { "include": "../Core/**/*.cs", "exclude": "Old" } }),
        &[
            "Core/Info.cs=[assembly: AssemblyCompany(\"a\"), AssemblyVersion(\"1.0.*\")]",
            "Core/project.json={ \"frameworks\": { \"net461\": {} } }",
            "Lib/Old/Info.cs=[assembly: AssemblyTitle(\"a\")]",
        ],
    );
    for name in
        ["GenerateAssemblyCompanyAttribute", "GenerateAssemblyVersionAttribute", "Deterministic"]
    {
        assert!(project.contains(&format!("<{name}>false<")), "{project}");
    }
    assert!(!project.contains("GenerateAssemblyTitle"));
    assert_eq!(
        items(&project, &["Compile"]),
        [
            r"<Compile Include='..\Core\**\*.cs' Exclude='..\Core\obj\**;..\Core\bin\**' />",
            r"<Compile Remove='Old\**\*' />"
        ]
    );
}

#[test]
fn the_old_built_in_patterns_hold() {
    let project = with_options(
        json!({ "compile": ["../Shared.Code", "../Shared.Code/A.cs", "../B.cs"] }),
        &[
            "Shared.Code/A.cs",
            "Lib/packages/P/X.cs",
            "Lib/compiler/preprocess/P.cs",
            "Lib/.gen/G.cs",
            "Lib/Sub/project.json={ \"frameworks\": { \"net461\": {} } }",
        ],
    );
    assert!(project.contains(r">$(DefaultItemExcludes);Sub\obj\**;Sub\bin\**<"), "{project}");
    assert_eq!(
        items(&project, &["Compile"]),
        [
            r"<Compile Include='..\Shared.Code\**\*.cs' />",
            r"<Compile Include='..\Shared.Code\A.cs' Exclude='@(Compile)' />",
            r"<Compile Include='..\B.cs' />",
            r"<Compile Include='.gen\G.cs' Exclude='@(Compile)' />",
            r"<Compile Remove='packages\**' />",
            r"<Compile Remove='compiler\preprocess\**' />",
        ]
    );
}

#[test]
fn each_resource_is_embedded_once_under_its_old_name() {
    let mappings = json!({ "S.resources": "S.resx", "a": "res/a.txt", "b": "b.bin" });
    let embed = json!({ "include": ["res/*.txt", "../Mail/**/*.txt"], "includeFiles": "res/a.txt", "mappings": mappings });
    let project = convert(
        json!({ "name": "Named", "buildOptions": { "embed": embed } }),
        &[
            "Lib/Lib.xproj=<Project><PropertyGroup><RootNamespace>Other</RootNamespace></PropertyGroup></Project>",
        ],
    );
    assert!(project.contains("<RootNamespace>Named<"), "{project}");
    assert_eq!(
        items(&project, &["EmbeddedResource"]),
        [
            r"<EmbeddedResource Include='res\*.txt' />",
            r"<EmbeddedResource Include='..\Mail\**\*.txt' Link='%(Filename)%(Extension)' />",
            r"<EmbeddedResource Include='res\a.txt' Exclude='@(EmbeddedResource)' />",
            r"<EmbeddedResource Update='S.resx' LogicalName='S.resources' />",
            r"<EmbeddedResource Update='res\a.txt' LogicalName='a' />",
            r"<EmbeddedResource Include='b.bin' LogicalName='b' />",
        ]
    );
}

#[test]
fn copied_files_keep_their_folders() {
    let manifest = json!({
        "buildOptions": { "copyToOutput": ["../data/x.txt", "../cfg/**", "T"] },
        "packOptions": { "files": { "include": "T" } },
    });
    assert_eq!(
        items(&convert(manifest, &["Lib/T/T.cs"]), &["None"]),
        [
            r"<None Include='..\data\x.txt' Link='data\x.txt' CopyToOutputDirectory='PreserveNewest' />",
            r"<None Include='..\cfg\**\*' LinkBase='cfg' CopyToOutputDirectory='PreserveNewest' />",
            r"<None Remove='T\**\*' />",
            r"<None Include='T\**\*' CopyToOutputDirectory='PreserveNewest' />",
            r"<None Include='T\**\*' Exclude='@(None)' />",
            r"<None Update='T\**\*' Pack='true' PackagePath='%(Identity)' />",
        ]
    );
}

#[test]
fn a_web_project_ships_only_what_it_listed() {
    let manifest = json!({
        "dependencies": { "Microsoft.AspNetCore.Mvc": "1.0.0" },
        "buildOptions": { "emitEntryPoint": true, "copyToOutput": ["Views", "local.json"] },
        "publishOptions": { "include": ["wwwroot", "Views"] },
    });
    let files = ["Lib/secrets.json", "Lib/local.json", "Lib/wwwroot/a.json", "Lib/Views/A.cshtml"];
    assert_eq!(
        items(&convert(manifest, &files), &["None", "Content"]),
        [
            r"<Content Update='Views\**\*' CopyToOutputDirectory='PreserveNewest' />",
            "<Content Update='local.json' CopyToOutputDirectory='PreserveNewest' />",
            "<Content Update='secrets.json' CopyToOutputDirectory='Never' CopyToPublishDirectory='Never' />",
            "<Content Update='local.json' CopyToPublishDirectory='Never' />",
        ]
    );
}

#[test]
fn a_frameworks_own_set_replaces_the_common_one_also_after_a_script() {
    let manifest = json!({
        "buildOptions": { "compile": { "exclude": "Extra" } },
        "frameworks": { "net461": { "buildOptions": { "compile": { "exclude": "Core" } } }, "net45": {} },
        "scripts": { "precompile": "generate" },
    });
    let project = convert(manifest, &[]).split_whitespace().collect::<Vec<_>>().join(" ");
    for (test, folder) in [("==", "Core"), ("!=", "Extra")] {
        let group = format!("<ItemGroup Condition=''$(TargetFramework)' {test} 'net461''>");
        let late = r"Include='**\*.cs' Exclude='@(Compile);$(DefaultItemExcludes);";
        assert!(
            project.contains(&format!(r"{group} <Compile {late}{folder}\**\*' />")),
            "{project}"
        );
        let (_, items) = project.split_once(&group).unwrap();
        let (items, _) = items.split_once("</ItemGroup>").unwrap();
        assert!(items.contains(&format!(r"<Compile Remove='{folder}\**\*' />")), "{project}");
    }
    assert_eq!(project.matches("<Compile Remove").count(), 2);
}

#[test]
fn symbols_and_pack_settings_carry_over() {
    let manifest = json!({
        "title": "Nice",
        "frameworks": { "net40-client": {} },
        "packOptions": { "licenseUrl": "https://example.org/l" },
        "buildOptions": { "warningsAsErrors": true, "nowarn": ["CS1591"] },
    });
    let project = convert(manifest, &[]);
    for text in ["<Title>Nice<", ");NET40_CLIENT<", ">$(NoWarn);CS1591;NU5125;NU5048<"] {
        assert!(project.contains(text), "{project}");
    }
}
