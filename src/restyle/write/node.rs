//! XML that is partly new and partly as its author wrote it.

use crate::text::xml::{Element, Markup, Style};

#[derive(Clone)]
pub enum Node {
    /// A comment or an element, whose inner lines keep their indentation.
    Written(String),
    New(Markup),
    Group {
        name: String,
        attributes: Vec<(String, String)>,
        children: Vec<Node>,
    },
    BlankLine,
}

impl Node {
    pub fn group(name: &str, condition: Option<&str>, children: Vec<Self>) -> Self {
        let attributes = Vec::from_iter(condition.map(|text| ("Condition".into(), text.into())));
        Self::Group { name: name.into(), attributes, children }
    }

    /// An old element with new children.
    pub fn like(old: Element, children: Vec<Self>) -> Self {
        let attributes = old.attributes().map(|own| (own.name().into(), own.value().into()));
        Self::Group { name: old.name().into(), attributes: attributes.collect(), children }
    }

    pub fn comments(texts: &[&str]) -> Vec<Self> {
        texts.iter().map(|text| Self::Written((*text).into())).collect()
    }

    /// Whole lines, each starting with `margin`.
    pub fn render(&self, style: &Style, margin: &str) -> String {
        let newline = style.newline;
        match self {
            Self::BlankLine => newline.into(),
            Self::Written(text) => format!("{margin}{text}{newline}"),
            Self::New(markup) => markup.render(style, margin),
            Self::Group { name, attributes, children } => {
                let deeper = format!("{margin}{}", style.indent);
                let attributes: String =
                    attributes.iter().map(|(k, v)| style.attribute(k, v)).collect();
                let inner: String =
                    children.iter().map(|child| child.render(style, &deeper)).collect();
                format!("{margin}<{name}{attributes}>{newline}{inner}{margin}</{name}>{newline}")
            }
        }
    }
}

/// A statement with the comments above it. A blank line sets it apart from the next.
pub type Block = Vec<Node>;

/// A group below its comments. Without children, only the comments are left.
pub fn block(comments: &[&str], group: Node) -> Block {
    let is_empty = matches!(&group, Node::Group { children, .. } if children.is_empty());
    Node::comments(comments).into_iter().chain((!is_empty).then_some(group)).collect()
}
