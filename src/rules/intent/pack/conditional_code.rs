//! Assembly attributes that stand in an `#if`, and so hold only for some builds.

use crate::text::{Location, Source, contains_ignore_case, strip_prefix_ignore_case};

/// The first line that sets an attribute inside an `#if`, in C#, VB or F#.
pub fn find(source: &Source, attribute: &str) -> Option<Location> {
    let (mut depth, mut start) = (0usize, 0);
    for line in source.text.split_inclusive('\n') {
        let code = line.trim();
        if let Some(directive) = code.strip_prefix('#').map(str::trim_start) {
            let is = |word| strip_prefix_ignore_case(directive, word).is_some();
            depth += usize::from(is("if"));
            depth = depth.saturating_sub(usize::from(is("endif") || is("end if")));
        } else if depth > 0 && code.starts_with(['[', '<']) && contains_ignore_case(code, attribute)
        {
            return Some(source.locate(start..start + line.trim_end().len()));
        }
        start += line.len();
    }
    None
}
