//! `--pack-metadata`.
