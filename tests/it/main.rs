//! Runs the `migrate` binary on small trees.

#![allow(
    clippy::unwrap_used,
    clippy::expect_used,
    clippy::panic,
    reason = "a test fails by panicking"
)]

mod bad_input;
mod codes;
mod command;
mod encodings;
mod feeds;
mod fixtures;
mod local_sources;
mod real_tools;
mod reports;
mod routes;
mod scale;
mod support;
mod undo;
