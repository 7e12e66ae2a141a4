//! A file on a server, read in parts where the server allows.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use ureq::Body;
use ureq::http::Response;

use super::client::{Client, header};
use crate::workspace::PackageSource;

/// The least that one request asks for. The last part holds the directory of most packages.
const PART_SIZE: u64 = 64 << 10;

/// The most that is held of one package in parts.
const MAX_HELD: usize = 64 << 20;

/// The largest package that is downloaded whole.
const MAX_DOWNLOAD: u64 = 1 << 30;

/// Seekable, so that the zip reader takes only what it needs.
pub struct RemoteFile<'a> {
    client: &'a Client,
    source: &'a PackageSource,
    url: &'a str,
    length: u64,
    position: u64,
    parts: Vec<(u64, Vec<u8>)>,
    /// All of it, from a server that ignores ranges.
    whole: Option<File>,
    /// Tells a feed that broke off from a package that is damaged.
    failure: Option<String>,
}

/// The start and the total from `bytes 100-199/1000`.
fn content_range(response: &Response<Body>) -> Option<(u64, u64)> {
    let (range, total) =
        header(response, "content-range")?.strip_prefix("bytes ")?.split_once('/')?;
    Some((range.split_once('-')?.0.parse().ok()?, total.parse().ok()?))
}

impl<'a> RemoteFile<'a> {
    /// Nothing if the server has no such file.
    pub fn open(
        client: &'a Client,
        source: &'a PackageSource,
        url: &'a str,
    ) -> Result<Option<Self>, String> {
        let mut file = Self {
            client,
            source,
            url,
            length: 0,
            position: 0,
            parts: Vec::new(),
            whole: None,
            failure: None,
        };
        // From the start, where the nuspec usually is: not every server takes a range from the end.
        Ok(file.fetch(0, PART_SIZE)?.then_some(file))
    }

    pub fn into_failure(self) -> Option<String> {
        self.failure
    }

    fn fetch(&mut self, start: u64, size: u64) -> Result<bool, String> {
        let range = format!("{start}-{}", start.saturating_add(size - 1));
        let mut response = self.client.get(self.source, self.url, Some(&range))?;
        if response.as_ref().is_some_and(|response| response.status() == 416) {
            response = self.client.get(self.source, self.url, None)?;
        }
        let Some(response) = response else { return Ok(false) };
        let broke = |error: io::Error| format!("broke off: {error}");
        if response.status() == 206 {
            let (start, total) =
                content_range(&response).ok_or("sends a part without saying which")?;
            let mut bytes = Vec::new();
            response.into_body().into_reader().take(size).read_to_end(&mut bytes).map_err(broke)?;
            self.parts.push((start, bytes));
            self.length = total;
        } else {
            let mut file = tempfile::tempfile().map_err(broke)?;
            self.length =
                io::copy(&mut response.into_body().into_reader().take(MAX_DOWNLOAD), &mut file)
                    .map_err(broke)?;
            self.whole = Some(file);
        }
        Ok(true)
    }

    fn held(&self) -> Option<&[u8]> {
        self.parts.iter().find_map(|(start, bytes)| {
            bytes
                .get(usize::try_from(self.position.checked_sub(*start)?).ok()?..)
                .filter(|rest| !rest.is_empty())
        })
    }
}

impl Read for RemoteFile<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.position >= self.length {
            return Ok(0);
        }
        if self.whole.is_none() && self.held().is_none() {
            let held: usize = self.parts.iter().map(|(_, bytes)| bytes.len()).sum();
            if held > MAX_HELD || self.failure.is_some() {
                return Err(io::Error::other("its directory cannot be found"));
            }
            // Parts grow, so that a long directory takes few requests.
            let size = PART_SIZE << self.parts.len().saturating_sub(2).min(7);
            let start = self.position.min(self.length.saturating_sub(size));
            self.failure = self.fetch(start, size).err();
        }
        let read = match &mut self.whole {
            Some(file) => {
                file.seek(SeekFrom::Start(self.position)).and_then(|_| file.read(buffer))?
            }
            None => match self.held() {
                Some(mut bytes) => bytes.read(buffer)?,
                None => {
                    return Err(io::Error::other(
                        self.failure
                            .get_or_insert("sends other bytes than were asked for".into())
                            .clone(),
                    ));
                }
            },
        };
        self.position += read as u64;
        Ok(read)
    }
}

impl Seek for RemoteFile<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(offset) => self.length.checked_add_signed(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
