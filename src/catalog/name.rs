//! The names of assemblies.

use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Deref;
use std::sync::{LazyLock, Mutex, PoisonError};

use rustc_hash::{FxBuildHasher, FxHashSet};

/// An assembly's name in lower case.
///
/// Every output folder looks up every name below it. So each is stored once for the whole process,
/// and two are compared without reading their text.
#[derive(Debug, Clone, Copy, Eq)]
pub struct Name {
    text: &'static str,
    hash: u64,
}

/// The name of the assembly in a file.
pub fn stem(file: &str) -> &str {
    file.bytes().rposition(|byte| byte == b'.').map_or(file, |dot| &file[..dot])
}

impl Name {
    pub fn of(name: &str) -> Self {
        static ALL: LazyLock<Mutex<FxHashSet<&str>>> = LazyLock::new(Mutex::default);
        let lower = name.to_ascii_lowercase();
        let mut all = ALL.lock().unwrap_or_else(PoisonError::into_inner);
        let text = all.get(&*lower).copied().unwrap_or_else(|| {
            let text = &*lower.leak();
            all.insert(text);
            text
        });
        Self { text, hash: FxBuildHasher.hash_one(text) }
    }

    pub fn of_file(file: &str) -> Self {
        Self::of(stem(file))
    }
}

impl PartialEq for Name {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.text, other.text)
    }
}

impl Hash for Name {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.hash);
    }
}

impl Deref for Name {
    type Target = str;

    fn deref(&self) -> &str {
        self.text
    }
}
