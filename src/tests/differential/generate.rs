//! Random package graphs, frameworks and project references, the same for the same seed.

use std::path::Path;
use std::sync::Arc;

use fastrand::Rng;

use super::client::{Nupkg, Scene};
use crate::Format;
use crate::graph::{Dependency, Origin, Project, ProjectReference, Requirement};
use crate::nuget::{Assets, Fallback, Framework, Target};
use crate::project_id::ProjectId;
use crate::text::Source;

const VERSIONS: [&str; 6] = ["1.0.0", "1.5.0", "2.0.0-beta.2", "2.0.0", "2.0.0.1", "3.0.0"];
const PROJECT_FRAMEWORKS: [&str; 9] = [
    "net40",
    "net45",
    "net461",
    "net472",
    "net472",
    "netstandard2.0",
    "netcoreapp3.1",
    "monoandroid71",
    "portable-net45+win8",
];
const FOLDERS: [&str; 9] = [
    "net20",
    "net40",
    "net40-client",
    "net45",
    "net46",
    "netstandard1.0",
    "netstandard2.0",
    "portable-net45+win8+wp8",
    "monoandroid",
];
const FLAGS: [&str; 7] =
    ["compile", "runtime", "build", "compile,runtime", "build,analyzers", "contentFiles", "all"];

fn one<'a>(rng: &mut Rng, options: &[&'a str]) -> &'a str {
    options[rng.usize(..options.len())]
}

fn some<'a>(rng: &mut Rng, options: &[&'a str], most: usize) -> Vec<&'a str> {
    let count = rng.usize(..=most);
    rng.choose_multiple(options.iter().copied(), count)
}

/// A range that at least one of `versions` satisfies.
fn range(rng: &mut Rng, versions: &[&str], may_float: bool) -> String {
    let index = rng.usize(..versions.len());
    let version = versions[index];
    let is_stable = !version.contains('-');
    match rng.u32(..20) {
        0 | 1 => format!("[{version}]"),
        2 | 3 => format!("[{version},{})", versions.get(index + 1).unwrap_or(&"9.0")),
        4 if is_stable => "0.5".into(),
        5 if is_stable => format!("(0.5,{version}]"),
        6 if is_stable => format!("(,{version}]"),
        7 if is_stable && may_float => format!("{}.*", &version[..1]),
        _ => version.into(),
    }
}

fn files(rng: &mut Rng, id: &str) -> Vec<String> {
    let mut files = Vec::new();
    for folder in some(rng, &FOLDERS, 4) {
        let names = [
            format!("{id}.dll"),
            "Extra.dll".into(),
            "_._".into(),
            format!("{id}.xml"),
            format!("de/{id}.resources.dll"),
        ];
        let chosen = [&[0][..], &[0], &[0, 1, 3], &[2], &[3], &[0, 4], &[4]][rng.usize(..7)];
        files.extend(chosen.iter().map(|index| format!("lib/{folder}/{}", names[*index])));
    }
    let rare = [
        format!("lib/{id}.dll"),
        format!("ref/{}/{id}.dll", one(rng, &FOLDERS)),
        format!("build/{id}.targets"),
        format!("build/{}/{id}.props", one(rng, &FOLDERS)),
        format!("build/{}/Other.targets", one(rng, &FOLDERS)),
        format!("buildTransitive/{id}.targets"),
        "contentFiles/any/any/a.txt".into(),
        format!("contentFiles/cs/{}/b.cs", one(rng, &FOLDERS)),
    ];
    files.extend(rare.into_iter().filter(|_| rng.u32(..7) == 0));
    files
}

/// Mostly on later packages, so that cycles are rare but do occur.
fn dependencies(rng: &mut Rng, own: usize, ids: &[(String, Vec<&str>)]) -> String {
    let mut list = String::new();
    for (index, (id, versions)) in ids.iter().enumerate() {
        if index > own && rng.u32(..3) == 0 || index < own && rng.u32(..150) == 0 {
            let flags = [
                String::new(),
                format!(" exclude=\"{}\"", one(rng, &FLAGS)),
                format!(" include=\"{}\"", one(rng, &FLAGS)),
            ];
            list += &format!(
                "<dependency id=\"{id}\" version=\"{}\"{}/>",
                range(rng, versions, false),
                flags[rng.usize(..8).saturating_sub(5)]
            );
        }
    }
    list
}

