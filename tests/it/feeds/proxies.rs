//! Proxies. Each is a feed on loopback that answers in the other's stead.

use super::{PRUNE, is_pruned, packages, repo, sound};
use crate::support::Run;
use crate::support::server::{Feed, Response};

const USER: &str = "../home/.nuget/NuGet/NuGet.Config";

/// `me:p@ss`
const LOGIN: &str = "Basic bWU6cEBzcw==";

type Pairs<'a> = &'a [(&'a str, &'a str)];

fn settings(pairs: Pairs) -> String {
    let entries: String = pairs
        .iter()
        .map(|(key, value)| format!("<add key=\"{key}\" value=\"{value}\" />"))
        .collect();
    format!("<configuration><config><clear />{entries}</config></configuration>")
}

fn run(url: &str, files: &[(&str, Pairs)], variables: Pairs) -> Run {
    let repo = repo();
    files.iter().for_each(|(path, pairs)| repo.write(path, settings(pairs)));
    let run =
        Run::of(repo.command(&format!("{PRUNE} --source {url}")).envs(variables.iter().copied()));
    assert_eq!(run.code, 0, "{}", run.stderr);
    run
}

fn guarded() -> Feed {
    Feed::start(&packages(), |request, _| {
        let login = request.headers.get("proxy-authorization");
        login.is_none_or(|login| login != LOGIN).then(|| Response::new(407, "", ""))
    })
}

#[test]
fn plain_http_is_handed_to_the_proxy_without_a_tunnel() {
    let (feed, proxy) = (sound(), sound());
    let url = feed.url().replace("//", "//me:p%40ss@") + "?a=b";
    run(&url, &[], &[("HTTP_PROXY", &proxy.base)]);
    let first = &proxy.requests()[0];
    assert_eq!(first.target, feed.url() + "?a=b");
    assert_eq!(format!("http://{}", first.headers["host"]), feed.base);
    assert_eq!(first.headers["authorization"], LOGIN);

    for file in [USER, "../home/.nuget/NuGet/config/corp.config"] {
        assert!(is_pruned(&run(&feed.url(), &[(file, &[("http_proxy", &proxy.base)])], &[])));
    }
    assert!(feed.requests().is_empty());
}

#[test]
fn https_asks_for_a_tunnel() {
    let (feed, proxy) = (sound(), Feed::start(&[], |_, _| Some(Response::new(407, "", ""))));
    let address = proxy.base.replace("//", "//me:p%40ss@");
    let run = run(&feed.url().replace("http", "https"), &[], &[("HTTPS_PROXY", &address)]);
    let first = &proxy.requests()[0];
    assert_eq!(format!("http://{}", first.target), feed.base);
    assert_eq!(first.headers["proxy-authorization"], LOGIN);
    assert!(run.stderr.contains("(HTTP 407)") && !run.stderr.contains("p%40ss"), "{}", run.stderr);
}

#[test]
fn no_proxy_exempts_a_host() {
    let (feed, proxy) = (sound(), guarded());
    for list in ["127.0.0.1", "other, 127.0.0.*", "*"] {
        let pairs = [("http_proxy", proxy.base.as_str()), ("no_proxy", list)];
        assert!(is_pruned(&run(&feed.url(), &[(USER, &pairs)], &[])), "{list}");
        assert!(is_pruned(&run(&feed.url(), &[], &pairs)), "{list}");
    }
    assert!(proxy.requests().is_empty());
}

#[test]
fn credentials_come_from_the_address_or_the_settings() {
    let (feed, proxy) = (sound(), guarded());
    let address = proxy.base.replace("//", "//me:p%40ss@");
    assert!(is_pruned(&run(&feed.url(), &[], &[("http_proxy", &address)])));
    let with = |password| {
        let pairs = [
            ("http_proxy", &*proxy.base),
            ("http_proxy.user", "me"),
            ("http_proxy.password", password),
        ];
        run(&feed.url(), &[(USER, &pairs)], &[])
    };
    assert!(is_pruned(&with("p@ss")));
    assert!(with("AQAAANCMnd8BFdERjHoAwE/Cl+sBAAAA").stderr.contains("(HTTP 407)"));
    assert!(!proxy.requests().last().unwrap().headers.contains_key("proxy-authorization"));
    assert!(feed.requests().is_empty());
}

#[test]
fn a_repository_neither_sets_nor_clears_nor_bypasses_the_proxy() {
    let (feed, theirs, own) = (sound(), sound(), sound());
    for file in ["nuget.config", ".nuget/NuGet.Config", "../nuget.config"] {
        let chosen = [("http_proxy", theirs.base.as_str())];
        assert!(is_pruned(&run(&feed.url(), &[(file, &chosen)], &[])));
        let direct = feed.requests().len();
        let (user, bypass) = ([("http_proxy", own.base.as_str())], [chosen[0], ("no_proxy", "*")]);
        assert!(is_pruned(&run(&feed.url(), &[(USER, &user), (file, &bypass)], &[])));
        assert_eq!((feed.requests().len(), theirs.requests().len()), (direct, 0), "{file}");
    }
}

#[test]
fn a_proxy_that_cannot_be_used_is_a_warning_and_is_not_gone_around() {
    let (feed, proxy) = (sound(), sound());
    for (scheme, cause) in [("socks5h", "SOCKS"), ("socks4", "SOCKS"), ("ftp", "invalid")] {
        let address = proxy.base.replace("http", scheme);
        for url in [feed.url(), feed.url().replace("http", "https")] {
            let configured = run(&url, &[(USER, &[("http_proxy", &address)])], &[]);
            for run in [configured, run(&url, &[], &[("ALL_PROXY", &address)])] {
                assert!(
                    run.stderr.contains("feed-unavailable") && run.stderr.contains(cause),
                    "{}",
                    run.stderr
                );
            }
        }
        assert!(feed.requests().is_empty() && proxy.requests().is_empty());
        let exempt = [("ALL_PROXY", address.as_str()), ("NO_PROXY", "127.0.0.1")];
        assert!(is_pruned(&run(&sound().url(), &[], &exempt)));
    }
}
