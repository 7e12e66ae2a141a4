//! Conditions, with three values: true, false and unknown (`None`).

use std::borrow::Cow;
use std::cmp::Ordering;
use std::path::Path;

use super::expand::balanced_length;
use super::properties::Context;
use crate::nuget::Version;
use crate::text::strip_prefix_ignore_case;
use crate::workspace::paths;

const MAX_NESTING: usize = 64;

type Truth = Option<bool>;

/// The condition does not parse.
struct Malformed;

struct Parser<'a> {
    context: &'a Context<'a>,
    /// What `Exists` starts from.
    folder: &'a Path,
    rest: &'a str,
    depth: usize,
}

/// Decides a condition. One that does not parse is unknown.
pub fn decide(context: &Context, folder: &Path, condition: &str) -> Truth {
    let mut parser = Parser { context, folder, rest: condition, depth: 0 };
    parser.or().ok().filter(|_| parser.rest.trim().is_empty()).flatten()
}

fn both(a: Truth, b: Truth) -> Truth {
    if a == Some(false) || b == Some(false) { Some(false) } else { a.and(b) }
}

fn not(truth: Truth) -> Truth {
    truth.map(|value| !value)
}

fn boolean(text: &str) -> Truth {
    match text.to_ascii_lowercase().as_str() {
        "true" | "on" | "yes" => Some(true),
        "false" | "off" | "no" => Some(false),
        _ => None,
    }
}

fn compare(operator: &str, left: &str, right: &str) -> Truth {
    let numeric = || Some(left.parse::<Version>().ok()?.cmp(&right.parse().ok()?));
    let equal = || {
        left.eq_ignore_ascii_case(right) || boolean(left).is_some_and(|l| Some(l) == boolean(right))
    };
    match operator {
        "==" => Some(equal()),
        "!=" => Some(!equal()),
        "<=" => numeric().map(Ordering::is_le),
        ">=" => numeric().map(Ordering::is_ge),
        "<" => numeric().map(Ordering::is_lt),
        _ => numeric().map(Ordering::is_gt),
    }
}

impl<'a> Parser<'a> {
    fn eat(&mut self, token: &str) -> bool {
        let rest = strip_prefix_ignore_case(self.rest.trim_start(), token);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    fn close<T>(&mut self, value: T) -> Result<T, Malformed> {
        if self.eat(")") { Ok(value) } else { Err(Malformed) }
    }

    fn or(&mut self) -> Result<Truth, Malformed> {
        let mut truth = self.and()?;
        while self.eat("or") {
            truth = not(both(not(truth), not(self.and()?)));
        }
        Ok(truth)
    }

    fn and(&mut self) -> Result<Truth, Malformed> {
        let mut truth = self.factor()?;
        while self.eat("and") {
            truth = both(truth, self.factor()?);
        }
        Ok(truth)
    }

    fn factor(&mut self) -> Result<Truth, Malformed> {
        self.depth += 1;
        let truth = if self.depth > MAX_NESTING {
            Err(Malformed)
        } else if self.eat("!") {
            self.factor().map(not)
        } else if self.eat("(") {
            self.or().and_then(|truth| self.close(truth))
        } else {
            self.comparison()
        };
        self.depth -= 1;
        truth
    }

    fn comparison(&mut self) -> Result<Truth, Malformed> {
        let exists = self.eat("exists");
        if (exists || self.eat("hastrailingslash")) && self.eat("(") {
            let truth = self.operand()?.map(|path| match exists {
                true => {
                    !path.is_empty()
                        && self.context.disk.find(&paths::join(self.folder, &path)).is_some()
                }
                false => path.ends_with(['\\', '/']),
            });
            return self.close(truth);
        }
        let left = self.operand()?;
        let Some(operator) = ["==", "!=", "<=", ">=", "<", ">"].into_iter().find(|op| self.eat(op))
        else {
            return Ok(left.and_then(|text| boolean(&text)));
        };
        Ok(left.zip(self.operand()?).and_then(|(left, right)| compare(operator, &left, &right)))
    }

    /// A quoted or bare value. Quotes inside `$(…)` do not end it.
    fn operand(&mut self) -> Result<Option<Cow<'a, str>>, Malformed> {
        let quoted = self.eat("'");
        let text = if quoted { self.rest } else { self.rest.trim_start() };
        let mut length = 0;
        while let Some(rest @ [byte, ..]) = text.as_bytes().get(length..) {
            length += match (rest, quoted) {
                ([b'$' | b'@' | b'%', b'(', ..], _) => {
                    balanced_length(&text[length..]).ok_or(Malformed)?
                }
                ([b'\'', ..], _) => break,
                (_, false) if !byte.is_ascii_alphanumeric() && !b"._".contains(byte) => break,
                _ => 1,
            };
        }
        let (value, rest) = text.split_at(length);
        self.rest = rest;
        if quoted && !self.eat("'") || !quoted && value.is_empty() {
            return Err(Malformed);
        }
        Ok(self.context.expand(value))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::msbuild::properties::{Properties, Undefined};
    use crate::workspace::Disk;

    #[test]
    fn decides_what_it_can() {
        let mut properties = Properties::default();
        properties.assign("Kind", Some("Tests".into()), true);
        properties.assign("Level", Some("4.10".into()), true);
        properties.assign("Sign", Some("true".into()), false);
        let (disk, project) = (Disk::default(), Path::new("/none/App.Tests.csproj"));
        let undefined = Undefined::Empty;
        let context =
            Context { properties: &properties, disk: &disk, project, file: project, undefined };
        for (condition, expected) in [
            (" '$(kind)' == 'TESTS' ", Some(true)),
            ("'$(Nothing)' != '' or $(Level) > 4.9", Some(true)),
            ("'$(MSBuildProjectName.EndsWith('.Tests'))' == 'True'", Some(true)),
            ("!$(Kind.ToLower().Contains(`es`))", Some(false)),
            ("'$(Configuration)' == 'Debug'", None),
            ("'$(Sign)' == 'true'", None),
            ("'$(Configuration)' == 'Debug' And '$(Kind)' == ''", Some(false)),
            ("('$(OS)' == 'Unix') OR true", Some(true)),
            ("Exists('missing.props')", Some(false)),
            ("'@(Compile)' == ''", None),
            ("'a' == 'a' 'b'", None),
            ("('a' == 'a'", None),
        ] {
            assert_eq!(decide(&context, Path::new("/none"), condition), expected, "{condition}");
        }
    }
}
