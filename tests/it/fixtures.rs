//! Every folder in `tests/fixtures` is a test: its findings and patch are a snapshot, and its run
//! keeps the promises, with LF and with CRLF.

use std::panic::catch_unwind;

use crate::support::assert_snapshot;
use crate::support::case::Case;
use crate::support::patch::check_promises;

fn check(name: &str) {
    let case = Case::load(name);
    let (preview, after) = check_promises(&case.files, &case.args);
    assert_snapshot(
        name,
        &format!(
            "$ migrate {} --dry-run -v\nexit {}\n\n{}\n{}",
            case.args,
            preview.code,
            preview.stderr,
            preview.text()
        ),
    );

    // insta ignores line ends, so these are compared as bytes.
    let to_crlf = |_: &str, text: &str| text.replace('\n', "\r\n").into_bytes();
    let (_, after_crlf) = check_promises(&case.map_text(to_crlf), &case.args);
    let expected = Case { files: after, args: String::new() }.map_text(to_crlf);
    assert_eq!(after_crlf.keys().collect::<Vec<_>>(), expected.keys().collect::<Vec<_>>());
    for (path, bytes) in &after_crlf {
        assert!(*bytes == expected[path], "{path} differs with CRLF");
    }
}

#[test]
fn every_fixture() {
    let names = Case::names();
    let failed: Vec<&String> =
        names.iter().filter(|name| catch_unwind(|| check(name)).is_err()).collect();
    assert!(!names.is_empty() && failed.is_empty(), "failed: {failed:?}");
}
