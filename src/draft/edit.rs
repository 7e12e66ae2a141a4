//! Changes to statements that stay in a project file.

use crate::text::Span;
use crate::text::xml::{Markup, NodeId};

/// One change. Values are MSBuild text that is not yet escaped for XML.
#[derive(Debug, Clone, PartialEq)]
pub enum Edit {
    /// Gives an item a piece of metadata, in place of the one that it has.
    Metadata {
        item: NodeId,
        name: &'static str,
        value: String,
    },
    /// Gives an element an attribute, in place of the one that it has.
    Attribute {
        element: NodeId,
        name: &'static str,
        value: String,
    },
    /// Replaces part of a value.
    Text(Span, String),
    Before(NodeId, Vec<Markup>),
    After(NodeId, Vec<Markup>),
    /// At the end of the project, below every import.
    Last(Vec<Markup>),
}
