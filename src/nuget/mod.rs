//! NuGet's values and the rules that belong to them. Nothing here touches the disk.

mod assembly;
mod assets;
mod content;
mod flags;
mod framework;
mod id;
mod memo;
mod nuspec;
mod range;
mod runtime;
mod supplied;
mod version;

pub use assembly::{Assembly, AssemblyName, AssemblyVersion, Shape, product_version, public_types};
pub use assets::{Package, Selection, companions, file_name, is_assembly, is_documentation};
pub use flags::Assets;
pub use framework::{Fallback, Family, Framework, Target};
pub use id::PackageId;
pub use nuspec::{Nuspec, PackageDependency};
pub use range::VersionRange;
pub use runtime::Runtime;
pub use version::Version;

/// Text that is not the NuGet value that it should be.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("`{text}` is not a valid {kind}")]
pub struct InvalidValue {
    kind: &'static str,
    text: String,
}

impl InvalidValue {
    fn new(kind: &'static str, text: &str) -> Self {
        Self { kind, text: text.chars().take(120).collect() }
    }
}
