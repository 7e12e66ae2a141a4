//! Tests that reach inside the crate and span its modules. None of this is in a release.

#[cfg(test)]
mod differential;
pub mod invariants;
#[cfg(test)]
mod layers;
#[cfg(test)]
mod property_tests;
