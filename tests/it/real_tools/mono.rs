//! Runs Mono's programs in a scratch repository.

use std::process::Command;

use crate::support::Repo;

/// What the program printed. It must succeed.
pub fn run(repo: &Repo, program: &str, args: &[&str]) -> String {
    let output = Command::new(program)
        .args(args)
        .current_dir(&repo.root)
        .env("HOME", repo.home())
        // NuGet's locks live there, and the tests run side by side.
        .env("TMPDIR", repo.root.parent().unwrap())
        .env("NUGET_CERT_REVOCATION_MODE", "offline")
        .env_remove("NUGET_PACKAGES")
        .output()
        .unwrap_or_else(|error| panic!("{program}: {error}"));
    let text = String::from_utf8_lossy(&output.stdout).into_owned();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{program}: {text}{errors}");
    text
}

/// Restores from the folder that the repository's `nuget.config` names, and from nowhere else.
pub fn nuget_restore(repo: &Repo, args: &[&str]) {
    let client = std::env::var("NUGET_EXE").expect("NUGET_EXE must name nuget.exe");
    let fixed = [&client, "restore", "-NonInteractive", "-ConfigFile", "nuget.config"];
    run(repo, "mono", &[&fixed, args].concat());
}
