//! The formats for programs and for pull requests.

use crate::support::case::Case;
use crate::support::{Repo, Run, assert_snapshot};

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
    assert!(run.stderr.contains("Findings  1 warning,"), "{}", run.stderr);
    let text = |format| repo.succeed(&format!("--to packagereference --dry-run --format {format}"));
    assert_eq!(text("github").text().matches("title=downgrade").count(), 1);
    assert_eq!(text("sarif").text().matches("\"ruleId\": \"downgrade").count(), 1);
    let each = text("json").findings("downgrade");
    assert!(each.len() == 89 && each.iter().all(|finding| finding["cause"] == each[0]["cause"]));
}

#[test]
fn below_the_top_of_a_repository_git_and_github_get_paths_from_there() {
    let repo = Repo::new();
    repo.install("App", &["Log 1.0"], &[]);
    let outer = Repo::new();
    repo.files().iter().for_each(|(path, bytes)| outer.write(format!("my src/{path}"), bytes));
    outer.write(".git/HEAD", "ref: refs/heads/main\n");
    ["objects", "refs"].iter().for_each(|name| outer.write(format!(".git/{name}/.keep"), ""));
    let root = outer.root.join("my src");
    let run = |more: &str| {
        let args = format!("--to packagereference --dry-run {more}");
        Run::of(outer.command(&args).current_dir(&root)).text()
    };
    assert!(run("--format github").contains("file=my src/App/App.csproj,"));
    assert!(run("--format sarif").contains("\"my%20src/App/App.csproj\""));
    assert!(run("--format json").contains("\"App/App.csproj\""));
    let patch = run("");
    assert!(patch.contains("--- a/my src/App/packages.config\t"), "{patch}");
    if crate::support::patch::git_apply(&root, &outer.root, patch.as_bytes()).is_some() {
        repo.succeed("--to packagereference");
        assert_eq!(crate::support::read_tree(&root), repo.files());
    }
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

#[test]
fn every_sarif_result_stands_at_a_file_in_the_root() {
    let repo = Repo::new();
    repo.install("App", &["Log 1.0"], &[]);
    repo.write(repo.home().join("NuGet/NuGet.Config"), "<configuration>\n<a></configuration>");
    let log = repo.run("--to packagereference --check --format sarif").json();
    let results = log["runs"][0]["results"].as_array().unwrap();
    let with = |code: &str| results.iter().find(|result| result["ruleId"] == code).unwrap();
    for result in [with("unknown-packages"), with("unreadable-file"), with("pending-migration")] {
        let file = &result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"];
        assert_eq!(file, "App/App.csproj", "{result}");
    }
    let text = with("unreadable-file")["message"]["text"].as_str().unwrap();
    assert!(text.starts_with("../home/NuGet/NuGet.Config:2: "), "{text}");
    assert!(log["runs"][0].get("invocations").is_none());
}

#[test]
fn sarif_stays_under_github_s_limit_and_says_what_it_left_out() {
    let repo = Repo::new();
    repo.install("App", &["Log 1.0"], &[]);
    let faults = "<package id=\"A\" version=\"x\" />\n".repeat(20);
    for index in 0..1255 {
        repo.write(format!("P{index}/P.csproj"), crate::support::project(""));
        repo.write(format!("P{index}/packages.config"), format!("<packages>\n{faults}</packages>"));
    }
    let log = repo.run("--to packagereference --check --keep-going --format sarif").json();
    let results = log["runs"][0]["results"].as_array().unwrap();
    assert!(results.len() == 24_999 && results.iter().all(|result| result["level"] == "error"));
    let notice = &log["runs"][0]["invocations"][0]["toolExecutionNotifications"][0];
    let text = notice["message"]["text"].as_str().unwrap();
    assert!(text.contains("(101 errors)") && text.contains("pending-migration (1 note)"), "{text}");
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
