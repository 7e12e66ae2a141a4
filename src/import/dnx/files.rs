//! Reads the file sets, and gives each the builds in which it held.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::Importer;
use super::copied::Copies;
use super::file_set::{Declared, FileSet, Purpose, Scope, Spec, joined};
use super::inputs::Inputs;
use crate::finding::{Code, Finding, Harm};
use crate::graph::BuildGroup;
use crate::text::json::{Member, Value};
use crate::text::xml::Markup;
use crate::workspace::file_sets::Tree;

/// The older keys at the top of the file: the sets that each feeds, and the list in them.
const ROOT_KEYS: [(&str, &[Purpose], &str); 11] = [
    ("compile", &[Purpose::Compile], "include"),
    ("compileFiles", &[Purpose::Compile], "includeFiles"),
    ("compileExclude", &[Purpose::Compile], "exclude"),
    ("resource", &[Purpose::Embed], "include"),
    ("resourceFiles", &[Purpose::Embed], "includeFiles"),
    ("resourceExclude", &[Purpose::Embed], "exclude"),
    ("exclude", &[Purpose::Compile, Purpose::Embed], "exclude"),
    ("content", &[Purpose::Output, Purpose::Publish], "include"),
    ("contentFiles", &[Purpose::Output, Purpose::Publish], "includeFiles"),
    ("contentExclude", &[Purpose::Output, Purpose::Publish], "exclude"),
    ("publishExclude", &[Purpose::Publish], "exclude"),
];

const PURPOSES: [Purpose; 5] =
    [Purpose::Compile, Purpose::Embed, Purpose::Output, Purpose::Publish, Purpose::Pack];

