//! `--explain`: the manual's page for a finding.

use crate::error::{Error, ErrorKind};
use crate::finding::Code;

const WIDTH: usize = 80;

/// One code's page, or the list of all codes.
pub fn render(code: Option<&str>) -> Result<String, Error> {
    let Some(name) = code else {
        let mut codes = Code::ALL.to_vec();
        codes.sort_by_key(|code| code.name());
        return Ok(codes
            .iter()
            .map(|code| format!("{:<21} {}\n", code.name(), code.summary()))
            .collect());
    };
    let code = Code::named(name).or_else(|| by_nuget_code(name)).ok_or_else(|| unknown(name))?;
    let paragraphs = code
        .page()
        .split("\n\n")
        .map(|paragraph| textwrap::fill(&paragraph.replace("**", "").replace('\n', " "), WIDTH));
    Ok(format!("{}\n\n{}\n", code.name(), paragraphs.collect::<Vec<_>>().join("\n\n")))
}

/// People arrive with NuGet's own code, such as NU1605.
fn by_nuget_code(name: &str) -> Option<Code> {
    let name =
        Some(name.to_ascii_uppercase()).filter(|name| name.len() == 6 && name.starts_with("NU"))?;
    Code::ALL.iter().copied().find(|code| code.summary().contains(&name))
}

fn unknown(name: &str) -> Error {
    let names: Vec<&str> = Code::ALL.iter().map(|code| code.name()).collect();
    let hint = match similar::get_close_matches(name, &names, 1, 0.6).first() {
        Some(close) => format!("did you mean `{close}`?"),
        None => "`migrate --explain` lists them".into(),
    };
    ErrorKind::Usage.saying(format!("`{name}` is not a finding's code; {hint}"))
}
