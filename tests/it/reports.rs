//! The formats for programs and for pull requests.

use crate::support::case::Case;
use crate::support::{Repo, assert_snapshot};

#[test]
fn each_format() {
    let repo = Repo::with(&Case::load("downgrade").files);
    for format in ["json", "markdown", "sarif", "github"] {
        let text = repo
            .succeed(&format!("--to packagereference --prune --dry-run --format {format}"))
            .text();
        assert_snapshot(
            &format!("format-{format}"),
            &text.replace(env!("CARGO_PKG_VERSION"), "[version]"),
        );
    }
}

#[test]
fn a_recurring_finding_is_one_entry_and_the_rest_fits_a_screen() {
    let repo = Repo::new();
    repo.install("Base", &["Log 2.0"], &[]);
    (0..89).for_each(|index| repo.install(&format!("P{index}"), &["Log 1.0"], &["Base".into()]));
    let run = repo.succeed("--to packagereference --dry-run --format markdown");
    assert!(
        run.stderr.contains("and 86 more") && run.stderr.lines().count() <= 24,
        "{}",
        run.stderr
    );
    assert_eq!(run.text().matches("- [ ] ").count(), 1);
}

#[test]
fn markdown_drops_diffs_first_to_stay_within_the_limit() {
    let repo = Repo::new();
    (0..200).for_each(|index| repo.install(&format!("P{index}"), &[format!("Log {index}.0")], &[]));
    let text = repo.succeed("--to packagereference --dry-run --format markdown").text();
    assert!((60_000..=65_536).contains(&text.len()), "{}", text.len());
    assert!(
        text.contains("diffs left out")
            && text.matches("left out").count() == 1
            && text.contains("`P199/P199.csproj`")
    );
}

#[cfg(unix)]
#[test]
fn names_and_messages_stay_text() {
    let repo = Repo::new();
    repo.install("a\x1b[2J\n::error ::x,<b>|`[l](u)", &["Log 1.0"], &[]);
    repo.write("Bad/Bad.csproj", crate::support::project(""));
    repo.write("Bad/packages.config", "<packages><package id=\"&lt;img src=x&gt;`&#10;@all \u{202E}\x07\" version=\"1\" /></packages>");
    let run =
        |more: &str| repo.run(&format!("--to packagereference --keep-going --dry-run {more}"));

    let terminal = run("-v --color always");
    let shown = terminal.text() + &terminal.stderr;
    assert!(
        shown.contains("\\u{1b}[2J")
            && !shown.contains("\x1b[2J")
            && !shown.contains(['\x07', '\u{202E}'])
    );
    let github = run("--format github").text();
    assert!(
        github.contains("%0A%3A%3Aerror")
            && github.lines().filter(|line| line.starts_with("::error")).count() == 1,
        "{github}"
    );
    let markdown = run("--format markdown").text();
    assert!(
        markdown.contains("&lt;img src=x&gt;")
            && !markdown.contains("<img")
            && !markdown.contains("@all"),
        "{markdown}"
    );
    assert!(run("--format sarif").text().contains("a%1B%5B2J%0A"));
}
