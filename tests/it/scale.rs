//! Shapes that make naive resolvers recurse or explode. Their speed is in `benches/`.

use crate::support::Repo;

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
