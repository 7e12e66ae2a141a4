//! A nuspec's `<metadata>` as pack properties.

use super::Move;
use crate::nuget::{Nuspec, Version};
use crate::packed;
use crate::text::tree::Tree;

impl Move<'_> {
    pub(super) fn read_metadata(&mut self) {
        let (nuspec, metadata) = (self.nuspec, &self.nuspec.metadata);
        self.group.set("PackageId", "$(AssemblyName)");
        for (name, text) in Nuspec::fields_in(metadata) {
            let Some((name, property)) = packed::field(&name) else {
                let repeats = metadata.value("description").as_ref() == Some(&text);
                if !name.eq_ignore_ascii_case("owners") && !repeats {
                    self.left_over.push(format!("<{name}>"));
                }
                continue;
            };
            let list = |gaps: &[char]| {
                let entries = text.split(gaps).map(str::trim).filter(|own| !own.is_empty());
                entries.map(|own| nuspec.msbuild_text(own)).collect::<Vec<_>>().join(";")
            };
            let value = match name {
                "authors" => list(&[',']),
                "tags" => list(&[' ', ',', '\r', '\n', '\t']),
                "packageTypes" => list(&[';']),
                "icon" | "readme" | "license file" => nuspec.msbuild_text(&text.replace('\\', "/")),
                _ => nuspec.msbuild_text(&text),
            };
            if name == "version" && !is_safe_version(&value) {
                self.left_over
                    .push(format!("the version `{text}`, which is not valid without its tokens"));
            } else if value != format!("$({property})") {
                self.group.set(property, value);
            }
        }
        // The others have rules of their own.
        let lists = ["dependencies", "contentFiles", "frameworkAssemblies", "packageTypes"];
        let others = metadata.elements().filter(|own| {
            own.elements().next().is_some()
                && !lists.iter().any(|list| list.eq_ignore_ascii_case(&own.name))
        });
        self.left_over.extend(others.map(|other| format!("<{}>", other.name)));
    }
}

/// Restore reads the version too, so one that is not valid would stop every build.
fn is_safe_version(value: &str) -> bool {
    let name = value.strip_prefix("$(").and_then(|rest| rest.strip_suffix(')'));
    value.parse::<Version>().is_ok() || name.is_some_and(|name| !name.contains(')'))
}
