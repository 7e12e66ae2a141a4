//! Central versions.
