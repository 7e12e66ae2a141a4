//! Checks the promises of a run: the patch, the second run, and the undo.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use super::{Files, Repo, Run};

/// Undoes git's quoting, and drops the `a/` or `b/`.
fn file_name(field: &[u8]) -> Option<String> {
    let text = std::str::from_utf8(field).unwrap().trim_end_matches(['\n', '\t']).trim_matches('"');
    let mut parts = text.split('\\');
    let mut bytes = parts.next().unwrap().as_bytes().to_vec();
    for part in parts {
        bytes.push(u8::from_str_radix(&part[..3], 8).unwrap());
        bytes.extend(part[3..].bytes());
    }
    (text != "/dev/null").then(|| String::from_utf8(bytes[2..].to_vec()).unwrap())
}

/// A strict applier, so that the tests need no git.
fn apply(before: &Files, patch: &[u8]) -> Files {
    let mut files = before.clone();
    let lines: Vec<&[u8]> = patch.split_inclusive(|byte| *byte == b'\n').collect();
    for section in lines.chunk_by(|_, next| !next.starts_with(b"diff --git ")) {
        let Some(start) = section.iter().position(|line| line.starts_with(b"--- ")) else {
            let name = section[0].rsplit(|byte| *byte == b' ').next().unwrap();
            assert_eq!(files.remove(&file_name(name).unwrap()).unwrap(), b"");
            continue;
        };
        let old = file_name(&section[start][4..])
            .map(|name| files.remove(&name).unwrap())
            .unwrap_or_default();
        let (old, mut new, mut at) =
            (old.split_inclusive(|byte| *byte == b'\n').collect::<Vec<_>>(), Vec::new(), 0);
        for (index, line) in section.iter().enumerate().skip(start + 2) {
            let is_cut = section.get(index + 1).is_some_and(|next| next.starts_with(b"\\"));
            let body = &line[1..line.len() - usize::from(is_cut)];
            if line[0] == b'@' {
                let number: usize = std::str::from_utf8(&line[4..])
                    .unwrap()
                    .split([',', ' '])
                    .next()
                    .unwrap()
                    .parse()
                    .unwrap();
                new.extend(old[at..number.saturating_sub(1)].concat());
                at = number.saturating_sub(1);
            }
            if matches!(line[0], b' ' | b'-') {
                assert_eq!(old[at], body);
                at += 1;
            }
            new.extend(body.iter().filter(|_| matches!(line[0], b' ' | b'+')));
        }
        new.extend(old[at..].concat());
        files.extend(file_name(&section[start + 1][4..]).map(|name| (name, new)));
    }
    files
}

/// Runs `git apply` in a folder, and lets git look no higher than `top`. Nothing if this machine
/// has no git.
pub fn git_apply(folder: &Path, top: &Path, patch: &[u8]) -> Option<()> {
    let mut git = Command::new("git");
    git.args(["-c", "core.autocrlf=false", "apply", "--whitespace=nowarn"])
        .env("GIT_CEILING_DIRECTORIES", top.parent()?);
    let mut child = git.current_dir(folder).stdin(Stdio::piped()).spawn().ok()?;
    child.stdin.take()?.write_all(patch).unwrap();
    assert!(child.wait().unwrap().success(), "git refused the patch");
    Some(())
}

fn apply_with_git(before: &Files, patch: &[u8]) -> Option<Files> {
    let repo = Repo::with(before);
    git_apply(&repo.root, &repo.root, patch).map(|()| repo.files())
}

fn assert_same(actual: &Files, expected: &Files, what: &str) {
    let differing: Vec<_> = actual
        .keys()
        .chain(expected.keys())
        .filter(|path| actual.get(*path) != expected.get(*path))
        .collect();
    assert!(differing.is_empty(), "{what}: {differing:?}");
}

/// Returns the dry run, and the files after the real one.
pub fn check_promises(before: &Files, args: &str) -> (Run, Files) {
    let repo = Repo::with(before);
    let preview = repo.run(&format!("{args} --dry-run -v"));
    assert_same(&repo.files(), before, "the dry run wrote");
    assert!(!repo.root.join(".migrate").exists());

    assert_eq!(repo.run(args).code, preview.code);
    let after = repo.files();
    assert_same(&apply(before, &preview.stdout), &after, "the patch differs from the real run");
    if let Some(patched) =
        (after != *before).then(|| apply_with_git(before, &preview.stdout)).flatten()
    {
        assert_same(&patched, &after, "git's result differs from the real run");
    }

    repo.run(args);
    assert_same(&repo.files(), &after, "the second run changed something");
    assert_eq!(repo.run("--undo").code, if after == *before { 2 } else { 0 });
    assert_same(&repo.files(), before, "undo did not restore the input");
    assert!(!repo.root.join(".migrate").exists());
    (preview, after)
}