impl Importer<'_> {
    /// Adds to the list that `key` names, and returns whether it names one.
    fn fill(&self, set: &mut FileSet, purpose: Purpose, key: &str, value: &Value) -> bool {
        let sources = if purpose == Purpose::Compile { ".cs" } else { "" };
        let (list, ending) = match key.to_ascii_lowercase().as_str() {
            "include" => (&mut set.include, sources),
            "exclude" => (&mut set.exclude, ""),
            "includefiles" => (&mut set.include_files, sources),
            "excludefiles" => (&mut set.exclude_files, ""),
            _ => return false,
        };
        list.extend(Spec::list(&self.workspace.disk, self.folder(), value, ending));
        true
    }

    /// A file set is a pattern, a list of them, or an object.
    fn read_into(&mut self, set: &mut FileSet, purpose: Purpose, member: &Member, section: &str) {
        self.fill(set, purpose, "include", &member.value);
        let section = format!("{section}{}.", member.key);
        for part in member.value.members() {
            if part.key.eq_ignore_ascii_case("mappings") && purpose != Purpose::Compile {
                self.read_mappings(set, purpose, part, &section);
            } else if !self.fill(set, purpose, &part.key, &part.value) {
                self.reader.unmapped(&section, part);
            }
        }
    }

    fn read_mappings(&mut self, set: &mut FileSet, purpose: Purpose, list: &Member, section: &str) {
        for mapping in list.value.members() {
            let mut files = FileSet::default();
            self.read_into(&mut files, purpose, mapping, &format!("{section}{}.", list.key));
            set.mappings.push((mapping.key.clone(), files));
        }
    }

    /// Changes the set for a purpose and scope, which begins empty.
    fn amend(&mut self, purpose: Purpose, scope: Scope, read: impl Fn(&mut Self, &mut FileSet)) {
        let known = self.sets.iter().position(|own| (own.purpose, own.scope) == (purpose, scope));
        let mut set = known.map(|place| self.sets.remove(place).set).unwrap_or_default();
        read(self, &mut set);
        self.sets.push(Declared { purpose, scope, set });
    }

    pub(super) fn read_files(&mut self, purpose: Purpose, scope: Scope, key: &Member, at: &str) {
        self.amend(purpose, scope, |this, set| this.read_into(set, purpose, key, at));
    }

    /// Returns whether the key is about files.
    pub(super) fn read_root_files(&mut self, member: &Member) -> bool {
        let is = |key: &str| member.key.eq_ignore_ascii_case(key);
        if is("publishOptions") {
            self.read_files(Purpose::Publish, Scope::Common, member, "");
        } else if is("packInclude") {
            self.amend(Purpose::Pack, Scope::Root, |this, set| {
                this.read_mappings(set, Purpose::Pack, member, "")
            });
        } else if let Some((_, purposes, list)) = ROOT_KEYS.iter().find(|(key, ..)| is(key)) {
            for &purpose in *purposes {
                self.amend(purpose, Scope::Root, |this, set| match *list {
                    "include" => this.read_into(set, purpose, member, ""),
                    list => _ = this.fill(set, purpose, list, &member.value),
                });
            }
        } else {
            return false;
        }
        true
    }

    /// The condition of a scope. It has none if it holds in every build.
    fn condition(&self, scope: Scope) -> Option<&str> {
        match scope {
            Scope::Root | Scope::Common => None,
            Scope::Configuration(index) => self.model.conditional[index].condition.as_deref(),
            Scope::Framework(index) => self.frameworks[index].condition.as_deref(),
        }
    }

    /// The conditions under which no other set replaces this one, or nothing if one always does.
    fn reach(&self, own: &Declared) -> Option<Vec<String>> {
        let outranks = |other: &&Declared| {
            other.purpose == own.purpose
                && other.scope > own.scope
                && std::mem::discriminant(&other.scope) != std::mem::discriminant(&own.scope)
        };
        let others: Vec<Scope> = self.sets.iter().filter(outranks).map(|set| set.scope).collect();
        let frameworks = others.iter().filter(|scope| matches!(scope, Scope::Framework(_))).count();
        if frameworks > 0 && frameworks == self.frameworks.len() {
            return None;
        }
        let unless = others.iter().map(|scope| Some(self.condition(*scope)?.replace("==", "!=")));
        self.condition(own.scope)
            .map(|own| Some(own.to_owned()))
            .into_iter()
            .chain(unless)
            .collect()
    }

    /// Writes the items of every set, and returns the sources of all builds.
    pub(super) fn add_files(&mut self, common: &mut BuildGroup) -> Vec<PathBuf> {
        for purpose in [Purpose::Compile, Purpose::Embed] {
            self.amend(purpose, Scope::Root, |_, _| {});
        }
        self.sets.sort_by_key(|declared| declared.scope);
        let (disk, folder) = (&self.workspace.disk, self.folder().to_owned());
        let tree = Tree::of_project(&folder);
        let inputs = Inputs::new(disk, &folder, &tree);
        if let Some(nested) = joined(&inputs.nested_output()) {
            common.set("DefaultItemExcludes", format!("$(DefaultItemExcludes);{nested}"));
        }
        let mut copies = Copies::new(disk, &folder, self.is_web);
        let (mut sources, mut generated, mut groups) = (BTreeSet::new(), Vec::new(), Vec::new());
        let each = PURPOSES.iter().flat_map(|p| self.sets.iter().filter(|own| own.purpose == *p));
        for declared in each {
            let Some(conditions) = self.reach(declared) else { continue };
            let condition = (!conditions.is_empty()).then(|| conditions.join(" And "));
            let items = match declared.purpose {
                Purpose::Compile => {
                    let set = inputs.with_built_ins(declared);
                    sources.extend(inputs.sources(&set));
                    let late = Markup::new("ItemGroup").with_some("Condition", condition.as_ref());
                    generated.push(late.containing([Inputs::generated_sources(&set)]));
                    inputs.items(Purpose::Compile, &set)
                }
                Purpose::Embed => inputs.items(Purpose::Embed, &inputs.with_built_ins(declared)),
                purpose => copies.items(purpose, &declared.set),
            };
            groups.push((condition, items));
        }
        groups.push((None, copies.unpublished(&tree, &self.sets)));
        for (condition, items) in groups.into_iter().filter(|(_, items)| !items.is_empty()) {
            let all = self.frameworks.iter_mut().chain(&mut self.model.conditional);
            match all.chain([&mut *common]).filter(|group| group.condition == condition).last() {
                Some(group) => group.items.extend(items),
                None => self.model.conditional.push(BuildGroup {
                    condition,
                    items,
                    ..BuildGroup::default()
                }),
            }
        }
        self.extend_early_scripts(&generated);
        if let Some(shared) = disk.find(&folder.join("compiler").join("shared")) {
            let message =
                "the sources in compiler/shared no longer reach the projects that use this one";
            let finding = Finding::warning(Code::UnmappedKey, message).harming(Harm::BuildFails);
            let help = "add a Compile item for them to each project that needs them";
            self.reader.findings.push(finding.in_file(&shared).advise(help));
        }
        sources.into_iter().collect()
    }
}
