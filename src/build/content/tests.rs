use std::io::{Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::Content;
use crate::build::{Build, Extent, Item, compare};

fn package(metadata: &str) -> Build {
    let nuspec = format!("<package><metadata><id>Lib</id>{metadata}</metadata></package>");
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (path, text) in [("Lib.nuspec", &*nuspec), ("lib/net472/Lib.dll", "")] {
        archive.start_file(path, SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    let content = Content::parse("lib.nupkg", archive.finish().unwrap().get_ref(), &|_| true);
    Build::of_output(
        Extent::All,
        [Item { content: Some(content.into()), ..Item::named("Lib.nupkg") }],
    )
}

const OLD: &str = r#"<version>1.0</version><authors>a, b</authors><owners>a</owners>
    <requireLicenseAcceptance>false</requireLicenseAcceptance>
    <dependencies><dependency id="A" version="[1.0,2)" /><dependency id="B" version="1.0" /></dependencies>"#;

const NEW: &str = r#"<authors>a,b</authors><version>1.0.0</version><repository type="git" commit="1" />
    <dependencies><group targetFramework=".NETFramework4.7.2">
    <dependency id="B" version="[1.0.0, )" /><dependency id="A" version="[1.0.0, 2.0.0)" /></group></dependencies>"#;

fn differences(new: &str) -> Vec<String> {
    compare(&package(OLD), &package(new)).iter().map(ToString::to_string).collect()
}

#[test]
fn a_nuspec_may_be_spelled_otherwise() {
    assert_eq!(differences(NEW), [""; 0]);
}

#[test]
fn each_change_of_its_meaning_is_named() {
    for (old, new, expected) in [
        ("a,b", "a", "Lib.nupkg changes its authors"),
        ("[1.0.0, )", "2.0", "Lib.nupkg gains the dependency B 2.0.0 for net472"),
        ("4.7.2", "4.8", "Lib.nupkg loses the dependency B 1.0.0 for net472"),
        (
            r#""B""#,
            r#""B" exclude="Runtime""#,
            "Lib.nupkg gains the exclusion of B (runtime) for net472",
        ),
    ] {
        let found = differences(&NEW.replace(old, new));
        assert!(found.iter().any(|own| own == expected), "{found:?}");
    }
}
