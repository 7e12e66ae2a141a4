//! Lets equal values share their memory. Thousands of projects name the same few hundred packages.

use std::borrow::Borrow;
use std::cell::RefCell;
use std::hash::Hash;

use rustc_hash::FxHashMap;

/// A memo starts anew at this size, so that a program which plans many runs does not grow.
const MAX_ENTRIES: usize = 4_096;

/// The values that one thread has made, by what each was made from.
pub(super) struct Memo<K, V>(RefCell<FxHashMap<K, V>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(RefCell::default())
    }
}

impl<K: Eq + Hash, V: Clone> Memo<K, V> {
    /// The value for `key`, from `make` unless that has given one before.
    pub fn get<Q>(&self, key: &Q, make: impl FnOnce() -> Option<V>) -> Option<V>
    where
        K: Borrow<Q>,
        Q: Eq + Hash + ToOwned<Owned = K> + ?Sized,
    {
        if let Some(known) = self.0.borrow().get(key) {
            return Some(known.clone());
        }
        let value = make()?;
        let mut known = self.0.borrow_mut();
        if known.len() >= MAX_ENTRIES {
            known.clear();
        }
        known.insert(key.to_owned(), value.clone());
        Some(value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_a_value_until_it_is_full_and_never_a_failure() {
        let memo = Memo::default();
        assert_eq!(memo.get(&0, || None), None);
        assert_eq!(memo.get(&0, || Some("first")), Some("first"));
        assert_eq!(memo.get(&0, || Some("second")), Some("first"));
        (1..=MAX_ENTRIES).for_each(|key| _ = memo.get(&key, || Some("")));
        assert_eq!(memo.get(&0, || Some("third")), Some("third"));
    }
}
