//! A project's files, set against the SDK's default globs.
