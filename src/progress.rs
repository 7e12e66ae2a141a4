//! Lets the command show how far a long run is, without the library knowing a terminal.

/// Receives the progress of a run, from any thread.
pub trait Progress: Sync {
    /// A stage of `steps` steps begins.
    fn stage(&self, _name: &'static str, _steps: usize) {}

    /// One step of the current stage is done.
    fn step(&self) {}
}

/// Shows nothing.
pub struct Silent;

impl Progress for Silent {}
