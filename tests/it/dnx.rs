//! DNX projects.
