//! A NuGet V3 feed on loopback, with faults on demand.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};

use rustls::pki_types::PrivatePkcs8KeyDer;
use rustls::{ServerConfig, ServerConnection, StreamOwned, SupportedProtocolVersion};

use super::package::Package;

/// As a header of a response, it leaves the length of the body unsaid.
pub const UNTIL_CLOSED: &str = "Connection: close";

#[derive(Clone, Default)]
pub struct Request {
    /// As it was sent. A proxy gets a whole URL, or `host:port` for a tunnel.
    pub target: String,
    pub path: String,
    /// By lower-case name.
    pub headers: BTreeMap<String, String>,
    /// How many bytes of body were sent back.
    pub sent: usize,
}

pub struct Response {
    pub status: u16,
    pub headers: Vec<String>,
    pub body: Vec<u8>,
}

impl Response {
    pub fn new(status: u16, header: &str, body: impl Into<Vec<u8>>) -> Self {
        Self { status, headers: header.lines().map(str::to_owned).collect(), body: body.into() }
    }

    /// A document in gzip's framing, as one stored block.
    pub fn gzipped(document: &serde_json::Value) -> Self {
        let bytes = document.to_string().into_bytes();
        let shift = |crc: u32, _| (crc >> 1) ^ ((crc & 1) * 0xEDB8_8320);
        let crc = !bytes.iter().fold(!0, |crc, byte| (0..8).fold(crc ^ u32::from(*byte), shift));
        let size = u16::try_from(bytes.len()).unwrap();
        let head =
            [&b"\x1F\x8B\x08\0\0\0\0\0\0\xFF\x01"[..], &size.to_le_bytes(), &(!size).to_le_bytes()];
        let tail = [crc.to_le_bytes(), u32::from(size).to_le_bytes()];
        Self::new(200, "Content-Encoding: gzip", [head.concat(), bytes, tail.concat()].concat())
    }
}

/// Sees each request, and how many came before it for that path, and may answer instead of the feed.
type Fault = dyn Fn(&Request, usize) -> Option<Response> + Send + Sync;

pub struct Feed {
    pub base: String,
    log: Arc<Mutex<Vec<Request>>>,
}

trait Stream: Read + Write {}
impl<T: Read + Write> Stream for T {}

fn accept(socket: TcpStream, tls: Option<&Arc<ServerConfig>>) -> Box<dyn Stream> {
    match tls {
        Some(tls) => {
            Box::new(StreamOwned::new(ServerConnection::new(tls.clone()).unwrap(), socket))
        }
        None => Box::new(socket),
    }
}

fn read_request(stream: impl Read) -> Option<Request> {
    let mut lines =
        BufReader::new(stream).lines().map_while(Result::ok).take_while(|line| !line.is_empty());
    let target = lines.next()?.split(' ').nth(1)?.to_owned();
    // Asked to be a proxy, it answers for the other server.
    let path = target.strip_prefix("http://").and_then(|rest| Some(&rest[rest.find('/')?..]));
    let path = path.unwrap_or(&target).to_owned();
    let headers = lines.filter_map(|line| {
        line.split_once(": ").map(|(name, value)| (name.to_lowercase(), value.to_owned()))
    });
    Some(Request { target, path, headers: headers.collect(), sent: 0 })
}

fn serve(files: &BTreeMap<String, Vec<u8>>, request: &Request) -> Response {
    let Some(bytes) = files.get(&request.path) else { return Response::new(404, "", "") };
    let Some((start, end)) = request
        .headers
        .get("range")
        .and_then(|range| range.strip_prefix("bytes=")?.split_once('-'))
    else {
        return Response::new(200, "", bytes.clone());
    };
    let (start, end): (usize, usize) =
        (start.parse().unwrap(), end.parse::<usize>().unwrap().min(bytes.len() - 1));
    Response::new(
        206,
        &format!("Content-Range: bytes {start}-{end}/{}", bytes.len()),
        &bytes[start..=end],
    )
}

impl Feed {
    /// Versions must be given normalised, as a real feed holds them.
    pub fn start(
        packages: &[Package],
        fault: impl Fn(&Request, usize) -> Option<Response> + Send + Sync + 'static,
    ) -> Self {
        Self::listen(packages, Box::new(fault), None)
    }

    /// Over HTTPS, with a certificate that `tests/data/tls/root.pem` has signed for localhost.
    pub fn secure(packages: &[Package], version: &'static SupportedProtocolVersion) -> Self {
        let certificate = include_bytes!("../../data/tls/server.der").as_slice();
        let key =
            PrivatePkcs8KeyDer::from(include_bytes!("../../data/tls/server-key.der").as_slice());
        #[expect(deprecated, reason = "the provider of the binary")]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        let tls = ServerConfig::builder_with_provider(provider)
            .with_protocol_versions(&[version])
            .unwrap()
            .with_no_client_auth()
            .with_single_cert(vec![certificate.into()], key.into());
        Self::listen(packages, Box::new(|_, _| None), Some(Arc::new(tls.unwrap())))
    }

    fn listen(packages: &[Package], fault: Box<Fault>, tls: Option<Arc<ServerConfig>>) -> Self {
        let host = if tls.is_some() { "https://localhost" } else { "http://127.0.0.1" };
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let base = format!("{host}:{}", listener.local_addr().unwrap().port());
        let index = serde_json::json!({ "version": "3.0.0", "resources": [{ "@id": format!("{base}/flat/"), "@type": "PackageBaseAddress/3.0.0" }] });
        let mut files =
            BTreeMap::from([("/index.json".to_owned(), index.to_string().into_bytes())]);
        for package in packages {
            let (id, version) = (package.id.to_lowercase(), package.version.to_lowercase());
            let versions: Vec<&String> = packages
                .iter()
                .filter(|other| other.id == package.id)
                .map(|other| &other.version)
                .collect();
            files.insert(
                format!("/flat/{id}/index.json"),
                serde_json::json!({ "versions": versions }).to_string().into_bytes(),
            );
            files.insert(format!("/flat/{id}/{version}/{id}.{version}.nupkg"), package.archive());
        }
        let log: Arc<Mutex<Vec<Request>>> = Arc::default();
        let feed = Self { base, log: log.clone() };
        std::thread::spawn(move || {
            for socket in listener.incoming().flatten() {
                let mut stream = accept(socket, tls.as_ref());
                let Some(request) = read_request(&mut stream) else { continue };
                let earlier =
                    log.lock().unwrap().iter().filter(|other| other.path == request.path).count();
                let Response { status, mut headers, body } =
                    fault(&request, earlier).unwrap_or_else(|| serve(&files, &request));
                log.lock().unwrap().push(Request { sent: body.len(), ..request });
                let says_length = |header: &String| {
                    header.starts_with("Content-Length") || header == UNTIL_CLOSED
                };
                if !headers.iter().any(says_length) {
                    headers.push(format!("Content-Length: {}", body.len()));
                }
                let head = format!(
                    "HTTP/1.1 {status} -\r\nConnection: close\r\n{}\r\n\r\n",
                    headers.join("\r\n")
                );
                stream
                    .write_all(&[head.as_bytes(), &body].concat())
                    .and_then(|()| stream.flush())
                    .ok();
            }
        });
        feed
    }

    pub fn url(&self) -> String {
        format!("{}/index.json", self.base)
    }

    pub fn requests(&self) -> Vec<Request> {
        self.log.lock().unwrap().clone()
    }
}