fn metadata(rng: &mut Rng, own: usize, ids: &[(String, Vec<&str>)]) -> String {
    let mut groups = some(
        rng,
        &["", "net40", "net46", "netstandard1.0", "netstandard2.0", "portable-net45+win8"],
        3,
    );
    groups.retain(|_| rng.bool());
    let list = match groups.is_empty() {
        true => dependencies(rng, own, ids),
        false => groups
            .iter()
            .map(|name| {
                format!("<group targetFramework=\"{name}\">{}</group>", dependencies(rng, own, ids))
            })
            .collect(),
    };
    let rare = [
        format!("<references><reference file=\"{}.dll\"/></references>", ids[own].0),
        format!(
            "<frameworkAssemblies><frameworkAssembly assemblyName=\"System.Web\" targetFramework=\"{}\"/></frameworkAssemblies>",
            one(rng, &["", "net45", "net40, monoandroid"])
        ),
    ];
    format!(
        "<dependencies>{list}</dependencies>{}",
        rare.into_iter().filter(|_| rng.u32(..8) == 0).collect::<String>()
    )
}

pub fn project(
    name: String,
    target: Target,
    packages: impl Iterator<Item = (String, String)>,
) -> Project {
    let origin = Origin::new(&Arc::new(Source::new(Path::new(""), String::new())), 0..0);
    let dependencies = packages.map(|(id, range)| {
        Dependency::new(
            id.parse().unwrap(),
            Requirement::Range(range.parse().unwrap()),
            origin.clone(),
        )
    });
    Project {
        name,
        format: Some(Format::PackageReference),
        targets: vec![target],
        dependencies: dependencies.collect(),
        ..Project::default()
    }
}

pub fn random_project(
    rng: &mut Rng,
    name: String,
    framework: &str,
    ids: &[(String, Vec<&str>)],
) -> Project {
    let fallback = match rng.u32(..12) {
        0 => Fallback { frameworks: vec![Framework::parse("net461")], whole_package: false },
        _ => Fallback::default(),
    };
    let share = rng.u32(1..=7);
    let mut chosen = Vec::new();
    for (id, versions) in ids {
        chosen.extend((rng.u32(..10) < share).then(|| (id.clone(), range(rng, versions, true))));
    }
    let mut project = project(
        name,
        Target { framework: Framework::parse(framework), fallback },
        chosen.into_iter(),
    );
    for dependency in &mut project.dependencies {
        match (rng.u32(..16), Assets::parse(one(rng, &FLAGS))) {
            (0, flags) => dependency.include = flags,
            (1, flags) => dependency.exclude = flags.unwrap(),
            (2, flags) => dependency.private = flags,
            (3, _) => dependency.private = Some(Assets::all()),
            _ => {}
        }
    }
    if rng.u32(..10) == 0 {
        (project.format, project.dependencies) = (None, Vec::new());
    }
    project
}

/// Each package's id and versions.
type Ids = Vec<(String, Vec<&'static str>)>;

/// A scene that has no projects yet.
pub fn packages(seed: u64, rng: &mut Rng) -> (Scene, Ids) {
    let ids: Ids = (0..rng.usize(3..=9))
        .map(|index| {
            (
                format!("S{seed}.P{index}"),
                VERSIONS.into_iter().filter(|version| *version == "1.5.0" || rng.bool()).collect(),
            )
        })
        .collect();
    let mut scene = Scene {
        name: format!("s{seed}"),
        projects: Vec::new(),
        spellings: Vec::new(),
        packages: Vec::new(),
    };
    for (index, (id, versions)) in ids.iter().enumerate() {
        for version in versions {
            scene.packages.push(Nupkg {
                id: id.clone(),
                version: (*version).into(),
                metadata: metadata(rng, index, &ids),
                files: files(rng, id),
            });
        }
    }
    (scene, ids)
}

pub fn scene(seed: u64) -> Scene {
    let rng = &mut Rng::with_seed(seed);
    let (mut scene, ids) = packages(seed, rng);
    let usual = one(rng, &PROJECT_FRAMEWORKS);
    for index in 0..rng.usize(1..=5) {
        let framework = if rng.u32(..6) == 0 { one(rng, &PROJECT_FRAMEWORKS) } else { usual };
        let mut project = random_project(rng, format!("S{seed}.App{index}"), framework, &ids);
        for other in 0..index {
            let private = if rng.u32(..12) == 0 && project.format.is_some() {
                Assets::parse(one(rng, &FLAGS)).unwrap()
            } else {
                Assets::PRIVATE_BY_DEFAULT
            };
            project.references.extend(rng.bool().then(|| ProjectReference {
                project: Some(ProjectId::at(other)),
                private,
                ..ProjectReference::new("".into())
            }));
        }
        scene.projects.push(Project { id: ProjectId::at(index), ..project }.into());
        scene.spellings.push(framework.into());
    }
    scene
}
