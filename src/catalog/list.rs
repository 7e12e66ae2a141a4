//! A short list that only grows, so that reading it takes no lock.

use std::sync::OnceLock;

#[derive(Debug)]
pub(super) struct List<T>(OnceLock<Box<(T, List<T>)>>);

impl<T> Default for List<T> {
    fn default() -> Self {
        Self(OnceLock::new())
    }
}

impl<T> List<T> {
    /// What `make` returns must fit.
    pub fn find_or_add(&self, fits: impl Fn(&T) -> bool, make: impl Fn() -> T) -> &T {
        let mut rest = self;
        loop {
            let (own, next) = &**rest.0.get_or_init(|| Box::new((make(), Self::default())));
            if fits(own) {
                return own;
            }
            rest = next;
        }
    }
}

/// One by one, since a package may have more assemblies than the stack has room for.
impl<T> Drop for List<T> {
    fn drop(&mut self) {
        let mut next = self.0.take();
        while let Some(mut link) = next {
            next = link.1.0.take();
        }
    }
}
