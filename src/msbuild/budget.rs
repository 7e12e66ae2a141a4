//! The limit on the memory and work of one evaluation.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// In bytes of text, or steps that take about as long as copying one. Real projects use far less.
const LIMIT: usize = 8 << 20;

/// A value that doubles itself again and again is unknown beyond this length.
pub const MAX_VALUE_LENGTH: usize = 32 << 10;

/// What an evaluation has used so far.
#[derive(Default)]
pub struct Budget(AtomicUsize);

impl Budget {
    /// Absent once the limit is passed.
    pub fn spend(&self, amount: usize) -> Option<()> {
        self.0.store(self.0.load(Relaxed).saturating_add(amount), Relaxed);
        (!self.is_spent()).then_some(())
    }

    pub fn is_spent(&self) -> bool {
        self.0.load(Relaxed) > LIMIT
    }
}
