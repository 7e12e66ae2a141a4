//! What a package's nuspec means. Each client spells and orders it in its own way.

use std::collections::BTreeMap;
use std::io::{Cursor, Read};

use crate::build::meaning::{Detail, Meaning, Statement};
use crate::nuget::{Assets, Framework, Nuspec, VersionRange};
use crate::text::tree::{self, Tree};
use crate::text::{MAX_FILE_SIZE, ends_with_ignore_case};

/// Feeds ignore the first, and the SDK takes the others from the commit that it builds.
const IDLE_FIELDS: [&str; 4] =
    ["owners", "repository type", "repository commit", "repository branch"];

/// Puts the nuspec's meaning in the place of its entry, if it can be read.
pub fn read_nuspec(bytes: &[u8], meaning: &mut Meaning) -> Option<()> {
    let entries = meaning.get_mut(&Detail::Entry)?;
    let is_nuspec = |path: &&String| !path.contains('/') && ends_with_ignore_case(path, ".nuspec");
    let name = entries.keys().find(is_nuspec)?.clone();
    let (mut archive, mut text) = (zip::ZipArchive::new(Cursor::new(bytes)).ok()?, Vec::new());
    archive.by_name(&name).ok()?.take(MAX_FILE_SIZE).read_to_end(&mut text).ok()?;
    let (root, nuspec) = (tree::parse_bytes(text.clone()).ok()?, Nuspec::parse(text).ok()?);
    let written = Nuspec::fields_in(root.child("metadata")?);
    entries.remove(&name);

    let folders = entries.keys().filter_map(|path| path.strip_prefix("lib/")?.split_once('/'));
    let frameworks =
        folders.map(|(name, _)| (name.to_lowercase(), Framework::parse(name))).collect();
    // Every project gets System.Core anyway.
    let assemblies = nuspec.framework_assemblies.iter().flat_map(|(_, names)| names);
    let assemblies = assemblies.filter(|name| *name != "System.Core");
    let assemblies = assemblies.map(|name| Statement::FrameworkAssembly.about(name));
    let plain = dependencies(&nuspec, &frameworks).into_iter().chain(assemblies);
    let mut statements: BTreeMap<_, _> = plain.map(|own| (own, String::new())).collect();

    let references = nuspec.references.iter().flat_map(|(_, all)| all).cloned();
    let references = ("references".to_owned(), references.collect::<Vec<_>>().join(" "));
    for (name, text) in written.into_iter().chain([references]) {
        let text = Nuspec::normal_field(&name, &text);
        if !text.is_empty() && !IDLE_FIELDS.contains(&name.as_str()) {
            statements.insert(Statement::Field.about(&name), text);
        }
    }
    meaning.insert(Detail::Setting, statements);
    Some(())
}

/// What users get on each framework that has a `lib` folder, or on any if there is none.
fn dependencies(nuspec: &Nuspec, frameworks: &BTreeMap<String, Framework>) -> Vec<String> {
    let groups = &nuspec.dependencies;
    let served: Vec<(String, &Vec<_>)> = match frameworks.is_empty() {
        true => groups.iter().map(|(_, all)| (String::new(), all)).collect(),
        false => (frameworks.iter())
            .filter_map(|(name, own)| Some((format!(" for {name}"), &own.nearest_group(groups)?.1)))
            .collect(),
    };
    let mut statements = Vec::new();
    for (place, all) in served {
        for (id, range, assets) in all.iter().map(|own| (&own.id, &own.range, own.assets)) {
            statements
                .push(Statement::Dependency.about(&format!("{id} {}{place}", spelled(range))));
            let excluded = Assets::all() - Assets::CONTENT_FILES - assets;
            if !excluded.is_empty() {
                statements.push(
                    Statement::Exclusion.about(&format!("{id} ({}){place}", excluded.join(", "))),
                );
            }
        }
    }
    statements
}

/// A range with normal versions and no spaces. A plain minimum has no brackets.
fn spelled(range: &VersionRange) -> String {
    let text = range.as_str().replace(' ', "");
    let mut normal = String::new();
    for piece in text.split_inclusive(['[', '(', ',', ')', ']']) {
        let version = piece.trim_end_matches(['[', '(', ',', ')', ']']);
        normal = normal + &Nuspec::normal_field("version", version) + &piece[version.len()..];
    }
    let minimum = normal.strip_prefix('[').and_then(|rest| rest.strip_suffix(",)"));
    minimum.unwrap_or(&normal).into()
}
