//! `--undo`, and the journal's format.

use crate::support::case::Case;
use crate::support::{Repo, TO_REFERENCE, manifest_folder, read_tree};

/// A tree as release 0.1.0 left it, journal included. Every later release must undo it.
fn stored_run() -> Repo {
    let folder = manifest_folder().join("tests/journals/v1");
    let repo = Repo::with(&read_tree(&folder.join("after")));
    repo.write(".migrate/0001.done", std::fs::read(folder.join("0001.done")).unwrap());
    repo
}

#[test]
fn a_version_1_journal_still_undoes() {
    let repo = stored_run();
    repo.succeed("--undo");
    assert_eq!(repo.files(), read_tree(&manifest_folder().join("tests/journals/v1/before")));
}

#[test]
fn a_journal_that_is_damaged_newer_or_leads_outside_is_refused() {
    for (old, new, cause) in [
        ("\"version\":1", "\"version\":99", "format version 99"),
        ("<packages>", "<packagez>", "not intact"),
        ("\"path\":\"App/packages.config\"", "\"path\":\"../packages.config\"", "inside the root"),
        (
            "\"path\":\"App/packages.config\"",
            "\"path\":\".git/hooks/pre-commit\"",
            "inside the root",
        ),
    ] {
        let repo = stored_run();
        repo.write(".migrate/0001.done", repo.read(".migrate/0001.done").replace(old, new));
        let (before, run) = (repo.files(), repo.run("--undo"));
        assert!(
            run.code == 2 && run.stderr.contains(cause) && repo.files() == before,
            "{}",
            run.stderr
        );
    }
}

#[test]
fn an_interrupted_run_stops_the_next_one() {
    let repo = stored_run();
    std::fs::rename(repo.root.join(".migrate/0001.done"), repo.root.join(".migrate/0001.pending"))
        .unwrap();
    let run = repo.run("--to packagereference --keep-going");
    assert!(run.code == 2 && run.stderr.contains("migrate --undo"), "{}", run.stderr);
    repo.succeed("--undo");
    repo.succeed(TO_REFERENCE);
}

#[test]
fn later_edits_are_never_overwritten() {
    let repo = Repo::with(&Case::load("install-debris").files);
    repo.succeed(TO_REFERENCE);
    assert_eq!(repo.read(".migrate/.gitignore"), "*\n");
    repo.write("Own/Own.vbproj", "<Project />");
    let (before, run) = (repo.files(), repo.run("--undo"));
    assert!(
        run.code == 2 && run.stderr.contains("Own/Own.vbproj") && repo.files() == before,
        "{}",
        run.stderr
    );
}

#[test]
fn runs_are_undone_last_first_and_restore_output_is_named() {
    let case = Case::load("install-debris");
    let repo = Repo::with(&case.files);
    repo.succeed("App --to packagereference");
    let halfway = repo.files();
    repo.succeed("--to packagereference --central");
    assert!(repo.succeed("--undo").stderr.contains("1 earlier run"));
    assert_eq!(repo.files(), halfway);
    repo.write("App/obj/project.assets.json", "{}");
    assert!(repo.succeed("--undo").stderr.contains("Delete App/obj"));
}

#[cfg(unix)]
#[test]
fn permissions_are_kept() {
    use std::os::unix::fs::PermissionsExt;

    let repo = Repo::new();
    repo.install("App", &["Log 1.0"], &[]);
    let (project, manifest) =
        (repo.root.join("App/App.csproj"), repo.root.join("App/packages.config"));
    let mode = |path| std::fs::metadata(path).unwrap().permissions().mode() & 0o777;
    std::fs::set_permissions(&project, PermissionsExt::from_mode(0o440)).unwrap();
    std::fs::set_permissions(&manifest, PermissionsExt::from_mode(0o750)).unwrap();
    assert!(
        repo.succeed("--to packagereference --dry-run").text().contains("deleted file mode 100755")
    );
    repo.succeed(TO_REFERENCE);
    assert_eq!(mode(&project), 0o440);
    repo.succeed("--undo");
    assert_eq!((mode(&project), mode(&manifest)), (0o440, 0o750));
}
