//! One section of NuGet.Config, merged over several files.

use std::collections::BTreeMap;

use xmltree::Element;

use crate::text::tree::Tree;

/// A section's entries. Keys ignore case, and a later file replaces an earlier one's entry.
#[derive(Clone, PartialEq, Eq)]
pub struct Section<T> {
    /// In the order in which they were read, with a gap for each that was replaced.
    entries: Vec<Option<(String, T)>>,
    /// By the key in lower case.
    places: BTreeMap<String, usize>,
}

impl<T> Default for Section<T> {
    fn default() -> Self {
        Self { entries: Vec::new(), places: BTreeMap::new() }
    }
}

impl<T> Section<T> {
    pub fn merge(
        &mut self,
        root: &Element,
        name: &str,
        read: impl Fn(&Element) -> Option<(String, T)>,
    ) {
        for entry in root.named(name).flat_map(Tree::elements) {
            if entry.name.eq_ignore_ascii_case("clear") {
                *self = Self::default();
            } else if let Some((key, value)) = read(entry) {
                if let Some(old) = self.places.insert(key.to_ascii_lowercase(), self.entries.len())
                {
                    self.entries[old] = None;
                }
                self.entries.push(Some((key, value)));
            }
        }
    }

    pub fn get(&self, key: &str) -> Option<&T> {
        let place = self.places.get(&key.to_ascii_lowercase())?;
        self.entries[*place].as_ref().map(|(_, value)| value)
    }

    pub fn iter(&self) -> impl Iterator<Item = &(String, T)> {
        self.entries.iter().flatten()
    }

    pub fn is_empty(&self) -> bool {
        self.places.is_empty()
    }
}
