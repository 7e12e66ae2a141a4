//! The names of the folders that packages are restored to.

use crate::nuget::{PackageId, Version};

/// A folder name longer than this is none.
pub const MAX_NAME: usize = 255;

/// Every way to read a folder name as `<Id>.<Version>`, shortest id first.
pub fn readings(name: &str) -> impl Iterator<Item = (PackageId, Version)> {
    let dots = name.match_indices('.').filter(|_| name.len() <= MAX_NAME);
    dots.filter_map(|(dot, _)| {
        let version =
            Some(&name[dot + 1..]).filter(|v| v.starts_with(|c: char| c.is_ascii_digit()))?;
        let version: Version = version.parse().ok().filter(|_| version.contains('.'))?;
        Some((name[..dot].parse().ok()?, version))
    })
}

/// Reads a folder name as `<Id>.<Version>`.
pub fn split_package_folder(name: &str) -> Option<(PackageId, Version)> {
    readings(name).next()
}
