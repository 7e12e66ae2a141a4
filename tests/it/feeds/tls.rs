//! HTTPS, judged by the platform's roots.

use rustls::version::{TLS12, TLS13};

use super::{PRUNE, is_pruned, packages, repo};
use crate::support::server::Feed;
use crate::support::{Run, manifest_folder};

/// Linux takes its roots from `SSL_CERT_FILE`. No test changes the store of another system.
fn run_with_root(url: &str) -> Run {
    let repo = repo();
    let mut command = repo.command(&format!("{PRUNE} --source {url}"));
    Run::of(command.env("SSL_CERT_FILE", manifest_folder().join("tests/data/tls/root.pem")))
}

fn assert_refused(run: &Run, feed: &Feed) {
    assert!(run.stderr.contains("warning[feed-unavailable]"), "{}", run.stderr);
    assert!(run.stderr.contains("certificate"), "{}", run.stderr);
    assert!(!is_pruned(run) && feed.requests().is_empty());
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "only Linux takes its roots from a file")]
fn a_trusted_root_admits_a_feed_under_its_own_name_only() {
    for version in [&TLS12, &TLS13] {
        let run = run_with_root(&Feed::secure(&packages(), version).url());
        assert!(is_pruned(&run) && !run.stderr.contains("warning"), "{}", run.stderr);
    }
    let feed = Feed::secure(&packages(), &TLS13);
    assert_refused(&run_with_root(&feed.url().replace("localhost", "127.0.0.1")), &feed);
}

#[test]
fn a_feed_of_an_unknown_root_is_sent_nothing() {
    let feed = Feed::secure(&packages(), &TLS13);
    assert_refused(&repo().succeed(&format!("{PRUNE} --source {}", feed.url())), &feed);
}
