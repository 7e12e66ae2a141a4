//! What git tracks and ignores, other repositories, and what lies above the root.

use std::path::Path;
use std::process::Command;

use super::tools::restore_itself;
use super::{REPORT, TOOL, repo, solution, warned};
use crate::support::{Repo, Run, TO_REFERENCE, project};

pub fn git(repo: &Repo, folder: &str, words: &str) -> String {
    let settings = ["user.name=a", "user.email=a@example.invalid", "protocol.file.allow=always"];
    let mut command = Command::new("git");
    command.args(settings.iter().flat_map(|setting| ["-c", setting])).args(words.split(' '));
    let run = Run::of(command.env("HOME", repo.home()).current_dir(repo.root.join(folder)));
    assert_eq!(run.code, 0, "git {words}: {}", run.stderr);
    run.text()
}

pub fn commit(repo: &Repo, folder: &str) {
    ["init", "add -A", "commit -m all"].iter().for_each(|words| drop(git(repo, folder, words)));
}

fn run_in(repo: &Repo, folder: &str, arguments: &str) -> Run {
    let run = Run::of(repo.command(arguments).current_dir(repo.root.join(folder)));
    assert_eq!(run.code, 0, "{}", run.stderr);
    run
}

fn has(repo: &Repo, path: impl AsRef<Path>) -> bool {
    repo.root.join(path).exists()
}

#[test]
fn a_run_in_a_subfolder_reads_its_consumers_and_their_scripts() {
    for through_solution in [true, false] {
        let repo = Repo::new();
        repo.install("Lib", &["Acme.Tool 1.2.0"], &[]);
        let items = "<PackageReference Include=\"Acme.Tool\" Version=\"1.0.0\" />\n\
            <ProjectReference Include=\"..\\Lib\\Lib.csproj\" />\n";
        repo.write("Till/Till.csproj", project(items));
        repo.write("Other/Other.csproj", "<Project");
        repo.write("run.cmd", format!("cd Lib\n..\\{TOOL}"));
        if through_solution {
            repo.write("All.sln", solution(&["Lib", "Till"], &[]));
        } else {
            commit(&repo, "");
        }
        let run = run_in(&repo, "Lib", &format!("{TO_REFERENCE} --format json"));
        assert_eq!(warned(&run, "package-path"), ["../run.cmd"]);
        assert!(run.findings("unreadable-file").is_empty());
        assert!(run.text().contains("Till.csproj"), "{}", run.text());
        assert_eq!(repo.read("Till/Till.csproj"), project(items));
    }
}

#[test]
fn a_submodule_is_left_alone_unless_it_is_named() {
    let repo = repo();
    repo.install("extern/Lib", &["B 1.0"], &[]);
    std::fs::rename(
        repo.root.join("extern/Lib/extern/Lib.csproj"),
        repo.root.join("extern/Lib/Lib.csproj"),
    )
    .unwrap();
    commit(&repo, "extern");
    git(&repo, "", "init");
    git(&repo, "", "submodule add ./extern extern");
    let run = repo.succeed(&format!("{TO_REFERENCE} --format json"));
    assert!(run.expect_finding("submodule")["help"].as_str().unwrap().contains("in extern"));
    assert!(has(&repo, "extern/Lib/packages.config") && !has(&repo, "App/packages.config"));
    assert!(repo.succeed(&format!("{REPORT} --exclude ./extern")).findings("submodule").is_empty());
    repo.succeed(&format!("{TO_REFERENCE} extern"));
    assert!(!has(&repo, "extern/Lib/packages.config"));
}

#[test]
fn a_work_tree_below_the_root_is_passed_over_but_clones_side_by_side_are_not() {
    let repo = repo();
    repo.write("run.cmd", TOOL);
    commit(&repo, "");
    git(&repo, "", "worktree add -b hotfix .worktrees/hotfix");
    let run = repo.succeed(&format!("{TO_REFERENCE} --format json"));
    assert_eq!(warned(&run, "package-path"), ["run.cmd"]);
    assert_eq!(git(&repo, ".worktrees/hotfix", "status --short"), "");

    let repo = super::repo();
    commit(&repo, "App");
    repo.succeed(TO_REFERENCE);
    assert!(!has(&repo, "App/packages.config"));
}

#[test]
fn an_ignored_folder_counts_only_if_something_names_it() {
    let repo = repo();
    repo.write(".gitignore", "Backup*/\nMade/\nAsked/\n");
    repo.write("Backup1/App.csproj", "<Project");
    repo.write("Backup1/packages.config", "<packages");
    ["Made", "Asked"].iter().for_each(|name| repo.install(name, &["B 1.0"], &[]));
    repo.write("All.sln", solution(&["App", "Made"], &[]));
    commit(&repo, "");
    repo.succeed(TO_REFERENCE);
    assert!(!has(&repo, "Made/packages.config") && has(&repo, "Asked/packages.config"));
    repo.succeed(&format!("{TO_REFERENCE} Asked"));
    assert!(!has(&repo, "Asked/packages.config"));
}

#[test]
fn the_line_that_is_advised_brings_an_ignored_file_into_the_commit() {
    let repo = repo();
    repo.write(".gitignore", "packages/\n*.props\n*.lock.json\n");
    commit(&repo, "");
    let run = repo.succeed(&format!("{TO_REFERENCE} --central --lock-file --format json"));
    run.expect_finding("ignored-file");
    let mut lines = Vec::new();
    for finding in run.findings("ignored-file") {
        lines.push(finding["line"].as_u64().unwrap());
        let advised = finding["help"].as_str().unwrap().split('`').nth(1).unwrap().to_owned();
        repo.write(".gitignore", repo.read(".gitignore") + &advised + "\n");
    }
    lines.sort();
    assert_eq!(lines, [2, 3]);
    repo.write("App/packages.lock.json", "{}");
    let new = git(&repo, "", "ls-files --others --exclude-standard");
    assert_eq!(new, "App/packages.lock.json\nDirectory.Packages.props\n");
}

#[test]
fn a_shared_file_stays_for_the_projects_that_a_sparse_checkout_lacks() {
    let repo = repo();
    repo.install("Till", &["B 1.0"], &[]);
    ["App", "Till"].iter().for_each(|name| restore_itself(&repo, name));
    commit(&repo, "");
    git(&repo, "", "sparse-checkout set App .nuget");
    repo.succeed(TO_REFERENCE);
    assert!(has(&repo, ".nuget/NuGet.targets") && !has(&repo, "App/packages.config"));
}
