//! The V3 documents that say where packages are: service index, flat container and registration.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::Value;

use super::client::Client;
use super::failure::Failure;
use crate::nuget::{PackageId, Version};
use crate::workspace::PackageSource;

const PATH_SEGMENT: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'_');

const FLAT: [&str; 2] = ["PackageBaseAddress/Versioned", "PackageBaseAddress/3."];

/// Best first: the older ones hide SemVer 2 packages.
const REGISTRATION: [&str; 4] = [
    "RegistrationsBaseUrl/Versioned",
    "RegistrationsBaseUrl/3.6.",
    "RegistrationsBaseUrl/3.4.",
    "RegistrationsBaseUrl",
];

/// The resource that a feed lists its packages in.
pub struct Index {
    base: String,
    is_flat: bool,
}

/// An id or a version as URLs have it.
pub fn segment(text: &str) -> String {
    utf8_percent_encode(&text.to_lowercase(), PATH_SEGMENT).to_string()
}

fn elements(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

fn version_in(value: &Value) -> Option<Version> {
    value.as_str()?.parse().ok()
}

/// The address of the first of `kinds` that is offered. A resource has one type, or a list.
fn resource(resources: &[Value], kinds: &[&str]) -> Option<String> {
    let address = |resource: &Value, kind: &str| {
        let mut own = elements(&resource["@type"]).iter().chain([&resource["@type"]]);
        own.any(|own| own.as_str().is_some_and(|own| own.starts_with(kind))).then_some(())?;
        Some(resource["@id"].as_str()?.trim_end_matches('/').to_owned())
    };
    kinds.iter().find_map(|kind| resources.iter().find_map(|resource| address(resource, kind)))
}

/// The list under `key` in a document. Nothing for a 404.
fn list(
    client: &Client,
    source: &PackageSource,
    url: &str,
    key: &str,
) -> Result<Option<Vec<Value>>, Failure> {
    let take = |mut document: Value| match document.get_mut(key).map(Value::take) {
        Some(Value::Array(list)) => Ok(list),
        _ if document.is_object() => Ok(Vec::new()),
        _ => Err(Failure::lasting("sends a listing that is not JSON")),
    };
    client.json(source, url)?.map(take).transpose()
}

impl Index {
    pub fn find(client: &Client, source: &PackageSource) -> Result<Self, Failure> {
        let index = client
            .json(source, &source.location)?
            .ok_or_else(|| Failure::lasting("has no V3 service index (HTTP 404)"))?;
        let resources = index["resources"]
            .as_array()
            .ok_or_else(|| Failure::lasting("is not a V3 feed; V2 feeds are not supported"))?;
        let offered = |kinds, is_flat| Some(Self { base: resource(resources, kinds)?, is_flat });
        offered(&FLAT, true).or_else(|| offered(&REGISTRATION, false)).ok_or_else(|| {
            Failure::lasting("has neither a PackageBaseAddress nor a RegistrationsBaseUrl resource")
        })
    }

    fn listing(&self, id: &PackageId) -> String {
        format!("{}/{}/index.json", self.base, segment(id.as_str()))
    }

    /// The registration's entries, from the pages that may hold `wanted`, or from all.
    fn leaves(
        &self,
        client: &Client,
        source: &PackageSource,
        id: &PackageId,
        wanted: Option<&Version>,
    ) -> Result<Vec<Value>, Failure> {
        let is_ruled_out = |page: &Value| {
            wanted.is_some_and(|wanted| {
                version_in(&page["lower"]).is_some_and(|lower| *wanted < lower)
                    || version_in(&page["upper"]).is_some_and(|upper| *wanted > upper)
            })
        };
        let pages = list(client, source, &self.listing(id), "items")?.unwrap_or_default();
        let mut leaves = Vec::new();
        for mut page in pages.into_iter().filter(|page| !is_ruled_out(page)) {
            leaves.extend(match (page.get_mut("items").map(Value::take), page["@id"].as_str()) {
                (Some(Value::Array(inlined)), _) => inlined,
                (_, Some(url)) => list(client, source, url, "items")?
                    .ok_or_else(|| Failure::lasting("lacks a page that it lists (HTTP 404)"))?,
                _ => Vec::new(),
            });
        }
        Ok(leaves)
    }

    /// Where the package would be. Nothing if the feed says that it has none.
    pub fn download_url(
        &self,
        client: &Client,
        source: &PackageSource,
        id: &PackageId,
        version: &Version,
    ) -> Result<Option<String>, Failure> {
        if self.is_flat {
            let (id, version) = (segment(id.as_str()), segment(&version.normalized()));
            return Ok(Some(format!("{}/{id}/{version}/{id}.{version}.nupkg", self.base)));
        }
        let content = |leaf: &Value| {
            let entry = &leaf["catalogEntry"];
            version_in(&entry["version"]).filter(|own| own == version)?;
            leaf["packageContent"].as_str().or(entry["packageContent"].as_str()).map(str::to_owned)
        };
        Ok(self.leaves(client, source, id, Some(version))?.iter().find_map(content))
    }

    /// As the feed spells them.
    pub fn versions(
        &self,
        client: &Client,
        source: &PackageSource,
        id: &PackageId,
    ) -> Result<Vec<Value>, Failure> {
        if self.is_flat {
            return Ok(list(client, source, &self.listing(id), "versions")?.unwrap_or_default());
        }
        let leaves = self.leaves(client, source, id, None)?;
        Ok(leaves.iter().map(|leaf| leaf["catalogEntry"]["version"].clone()).collect())
    }
}
