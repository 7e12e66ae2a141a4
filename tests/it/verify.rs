//! `--verify`.
