//! `--sdk-style`: rewrites old-style projects.
