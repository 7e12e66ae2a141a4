//! JSON as NuGet accepts it (comments, trailing commas), with byte spans.

use jsonc_parser::common::Ranged;
use jsonc_parser::tokens::Token;
use jsonc_parser::{CollectOptions, CommentCollectionStrategy, ParseOptions, ast};

use super::{MAX_DEPTH, Source, Span, SyntaxError};

/// A JSON value. Numbers keep their spelling, so that `1.10` stays a version.
#[derive(Debug, Clone, PartialEq)]
pub enum Value {
    Null,
    Bool(bool),
    Number(String),
    String(String),
    Array(Vec<Value>),
    Object(Vec<Member>),
}

/// A key and its value.
#[derive(Debug, Clone, PartialEq)]
pub struct Member {
    pub key: String,
    pub value: Value,
    pub span: Span,
}

/// A parsed file.
#[derive(Debug)]
pub struct Json {
    pub root: Value,
    /// The comments in order, without their markers.
    pub comments: Vec<(Span, String)>,
}

/// With the size limit, this bounds the memory that one file can take.
const MAX_VALUES: usize = 1_000_000;

/// Refuses a file with too many values before any of them is built.
pub fn check_size(source: &Source) -> Result<(), SyntaxError> {
    let bytes = source.text.as_bytes();
    let marks = memchr::memchr3_iter(b',', b'[', b'{', bytes).count()
        + memchr::memchr_iter(b'/', bytes).count() / 4;
    match marks > MAX_VALUES {
        true => Err(source.error(0..0, format!("the file has more than {MAX_VALUES} values"))),
        false => Ok(()),
    }
}

impl Json {
    pub fn parse(source: &Source) -> Result<Self, SyntaxError> {
        check_size(source)?;
        let collect =
            CollectOptions { comments: CommentCollectionStrategy::AsTokens, tokens: true };
        let options = ParseOptions {
            allow_missing_commas: false,
            allow_extended_string_escapes: false,
            ..ParseOptions::default()
        };
        let parsed =
            jsonc_parser::parse_to_ast(&source.text, &collect, &options).map_err(|error| {
                let span = error.range().start..error.range().end;
                source.damage().unwrap_or_else(|| {
                    source.error(
                        span,
                        format!(
                            "the JSON is malformed: {}",
                            error.kind().to_string().to_lowercase()
                        ),
                    )
                })
            })?;
        let comments = parsed.tokens.iter().flatten().filter_map(|token| match token.token {
            Token::CommentLine(text) | Token::CommentBlock(text) => {
                Some((token.range.start..token.range.end, text.trim().to_owned()))
            }
            _ => None,
        });
        let comments = comments.collect();
        let root = parsed.value.ok_or_else(|| source.error(0..0, "the file is empty"))?;
        Ok(Self { root: convert(root, 0, source)?, comments })
    }
}

fn convert(value: ast::Value, depth: usize, source: &Source) -> Result<Value, SyntaxError> {
    if depth > MAX_DEPTH {
        let message = format!("values are nested more than {MAX_DEPTH} deep");
        return Err(source.error(value.start()..value.start(), message));
    }
    let member = |property: ast::ObjectProp| {
        let span = property.range().start..property.range().end;
        let value = convert(property.value, depth + 1, source)?;
        Ok(Member { key: property.name.into_string(), value, span })
    };
    Ok(match value {
        ast::Value::NullKeyword(_) => Value::Null,
        ast::Value::BooleanLit(literal) => Value::Bool(literal.value),
        ast::Value::NumberLit(literal) => Value::Number(literal.value.to_owned()),
        ast::Value::StringLit(literal) => Value::String(literal.value.into_owned()),
        ast::Value::Array(array) => Value::Array(
            array
                .elements
                .into_iter()
                .map(|v| convert(v, depth + 1, source))
                .collect::<Result<_, _>>()?,
        ),
        ast::Value::Object(object) => {
            Value::Object(object.properties.into_iter().map(member).collect::<Result<_, _>>()?)
        }
    })
}

impl Value {
    /// The members of an object; none for any other value.
    pub fn members(&self) -> &[Member] {
        match self {
            Self::Object(members) => members,
            _ => &[],
        }
    }

    /// The last member with this key, in any letter case.
    pub fn member(&self, key: &str) -> Option<&Member> {
        self.members().iter().rfind(|member| member.key.eq_ignore_ascii_case(key))
    }

    pub fn get(&self, key: &str) -> Option<&Value> {
        self.member(key).map(|member| &member.value)
    }

    /// The members of the object under `key`.
    pub fn section(&self, key: &str) -> &[Member] {
        self.get(key).map_or(&[], Self::members)
    }

    /// A string, number or boolean as text.
    pub fn text(&self) -> Option<&str> {
        match self {
            Self::String(text) | Self::Number(text) => Some(text),
            Self::Bool(value) => Some(if *value { "true" } else { "false" }),
            _ => None,
        }
    }

    /// One text or an array of them.
    pub fn texts(&self) -> Vec<&str> {
        match self {
            Self::Array(values) => values.iter().filter_map(Self::text).collect(),
            value => value.text().into_iter().collect(),
        }
    }

    /// The same value as strict JSON.
    pub fn to_strict(&self) -> serde_json::Value {
        match self {
            Self::Null => serde_json::Value::Null,
            Self::Bool(value) => (*value).into(),
            Self::Number(text) => {
                serde_json::from_str(text).unwrap_or_else(|_| text.as_str().into())
            }
            Self::String(text) => text.as_str().into(),
            Self::Array(values) => values.iter().map(Self::to_strict).collect(),
            Self::Object(members) => {
                members.iter().map(|m| (&m.key, m.value.to_strict())).collect()
            }
        }
    }
}

/// `text` as a JSON string.
pub fn quote(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}
