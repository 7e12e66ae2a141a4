//! What only nuget.exe still does: restoring for project.json, and packing a nuspec.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use serde_json::{Map, Value, json};

use super::tools;
use super::tree::{Tree, stem};
use crate::support::manifest_folder;

/// Nothing if it succeeds, and otherwise an error as MSBuild would log it.
fn run(tree: &Tree, args: &[&str]) -> String {
    let client = std::env::var("NUGET_EXE").expect("NUGET_EXE must name nuget.exe 5.8");
    let mut mono = Command::new("mono");
    mono.arg(client).args(args).args(["-NonInteractive", "-ConfigFile", "nuget.config"]);
    mono.current_dir(&tree.repo.root).env_remove("NUGET_PACKAGES");
    // NuGet's locks live in the temporary folder, and the tests run side by side.
    mono.env("HOME", tree.repo.home()).env("TMPDIR", tree.beside("."));
    match tools::run(mono.env("NUGET_CERT_REVOCATION_MODE", "offline")) {
        (true, _) => String::new(),
        (false, text) => format!("nuget.exe: error NUGET: {text}"),
    }
}

/// A folder that nuget.exe takes for MSBuild's. No MSBuild for the .NET Framework runs here.
static STAND_IN: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("stand-in-msbuild");
    fs::create_dir_all(&folder).unwrap();
    let framework = "Microsoft.Build.Framework.dll";
    fs::copy(Path::new("/usr/lib/mono/xbuild/14.0/bin").join(framework), folder.join(framework))
        .unwrap();
    let mut compiler = Command::new("mcs");
    compiler.current_dir(&folder).args([
        "-t:library",
        "-r:System.Xml.Linq",
        "-out:Microsoft.Build.dll",
    ]);
    tools::succeed(compiler.arg(manifest_folder().join("tests/it/real_tools/Microsoft.Build.cs")));
    folder
});

/// Packs the nuspec beside a project. `tokens` has a `name=value` for each of its tokens, or else
/// the one word `project`, which packs it through that.
pub fn pack(tree: &Tree, project: &str, tokens: &[&str]) -> String {
    let (project, mut args) = (tree.path_of(project), vec!["pack"]);
    let nuspec = Path::new(&project).with_extension("nuspec");
    let properties = [&["configuration=Debug"], tokens].concat().join(";");
    if tokens == ["project"] {
        args.extend([&project, "-MSBuildPath", STAND_IN.to_str().unwrap()]);
        args.extend(["-PackagesDirectory", "packages"]);
        args.extend(["-Properties", "configuration=Debug;TreatWarningsAsErrors=false"]);
    } else {
        args.extend([nuspec.to_str().unwrap(), "-Properties", &properties]);
    }
    run(tree, &[&args[..], &["-OutputDirectory", "../packed"]].concat())
}

/// Restores each csproj that has a project.json.
pub fn restore(tree: &Tree) -> String {
    let Some(graph) = graph(tree) else { return String::new() };
    tree.repo.write("../all.dg", graph);
    run(tree, &["restore", "../all.dg"])
}

/// Describes those projects, if there are any. nuget.exe would ask an MSBuild for Mono to do that.
pub fn graph(tree: &Tree) -> Option<String> {
    let mut projects = tree.projects();
    projects.retain(|path| manifest(tree, path).is_some());
    if projects.is_empty() {
        return None;
    }
    let full = |path: &String| tree.repo.root.join(path).display().to_string();
    let described = projects.iter().map(|path| (full(path), describe(tree, path, &projects)));
    let graph = json!({
        "format": 1,
        "restore": projects.iter().map(|path| (full(path), json!({}))).collect::<Map<_, _>>(),
        "projects": described.collect::<Map<_, _>>(),
    });
    Some(graph.to_string())
}

fn manifest(tree: &Tree, project: &str) -> Option<Value> {
    let text = fs::read(tree.repo.root.join(project).with_file_name("project.json")).ok()?;
    Some(serde_json::from_slice(&text).unwrap())
}

fn describe(tree: &Tree, project: &str, all: &[String]) -> Value {
    let (path, text) = (tree.repo.root.join(project), tree.repo.read(project));
    let mut references = Map::new();
    for other in all.iter().filter(|other| text.contains(&other.replace('/', "\\"))) {
        let other = tree.repo.root.join(other).display().to_string();
        references.insert(other.clone(), json!({ "projectPath": other }));
    }
    let mut description = manifest(tree, project).unwrap();
    let frameworks = description["frameworks"].as_object().unwrap().keys();
    let frameworks: Map<_, _> =
        frameworks.map(|name| (name.clone(), json!({ "projectReferences": references }))).collect();
    description["restore"] = json!({
        "projectUniqueName": path,
        "projectName": stem(project),
        "projectPath": path,
        "projectJsonPath": path.with_file_name("project.json"),
        "projectStyle": "ProjectJson",
        "outputPath": path.with_file_name("obj"),
        "packagesPath": tree.beside("global"),
        "sources": { tree.beside("feed").display().to_string(): {} },
        "frameworks": frameworks,
    });
    description
}
