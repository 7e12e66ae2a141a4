//! A real package as a list of facts about what its users get.

use std::collections::BTreeMap;
use std::io::{Cursor, Read};

use xmltree::Element;

/// The value of each fact, by its kind and the word with which a warning must name it.
pub type Facts = BTreeMap<(&'static str, String), String>;

fn named<'a>(parent: &'a Element, name: &'a str) -> impl Iterator<Item = &'a Element> {
    let children = parent.children.iter().filter_map(|node| node.as_element());
    children.filter(move |own| name.is_empty() || own.name == name)
}

pub fn facts(package: &[u8]) -> Facts {
    let mut archive = zip::ZipArchive::new(Cursor::new(package)).unwrap();
    let (mut facts, mut nuspec) = (Facts::new(), None);
    for index in 0..archive.len() {
        let (mut entry, mut bytes) = (archive.by_index(index).unwrap(), Vec::new());
        entry.read_to_end(&mut bytes).unwrap();
        let path = String::from_utf8_lossy(entry.name_raw()).into_owned();
        if path.ends_with(".nuspec") {
            nuspec = Element::parse(&bytes[..]).ok();
        } else if !["_rels/", "package/", "["].iter().any(|start| path.starts_with(start)) {
            let is_built = path.ends_with("Lib.dll") || path.ends_with("Lib.xml");
            let text = if is_built { "".into() } else { String::from_utf8_lossy(&bytes) };
            facts.insert(("file", path), text.into());
        }
    }
    let nuspec = nuspec.unwrap();
    let metadata = nuspec.get_child("metadata").unwrap();
    for element in named(metadata, "") {
        let mut words = Vec::from_iter(element.attributes.values().cloned());
        words.sort();
        words.extend(element.get_text().map(|text| text.replace(',', " ").replace('\\', "/")));
        let text = words.join(" ").split_whitespace().collect::<Vec<_>>().join(" ");
        // In a git repository the SDK adds the commit, and no address.
        let is_idle =
            element.name == "owners" || element.name == "repository" && !text.contains("://");
        if !["", "false"].contains(&&*text) && !is_idle {
            facts.insert(("field", element.name.clone()), text);
        }
    }
    let assemblies = named(metadata, "frameworkAssemblies").flat_map(|list| named(list, ""));
    let names = assemblies.map(|own| own.attributes["assemblyName"].clone());
    facts.extend(
        names.filter(|name| name != "System.Core").map(|name| (("assembly", name), "".into())),
    );
    add_dependencies(metadata, &mut facts);
    facts
}

/// This knows the feed of `library`: Rest brings in Log, and only Store has a build file.
fn add_dependencies(metadata: &Element, facts: &mut Facts) {
    let Some(list) = metadata.get_child("dependencies") else { return };
    let group = list.get_child("group").unwrap_or(list);
    let mut assets: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for entry in named(group, "dependency") {
        let id = &entry.attributes["id"];
        let excluded = entry.attributes.get("exclude").cloned().unwrap_or_default();
        let held = |kind: &&str| !excluded.contains(kind) && (*kind != "Build" || id == "Store");
        assets.insert(id, ["Build", "Compile", "Runtime"].into_iter().filter(held).collect());
        let range = entry.attributes["version"].replace(' ', "").replace(",3)", ",3.0.0)");
        facts.insert(("dependency", id.clone()), range);
    }
    let rest = facts.get(&("dependency", "Rest".into())).filter(|own| own.contains("1.0.0"));
    if rest.is_some() {
        facts.entry(("dependency", "Log".into())).or_insert("1.0.0".into());
        let through = assets["Rest"].clone();
        assets.entry("Log").or_default().extend(through);
    }
    let is_for_all = !group.attributes.contains_key("targetFramework");
    if !assets.is_empty() && is_for_all && facts.contains_key(&("file", "lib/net46/Lib.dll".into()))
    {
        facts.insert(("group", "net46".into()), "".into());
    }
    for (id, mut kinds) in assets {
        kinds.sort();
        kinds.dedup();
        *facts.get_mut(&("dependency", id.into())).unwrap() += &format!(" {}", kinds.join(","));
    }
}
