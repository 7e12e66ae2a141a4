//! `--sdk-style`.
