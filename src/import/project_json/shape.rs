//! The types that the keys of project.json take, in both dialects. An importer names the keys that it
//! does not know; whatever else it would pass over in silence is reported and taken out here.

use rustc_hash::FxHashMap;

use crate::finding::{Code, Finding, Harm};
use crate::import::leftovers::{Leftovers, excerpt};
use crate::text::json::{Member, Value};
use crate::text::{is_control, is_false, is_true};

/// Keys in lower case, separated by spaces, and what each of them takes.
type Keys = &'static [(&'static str, &'static Shape)];

enum Shape {
    /// Copied, or reported, as a whole.
    Any,
    Flag,
    Text,
    /// One text or a list of them.
    Texts,
    /// An object with nothing in it that a project file could say.
    Empty,
    /// An object whose keys have a meaning of their own.
    Object(Keys),
    /// The same, or one text, or a list of them.
    TextsOr(Keys),
    /// An object whose keys are names that ignore case.
    Names(&'static Shape),
    /// The same, but its importer refuses a value of another type.
    Required(&'static Shape),
    /// An object whose keys are paths.
    Paths(&'static Shape),
}

use Shape::{Any, Empty, Flag, Names, Object, Paths, Required, Text, Texts, TextsOr};

static ROOT: Shape = Object(&[
    ("dependencies tools", &DEPENDENCIES),
    ("frameworks", &Required(&FRAMEWORK)),
    ("runtimes supports", &Names(&Empty)),
    ("configurations", &Names(&Object(&[("buildoptions compilationoptions", &BUILD)]))),
    ("buildoptions compilationoptions", &BUILD),
    ("packoptions", &PACK),
    ("scripts", &Names(&Texts)),
    ("publishoptions", &FILES),
    ("repository", &REPOSITORY),
    ("name version testrunner", &Text),
    ("requirelicenseacceptance", &Flag),
    ("title description copyright language authors usersecretsid", &Texts),
    ("tags releasenotes iconurl projecturl licenseurl", &Texts),
    ("compile compilefiles compileexclude resource resourcefiles resourceexclude", &FILES),
    ("exclude content contentfiles contentexclude publishexclude", &FILES),
]);

static DEPENDENCIES: Shape = Required(&TextsOr(&[
    ("version target", &Text),
    ("include exclude suppressparent type nowarn aliases", &Texts),
    ("generatepathproperty", &Flag),
]));

static FRAMEWORK: Shape = Object(&[
    ("dependencies", &DEPENDENCIES),
    ("imports", &Texts),
    ("frameworkassemblies", &Names(&Any)),
    ("buildoptions compilationoptions", &BUILD),
]);

static BUILD: Shape = Object(&[
    ("define nowarn", &Texts),
    ("platform debugtype languageversion keyfile outputname compilername", &Text),
    ("emitentrypoint warningsaserrors allowunsafe optimize xmldoc", &Flag),
    ("preservecompilationcontext delaysign publicsign", &Flag),
    ("compile embed copytooutput", &FILES),
]);

static PACK: Shape = Object(&[
    ("tags releasenotes iconurl projecturl licenseurl", &Texts),
    ("requirelicenseacceptance", &Flag),
    ("repository", &REPOSITORY),
    ("files", &FILES),
]);

static REPOSITORY: Shape = Object(&[("type url", &Text)]);

static FILES: Shape =
    TextsOr(&[("include exclude includefiles excludefiles", &Texts), ("mappings", &Paths(&FILES))]);

/// Leaves one member for each key, and only values of the right type. `null` is no value.
pub fn conform(root: &mut Value, found: &mut Leftovers) {
    visit(root, &ROOT, "", found);
}

impl Shape {
    /// What it takes, unless `value` is that.
    fn objects_to(&self, value: &Value) -> Option<&'static str> {
        let is_object = matches!(value, Value::Object(_));
        let is_texts = || match value {
            Value::Array(values) => values.iter().all(|v| v.text().is_some() || *v == Value::Null),
            _ => value.text().is_some(),
        };
        let (fits, expected) = match self {
            Any | Required(_) => return None,
            Flag => {
                (value.text().is_some_and(|text| is_true(text) || is_false(text)), "true or false")
            }
            Text => (value.text().is_some(), "a text"),
            Texts => (is_texts(), "a text or a list of texts"),
            TextsOr(_) => (is_object || is_texts(), "texts or an object"),
            Empty | Object(_) | Names(_) | Paths(_) => (is_object, "an object"),
        };
        let says_nothing = match value {
            Value::Null => true,
            Value::String(text) => text.is_empty(),
            Value::Array(values) => values.is_empty(),
            Value::Object(members) => members.is_empty(),
            _ => false,
        };
        (!fits && !says_nothing).then_some(expected)
    }

    fn of_member(&self, key: &str) -> &Self {
        match self {
            Object(keys) | TextsOr(keys) => {
                let lists =
                    |names: &str| names.split(' ').any(|name| name.eq_ignore_ascii_case(key));
                keys.iter().find(|(names, _)| lists(names)).map_or(&Any, |(_, shape)| shape)
            }
            Names(shape) | Required(shape) | Paths(shape) => shape,
            _ => &Any,
        }
    }
}

/// `path` leads to `value`, and ends in a dot.
fn visit(value: &mut Value, shape: &Shape, path: &str, found: &mut Leftovers) {
    let members = match value {
        Value::Object(members) => members,
        Value::Array(values) => return values.iter_mut().for_each(|v| visit(v, &Any, path, found)),
        _ => return,
    };
    drop_repeated(members, shape, path, found);
    members.retain_mut(|member| {
        let (own, name) =
            (shape.of_member(&member.key), || format!("{path}{}", excerpt(&member.key)));
        if matches!(shape, Empty) {
            found.dropped(member.span.clone(), &format!("`{}`", name()));
            return false;
        } else if let Some(expected) = own.objects_to(&member.value) {
            found.invalid(member.span.clone(), &name(), expected);
            // The texts of a list still count.
            if !matches!((own, &member.value), (Texts | TextsOr(_), Value::Array(_))) {
                member.value = Value::Null;
            }
        } else if matches!(member.value, Value::Object(_) | Value::Array(_)) {
            visit(&mut member.value, own, &format!("{}.", name()), found);
        }
        if !matches!(own, Any) && strip_controls(&mut member.value) {
            found.dropped(member.span.clone(), &format!("a control character in `{}`", name()));
        }
        member.value != Value::Null || !matches!(shape, Object(_) | TextsOr(_))
    });
}

/// Takes out what a project file cannot hold, and returns whether there was any.
fn strip_controls(value: &mut Value) -> bool {
    match value {
        Value::String(text) if text.contains(is_control) => {
            text.retain(|character| !is_control(character));
            true
        }
        Value::Array(values) => {
            values.iter_mut().map(strip_controls).filter(|any| *any).count() > 0
        }
        _ => false,
    }
}

/// The last member with a key wins.
fn drop_repeated(members: &mut Vec<Member>, shape: &Shape, path: &str, found: &mut Leftovers) {
    if members.len() < 2 {
        return;
    }
    let key = |member: &Member| match shape {
        Any | Paths(_) => member.key.clone(),
        _ => member.key.trim().to_lowercase(),
    };
    let last: FxHashMap<String, usize> = members.iter().map(key).zip(0..).collect();
    if last.len() == members.len() {
        return;
    }
    let winners: Vec<usize> = members.iter().map(|member| last[&key(member)]).collect();
    for (member, winner) in members.iter().zip(&winners).map(|(own, last)| (own, &members[*last])) {
        if member.span == winner.span
            || member.value == Value::Null
            || is_same(&member.value, &winner.value)
        {
            continue;
        }
        let (name, text) = (excerpt(&member.key), excerpt(found.source.slice(member.span.clone())));
        match member.key.parse().ok().filter(|_| std::ptr::eq(shape, &DEPENDENCIES)) {
            Some(id) => {
                let message = format!("{name} is listed twice; took the last entry, not `{text}`");
                let finding = Finding::warning(Code::DuplicatePackage, message).about(&id);
                let help = "check that this is the version you want";
                found
                    .report(member.span.clone(), finding.harming(Harm::OutputDiffers).advise(help));
            }
            None => found.dropped(
                member.span.clone(),
                &format!("`{path}{name}` is given again below, so `{text}`"),
            ),
        }
    }
    let mut is_last = winners.iter().enumerate().map(|(index, winner)| index == *winner);
    members.retain(|_| is_last.next().unwrap_or(true));
}

/// Equality that does not look at where the members stand.
fn is_same(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Object(a), Value::Object(b)) => {
            a.len() == b.len()
                && a.iter().zip(b).all(|(a, b)| a.key == b.key && is_same(&a.value, &b.value))
        }
        _ => a == b,
    }
}
