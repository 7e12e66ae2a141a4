//! Property functions. Names are in lower case, and arguments unescaped. A call that is not
//! listed, that would fail, or whose result depends on the machine has no value.

mod files;
mod patterns;
mod strings;
mod value;
mod versions;

pub use files::absolute;
pub use value::Value;
pub use versions::parse_version;

use super::context::Context;

/// Whether a function only puts the pieces of a path together.
pub fn joins_paths(name: &str) -> bool {
    ["combine", "getfullpath", "normalizepath", "normalizedirectory", "ensuretrailingslash"]
        .contains(&name)
}

/// `[Class]::Name(arguments)`.
pub fn call_static(
    context: &Context,
    class: &str,
    name: &str,
    arguments: &[String],
) -> Option<Value> {
    match class {
        "msbuild" => intrinsic(name, arguments)
            .or_else(|| files::intrinsic(context, name, arguments))
            .or_else(|| versions::intrinsic(name, arguments)),
        "system.string" => strings::call_static(name, arguments),
        "system.version" => versions::call_static(name, arguments),
        "system.io.path" => files::path(name, arguments),
        "system.io.file" => files::file(context, name, arguments),
        "system.io.directory" => files::directory(context, name, arguments),
        "system.text.regularexpressions.regex" => patterns::call(context.budget, name, arguments),
        _ => None,
    }
}

/// `value.Name(arguments)`.
pub fn call_method(value: &Value, name: &str, arguments: &[String]) -> Option<Value> {
    match (value, name, arguments) {
        (Value::Text(text), ..) => strings::method(text, name, arguments),
        (Value::Version(numbers), ..) => versions::method(numbers, name, arguments),
        (Value::Folder(path), ..) => files::folder_method(path, name, arguments),
        (Value::List(entries), "length", []) => Value::number(entries.len()),
        (Value::List(_), "getvalue", [index]) => value.at(index.parse().ok()?),
        (Value::Match(groups), "success", []) => Some((!groups.is_empty()).into()),
        (Value::Match(groups), "value" | "tostring", []) => {
            Some(groups.first().map_or("", String::as_str).into())
        }
        (Value::Match(groups), "groups", []) => Some(Value::Groups(groups.clone())),
        (Value::Group(text), "value" | "tostring", []) => Some(text.as_str().into()),
        _ => None,
    }
}

fn intrinsic(name: &str, arguments: &[String]) -> Option<Value> {
    let arithmetic = |operation: fn(i64, i64) -> Option<i64>| match arguments {
        [a, b] => Value::number(operation(a.parse().ok()?, b.parse().ok()?)?),
        _ => None,
    };
    match (name, arguments) {
        ("valueordefault", [value, default]) => {
            Some(if value.is_empty() { default } else { value }.as_str().into())
        }
        ("unescape", [text]) => Some(Value::List(text.split(';').map(str::to_owned).collect())),
        ("add", _) => arithmetic(i64::checked_add),
        ("subtract", _) => arithmetic(i64::checked_sub),
        ("multiply", _) => arithmetic(i64::checked_mul),
        ("modulo", _) => arithmetic(i64::checked_rem),
        _ => None,
    }
}
