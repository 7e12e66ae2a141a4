//! What a property function returns.

use std::path::PathBuf;

use crate::msbuild::budget::MAX_VALUE_LENGTH;
use crate::msbuild::escapes::escape;

/// A value between two calls. Text is unescaped, and also stands for numbers and truth values.
pub enum Value {
    Text(String),
    List(Vec<String>),
    /// A `System.Version`, with two to four numbers.
    Version(Vec<u32>),
    /// A `DirectoryInfo`.
    Folder(PathBuf),
    /// The groups of a regular expression's match. There are none if it failed.
    Match(Vec<String>),
    /// The `Groups` of a match.
    Groups(Vec<String>),
    /// The text of one of them.
    Group(String),
}

impl Value {
    pub(super) fn number(number: impl TryInto<i64>) -> Option<Self> {
        Some(number.try_into().ok()?.to_string().into())
    }

    /// About how many bytes it holds, and at least one.
    pub fn size(&self) -> usize {
        size_of::<Self>()
            + match self {
                Self::Text(text) | Self::Group(text) => text.len(),
                Self::List(texts) | Self::Match(texts) | Self::Groups(texts) => {
                    texts.iter().map(|text| size_of::<String>() + text.len()).sum()
                }
                Self::Version(_) => 0,
                Self::Folder(path) => path.as_os_str().len(),
            }
    }

    /// `value[index]`.
    pub fn at(&self, index: usize) -> Option<Self> {
        match self {
            Self::List(entries) => Some(entries.get(index)?.as_str().into()),
            Self::Groups(groups) => {
                Some(Self::Group(groups.get(index).cloned().unwrap_or_default()))
            }
            Self::Text(text) => {
                Some(String::from_utf16(&[text.encode_utf16().nth(index)?]).ok()?.into())
            }
            _ => None,
        }
    }

    /// As the text of a property.
    pub fn into_escaped(self) -> Option<String> {
        let text = match self {
            Self::Text(text) | Self::Group(text) => escape(&text),
            Self::List(entries) => entries.iter().map(|e| escape(e)).collect::<Vec<_>>().join(";"),
            Self::Version(numbers) => dotted(&numbers),
            Self::Folder(path) => escape(path.to_str()?),
            Self::Match(groups) => escape(groups.first().map_or("", String::as_str)),
            Self::Groups(_) => return None,
        };
        Some(text)
    }
}

/// `1.2.3`.
pub fn dotted(numbers: &[u32]) -> String {
    numbers.iter().map(u32::to_string).collect::<Vec<_>>().join(".")
}

/// Appends to a result, unless that makes it too long to be known.
pub fn append(result: &mut String, part: &str) -> Option<()> {
    (result.len() + part.len() <= MAX_VALUE_LENGTH).then(|| result.push_str(part))
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        if truth { "True" } else { "False" }.into()
    }
}
