//! The command's contract: flags, exit statuses and streams.

use std::process::Stdio;

use crate::support::case::Case;
use crate::support::{Repo, Run, TO_REFERENCE, assert_snapshot, manifest_folder, read_tree};

fn repo(case: &str) -> Repo {
    Repo::with(&Case::load(case).files)
}

fn migrated(run: &Run) -> Vec<String> {
    let report = run.json();
    let projects = report["projects"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|project| project["status"] == "migrated");
    projects.map(|project| project["path"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn check_objects_until_the_migration_is_done() {
    let repo = repo("install-debris");
    let before = repo.files();
    let run = repo.run("--to PackageReference --check");
    assert_eq!((run.code, run.text(), repo.files() == before), (1, String::new(), true));
    assert_eq!(repo.succeed(TO_REFERENCE).text(), "");
    repo.succeed("--to packagereference --check");
}

#[test]
fn strict_refuses_warnings_but_not_notes() {
    let warned = repo("downgrade");
    let before = warned.files();
    assert_eq!(warned.run("--to packagereference --strict").code, 1);
    assert_eq!(warned.files(), before);
    let noted = Repo::new();
    noted.install("App", &["A 1.0"], &[]);
    noted.restore("A 1.0 | | lib/net45/A.dll tools/install.ps1");
    assert!(noted.succeed("--to packagereference --strict").stderr.contains("note"));
    assert!(!noted.files().contains_key("App/packages.config"));
}

#[test]
fn paths_select_projects() {
    let repo = repo("solution-filter");
    let select = |args: &str| {
        migrated(&repo.succeed(&format!("{args} --to packagereference --dry-run --format json")))
    };
    assert_eq!(select("App.slnx"), ["Lib/Lib.csproj", "Other/Other.csproj"]);
    assert_eq!(select("other\\OTHER.csproj"), ["Other/Other.csproj"]);
    assert_eq!(select("Lib/packages.config Other"), ["Lib/Lib.csproj", "Other/Other.csproj"]);
    assert_eq!(select("--exclude **/o*/** --exclude Tool"), ["Lib/Lib.csproj"]);
    assert_eq!(select("--from project.json"), [""; 0]);
}

#[test]
fn the_root_is_the_common_folder_of_paths_outside_the_current_one() {
    let repo = repo("solution-filter");
    let run = Run::of(
        repo.command("../Lib --to packagereference --format json")
            .current_dir(repo.root.join("Web")),
    );
    assert_eq!(migrated(&run), ["Lib.csproj"]);
    repo.succeed("--undo Lib");
    assert_eq!(repo.files(), Case::load("solution-filter").files);
}

#[test]
fn mistakes_get_a_suggestion_and_status_2() {
    let repo = repo("downgrade");
    for (args, hint) in [
        ("--to packagerefrence", "similar value exists: 'packagereference'"),
        ("--to packagereference --format jsn", "similar value exists: 'json'"),
        ("--explain downgrad", "did you mean `downgrade`"),
        ("Nowhere --to packagereference", "Nowhere does not exist"),
        ("--to packagesconfig --central", "--central does not apply"),
        ("--to packagereference --source nowhere", "neither a folder nor"),
        ("--undo", "no migration to undo"),
        ("--verify --prune", "cannot be used with"),
        ("--verify", "no migration to verify"),
        ("", "--to <FORMAT>"),
    ] {
        let run = repo.run(args);
        assert!(
            run.code == 2 && run.stdout.is_empty() && run.stderr.contains(hint),
            "{args}: {}",
            run.stderr
        );
    }
}

#[test]
fn help_explain_and_completions() {
    let repo = Repo::new();
    let help = repo.succeed("--help").text();
    assert_snapshot("help", &help);
    let reference = std::fs::read_to_string(manifest_folder().join("docs/command.md")).unwrap();
    for flag in help.split([' ', ',', '\n']).filter(|word| word.starts_with("--")) {
        assert!(reference.contains(flag), "docs/command.md lacks {flag}");
    }
    assert!(repo.succeed("--explain NU1605").text().starts_with("downgrade\n"));
    assert!(repo.succeed("--explain").text().lines().any(|line| line.starts_with("package-path ")));
    assert!(repo.succeed("--completions powershell").text().contains("--pack-metadata"));
}

#[test]
fn colour_follows_the_flag_and_a_pipe_has_none() {
    let repo = repo("downgrade");
    let plain = repo.succeed("--to packagereference --dry-run");
    let coloured = repo.succeed("--to packagereference --dry-run --color always");
    assert!(!plain.stderr.contains('\x1b') && !plain.stdout.contains(&0x1b));
    assert!(coloured.stderr.contains("\x1b[") && coloured.text().contains("\x1b[32m+"));
    assert_eq!(repo.succeed("--to packagereference --dry-run -q").stderr, "");
}

#[test]
fn a_closed_pipe_is_quiet() {
    let repo = Repo::new();
    (0..300).for_each(|index| repo.install(&format!("P{index}"), &["Log 1.0"], &[]));
    let mut child = repo
        .command("--to packagereference --dry-run -q")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn the_thread_count_changes_nothing() {
    let repo = repo("restore-errors");
    let with = |threads| {
        Run::of(
            repo.command("--to packagereference --prune --central --dry-run -v")
                .env("RAYON_NUM_THREADS", threads),
        )
    };
    let (one, many) = (with("1"), with("7"));
    assert!(!one.stdout.is_empty() && (one.stdout, one.stderr) == (many.stdout, many.stderr));
}

#[test]
fn the_readme_shows_the_real_output() {
    let repo = Repo::new();
    // In a checkout, other projects and scripts are in the root too.
    for folder in ["examples/shop", "tests/fixtures", "scripts", ".ci"] {
        for (path, bytes) in read_tree(&manifest_folder().join(folder)) {
            repo.write(format!("{folder}/{path}"), bytes);
        }
    }
    let run = repo.succeed("examples/shop --to packagereference --dry-run");
    let readme = std::fs::read_to_string(manifest_folder().join("README.md")).unwrap();
    let excerpt = readme.split("```diff\n").nth(1).unwrap().split("```").next().unwrap();
    let picture = std::fs::read_to_string(manifest_folder().join("docs/terminal.svg")).unwrap();
    let text: String = picture.split('<').filter_map(|tag| Some(tag.split_once('>')?.1)).collect();
    let text = text.replace("&lt;", "<").replace("&gt;", ">");
    assert!(text.contains(&format!("--dry-run\n{}", run.stderr)), "{}", run.stderr);
    assert!(run.text().contains(excerpt), "{}", run.text());
}

#[test]
fn a_bare_command_shows_what_is_here() {
    let repo = repo("downgrade");
    repo.write("Plain/Plain.csproj", crate::support::project(""));
    let (before, run) = (repo.files(), repo.run(""));
    for part in [
        "3 with packages.config, 1 without",
        "not central",
        "`migrate --to packagereference --dry-run`",
    ] {
        assert!(run.code == 2 && run.stderr.contains(part), "{}", run.stderr);
    }
    assert!(repo.files() == before && repo.run("Plain").stderr.starts_with("Found 1 project."));
    repo.succeed("--to packagereference --central");
    assert!(repo.run("").stderr.contains("central for "));
}

#[test]
fn output_holds_what_stdout_would_get() {
    let repo = repo("downgrade");
    let patch = repo.succeed("--to packagereference --dry-run").stdout;
    for name in ["change.patch", "change.patch", "out", "out"] {
        let run = repo
            .succeed(&format!("--to packagereference --dry-run --color always --output {name}"));
        assert!(run.stdout.is_empty() && repo.files()[name] == patch);
        assert!(!run.stderr.contains("--output"), "{}", run.stderr);
    }
}

#[test]
fn output_is_left_alone_when_there_is_nothing_to_write() {
    let repo = repo("downgrade");
    repo.succeed("--to packagereference --dry-run --output saved.patch");
    let saved = repo.read("saved.patch");
    let to = "--to packagereference";
    for args in [&format!("{to} --check"), to, &format!("{to} --dry-run"), to] {
        for name in ["saved.patch", "new.patch"] {
            let run = repo.run(&format!("{args} --output {name}"));
            assert!(run.stderr.contains(&format!("{name} is left alone")), "{}", run.stderr);
        }
        assert!(repo.read("saved.patch") == saved && !repo.root.join("new.patch").exists());
    }
    assert!(!saved.is_empty() && repo.run(&format!("{to} --check")).code == 0);
}

#[test]
fn output_refuses_what_a_run_reads_or_writes() {
    let repo = Repo::new();
    repo.install("App", &["A 1.0"], &[]);
    let import = "<Import Project=\"../common.txt\" /></Project>";
    repo.write("App/App.csproj", repo.read("App/App.csproj").replace("</Project>", import));
    for name in ["common.txt", "Dockerfile", "NuGet.Config"] {
        repo.write(name, "<Project />");
    }
    let before = repo.files();
    for name in [
        "App/../App/App.csproj",
        "App/packages.config",
        "Directory.Packages.props",
        "common.txt",
        "Dockerfile",
        "NuGet.Config",
        ".migrate/0001.done",
        "nowhere/report.md",
    ] {
        let run =
            repo.run(&format!("--to packagereference --central --format json --output {name}"));
        assert!(run.code == 2 && run.stderr.contains(name) && repo.files() == before, "{name}");
    }
}

#[test]
fn no_command_is_suggested_that_a_shell_would_change() {
    let repo = Repo::new();
    repo.install("App", &["A 1.0"], &[]);
    repo.restore("A 1.0 | | lib/net45/A.dll");
    std::fs::rename(repo.root.join("App"), repo.root.join("My$App")).unwrap();
    let run = repo.succeed("My$App --to packagereference --dry-run");
    assert!(run.stderr.contains("run again without --dry-run"), "{}", run.stderr);
}

#[cfg(target_os = "linux")]
#[test]
fn status_2_after_a_write_says_how_to_undo() {
    let repo = repo("downgrade");
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let run = Run::of(repo.command("--to packagereference --format json -q").stdout(full));
    assert!(run.code == 2 && run.stderr.contains("`migrate --undo` takes"), "{}", run.stderr);
    let run = self::repo("keep-going").run("--to packagereference --keep-going -q");
    assert!(run.code == 2 && run.stderr.contains("`migrate --undo` takes"), "{}", run.stderr);
}
