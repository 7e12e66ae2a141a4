//! Stands in for Microsoft.Build.CentralPackageVersions, whose targets import a list of versions.

use super::{Step, Walk};
use crate::text::xml::Element;
use crate::text::{contains_ignore_case, is_false, is_true};
use crate::workspace::paths;

/// The SDK that managed versions centrally before NuGet could.
pub const VERSIONS_SDK: &str = "Microsoft.Build.CentralPackageVersions";

/// Whether a `Project`, an `Sdk` or an `Import` names that SDK.
pub fn names_versions_sdk(element: Element) -> bool {
    let names = element.value(if element.is("Sdk") { "Name" } else { "Sdk" });
    names.is_some_and(|names| contains_ignore_case(&names, VERSIONS_SDK))
}

impl Walk<'_> {
    /// An SDK's targets follow the file that names it.
    pub(super) fn end_of_file(&mut self, root: Element) -> Step {
        match root.named("Sdk").chain([root]).any(names_versions_sdk) {
            true => self.versions_list(),
            false => Ok(()),
        }
    }

    pub(super) fn versions_list(&mut self) -> Step {
        let (result, properties) = (&self.result, &self.result.properties);
        if properties.get("EnableCentralPackageVersions").is_some_and(is_false)
            || properties.get("ManagePackageVersionsCentrally").is_some_and(is_true)
        {
            return Ok(());
        }
        let path = match properties.get("CentralPackagesFile") {
            Some(path) => result.disk.find(&paths::join(result.folder(), path)),
            None => result.disk.file_above(result.folder(), "Packages.props"),
        };
        if let Some(path) = path {
            self.result.versions_list = self.include(&path)?;
        }
        Ok(())
    }
}
