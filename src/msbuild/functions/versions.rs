//! Functions of versions and target frameworks.

use super::value::{Value, dotted};
use crate::nuget::{Family, Framework};

fn numbers(text: &str) -> Option<Vec<u32>> {
    let number = |part: &str| u32::try_from(part.trim().parse::<i32>().ok()?).ok();
    text.split('.').take(5).map(number).collect::<Option<Vec<_>>>().filter(|all| all.len() <= 4)
}

/// Reads a `System.Version`. These compare as lists do, so `8.0` is below `8.0.0`.
pub fn parse_version(text: &str) -> Option<Vec<u32>> {
    numbers(text).filter(|numbers| numbers.len() >= 2)
}

/// A version as MSBuild's own functions read it: without `v` or label, and padded with zeros.
fn simple_version(text: &str) -> Option<Vec<u32>> {
    let text = text.trim();
    let mut numbers =
        numbers(text.strip_prefix(['v', 'V']).unwrap_or(text).split(['-', '+']).next()?)?;
    numbers.resize(4, 0);
    Some(numbers)
}

/// Leaves out the zeros at the end, but keeps as many numbers as the argument asks for, or two.
fn shortened(numbers: &[u32], least: &[String]) -> Option<Value> {
    let least = match least {
        [] => 2,
        [least] => least.parse().ok()?,
        _ => return None,
    };
    let needed = numbers.iter().rposition(|number| *number > 0).map_or(1, |last| last + 1);
    Some(dotted(numbers.get(..needed.max(least))?).into())
}

fn framework(name: &str) -> Option<Framework> {
    Some(Framework::parse(name)).filter(Framework::is_supported)
}

/// The `TargetFrameworkIdentifier` of the frameworks that the SDK itself builds for.
fn identifier(framework: &Framework) -> Option<&'static str> {
    match framework.family() {
        Family::Net => Some(".NETFramework"),
        Family::NetCoreApp => Some(".NETCoreApp"),
        Family::NetStandard => Some(".NETStandard"),
        _ => None,
    }
}

/// The platform of a name such as `net8.0-windows10.0`, and its version.
fn platform(name: &str) -> Option<(&str, &str)> {
    let framework = framework(name)?;
    let has_platforms = framework.family() == Family::NetCoreApp && framework.version()[0] >= 5;
    let platform = name.split_once('-').filter(|_| has_platforms).map_or("", |(_, rest)| rest);
    Some(platform.split_at(platform.find(|c: char| c.is_ascii_digit()).unwrap_or(platform.len())))
}

pub fn intrinsic(name: &str, arguments: &[String]) -> Option<Value> {
    if let (Some(relation), [left, right]) = (name.strip_prefix("version"), arguments) {
        let order = simple_version(left)?.cmp(&simple_version(right)?);
        let holds = match relation {
            "equals" => order.is_eq(),
            "notequals" => order.is_ne(),
            "greaterthan" => order.is_gt(),
            "greaterthanorequals" => order.is_ge(),
            "lessthan" => order.is_lt(),
            "lessthanorequals" => order.is_le(),
            _ => return None,
        };
        return Some(holds.into());
    }
    Some(match (name, arguments) {
        ("istargetframeworkcompatible", [target, candidate]) => {
            Framework::parse(target).accepts(&Framework::parse(candidate)).into()
        }
        ("gettargetframeworkidentifier", [name]) => identifier(&framework(name)?)?.into(),
        ("gettargetframeworkversion", [name, least @ ..]) => {
            shortened(&framework(name)?.version(), least)?
        }
        ("gettargetplatformidentifier", [name]) => platform(name)?.0.into(),
        ("gettargetplatformversion", [name, least @ ..]) => match platform(name)?.1 {
            "" => shortened(&[0; 4], least)?,
            version => shortened(&simple_version(version)?, least)?,
        },
        _ => return None,
    })
}

pub fn call_static(name: &str, arguments: &[String]) -> Option<Value> {
    match (name, arguments) {
        ("parse", [_]) | ("new", _) => parse_version(&arguments.join(".")).map(Value::Version),
        _ => None,
    }
}

pub fn method(numbers: &[u32], name: &str, arguments: &[String]) -> Option<Value> {
    let parts = ["major", "minor", "build", "revision"];
    match (name, arguments) {
        ("tostring", []) => Some(dotted(numbers).into()),
        ("tostring", [count]) => Some(dotted(numbers.get(..count.parse().ok()?)?).into()),
        ("compareto", [other]) => Value::number(numbers.cmp(&parse_version(other)?) as i8),
        ("equals", [other]) => Some((numbers == parse_version(other)?).into()),
        (_, []) => {
            let number = numbers.get(parts.iter().position(|part| *part == name)?);
            Value::number(number.map_or(-1, |number| i64::from(*number)))
        }
        _ => None,
    }
}
