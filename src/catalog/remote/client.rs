//! HTTP with limits: parallelism, retries, and credentials that stay with their source.

use std::io::Read;
use std::sync::{Condvar, Mutex};
use std::time::Duration;

use percent_encoding::percent_decode_str;
use serde_json::Value;
use ureq::Body;
use ureq::http::{Response, Uri};

use super::failure::Failure;
use super::route::{Routes, basic};
use crate::workspace::{Config, PackageSource};

/// How many packages are fetched at once.
pub const PARALLEL_REQUESTS: usize = 8;

const ATTEMPTS: u32 = 4;
const FIRST_PAUSE: Duration = Duration::from_millis(250);
const LONGEST_PAUSE: Duration = Duration::from_secs(10);
const MAX_REDIRECTS: usize = 10;
/// The largest JSON document, once inflated.
const MAX_DOCUMENT: u64 = 32 << 20;

const PROXY_LOGIN: &str = "is behind a proxy that refuses access (HTTP 407); name the proxy as \
                           http://user:password@host, since an encrypted password cannot be read";

pub struct Client {
    routes: Routes,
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

/// The source's credentials if `url` is on its server, or else those in `url` itself.
fn authorization(source: &PackageSource, url: &str, uri: &Uri) -> Option<String> {
    let own = source.credentials.as_ref().filter(|_| origin(url) == origin(&source.location));
    own.map(|own| basic(&own.user, &own.password)).or_else(|| {
        let (login, _) = uri.authority()?.as_str().rsplit_once('@')?;
        let (user, password) = login.split_once(':').unwrap_or((login, ""));
        let decode = |text| percent_decode_str(text).decode_utf8_lossy();
        Some(basic(&decode(user), &decode(password)))
    })
}

/// `Null` for a body that is not JSON.
fn read_json(response: Response<Body>) -> Result<Value, Failure> {
    let mut bytes = Vec::new();
    let mut body = response.into_body().into_reader().take(MAX_DOCUMENT + 1);
    if body.read_to_end(&mut bytes).map_err(Failure::of_body)? as u64 > MAX_DOCUMENT {
        return Err(Failure::Lasting(format!(
            "sends more than {} MiB of JSON",
            MAX_DOCUMENT >> 20
        )));
    }
    match serde_json::from_slice(bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&bytes)) {
        Err(error) if error.is_eof() => Err(Failure::broken()),
        parsed => Ok(parsed.unwrap_or_default()),
    }
}

impl Client {
    /// The proxy is the user's, so any `config` of the run has it.
    pub fn new(config: Option<&Config>) -> Self {
        Self { routes: Routes::new(config), busy: Mutex::new(0), freed: Condvar::new() }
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

    /// Nothing for a 404, and `Null` for an answer that is not JSON.
    pub fn json(&self, source: &PackageSource, url: &str) -> Result<Option<Value>, Failure> {
        self.get(source, url, None, read_json)
    }

    /// What `read` makes of the answer, or nothing for a 404. A body that breaks is asked for again.
    pub fn get<T>(
        &self,
        source: &PackageSource,
        url: &str,
        range: Option<&str>,
        read: impl Fn(Response<Body>) -> Result<T, Failure>,
    ) -> Result<Option<T>, Failure> {
        let mut attempt = 1;
        loop {
            let mut pause = FIRST_PAUSE * 2u32.pow(attempt - 1);
            let answer = self.arrive(source, url, range).and_then(|response| {
                match response.status().as_u16() {
                    200 | 206 => read(response).map(Some),
                    404 | 410 => Ok(None),
                    status @ (401 | 403) => Err(Failure::Refused(status)),
                    407 => Err(Failure::Fatal(PROXY_LOGIN.into())),
                    status @ (408 | 429 | 500..) => {
                        let asked = header(&response, "retry-after")
                            .and_then(|seconds| seconds.parse().ok());
                        pause = asked.map_or(pause, Duration::from_secs).min(LONGEST_PAUSE);
                        Err(Failure::Passing(format!("keeps answering HTTP {status}")))
                    }
                    status => Err(Failure::Lasting(format!("answers HTTP {status}"))),
                }
            });
            if attempt == ATTEMPTS || !matches!(answer, Err(Failure::Passing(_))) {
                return answer;
            }
            std::thread::sleep(pause);
            attempt += 1;
        }
    }

    /// The answer after all redirects. It is the whole file if the server rejects the range.
    fn arrive(
        &self,
        source: &PackageSource,
        url: &str,
        mut range: Option<&str>,
    ) -> Result<Response<Body>, Failure> {
        let mut url = url.to_owned();
        for _ in 0..=MAX_REDIRECTS {
            let response = self.send(source, &url, range)?;
            match response.status().as_u16() {
                301..=303 | 307 | 308 => {
                    let next = header(&response, "location").and_then(|to| follow(&url, to));
                    url = next.ok_or_else(|| Failure::lasting("redirects to nowhere"))?;
                }
                416 if range.is_some() => range = None,
                _ => return Ok(response),
            }
        }
        Err(Failure::lasting("redirects without end"))
    }

    fn send(
        &self,
        source: &PackageSource,
        url: &str,
        range: Option<&str>,
    ) -> Result<Response<Body>, Failure> {
        let uri: Uri = url.parse().map_err(|_| Failure::lasting("has an invalid URL"))?;
        let mut request = self.routes.get(&uri)?;
        if let Some(range) = range {
            request = request
                .header("Range", format!("bytes={range}"))
                .header("Accept-Encoding", "identity");
        }
        if let Some(value) = authorization(source, url, &uri) {
            request = request.header("Authorization", value);
        }
        request.call().map_err(|error| match error {
            ureq::Error::ConnectProxyFailed(reason) if reason.contains("407") => {
                Failure::Fatal(PROXY_LOGIN.into())
            }
            error => Failure::of_request(error),
        })
    }
}
