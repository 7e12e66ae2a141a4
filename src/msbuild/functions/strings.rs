//! `System.String`. Positions count UTF-16 units, as they do in .NET.

use super::value::{Value, append};

pub fn call_static(name: &str, arguments: &[String]) -> Option<Value> {
    Some(match (name, arguments) {
        ("empty", []) => "".into(),
        ("copy" | "new", [text]) => text.as_str().into(),
        ("isnullorempty", [text]) => text.is_empty().into(),
        ("isnullorwhitespace", [text]) => text.trim().is_empty().into(),
        ("concat", [_, ..]) => arguments.concat().into(),
        ("equals", [text, rest @ ..]) => method(text, name, rest)?,
        ("format", [template, values @ ..]) => format(template, values)?.into(),
        _ => return None,
    })
}

pub fn method(text: &str, name: &str, arguments: &[String]) -> Option<Value> {
    let trimmed = |c: char| match arguments {
        [] => c.is_whitespace(),
        sets => sets.iter().any(|set| set.contains(c)),
    };
    let slice = |start: usize, end: usize| {
        String::from_utf16(text.encode_utf16().collect::<Vec<_>>().get(start..end)?).ok()
    };
    let number = |argument: &String| argument.parse::<u16>().ok().map(usize::from);
    let end = length(text);
    Some(match (name, arguments) {
        ("length", []) => Value::number(end)?,
        ("tostring", []) => text.into(),
        ("tolower" | "tolowerinvariant", []) => text.to_lowercase().into(),
        ("toupper" | "toupperinvariant", []) => text.to_uppercase().into(),
        ("trim", _) => text.trim_matches(trimmed).into(),
        ("trimstart", _) => text.trim_start_matches(trimmed).into(),
        ("trimend", _) => text.trim_end_matches(trimmed).into(),
        ("substring", [start]) => slice(number(start)?, end)?.into(),
        ("substring", [start, count]) => {
            slice(number(start)?, number(start)? + number(count)?)?.into()
        }
        ("remove", [start]) => slice(0, number(start)?)?.into(),
        ("remove", [start, count]) => {
            (slice(0, number(start)?)? + &slice(number(start)? + number(count)?, end)?).into()
        }
        ("insert", [at, part]) => {
            (slice(0, number(at)?)? + part + &slice(number(at)?, end)?).into()
        }
        ("padleft" | "padright", [width, filler @ ..]) => {
            let filler = match filler {
                [] => " ",
                [one] if length(one) == 1 => one,
                _ => return None,
            };
            let padding = filler.repeat(number(width)?.saturating_sub(end));
            if name == "padleft" { padding + text } else { text.to_owned() + &padding }.into()
        }
        ("replace", [old, new]) if !old.is_empty() => {
            let mut result = String::new();
            for (index, piece) in text.split(old).enumerate() {
                append(&mut result, if index == 0 { "" } else { new })?;
                append(&mut result, piece)?;
            }
            result.into()
        }
        // Which overload a longer separator selects depends on the runtime.
        ("split", [_, ..]) if arguments.iter().all(|separator| length(separator) == 1) => {
            Value::List(text.split(trimmed).map(str::to_owned).collect())
        }
        ("indexof", [part, start]) if number(start).is_some() => {
            let (start, rest) = (number(start)?, slice(number(start)?, end)?);
            position(rest.find(part).map(|at| start + length(&rest[..at])))?
        }
        (_, [part]) => search(text, name, part)?,
        (_, [part, comparison]) => match ignores_case(comparison)? {
            false => search(text, name, part)?,
            true if text.is_ascii() && part.is_ascii() => {
                search(&text.to_ascii_lowercase(), name, &part.to_ascii_lowercase())?
            }
            true => return None,
        },
        _ => return None,
    })
}

fn length(text: &str) -> usize {
    text.encode_utf16().count()
}

fn position(found: Option<usize>) -> Option<Value> {
    found.map_or(Value::number(-1), Value::number)
}

fn search(text: &str, name: &str, part: &str) -> Option<Value> {
    let at = |found: Option<usize>| position(found.map(|at| length(&text[..at])));
    Some(match name {
        "equals" => (text == part).into(),
        "contains" => text.contains(part).into(),
        "startswith" => text.starts_with(part).into(),
        "endswith" => text.ends_with(part).into(),
        "indexof" => at(text.find(part))?,
        "lastindexof" if !part.is_empty() => at(text.rfind(part))?,
        "indexofany" => at(text.find(|c| part.contains(c)))?,
        "lastindexofany" => at(text.rfind(|c| part.contains(c)))?,
        _ => return None,
    })
}

/// Reads a `StringComparison`.
fn ignores_case(comparison: &str) -> Option<bool> {
    let name = comparison.rsplit('.').next()?.to_ascii_lowercase();
    let kind = name.strip_suffix("ignorecase");
    let is_known =
        ["ordinal", "invariantculture", "currentculture"].contains(&kind.unwrap_or(&name));
    is_known.then_some(kind.is_some())
}

/// Fills in plain placeholders such as `{0}`.
fn format(template: &str, values: &[String]) -> Option<String> {
    let (mut result, mut rest) = (String::new(), template);
    while let Some((before, after)) = rest.find(['{', '}']).map(|at| rest.split_at(at)) {
        let (part, tail) = match after.starts_with("{{") || after.starts_with("}}") {
            true => (&after[..1], &after[2..]),
            false => {
                let (index, tail) = after.strip_prefix('{')?.split_once('}')?;
                (values.get(index.parse::<usize>().ok()?)?.as_str(), tail)
            }
        };
        append(&mut result, before)?;
        append(&mut result, part)?;
        rest = tail;
    }
    Some(result + rest)
}
