//! HTTP with limits: parallelism, time-outs, retries, and credentials that stay with their source.

use std::sync::{Condvar, Mutex};
use std::time::Duration;

use base64::Engine;
use ureq::http::{Response, Uri};
use ureq::tls::{RootCerts, TlsConfig};
use ureq::{Agent, Body, Proxy};

use crate::workspace::PackageSource;

/// How many packages are fetched at once.
pub const PARALLEL_REQUESTS: usize = 8;

const ATTEMPTS: u32 = 4;
const FIRST_PAUSE: Duration = Duration::from_millis(250);
const LONGEST_PAUSE: Duration = Duration::from_secs(10);
const MAX_REDIRECTS: usize = 10;
const ANSWER_TIMEOUT: Duration = Duration::from_secs(15);
const BODY_TIMEOUT: Duration = Duration::from_secs(300);

pub struct Client {
    agent: Agent,

    busy: Mutex<usize>,
    freed: Condvar,
}

/// Scheme, host and port.
fn origin(url: &str) -> Option<(String, String, u16)> {
    let uri: Uri = url.parse().ok()?;
    let scheme = uri.scheme_str()?.to_ascii_lowercase();
    let port = uri.port_u16().unwrap_or(if scheme == "https" { 443 } else { 80 });
    Some((scheme, uri.host()?.to_ascii_lowercase(), port))
}

/// The URL that a `Location` header names.
fn follow(from: &str, location: &str) -> Option<String> {
    let uri: Uri = from.parse().ok()?;
    let (scheme, authority) = (uri.scheme_str()?, uri.authority()?);
    Some(match location {
        absolute if origin(absolute).is_some() => absolute.to_owned(),
        other if other.starts_with("//") => format!("{scheme}:{other}"),
        path if path.starts_with('/') => format!("{scheme}://{authority}{path}"),
        name => format!("{scheme}://{authority}{}/{name}", uri.path().rsplit_once('/')?.0),
    })
}

pub fn header<'a>(response: &'a Response<Body>, name: &str) -> Option<&'a str> {
    response.headers().get(name)?.to_str().ok()
}

impl Client {
    pub fn new(configured_proxy: Option<&str>) -> Self {
        let proxy =
            configured_proxy.and_then(|url| Proxy::new(url).ok()).or_else(Proxy::try_from_env);
        let config = Agent::config_builder()
            .http_status_as_error(false)
            .max_redirects(0)
            .timeout_resolve(Some(ANSWER_TIMEOUT))
            .timeout_connect(Some(ANSWER_TIMEOUT))
            .timeout_recv_response(Some(ANSWER_TIMEOUT))
            .timeout_recv_body(Some(BODY_TIMEOUT))
            .user_agent(concat!("nuget-migrate/", env!("CARGO_PKG_VERSION")))
            .tls_config(TlsConfig::builder().root_certs(RootCerts::PlatformVerifier).build())
            .proxy(proxy);
        Self {
            agent: Agent::new_with_config(config.build()),
            busy: Mutex::new(0),
            freed: Condvar::new(),
        }
    }

    /// Runs `work` once fewer than [`PARALLEL_REQUESTS`] others are running.
    pub fn in_turn<T>(&self, work: impl FnOnce() -> T) -> T {
        let waited = self
            .busy
            .lock()
            .and_then(|busy| self.freed.wait_while(busy, |busy| *busy >= PARALLEL_REQUESTS));
        waited.into_iter().for_each(|mut busy| *busy += 1);
        let result = work();
        self.busy.lock().into_iter().for_each(|mut busy| *busy -= 1);
        self.freed.notify_one();
        result
    }

    /// Nothing for a 404. An error says what went wrong, and never holds a URL or a secret.
    pub fn get(
        &self,
        source: &PackageSource,
        url: &str,
        range: Option<&str>,
    ) -> Result<Option<Response<Body>>, String> {
        let (mut url, mut attempt, mut redirects) = (url.to_owned(), 1, 0);
        loop {
            let mut pause = FIRST_PAUSE * 2u32.pow(attempt - 1);
            let failure = match self.send(source, &url, range) {
                Ok(response) => match response.status().as_u16() {
                    200 | 206 | 416 => return Ok(Some(response)),
                    404 | 410 => return Ok(None),
                    301..=303 | 307 | 308 if redirects < MAX_REDIRECTS => {
                        let next = header(&response, "location")
                            .and_then(|location| follow(&url, location));
                        (url, redirects) = (next.ok_or("redirects to nowhere")?, redirects + 1);
                        continue;
                    }
                    301..=303 | 307 | 308 => return Err("redirects without end".into()),
                    status @ (401 | 403) => return Err(format!("refuses access (HTTP {status})")),
                    status @ (408 | 429 | 500..) => {
                        let asked = header(&response, "retry-after")
                            .and_then(|seconds| seconds.parse().ok());
                        pause = asked.map_or(pause, Duration::from_secs).min(LONGEST_PAUSE);
                        format!("keeps answering HTTP {status}")
                    }
                    status => return Err(format!("answers HTTP {status}")),
                },
                Err(ureq::Error::Timeout(_)) => return Err("does not answer in time".into()),
                Err(ureq::Error::Io(error)) => format!("cannot be reached: {error}"),
                Err(ureq::Error::BadUri(_) | ureq::Error::Http(_)) => {
                    return Err("has an invalid URL".into());
                }
                Err(error) => return Err(format!("cannot be reached: {error}")),
            };
            if attempt == ATTEMPTS {
                return Err(failure);
            }
            std::thread::sleep(pause);
            attempt += 1;
        }
    }

    fn send(
        &self,
        source: &PackageSource,
        url: &str,
        range: Option<&str>,
    ) -> Result<Response<Body>, ureq::Error> {
        let mut request = self.agent.get(url);
        if let Some(range) = range {
            request = request
                .header("Range", format!("bytes={range}"))
                .header("Accept-Encoding", "identity");
        }
        if let Some(credentials) =
            source.credentials.as_ref().filter(|_| origin(url) == origin(&source.location))
        {
            let token = base64::engine::general_purpose::STANDARD
                .encode(format!("{}:{}", credentials.user, credentials.password));
            request = request.header("Authorization", format!("Basic {token}"));
        }
        request.call()
    }
}
