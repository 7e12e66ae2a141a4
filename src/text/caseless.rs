//! Names as keys, where letter case does not count.

use std::hash::{Hash, Hasher};

/// A name that equals itself in any case of its ASCII letters. It needs no lower-case copy.
#[derive(Debug, Clone, Copy)]
pub struct Caseless<'a>(pub &'a str);

impl PartialEq for Caseless<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0 || self.0.eq_ignore_ascii_case(other.0)
    }
}

impl Eq for Caseless<'_> {}

impl Hash for Caseless<'_> {
    /// The two cases of a letter differ in one bit, which is set here in every byte.
    fn hash<H: Hasher>(&self, state: &mut H) {
        let (words, rest) = self.0.as_bytes().as_chunks::<8>();
        let short = || rest.iter().fold(0, |word, byte| word << 8 | u64::from(*byte));
        let rest = self.0.as_bytes().last_chunk().copied().map_or_else(short, u64::from_le_bytes);
        for word in words.iter().copied().map(u64::from_le_bytes).chain([rest]) {
            let word = word | u64::from_le_bytes([0x20; 8]);
            // Names often differ only at their end, and the hasher mixes high bits poorly.
            state.write_u64(word ^ word >> 32);
        }
    }
}

#[cfg(test)]
mod tests {
    use rustc_hash::FxHashSet;

    use super::Caseless;

    #[test]
    fn a_name_is_found_in_any_case_and_no_other_is() {
        let names = FxHashSet::from_iter(["Acme.Logging.Core", "a[b"].map(Caseless));
        assert!(names.contains(&Caseless("ACME.logging.CORE")));
        assert!(!names.contains(&Caseless("a{b")));
    }
}
