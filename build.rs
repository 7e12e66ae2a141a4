//! Makes the list of finding codes from the headings of `docs/findings.md`, so that a code cannot
//! exist without its page.

use std::path::Path;
use std::{env, fs, io};

const PAGES: &str = "docs/findings.md";

/// `version-change` as `VersionChange`.
fn variant(name: &str) -> String {
    let words = name.split('-').filter_map(|word| word.split_at_checked(1));
    words.map(|(first, rest)| first.to_uppercase() + rest).collect()
}

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed={PAGES}");
    let pages = fs::read_to_string(PAGES)?;
    let names = pages.lines().filter_map(|line| line.strip_prefix("## ")).map(str::trim);
    let entries: String = names.map(|name| format!("{} {name:?},\n", variant(name))).collect();
    let folder = env::var_os("OUT_DIR").ok_or_else(|| io::Error::other("OUT_DIR is not set"))?;
    fs::write(Path::new(&folder).join("codes.rs"), format!("codes! {{\n{entries}}}\n"))
}
