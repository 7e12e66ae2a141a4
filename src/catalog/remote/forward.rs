//! Plain HTTP through a proxy.
//!
//! ureq only knows tunnels, which most proxies grant to port 443 alone. So the request is addressed
//! to the proxy, with the whole URL for a path, and the slash before that URL is dropped on the wire.

use ureq::config::Config;
use ureq::http::Uri;
use ureq::unversioned::resolver::DefaultResolver;
use ureq::unversioned::transport::{
    Buffers, ConnectionDetails, Connector, DefaultConnector, NextTimeout, Transport,
};
use ureq::{Agent, Error, Proxy, ProxyProtocol};

const METHOD: &[u8] = b"GET ";

pub fn agent(config: Config) -> Agent {
    Agent::with_parts(config, DefaultConnector::new().chain(Forwarding), DefaultResolver::default())
}

/// The URL to give to [`agent`], and the `Host` header that goes with it.
pub fn address(proxy: &Proxy, target: &Uri) -> (String, String) {
    let scheme = if proxy.protocol() == ProxyProtocol::Https { "https" } else { "http" };
    let authority = target.authority().map_or("", |authority| authority.as_str());
    let host = authority.rsplit('@').next().unwrap_or_default();
    let query = target.query().map(|query| format!("?{query}")).unwrap_or_default();
    let proxy = format!("{scheme}://{}:{}", proxy.host(), proxy.port());
    (format!("{proxy}/http://{host}{}{query}", target.path()), host.to_owned())
}

#[derive(Debug)]
struct Forwarding;

#[derive(Debug)]
struct Connection<T>(T);

impl<T: Transport> Connector<T> for Forwarding {
    type Out = Connection<T>;

    fn connect(&self, _: &ConnectionDetails, open: Option<T>) -> Result<Option<Self::Out>, Error> {
        Ok(open.map(Connection))
    }
}

impl<T: Transport> Transport for Connection<T> {
    fn buffers(&mut self) -> &mut dyn Buffers {
        self.0.buffers()
    }

    fn transmit_output(&mut self, mut amount: usize, timeout: NextTimeout) -> Result<(), Error> {
        let output = &mut self.0.buffers().output()[..amount];
        if output.strip_prefix(METHOD).is_some_and(|target| target.starts_with(b"/http://")) {
            output.copy_within(METHOD.len() + 1.., METHOD.len());
            amount -= 1;
        }
        self.0.transmit_output(amount, timeout)
    }

    fn await_input(&mut self, timeout: NextTimeout) -> Result<bool, Error> {
        self.0.await_input(timeout)
    }

    fn is_open(&mut self) -> bool {
        self.0.is_open()
    }

    fn is_tls(&self) -> bool {
        self.0.is_tls()
    }
}
