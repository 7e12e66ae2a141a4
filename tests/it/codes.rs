//! Every finding code is produced somewhere. Here are those that suit no fixture folder.

use crate::support::{Repo, manifest_folder, project, read_tree};

const REPORT: &str = "--to packagereference --dry-run --format json";

/// Codes that are in no JSON, or need a faulty exporter or a feed, each with the place of its test.
const ELSEWHERE: [(&str, &str); 4] = [
    ("pending-migration", "tests/it"),
    ("invalid-output", "src/pipeline"),
    ("unexplained-difference", "src/pipeline"),
    ("feed-unavailable", "tests/it"),
];

fn text_in(folder: &str) -> String {
    let mut files = read_tree(&manifest_folder().join(folder));
    files.retain(|path, _| !path.ends_with(".new"));
    files.values().map(|bytes| String::from_utf8_lossy(bytes)).collect()
}

#[test]
fn every_code_is_produced_by_a_fixture_or_a_test() {
    let (snapshots, tests) = (text_in("snapshots"), text_in("tests/it"));
    let is_produced = |code: &str| {
        let is_asserted =
            |folder| text_in(folder).matches(code).count() > usize::from(folder == "tests/it");
        snapshots.contains(&format!("[{code}]: "))
            || tests.contains(&format!("expect_finding(\"{code}\")"))
            || ELSEWHERE.iter().any(|(own, folder)| *own == code && is_asserted(folder))
    };
    let listing = Repo::new().succeed("--explain").text();
    let current = listing.lines().filter(|line| !line.contains("No longer reported"));
    let codes: Vec<&str> = current.filter_map(|line| line.split(' ').next()).collect();
    let missing: Vec<_> = codes.iter().filter(|code| !is_produced(code)).collect();
    assert!(codes.len() > 60 && missing.is_empty(), "nothing produces {missing:?}");
}

#[test]
fn a_tangle_of_overrides_is_approximate() {
    let (repo, width) = (Repo::new(), 7);
    // Each level pins one more name on one of its two sides, so the paths to the bottom all differ.
    for level in 0..width {
        let next = format!("L{0} 1.0; R{0} 1.0", level + 1);
        repo.restore(&format!("L{level} 1.0 | {next}; X{level} 2.0"));
        repo.restore(&format!("R{level} 1.0 | {next}"));
    }
    let all: Vec<String> = (0..width).map(|level| format!("X{level} 1.0")).collect();
    repo.restore(&format!("L{width} 1.0 | {}", all.join("; ")));
    repo.install("App", &["L0 1.0", "R0 1.0"], &[]);
    assert_eq!(repo.succeed(REPORT).expect_finding("approximate-graph")["level"], "note");
}

#[test]
fn a_pending_journal_blocks_the_run() {
    let repo = Repo::new();
    repo.install("App", &["A 1.0"], &[]);
    repo.write(".migrate/0001.pending", "");
    let run = repo.run(REPORT);
    assert_eq!(
        (run.code, run.expect_finding("interrupted-run")["level"].as_str()),
        (2, Some("error"))
    );
}

#[test]
fn annotations_name_the_projects_that_wait() {
    let repo = Repo::new();
    repo.install("App", &["A 1.0"], &[]);
    repo.write("Done/Done.csproj", project(""));
    let text = repo.run("--to packagereference --check --format github").text();
    let pending: Vec<&str> =
        text.lines().filter(|line| line.contains("title=pending-migration")).collect();
    assert!(matches!(pending[..], [line] if line.contains("App/App.csproj")), "{text}");
}
