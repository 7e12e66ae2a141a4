//! Any route through the formats and home again gives the same graph, apart from reported losses.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use crate::support::{Repo, project};

const FORMATS: [&str; 3] = ["packagereference", "packagesconfig", "projectjson"];
const PACKAGES: usize = 6;
const SEEDS: u64 = 60;

/// What is known about each package, by id. Read with plain text searches, not by the product.
type Graph = BTreeMap<String, BTreeSet<String>>;

fn attribute(line: &str, name: &str) -> Option<String> {
    Some(line.split_once(&format!(" {name}=\""))?.1.split('"').next()?.to_owned())
}

fn read_graph(repo: &Repo) -> Graph {
    let (mut graph, mut facts) = (Graph::new(), BTreeSet::new());
    for line in repo.read("App/App.csproj").lines().map(str::trim) {
        if line.starts_with("<!--") || line.starts_with("<When") {
            facts.insert(attribute(line, "Condition").unwrap_or(line.into()));
        } else if line.starts_with("<PackageReference") {
            let names = ["Version", "PrivateAssets", "ExcludeAssets", "Aliases", "Condition"];
            facts.extend(names.iter().filter_map(|name| {
                attribute(line, name).map(|value| {
                    if *name == "Condition" { value } else { format!("{name}={value}") }
                })
            }));
            graph.insert(attribute(line, "Include").unwrap(), std::mem::take(&mut facts));
        }
    }
    graph
}

/// Every package is declared, so that flattening adds none.
fn random_repo(rng: &mut Rng) -> Repo {
    let (repo, mut items) = (Repo::new(), String::new());
    for index in 0..PACKAGES {
        let needs: Vec<String> = (index + 1..PACKAGES)
            .filter(|_| rng.u8(..4) == 0)
            .map(|other| format!("P{other} 1.0"))
            .collect();
        let build = if rng.bool() { format!("build/P{index}.targets") } else { String::new() };
        repo.restore(&format!(
            "P{index} 1.{index}.0 | {} | lib/net45/P{index}.dll {build}",
            needs.join(";")
        ));
        let mut maybe = |text: &str| if rng.u8(..5) == 0 { text.to_owned() } else { String::new() };
        items += &[
            maybe("    <!-- keep \"this\" & that -->\n"),
            maybe("    <!-- allowedVersions: [1,2) -->\n"),
        ]
        .concat();
        let settings = [
            " PrivateAssets=\"all\"",
            " Aliases=\"other\"",
            " Condition=\"'$(Platform)' == 'x64'\"",
        ]
        .map(&mut maybe)
        .concat();
        let exclusion = ["", "", "", " ExcludeAssets=\"runtime\"", " ExcludeAssets=\"analyzers\""]
            [rng.usize(..5)];
        let version = [
            format!("1.{index}.0"),
            format!("1.{index}.0"),
            format!("1.{index}.0"),
            format!("[1.{index}.0,2.0)"),
            "1.*".into(),
        ];
        items += &format!(
            "    <PackageReference Include=\"P{index}\" Version=\"{}\"{settings}{exclusion} />\n",
            version[rng.usize(..5)]
        );
    }
    repo.write("App/App.csproj", project(&items));
    repo
}

/// Migrates, and returns the packages that it warned about.
fn go(repo: &Repo, format: &str) -> BTreeSet<String> {
    let run = repo.succeed(&format!("--to {format} --format json"));
    run.findings("not-expressible")
        .iter()
        .map(|finding| finding["package"].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn any_route_home_gives_the_same_graph() {
    let mut compared = 0;
    for seed in 0..SEEDS {
        let rng = &mut Rng::with_seed(seed);
        let (repo, home) = (random_repo(rng), FORMATS[seed as usize % 3]);
        go(&repo, home);
        // Any home is observed through PackageReference, which can say everything.
        let observe = || {
            let copy = Repo::with(&repo.files());
            assert!(go(&copy, "packagereference").is_empty());
            read_graph(&copy)
        };
        let before = observe();
        let route: Vec<&str> =
            (0..rng.usize(1..5)).map(|_| FORMATS[rng.usize(..3)]).chain([home]).collect();
        let lost: BTreeSet<String> = route.iter().flat_map(|format| go(&repo, format)).collect();
        let after = observe();
        assert!(before.len() == PACKAGES && after.len() == PACKAGES, "seed {seed}");
        for (id, facts) in before.iter().filter(|(id, _)| !lost.contains(*id)) {
            assert_eq!(*facts, after[id], "seed {seed}, {id}: from {home} through {route:?}");
            compared += 1;
        }
    }
    assert!(compared > SEEDS as usize * PACKAGES / 2);
}
