//! The way of one request: direct, through a tunnel, or handed to a proxy.

use std::sync::Arc;
use std::time::Duration;

use base64::Engine;
use ureq::http::Uri;
use ureq::tls::{RootCerts, TlsConfig};
use ureq::typestate::WithoutBody;
use ureq::{Agent, Proxy, RequestBuilder};

use super::failure::Failure;
use super::forward;
use super::proxy::Choice;
use crate::workspace::Config;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(15);
/// As long as NuGet waits. A feed may first fetch the package from its upstream.
const ANSWER_TIMEOUT: Duration = Duration::from_secs(100);
const BODY_TIMEOUT: Duration = Duration::from_secs(300);

pub struct Routes {
    direct: Agent,
    http: Option<(Choice, Agent)>,
    https: Option<(Choice, Agent)>,
}

fn settings(tunnel: Option<Proxy>) -> ureq::config::Config {
    #[expect(deprecated, reason = "it lacks post-quantum key exchange, but is far smaller")]
    let provider = rustls::crypto::ring::default_provider();
    let tls = TlsConfig::builder()
        .root_certs(RootCerts::PlatformVerifier)
        .unversioned_rustls_crypto_provider(Arc::new(provider));
    Agent::config_builder()
        .http_status_as_error(false)
        .max_redirects(0)
        .timeout_resolve(Some(CONNECT_TIMEOUT))
        .timeout_connect(Some(CONNECT_TIMEOUT))
        .timeout_recv_response(Some(ANSWER_TIMEOUT))
        .timeout_recv_body(Some(BODY_TIMEOUT))
        .user_agent(concat!("nuget-migrate/", env!("CARGO_PKG_VERSION")))
        .tls_config(tls.build())
        .proxy(tunnel)
        .build()
}

/// The value of a header for Basic authentication.
pub fn basic(user: &str, password: &str) -> String {
    let token = base64::engine::general_purpose::STANDARD.encode(format!("{user}:{password}"));
    format!("Basic {token}")
}

impl Routes {
    pub fn new(config: Option<&Config>) -> Self {
        let tunnelled = |choice: Choice| {
            let agent = Agent::new_with_config(settings(choice.proxy.clone().ok()));
            (choice, agent)
        };
        Self {
            direct: Agent::new_with_config(settings(None)),
            http: Choice::new(config, false).map(|choice| (choice, forward::agent(settings(None)))),
            https: Choice::new(config, true).map(tunnelled),
        }
    }

    pub fn get(&self, uri: &Uri) -> Result<RequestBuilder<WithoutBody>, Failure> {
        let route = match uri.scheme_str() {
            Some("http") => &self.http,
            Some("https") => &self.https,
            _ => return Err(Failure::lasting("has an invalid URL")),
        };
        let Some((choice, agent)) = route.as_ref().filter(|(choice, _)| choice.applies_to(uri))
        else {
            return Ok(self.direct.get(uri));
        };
        let proxy = choice.proxy.as_ref().map_err(Failure::clone)?;
        if uri.scheme_str() == Some("https") {
            return Ok(agent.get(uri));
        }
        let (url, host) = forward::address(proxy, uri);
        let request = agent.get(url).header("Host", host);
        Ok(match proxy.username() {
            Some(user) => {
                request.header("Proxy-Authorization", basic(user, proxy.password().unwrap_or("")))
            }
            None => request,
        })
    }
}
