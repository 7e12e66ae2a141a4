//! Replaces `$(…)` in text.

use std::borrow::Cow;

use super::functions::{call_method, call_static};
use super::properties::Context;

/// A value that doubles itself again and again is unknown beyond this length.
const MAX_VALUE_LENGTH: usize = 32 << 10;

/// How deep property functions may nest.
const MAX_NESTING: usize = 16;

/// The length of the text up to the parenthesis that closes the first one.
pub fn balanced_length(text: &str) -> Option<usize> {
    let mut depth = 0usize;
    for (index, byte) in text.bytes().enumerate() {
        match byte {
            b'(' => depth += 1,
            b')' if depth <= 1 => return Some(index + 1),
            b')' => depth -= 1,
            _ => {}
        }
    }
    None
}

impl Context<'_> {
    /// Replaces each `$(…)`. The result is absent if any part is unknown.
    pub fn expand<'t>(&self, text: &'t str) -> Option<Cow<'t, str>> {
        self.expand_nested(text, 0)
    }

    fn expand_nested<'t>(&self, text: &'t str, depth: usize) -> Option<Cow<'t, str>> {
        if !text.contains('(') {
            return Some(Cow::Borrowed(text));
        } else if depth > MAX_NESTING || text.contains("@(") || text.contains("%(") {
            return None;
        }
        let (mut result, mut rest) = (String::new(), text);
        while let Some((before, after)) = rest.find("$(").map(|start| rest.split_at(start)) {
            let (expression, tail) = after.split_at(balanced_length(after)?);
            result += before;
            result += &evaluate(self, expression[2..expression.len() - 1].trim(), depth)?;
            if result.len() > MAX_VALUE_LENGTH {
                return None;
            }
            rest = tail;
        }
        Some(Cow::Owned(result + rest))
    }
}

/// The value of what stands inside `$(` and `)`.
fn evaluate(context: &Context, expression: &str, depth: usize) -> Option<String> {
    let (mut value, mut rest) =
        match expression.split_once("]::").filter(|_| expression.starts_with('[')) {
            Some((_, call)) => {
                let (name, arguments, rest) = split_call(context, call, depth)?;
                (call_static(context, &name, &arguments)?, rest)
            }
            None => {
                let (name, rest) =
                    expression.split_at(expression.find('.').unwrap_or(expression.len()));
                let is_name =
                    name.bytes().all(|b| b.is_ascii_alphanumeric() || matches!(b, b'_' | b'-'));
                (is_name.then(|| context.lookup(name))??, rest)
            }
        };
    while !rest.is_empty() {
        let (name, arguments, tail) = split_call(context, rest.strip_prefix('.')?, depth)?;
        (value, rest) = (call_method(&value, &name, &arguments)?, tail);
    }
    Some(value)
}

/// Splits `Name(a, 'b')rest` into the lower-case name, the expanded arguments and the rest.
fn split_call<'t>(
    context: &Context,
    text: &'t str,
    depth: usize,
) -> Option<(String, Vec<String>, &'t str)> {
    let (call, rest) = text.split_at(balanced_length(text)?);
    let (name, list) = call.strip_suffix(')')?.split_once('(')?;
    let (mut nesting, mut quoted) = (0i32, false);
    let separates = |c: char| {
        nesting += i32::from(c == '(') - i32::from(c == ')');
        quoted ^= nesting == 0 && matches!(c, '\'' | '`' | '"');
        c == ',' && nesting == 0 && !quoted
    };
    let arguments = list.split(separates).filter(|_| !list.trim().is_empty()).map(|argument| {
        let argument = argument.trim().trim_matches(['\'', '`', '"']);
        Some(context.expand_nested(argument, depth + 1)?.into_owned())
    });
    Some((name.trim().to_ascii_lowercase(), arguments.collect::<Option<_>>()?, rest.trim()))
}
