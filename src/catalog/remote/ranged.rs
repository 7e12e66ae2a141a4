//! A file on a server, read in parts where the server allows.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use ureq::Body;
use ureq::http::Response;

use super::client::{Client, header};
use super::failure::Failure;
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
    failure: Option<Failure>,
}

/// What a server sent when asked for a range.
enum Answer {
    Part { start: u64, bytes: Vec<u8>, total: u64 },
    Whole { file: File, length: u64 },
}

/// The three numbers of `bytes 100-199/1000`.
fn content_range(response: &Response<Body>) -> Option<(u64, u64, u64)> {
    let (range, total) =
        header(response, "content-range")?.strip_prefix("bytes ")?.split_once('/')?;
    let (start, last) = range.split_once('-')?;
    Some((start.parse().ok()?, last.parse().ok()?, total.parse().ok()?))
}

/// Takes at most `size` bytes of a part.
fn receive(response: Response<Body>, size: u64) -> Result<Answer, Failure> {
    if response.status() != 206 {
        let mut file = tempfile::tempfile()
            .map_err(|error| Failure::Lasting(format!("needs a temporary file: {error}")))?;
        let mut body = response.into_body().into_reader().take(MAX_DOWNLOAD);
        let length = io::copy(&mut body, &mut file).map_err(Failure::of_body)?;
        return Ok(Answer::Whole { file, length });
    }
    let (start, last, total) = content_range(&response)
        .ok_or_else(|| Failure::lasting("sends a part without saying which"))?;
    let mut bytes = Vec::new();
    let mut body = response.into_body().into_reader().take(size);
    let length = body.read_to_end(&mut bytes).map_err(Failure::of_body)? as u64;
    // Some servers repeat the range that was asked for, although the file ends before it.
    if length < size && start.saturating_add(length) < total.min(last.saturating_add(1)) {
        return Err(Failure::broken());
    }
    Ok(Answer::Part { start, bytes, total })
}

impl<'a> RemoteFile<'a> {
    /// Nothing if the server has no such file.
    pub fn open(
        client: &'a Client,
        source: &'a PackageSource,
        url: &'a str,
    ) -> Result<Option<Self>, Failure> {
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

    pub fn into_failure(self) -> Option<Failure> {
        self.failure
    }

    fn fetch(&mut self, start: u64, size: u64) -> Result<bool, Failure> {
        let range = format!("{start}-{}", start.saturating_add(size - 1));
        let read = |response| receive(response, size);
        match self.client.get(self.source, self.url, Some(&range), read)? {
            Some(Answer::Part { start, bytes, total }) => {
                self.parts.push((start, bytes));
                self.length = total;
            }
            Some(Answer::Whole { file, length }) => {
                (self.whole, self.length) = (Some(file), length)
            }
            None => return Ok(false),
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
                    let wrong = Failure::lasting("sends other bytes than were asked for");
                    return Err(io::Error::other(self.failure.get_or_insert(wrong).to_string()));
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
