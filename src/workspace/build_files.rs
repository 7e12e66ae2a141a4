//! The text files that can drive a build.
