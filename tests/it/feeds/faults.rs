//! Feeds that are busy, slow, broken or refuse.

use super::{PRUNE, configure, is_pruned, packages, repo, sound};
use crate::support::package::Package;
use crate::support::server::{Feed, Response, UNTIL_CLOSED};
use crate::support::{Repo, Run};

/// Asks for `P00` to `P29` from a feed that answers `status` where the path holds `part`.
fn thirty_packages(status: u16, part: &'static str) -> (Repo, Feed) {
    let names: Vec<String> = (0..30).map(|index| format!("P{index:02} 1.0.0")).collect();
    let all: Vec<Package> =
        names.iter().map(|name| Package::parse(&format!("{name} | | lib/net45/P.dll"))).collect();
    let repo = Repo::new();
    repo.install("App", &names, &[]);
    let fault =
        move |path: &str| path.contains(part).then(|| Response::new(status, "Retry-After: 0", ""));
    (repo, Feed::start(&all, move |request, _| fault(&request.path)))
}

fn report(repo: &Repo, feed: &Feed) -> Run {
    repo.succeed(&format!("{PRUNE} --format json --source {}", feed.url()))
}

fn the_warning(run: &Run) -> String {
    let warnings = run.findings("feed-unavailable");
    assert_eq!(warnings.len(), 1, "{warnings:?}");
    warnings[0]["message"].as_str().unwrap().to_owned()
}

#[test]
fn busy_feeds_are_retried() {
    let feed = Feed::start(&packages(), |_, earlier| {
        [429, 503].get(earlier).map(|status| Response::new(*status, "Retry-After: 0", ""))
    });
    assert!(is_pruned(&repo().succeed(&format!("{PRUNE} --source {}", feed.url()))));
}

#[test]
fn a_failing_feed_gives_one_warning_and_the_offline_patch() {
    let answering = |status, header: &'static str, body: &'static str| {
        Feed::start(&[], move |_, _| Some(Response::new(status, header, body))).url()
    };
    let cut = Feed::start(&packages(), |request, _| {
        request.path.ends_with(".nupkg").then(|| Response::new(200, "Content-Length: 999", "PK"))
    });
    let closed = std::net::TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    for (url, cause) in [
        (
            answering(200, "", "<service xmlns=\"http://www.w3.org/2007/app\" />"),
            "V2 feeds are not supported",
        ),
        (answering(500, "Retry-After: 0", ""), "HTTP 500"),
        (answering(302, "Location: /index.json", ""), "redirects without end"),
        (cut.url(), "broke off"),
        (format!("http://me:s3cret@{closed}/index.json?key=s3cret"), "cannot be reached"),
    ] {
        let repo = repo();
        let run = repo.succeed(&format!("{PRUNE} --source {url}"));
        assert_eq!(run.stderr.matches("warning[feed-unavailable]").count(), 1, "{}", run.stderr);
        assert!(run.stderr.contains(cause) && !run.stderr.contains("s3cret"), "{}", run.stderr);
        assert_eq!(run.stdout, repo.succeed(PRUNE).stdout);
    }
}

#[test]
fn a_fault_of_some_packages_does_not_end_the_feed() {
    for (status, part, unknown) in
        [(401, "/p0", 10), (403, "/p00", 1), (500, "/p00", 1), (400, "/p00", 1)]
    {
        let (repo, feed) = thirty_packages(status, part);
        let run = report(&repo, &feed);
        assert_eq!(run.json()["summary"]["unknown_packages"], unknown, "{status}");
        let warning = the_warning(&run);
        assert!(
            warning.contains(&format!("HTTP {status}")) && warning.contains("for P00 1.0.0"),
            "{warning}"
        );
        // The fault is not cached, and the rest is.
        let asked = feed.requests().len();
        assert_eq!(the_warning(&report(&repo, &feed)), warning);
        assert!(feed.requests()[asked + 1..].iter().all(|request| request.path.contains(part)));
    }
}

#[test]
fn a_feed_that_fails_every_package_is_given_up() {
    let (repo, feed) = thirty_packages(400, "/flat/");
    assert!(the_warning(&report(&repo, &feed)).ends_with("answers HTTP 400"));
    assert!(feed.requests().len() <= 17, "{}", feed.requests().len());
}

#[test]
fn a_refusal_is_no_warning_if_another_feed_has_the_package() {
    let refusing = Feed::start(&packages(), |request, _| {
        request.path.contains("/core/").then(|| Response::new(401, "", ""))
    });
    let repo = repo();
    configure(&repo, &[("first", &refusing), ("second", &sound())], "");
    let run = repo.succeed(&format!("{PRUNE} --online"));
    assert!(is_pruned(&run) && !run.stderr.contains("feed-unavailable"), "{}", run.stderr);
}

#[test]
fn a_broken_body_is_asked_for_again() {
    for (path, status, header, body) in [
        ("index.json", 200, "Content-Length: 999", "{"),
        ("index.json", 200, UNTIL_CLOSED, "{\"resources\": ["),
        ("index.json", 200, "Content-Encoding: gzip", "not what it says"),
        (".nupkg", 200, "Content-Length: 999", "PK"),
        (".nupkg", 200, UNTIL_CLOSED, "PK"),
        (".nupkg", 206, "Content-Range: bytes 0-998/999\nContent-Length: 999", "PK"),
        (".nupkg", 206, "Content-Range: bytes 0-998/999", "PK"),
    ] {
        let feed = Feed::start(&packages(), move |request, earlier| {
            (earlier == 0 && request.path.ends_with(path))
                .then(|| Response::new(status, header, body))
        });
        let run = repo().succeed(&format!("{PRUNE} --source {}", feed.url()));
        assert!(is_pruned(&run) && !run.stderr.contains("warning"), "{header}: {}", run.stderr);
    }
}

#[test]
fn the_first_byte_may_take_longer_than_a_connection() {
    let feed = Feed::start(&packages(), |request, _| {
        if request.path.contains("/core/") {
            std::thread::sleep(std::time::Duration::from_secs(16));
        }
        None
    });
    assert!(is_pruned(&repo().succeed(&format!("{PRUNE} --source {}", feed.url()))));
}
