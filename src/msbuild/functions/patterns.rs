//! `Regex`, for the patterns and texts that .NET and `regex-automata` read alike.

use regex_automata::Input;
use regex_automata::nfa::thompson::{self, pikevm::PikeVM};
use regex_automata::util::{captures::Captures, syntax};

use super::value::{Value, append};
use crate::msbuild::budget::Budget;

const MAX_PATTERN_LENGTH: usize = 1 << 10;
const MAX_COMPILED_SIZE: usize = 32 << 10;

/// Syntax that both accept, with different meanings.
const AMBIGUOUS: [&str; 7] = ["&&", "--", "~~", r"\<", r"\>", r"\b{", "(?<"];

struct Search<'a> {
    engine: PikeVM,
    text: &'a str,
    budget: &'a Budget,
}

pub fn call(budget: &Budget, name: &str, arguments: &[String]) -> Option<Value> {
    let (text, pattern, replacement, options) = match (name, arguments) {
        ("ismatch" | "match", [text, pattern, options @ ..]) => (text, pattern, "", options),
        ("replace", [text, pattern, new, options @ ..]) => (text, pattern, new.as_str(), options),
        _ => return None,
    };
    let search = Search::new(budget, text, pattern, options)?;
    Some(match name {
        "ismatch" => search.from(0)?.is_match().into(),
        "match" => Value::Match(search.groups(&search.from(0)?)),
        _ => search.replace(replacement)?.into(),
    })
}

/// Whether a class holds a `[`, which is a letter or a subtraction in .NET, and a class here.
fn nests_classes(pattern: &str) -> bool {
    let (mut inside, mut bytes) = (false, pattern.bytes());
    while let Some(byte) = bytes.next() {
        match byte {
            b'\\' => _ = bytes.next(),
            b'[' if inside => return true,
            b'[' | b']' => inside = byte == b'[',
            _ => {}
        }
    }
    false
}

impl<'a> Search<'a> {
    fn new(budget: &'a Budget, text: &'a str, pattern: &str, options: &[String]) -> Option<Self> {
        let ignores_case = match options {
            [] => false,
            [option] if option.ends_with("RegexOptions.None") => false,
            [option] if option.ends_with("RegexOptions.IgnoreCase") => true,
            _ => return None,
        };
        // In .NET, `$` also matches before a last line break.
        let is_alike = text.is_ascii()
            && pattern.is_ascii()
            && !(text.ends_with('\n') && pattern.contains('$'))
            && !AMBIGUOUS.iter().any(|syntax| pattern.contains(syntax))
            && !nests_classes(pattern);
        if !is_alike || pattern.len() > MAX_PATTERN_LENGTH {
            return None;
        }
        budget.spend(MAX_COMPILED_SIZE / 4)?;
        let engine = PikeVM::builder()
            .syntax(syntax::Config::new().unicode(false).utf8(false).case_insensitive(ignores_case))
            .thompson(thompson::Config::new().utf8(false).nfa_size_limit(Some(MAX_COMPILED_SIZE)))
            .build(pattern)
            .ok()?;
        Some(Self { engine, text, budget })
    }

    /// The first match at or after `start`.
    fn from(&self, start: usize) -> Option<Captures> {
        let nfa = self.engine.get_nfa();
        let steps = self.text.len() - start + nfa.group_info().slot_len();
        self.budget.spend(steps.saturating_mul(nfa.states().len()))?;
        let (mut cache, mut found) = (self.engine.create_cache(), self.engine.create_captures());
        self.engine.captures(&mut cache, Input::new(self.text).range(start..), &mut found);
        Some(found)
    }

    fn groups(&self, found: &Captures) -> Vec<String> {
        found.iter().map(|span| span.map_or("", |span| &self.text[span]).to_owned()).collect()
    }

    fn replace(&self, replacement: &str) -> Option<String> {
        let (mut result, mut copied, mut start) = (String::new(), 0, 0);
        while start <= self.text.len() {
            let found = self.from(start)?;
            let Some(whole) = found.get_match() else { break };
            self.budget.spend(replacement.len())?;
            append(&mut result, &self.text[copied..whole.start()])?;
            substitute(&mut result, replacement, &self.groups(&found))?;
            (copied, start) = (whole.end(), whole.end() + usize::from(whole.is_empty()));
        }
        Some(result + &self.text[copied..])
    }
}

/// Appends a replacement, with `$1`, `${1}`, `$&` and `$$` resolved.
fn substitute(result: &mut String, mut replacement: &str, groups: &[String]) -> Option<()> {
    while let Some((before, after)) = replacement.split_once('$') {
        let digits = after.bytes().take_while(u8::is_ascii_digit).count();
        let group = |index: &str| groups.get(index.parse::<usize>().ok()?).map(String::as_str);
        let (part, rest) = match after.as_bytes().first()? {
            b'$' => ("$", &after[1..]),
            b'&' => (group("0")?, &after[1..]),
            b'{' => {
                after[1..].split_once('}').and_then(|(index, rest)| Some((group(index)?, rest)))?
            }
            _ => (group(&after[..digits])?, &after[digits..]),
        };
        append(result, before)?;
        append(result, part)?;
        replacement = rest;
    }
    append(result, replacement)
}
