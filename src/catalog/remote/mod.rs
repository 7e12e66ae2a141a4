//! NuGet V3 feeds. Nothing here is reached without a URL or `--online`.

mod cache;
mod client;
mod failure;
mod feed;
mod forward;
mod index;
mod proxy;
mod ranged;
mod route;

use client::Client;
pub use client::PARALLEL_REQUESTS;
use feed::Feed;

use crate::finding::Finding;
use crate::nuget::{Package, PackageId, Version};
use crate::workspace::{Config, PackageSource};

const DEFAULT_NAME: &str = "nuget.org";
const DEFAULT_FEED: &str = "https://api.nuget.org/v3/index.json";

/// The feeds of a run, and the rules on which may be asked for what.
pub struct Remote {
    client: Client,
    feeds: Vec<Feed>,
    configs: Vec<Config>,
}

fn same_url(a: &str, b: &str) -> bool {
    a.trim_end_matches('/').eq_ignore_ascii_case(b.trim_end_matches('/'))
}

/// The remote sources that `--online` stands for under one configuration.
fn online_sources(config: &Config) -> Vec<PackageSource> {
    if config.names_sources() || config.sources_cleared || config.is_disabled(DEFAULT_NAME) {
        return config.sources().into_iter().filter(PackageSource::is_remote).collect();
    }
    vec![PackageSource {
        name: DEFAULT_NAME.into(),
        location: DEFAULT_FEED.into(),
        credentials: None,
    }]
}

impl Remote {
    /// Nothing if there is no feed to ask.
    pub fn new(configs: Vec<Config>, urls: Vec<PackageSource>, online: bool) -> Option<Self> {
        let configured: Vec<PackageSource> = configs.iter().flat_map(Config::sources).collect();
        // A URL that is also configured has that entry's credentials.
        let given = urls.into_iter().map(|url| {
            configured.iter().find(|c| same_url(&c.location, &url.location)).cloned().unwrap_or(url)
        });
        let mut feeds: Vec<Feed> = Vec::new();
        for source in given.chain(configs.iter().filter(|_| online).flat_map(online_sources)) {
            if !feeds.iter().any(|feed| same_url(&feed.source.location, &source.location)) {
                feeds.push(Feed::new(source));
            }
        }
        (!feeds.is_empty()).then(|| Self { client: Client::new(configs.first()), feeds, configs })
    }

    /// Where solutions map an id differently, only a feed that all of them allow is asked.
    fn feeds_for(&self, id: &PackageId) -> impl Iterator<Item = &Feed> {
        self.feeds.iter().filter(move |feed| {
            self.configs.iter().filter(|config| config.has_mapping()).all(|config| {
                let sources = config.sources();
                let entry =
                    sources.iter().find(|source| same_url(&source.location, &feed.source.location));
                config.allows(&entry.unwrap_or(&feed.source).name, id)
            })
        })
    }

    /// An error is a package that a feed has but that cannot be read.
    pub fn read(&self, id: &PackageId, version: &Version) -> Option<Result<Package, String>> {
        let found = self.feeds_for(id).find_map(|feed| feed.package(&self.client, id, version))?;
        if found.is_ok() {
            self.feeds.iter().for_each(|feed| feed.excuse(id, version));
        }
        Some(found)
    }

    pub fn versions(&self, id: &PackageId) -> Vec<Version> {
        self.feeds_for(id).flat_map(|feed| feed.versions(&self.client, id)).collect()
    }

    pub fn findings(&self) -> impl Iterator<Item = Finding> {
        self.feeds.iter().flat_map(Feed::findings)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Builds the list of feeds and asks none of them.
    #[test]
    fn the_default_feed_needs_online_and_no_configured_source() {
        assert!(Remote::new(vec![Config::default()], Vec::new(), false).is_none());
        assert_eq!(online_sources(&Config::default())[0].location, DEFAULT_FEED);
        let mut cleared = Config::default();
        cleared.sources_cleared = true;
        assert!(online_sources(&cleared).is_empty());
    }

    #[test]
    fn the_default_feed_can_be_disabled() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("nuget.config");
        let entry = r#"<disabledPackageSources><add key="nuget.org" /></disabledPackageSources>"#;
        std::fs::write(&file, format!("<configuration>{entry}</configuration>")).unwrap();
        let (config, errors) = Config::load(&Default::default(), &[file]);
        assert!(errors.is_empty() && online_sources(&config).is_empty());
    }
}
