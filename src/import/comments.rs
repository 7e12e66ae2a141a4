//! Which entry of a list a comment is about.

pub use crate::text::xml::comments::{loose, of, trails};
