//! Which proxy a request goes through. Only the user chooses it, never a repository.

use std::env;

use globset::{GlobBuilder, GlobSet};
use ureq::http::Uri;
use ureq::{Proxy, ProxyProtocol};

use super::failure::Failure;
use crate::workspace::Config;

/// The variables for each scheme, strongest first. NuGet takes `http_proxy` for both.
const FOR_HTTP: &[&str] = &["http_proxy", "HTTP_PROXY", "all_proxy", "ALL_PROXY"];
const FOR_HTTPS: &[&str] =
    &["http_proxy", "https_proxy", "HTTPS_PROXY", "all_proxy", "ALL_PROXY", "HTTP_PROXY"];

/// How a password starts that Windows has encrypted.
const ENCRYPTED: &str = "AQAAANCMnd8BFdERjHoAwE/Cl+s";

/// The proxy for one scheme, and the hosts that are reached without it.
pub struct Choice {
    /// A proxy that cannot be used is not gone around: that would send what the user meant to route.
    pub proxy: Result<Proxy, Failure>,
    /// Matched against `scheme://host[:port]`.
    exempt: GlobSet,
}

fn parse(address: &str) -> Result<Proxy, Failure> {
    let unusable = |why: &str| Failure::Fatal(format!("was not asked: {why}"));
    let proxy =
        Proxy::new(address.trim()).map_err(|_| unusable("the proxy's address is invalid"))?;
    match proxy.protocol() {
        ProxyProtocol::Http | ProxyProtocol::Https => Ok(proxy),
        _ => Err(unusable("SOCKS proxies are not supported; name an HTTP proxy in http_proxy")),
    }
}

fn with_login(proxy: Proxy, user: &str, password: &str) -> Proxy {
    let builder = Proxy::builder(proxy.protocol()).host(proxy.host()).port(proxy.port());
    builder.username(user).password(password).build().unwrap_or(proxy)
}

/// NuGet finds an entry of `no_proxy` anywhere in the address.
fn anywhere(entry: &str) -> Vec<String> {
    vec![format!("*{entry}*")]
}

/// For the variables that NuGet leaves to the system, an entry is a host or a domain.
fn as_domain(entry: &str) -> Vec<String> {
    let name = entry.trim_start_matches('.');
    ["*://", "*."]
        .iter()
        .flat_map(|lead| ["", ":*"].map(|port| [lead, name, port].concat()))
        .collect()
}

fn exemptions(list: &str, patterns: fn(&str) -> Vec<String>) -> GlobSet {
    let glob = |pattern: String| {
        let parts: Vec<String> = pattern.split_inclusive(['*', '?']).map(literal_head).collect();
        GlobBuilder::new(&parts.concat()).case_insensitive(true).build().ok()
    };
    let entries = list.split(',').map(str::trim).filter(|entry| !entry.is_empty());
    GlobSet::new(entries.flat_map(patterns).filter_map(glob)).unwrap_or_default()
}

/// Escapes all but a final wildcard, since an IPv6 address has brackets.
fn literal_head(part: &str) -> String {
    let head = part.trim_end_matches(['*', '?']);
    globset::escape(head) + &part[head.len()..]
}

impl Choice {
    /// From the user's NuGet.Config, or else the environment, or else the system.
    pub fn new(config: Option<&Config>, is_https: bool) -> Option<Self> {
        let variable = |name: &str| env::var(name).ok().filter(|value| !value.trim().is_empty());
        let system = || {
            // ureq looks at the variables first, and takes each for any scheme.
            FOR_HTTPS.iter().all(|name| variable(name).is_none()).then_some(())?;
            Some(Self { proxy: Ok(Proxy::try_from_env()?), exempt: GlobSet::empty() })
        };
        Self::configured(|key| config?.user_setting(key))
            .or_else(|| Self::of_environment(variable, is_https))
            .or_else(system)
    }

    fn configured<'a>(setting: impl Fn(&str) -> Option<&'a str>) -> Option<Self> {
        let password = setting("http_proxy.password").filter(|text| !text.starts_with(ENCRYPTED));
        let login = setting("http_proxy.user").zip(password);
        let proxy = parse(setting("http_proxy")?).map(|proxy| match login {
            Some((user, password)) => with_login(proxy, user, password),
            None => proxy,
        });
        Some(Self { proxy, exempt: exemptions(setting("no_proxy").unwrap_or_default(), anywhere) })
    }

    fn of_environment(variable: impl Fn(&str) -> Option<String>, is_https: bool) -> Option<Self> {
        let names = if is_https { FOR_HTTPS } else { FOR_HTTP };
        let (name, address) = names.iter().find_map(|name| Some((*name, variable(name)?)))?;
        let list = variable("no_proxy").or_else(|| variable("NO_PROXY")).unwrap_or_default();
        let exempt = exemptions(&list, if name == "http_proxy" { anywhere } else { as_domain });
        Some(Self { proxy: parse(&address), exempt })
    }

    pub fn applies_to(&self, uri: &Uri) -> bool {
        let (scheme, host) = (uri.scheme_str().unwrap_or_default(), uri.host().unwrap_or_default());
        let port = uri.port_u16().map(|port| format!(":{port}")).unwrap_or_default();
        !self.exempt.is_match(format!("{scheme}://{host}{port}"))
            && !self.proxy.as_ref().is_ok_and(|proxy| proxy.is_no_proxy(uri))
    }
}

/// These only choose, and open no socket.
#[cfg(test)]
mod tests {
    use super::*;

    fn choose(variables: &[(&str, &str)], url: &str) -> Option<String> {
        let variable = |name: &str| {
            variables.iter().find(|(own, _)| *own == name).map(|(_, value)| (*value).to_owned())
        };
        let choice = Choice::of_environment(variable, url.starts_with("https"))?;
        choice.applies_to(&url.parse().unwrap()).then(|| choice.proxy.unwrap().host().to_owned())
    }

    #[test]
    fn each_scheme_has_its_variables() {
        let (http, https) = ("http://feed.test/", "https://feed.test/");
        assert_eq!(choose(&[("HTTPS_PROXY", "a")], http), None);
        assert_eq!(
            choose(&[("ALL_PROXY", "socks5://a"), ("HTTPS_PROXY", "b")], https).unwrap(),
            "b"
        );
        assert_eq!(choose(&[("HTTP_PROXY", "a"), ("HTTPS_PROXY", "b")], http).unwrap(), "a");
        assert_eq!(choose(&[("http_proxy", "a"), ("https_proxy", "b")], https).unwrap(), "a");
    }

    #[test]
    fn no_proxy_is_read_as_its_proxy_s_owner_reads_it() {
        for (list, url, by_nuget, by_system) in [
            ("other, CORP.test", "https://feed.corp.test:8443/", true, true),
            (".corp.test", "https://feed.corp.test/", true, true),
            ("*.corp.test", "https://feed.corp.test/", true, true),
            ("*", "https://feed.test/", true, true),
            ("[::1]", "https://[::1]:8/", true, true),
            ("corp.test", "https://mycorp.test/", true, false),
            ("feed.test:81", "https://feed.test:82/", false, false),
            (" ,index", "https://feed.test/index.json", false, false),
        ] {
            let is_exempt = |name| choose(&[(name, "a"), ("no_proxy", list)], url).is_none();
            let found = (is_exempt("http_proxy"), is_exempt("HTTPS_PROXY"));
            assert_eq!(found, (by_nuget, by_system), "{list}");
        }
    }
}
