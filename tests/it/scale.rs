//! Shapes that make naive resolvers recurse or explode. Their speed is in `benches/`.

use crate::support::{Repo, TO_REFERENCE, project};

fn summary(repo: &Repo) -> serde_json::Value {
    repo.succeed("--to packagereference --prune --dry-run --format json").json()["summary"].clone()
}

#[test]
fn a_ladder_of_diamonds_with_two_versions_of_everything() {
    let (repo, layers) = (Repo::new(), 40);
    let mut installed = Vec::new();
    for (layer, side) in (0..layers).flat_map(|layer| ["L", "R"].map(|side| (layer, side))) {
        let needs = if layer + 1 < layers {
            format!("L{0} 2.0; R{0} {1}", layer + 1, if side == "L" { "1.0" } else { "2.0" })
        } else {
            String::new()
        };
        ["1.0", "2.0"].iter().for_each(|version| {
            repo.restore(&format!(
                "{side}{layer} {version} | {needs} | lib/net45/{side}{layer}.dll"
            ))
        });
        installed.push(format!("{side}{layer} 2.0"));
    }
    repo.install("App", &installed, &[]);
    assert_eq!(summary(&repo)["pruned"], installed.len() - 2);
}

#[test]
fn a_long_chain_of_packages() {
    let (repo, length) = (Repo::new(), 1500);
    for index in 0..length {
        let needs = if index + 1 < length { format!("P{} 1.0", index + 1) } else { String::new() };
        repo.restore(&format!("P{index} 1.0 | {needs} | lib/net45/P{index}.dll"));
    }
    repo.install("App", &(0..length).map(|index| format!("P{index} 1.0")).collect::<Vec<_>>(), &[]);
    assert_eq!(summary(&repo)["pruned"], length - 1);
}

#[test]
fn a_downgrade_is_found_at_the_end_of_a_long_chain_of_projects() {
    let (repo, length) = (Repo::new(), 300);
    repo.install("P0", &["Log 2.0"], &[]);
    (1..length).for_each(|index| {
        repo.install(&format!("P{index}"), &[""; 0], &[format!("P{}", index - 1)])
    });
    repo.install("Top", &["Log 1.0"], &[format!("P{}", length - 1)]);
    let found = repo.succeed("--to packagereference --dry-run --format json").findings("downgrade");
    assert!(
        found.len() == 1 && found[0]["message"].as_str().unwrap().contains("P297 -> ... -> P2"),
        "{found:?}"
    );
}

#[test]
fn thousands_of_dependencies_keep_their_own_comments() {
    let repo = Repo::new();
    let entries: String =
        (0..5000).map(|n| format!("// above {n}\n\"P{n}\": \"1.0\", // beside {n}\n")).collect();
    repo.write("App.csproj", project(""));
    repo.write(
        "project.json",
        format!("{{ \"frameworks\": {{ \"net472\": {{}} }}, \"dependencies\": {{\n{entries}}} }}"),
    );
    repo.succeed(TO_REFERENCE);
    let expected =
        "<!-- above 4321 -->\n    <!-- beside 4321 -->\n    <PackageReference Include=\"P4321\"";
    assert!(repo.read("App.csproj").contains(expected));
}

#[test]
fn thousands_of_leftovers_are_counted_and_not_listed() {
    let repo = Repo::new();
    repo.write("App.csproj", project(""));
    let entries: String =
        (0..5000).map(|n| format!("<package id='P{n}' version='1.0'/> note {n}\n")).collect();
    repo.write("packages.config", format!("<packages>{entries}</packages>"));
    let found = repo.succeed("--to packagereference --format json").findings("leftover-content");
    let is_rest =
        |finding: &serde_json::Value| finding["message"].as_str().unwrap().contains("4980");
    assert!(found.len() == 21 && found.iter().any(is_rest), "{found:?}");
}
