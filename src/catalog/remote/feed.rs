//! One V3 feed: the service index and the flat container.

use std::sync::OnceLock;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::Value;

use super::cache::Cache;
use super::client::Client;
use super::ranged::RemoteFile;
use crate::catalog::archive::Contents;
use crate::nuget::{Package, PackageId, Version};
use crate::workspace::PackageSource;

const PATH_SEGMENT: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'_');

pub struct Feed {
    pub source: PackageSource,
    cache: Cache,
    /// Where the flat container is. It is only asked for when the cache has no answer.
    base: OnceLock<Result<String, String>>,
    /// After its first failure a feed is left alone.
    failure: OnceLock<String>,
}

fn segment(text: &str) -> String {
    utf8_percent_encode(&text.to_lowercase(), PATH_SEGMENT).to_string()
}

impl Feed {
    pub fn new(source: PackageSource) -> Self {
        Self {
            cache: Cache::new(&source.location),
            source,
            base: OnceLock::new(),
            failure: OnceLock::new(),
        }
    }

    pub fn failure(&self) -> Option<&String> {
        self.failure.get()
    }

    /// The URL without user name, password and query, any of which may be secret.
    pub fn shown_url(&self) -> String {
        let url = self.source.location.split(['?', '#']).next().unwrap_or_default();
        let (scheme, rest) = url.split_once("://").unwrap_or(("", url));
        format!("{scheme}://{}", rest.rsplit('@').next().unwrap_or_default())
    }

    /// `Some(Null)` for an answer that is not JSON.
    fn json(&self, client: &Client, url: &str) -> Result<Option<Value>, String> {
        let Some(response) = client.get(&self.source, url, None)? else { return Ok(None) };
        let bytes =
            response.into_body().read_to_vec().map_err(|error| format!("broke off: {error}"))?;
        Ok(Some(
            serde_json::from_slice(bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&bytes))
                .unwrap_or_default(),
        ))
    }

    fn find_base(&self, client: &Client) -> Result<String, String> {
        let index = self
            .json(client, &self.source.location)?
            .ok_or("has no V3 service index (HTTP 404)")?;
        let resources = index.get("resources").and_then(Value::as_array);
        let resources = resources.ok_or("is not a V3 feed; V2 feeds are not supported")?;
        let is_flat = |resource: &&Value| {
            resource
                .get("@type")
                .is_some_and(|kind| kind.to_string().contains("PackageBaseAddress/3."))
        };
        let base =
            resources.iter().find(is_flat).and_then(|resource| resource.get("@id")?.as_str());
        Ok(base.ok_or("has no PackageBaseAddress resource")?.trim_end_matches('/').to_owned())
    }

    /// Runs a request below the flat container, unless the feed has failed.
    fn ask<T>(
        &self,
        client: &Client,
        request: impl FnOnce(&str) -> Result<T, String>,
    ) -> Option<T> {
        client.in_turn(|| {
            self.failure.get().is_none().then_some(())?;
            let base = self.base.get_or_init(|| self.find_base(client)).clone();
            base.and_then(|base| request(&base)).map_err(|failure| self.failure.set(failure)).ok()
        })
    }

    pub fn package(
        &self,
        client: &Client,
        id: &PackageId,
        version: &Version,
    ) -> Option<Result<Package, String>> {
        let (id, version) = (segment(id.as_str()), segment(&version.normalized()));
        let fetch = |base: &str| {
            let url = format!("{base}/{id}/{version}/{id}.{version}.nupkg");
            let Some(mut file) = RemoteFile::open(client, &self.source, &url)? else {
                return Ok(None);
            };
            let contents = Contents::read(&mut file);
            file.into_failure().map_or(Ok(Some(contents)), Err)
        };
        // A published version never changes; one that is missing or damaged may.
        let lasts = |answer: &Option<Result<Contents, String>>| matches!(answer, Some(Ok(_)));
        let answer =
            self.cache.get_or(&format!("{id}@{version}"), lasts, || self.ask(client, fetch))?;
        Some(answer?.and_then(Contents::into_package))
    }

    pub fn versions(&self, client: &Client, id: &PackageId) -> Vec<Version> {
        let id = segment(id.as_str());
        let fetch = |base: &str| {
            Ok(self.json(client, &format!("{base}/{id}/index.json"))?.unwrap_or_default())
        };
        let index = self
            .cache
            .get_or(&format!("{id}@versions"), |_| false, || self.ask(client, fetch))
            .unwrap_or_default();
        let versions = index.get("versions").and_then(Value::as_array).into_iter().flatten();
        versions.filter_map(|version| version.as_str()?.parse().ok()).collect()
    }
}
