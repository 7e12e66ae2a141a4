//! Compares our answers with git's, on seeded trees in each kind of checkout.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

use super::Repository;

const FOLDERS: [&str; 6] = ["src", "Build", "build.x", "packages", "a b", "é"];
const FILES: [&str; 6] = ["A.csproj", "run.cmd", "x.props", "X.Lock.json", "{a}", "#x"];
#[rustfmt::skip]
const PATTERNS: [&str; 18] = [
    "[Bb]uild/", "*.props", "!x.props", "/src", "packages/*", "!packages/src/", "**/a b/*.cmd",
    "*.lock.json", "src/**/A.*", "{a}", "\\#x", "BUILD", "!*.cmd", "é/", "run.cm?  ", "[!a-z]*.csproj",
    "build.x/**", "# run.cmd",
];

/// Its output, split at zero bytes. The user's settings are ours to read too, so they stay in force.
fn git(folder: &Path, words: &[&str]) -> BTreeSet<String> {
    let settings = ["user.name=a", "user.email=a@example.invalid", "commit.gpgSign=false"];
    let mut command = Command::new("git");
    command.args(settings.iter().flat_map(|setting| ["-c", setting])).args(words);
    let output = command.current_dir(folder).output().unwrap();
    assert!(output.status.code() < Some(2), "{}", String::from_utf8_lossy(&output.stderr));
    let text = String::from_utf8(output.stdout).unwrap();
    text.split('\0').filter(|name| !name.is_empty()).map(str::to_owned).collect()
}

fn write(path: &Path, text: &str) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, text).unwrap();
}

fn patterns(random: &mut fastrand::Rng) -> String {
    let ending = if random.bool() { "\n" } else { "\r\n" };
    (0..4).map(|_| format!("{}{ending}", random.choice(PATTERNS).unwrap())).collect()
}

fn names(random: &mut fastrand::Rng) -> Vec<String> {
    let name = |_| {
        let depth = random.usize(..4);
        let mut parts: Vec<&str> = (0..depth).map(|_| random.choice(FOLDERS).unwrap()).collect();
        parts.extend(random.choice(FILES));
        parts.join("/")
    };
    (0..40).map(name).collect()
}

#[test]
fn git_agrees_on_what_is_tracked_and_ignored() {
    let mut ignored_in_all = 0;
    for seed in 0..28 {
        let (scratch, mut random) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(seed));
        let mut top = scratch.path().join("main");
        let (committed, later) = (names(&mut random), names(&mut random));
        committed.iter().for_each(|name| write(&top.join(name), ""));
        let hash = if seed % 7 == 1 { "--object-format=sha256" } else { "--object-format=sha1" };
        git(&top, &["init", hash]);
        git(&top, &["add", "-Af"]);
        git(&top, &["commit", "-m", "all"]);
        write(&top.join(".git/info/exclude"), &patterns(&mut random));
        match seed % 7 {
            2 => drop(git(&top, &["update-index", "--split-index"])),
            3 => drop(git(&top, &["update-index", "--index-version", "4"])),
            4 => drop(git(&top, &["config", "core.ignorecase", "true"])),
            5 => drop(git(&top, &["sparse-checkout", "set", "src"])),
            6 => {
                git(&top, &["worktree", "add", "../side"]);
                top = scratch.path().join("side");
            }
            _ => {}
        }
        later.iter().for_each(|name| write(&top.join(name), ""));
        // In a split index, these two live outside the shared part.
        git(&top, &["add", "-f", "--sparse", "--", &later[0]]);
        git(&top, &["rm", "-f", "--cached", "--sparse", "--", &committed[0]]);
        for folder in ["", "src", "packages"] {
            write(&top.join(folder).join(".gitignore"), &patterns(&mut random));
        }

        let all: Vec<&str> = committed.iter().chain(&later).map(String::as_str).collect();
        let tracked = git(&top, &["ls-files", "-z"]);
        let listed =
            git(&top, &[&["-c", "core.quotePath=false", "check-ignore", "--"], &all[..]].concat());
        let ignored: BTreeSet<&str> = listed.iter().flat_map(|text| text.lines()).collect();
        ignored_in_all += ignored.len();
        let link = scratch.path().join("link");
        std::os::unix::fs::symlink(&top, &link).unwrap();
        let start = if seed % 2 == 0 { &top } else { &link };
        let repository = Repository::around(start);
        for name in all {
            let path = start.join(name);
            assert_eq!(repository.tracks(&path), Some(tracked.contains(name)), "{seed}: {name}");
            assert_eq!(repository.ignores(&path, false), ignored.contains(name), "{seed}: {name}");
        }
        let absent = tracked.iter().filter(|name| name.ends_with("proj")).map(|n| start.join(n));
        let absent: Vec<_> = absent.filter(|path| !path.exists()).collect();
        assert_eq!(repository.absent_projects(), absent, "{seed}");
    }
    assert!(ignored_in_all > 200, "{ignored_in_all}");
}

#[test]
fn a_link_may_lead_into_the_middle_of_a_work_tree() {
    let scratch = tempfile::tempdir().unwrap();
    let (top, link) = (scratch.path().join("main"), scratch.path().join("link"));
    write(&top.join("src/App/App.csproj"), "");
    write(&top.join("lib/Lib.csproj"), "");
    write(&top.join(".gitignore"), "/src/App/*.props\n");
    git(&top, &["init"]);
    git(&top, &["add", "-A"]);
    git(&top, &["commit", "-m", "all"]);
    git(&top, &["sparse-checkout", "set", "--sparse-index", "src"]);
    std::os::unix::fs::symlink(top.join("src/App"), &link).unwrap();
    let repository = Repository::around(&link);
    assert_eq!(repository.tracked(|name| name.ends_with("proj")), [link.join("App.csproj")]);
    assert_eq!(repository.ignore_rule(&link.join("x.props"), false).map(|rule| rule.line), Some(1));
    assert_eq!(repository.absent_projects(), [top.canonicalize().unwrap().join("lib")]);
}
