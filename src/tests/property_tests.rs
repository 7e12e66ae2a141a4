//! Seeded property tests for encodings, edits and NuGet's values.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::invariants;
use crate::msbuild::{Evaluation, Properties};
use crate::nuget::{Framework, Version, VersionRange};
use crate::text::{Edits, Encoding};
use crate::workspace::Disk;

fn version() -> impl Strategy<Value = Version> {
    "[0-2](\\.0?[0-2]){0,3}(-[aAb1]{1,2}(\\.[a12]{1,2})?)?(\\+x)?"
        .prop_map(|text| text.parse().unwrap())
}

fn framework() -> impl Strategy<Value = Framework> {
    let name = "(net(20|40|45|461|48|5\\.0|8\\.0)|net40-client|netstandard[12]\\.[0-1]|netcoreapp[1-3]\\.[01]|uap10\\.0|win81?|wpa81|wp8|sl5|monoandroid[5-9]0|portable-net4[05]\\+(win8|sl5)(\\+wp8)?)";
    name.prop_map(|name| Framework::parse(&name))
}

/// Text made of the pieces that parsers branch on.
fn soup(pieces: &'static [&'static str]) -> impl Strategy<Value = String> {
    vec(select(pieces), 0..24).prop_map(|pieces| pieces.concat())
}

const XML: &[&str] = &[
    "<a/>",
    "<b x='1'>t&amp;</b>",
    "<c>\n  </c>",
    "<!-- é -- -->",
    "<d><![CDATA[--]]></d>",
    "\n",
    "\r\n",
    "  ",
    "\t",
    "<e></e>",
];
const EXPRESSION: &[&str] = &[
    "$(",
    ")",
    "'",
    "A",
    "é",
    ".Trim(",
    "[MSBuild]::",
    "==",
    " And ",
    "!",
    "(",
    "Exists(",
    ",",
    "\\packages\\",
    "A.1.0",
    "Pkg",
    "*",
];

/// Property functions, each with its text up to the first argument.
const CALLS: &[&str] = &[
    "A.Substring(",
    "A.PadLeft(",
    "A.Replace(",
    "A.Insert(",
    "A.Remove(",
    "A.IndexOf(",
    "A.Split(",
    "[MSBuild]::Add(",
    "[MSBuild]::Modulo(",
    "[MSBuild]::MakeRelative(",
    "[MSBuild]::VersionLessThan(",
    "[MSBuild]::GetPathOfFileAbove(",
    "[MSBuild]::GetTargetFrameworkVersion(",
    "[System.String]::Format(",
    "[System.Version]::Parse(",
    "[System.IO.Path]::Combine(",
    "[System.IO.Path]::GetExtension(",
    "[System.IO.File]::ReadAllText(",
    "[System.IO.Directory]::GetParent(",
    "[System.Text.RegularExpressions.Regex]::Match(",
    "[System.Text.RegularExpressions.Regex]::Replace(",
];
const ARGUMENTS: &[&str] = &[
    "0",
    "1",
    "-1",
    "9223372036854775807",
    "''",
    "'é'",
    "$(A)",
    "'{0}{1'",
    "'(a|.)*'",
    "'$1'",
    "net472",
    "1.2",
    "parts\\first.props",
];
const CONFIG_SECTIONS: &[&str] = &[
    "config",
    "packageSources",
    "disabledPackageSources",
    "packageSourceCredentials",
    "packageSourceMapping",
];
const CONFIG_ENTRIES: &[&str] = &[
    "<clear/>",
    "<add key='a' value='file:///c|'/>",
    "<add key='A' value='%é%%'/>",
    "<add key='é' value='file:/%ff'/>",
    "<add key='http_proxy' value='x'/>",
    "<add/>",
    "<_xD83D_a><add key='Username' value='u'/><add key='ClearTextPassword' value='p'/></_xD83D_a>",
    "<packageSource key='a'><package pattern='A.*'/></packageSource>",
];

#[test]
fn the_seed_of_the_project_target_reaches_functions_and_wildcards() {
    // Built on Linux for Windows, the folder's name lacks a drive.
    let folder = std::path::absolute(invariants::PROJECT_FOLDER).unwrap();
    let (disk, path) = (Disk::default(), folder.join("functions.csproj"));
    let evaluation =
        Evaluation::of(&disk, &disk.xml(&path).unwrap(), Properties::default()).unwrap();
    assert_eq!(evaluation.imports.len(), 2);
    let values = ["Text", "Joined", "Major", "Group", "Way", "Length"];
    let values = values.map(|name| evaluation.properties.get(name).unwrap_or("unknown"));
    assert_eq!(values, ["000B", "9-ab", "1", "20", "parts", "81"]);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 512, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_bytes_survive_decoding(start in select(vec![&b""[..], b"\xEF\xBB\xBF", b"\xFF\xFE", b"\xFE\xFF", b"\xFF\xFE\0\0", b"<?xml encoding='shift_jis'?>"]), rest in vec(any::<u8>(), 0..40)) {
        invariants::encoding(&[start, &rest].concat());
    }

    #[test]
    fn utf16_gives_the_same_text(text in "<[a-z]\\PC{0,20}", bom: bool, big_endian: bool) {
        let units = bom.then_some(0xFEFF).into_iter().chain(text.encode_utf16());
        let bytes = units.flat_map(if big_endian { u16::to_be_bytes } else { u16::to_le_bytes }).collect();
        prop_assert_eq!(Encoding::decode(bytes).unwrap().0, text);
    }

    #[test]
    fn places_are_counted_across_a_long_text(padding in 1000..1030usize, text in soup(&["\r", "\n", "é", "😀", "a"])) {
        invariants::encoding((" ".repeat(padding) + &text).as_bytes());
    }

    #[test]
    fn any_call_has_a_value_or_none(call in select(CALLS), arguments in vec(select(ARGUMENTS), 0..4)) {
        let call = format!("$({call}{}))", arguments.join(", "));
        invariants::project(format!("<Project><PropertyGroup><A>aé.b</A><B>{call}</B></PropertyGroup></Project>").as_bytes());
    }

    #[test]
    fn any_wildcard_is_followed_or_unknown(path in soup(&["parts\\", "*", "**\\", "?", ".props", "[", "é"])) {
        invariants::project(format!("<Project><Import Project='{path}'/></Project>").as_bytes());
    }

    #[test]
    fn a_damaged_assembly_gives_only_its_own_names(damage in vec((any::<prop::sample::Index>(), any::<u8>()), 0..6)) {
        let mut file = include_bytes!("../../fuzz/seeds/assembly/library.bin").to_vec();
        for (place, byte) in damage {
            *place.get_mut(&mut file) = byte;
        }
        invariants::assembly(&file);
    }

    #[test]
    fn any_config_gives_distinct_enabled_sources(sections in vec((select(CONFIG_SECTIONS), soup(CONFIG_ENTRIES)), 0..6)) {
        let body: String = sections.iter().map(|(name, entries)| format!("<{name}>{entries}</{name}>")).collect();
        invariants::config(format!("<configuration>{body}</configuration>").as_bytes());
    }

    #[test]
    fn the_edits_between_two_texts_make_one_of_the_other(old in "[aü\r\n]{0,40}", new in "[aü\r\n]{0,40}") {
        prop_assert_eq!(Edits::between(&old, &new).apply(&old), Ok(new));
        prop_assert!(Edits::between(&old, &old).in_order().is_empty());
    }

    #[test]
    fn edits_apply_exactly_when_they_do_not_overlap(text in "[a-z]{30}", spans in vec((0..30usize, 1..5usize), 0..5)) {
        let spans: Vec<_> = spans.iter().map(|(start, length)| *start..(start + length).min(30)).collect();
        let claims = |at: usize| spans.iter().filter(|span| span.contains(&at)).count();
        let mut edits = Edits::default();
        spans.iter().for_each(|span| edits.replace(span.clone(), text[span.clone()].to_uppercase()));
        let expected = text.char_indices().map(|(at, c)| if claims(at) > 0 { c.to_ascii_uppercase() } else { c });
        prop_assert_eq!(edits.apply(&text).ok(), (0..30).all(|at| claims(at) < 2).then(|| expected.collect()));
    }

    #[test]
    fn edited_documents_parse(body in soup(XML)) {
        invariants::xml(format!("<root>{body}</root>").as_bytes());
    }

    #[test]
    fn any_expression_is_decided_or_unknown(text in soup(EXPRESSION)) {
        invariants::project(format!("<Project><PropertyGroup><A>x</A><B Condition=\"{text}\">{text}</B></PropertyGroup></Project>").as_bytes());
    }

    #[test]
    fn json_spans_hold_their_text(body in soup(&["\"a\": 1,", "'é': [],", "// c\n", "/* d */", "b: {},", "\r\n"])) {
        invariants::json(format!("{{{body}}}").as_bytes());
    }

    #[test]
    fn solution_members_lie_in_their_text(text in soup(&["Project(", "\"", "\"{é}\"", " = ", "a.csproj", "\n", "\r", "\nEndProject\n", "ProjectSection(SolutionItems)"])) {
        invariants::solution(text.as_bytes());
    }

    #[test]
    fn any_text_reads_as_a_script(text in soup(&["msbuild ", "nuget restore ", "set a=", "$a", "%", "%%", "${{", "$(", ")", "é", "\"", "'", "\n", "- ", " ^\n", "<Exec Command=", "for ", " in ", "A.sln ", "/t:", ";"])) {
        invariants::script(text.as_bytes());
    }

    #[test]
    fn only_a_packages_own_files_are_selected(files in soup(&["\0lib/", "\0build/", "\0contentFiles/any/", "net45/", "A.dll", "A.props", "_._"])) {
        invariants::package(format!("<package><metadata><id>A</id><version>1.0</version></metadata></package>{files}").as_bytes());
    }

    #[test]
    fn a_journal_that_reads_can_be_written(end in 0..2000usize) {
        let journal = include_bytes!("../../tests/journals/v1/0001.done");
        invariants::journal(journal.get(..end).unwrap_or(journal));
    }

    #[test]
    fn values_read_back(text in "[\\[(]?[0-9*]{0,2}(\\.[0-9*]){0,3}(-[a.*]{0,2})?,?[0-9]?[\\])]?") {
        invariants::values(text.as_bytes());
    }

    #[test]
    fn versions_are_totally_ordered(a in version(), b in version(), c in version()) {
        prop_assert_eq!(a.cmp(&b), b.cmp(&a).reverse());
        prop_assert!(!(a <= b && b <= c) || a <= c);
        prop_assert_eq!(a == b, a.normalized().eq_ignore_ascii_case(&b.normalized()));
    }

    #[test]
    fn a_range_holds_what_lies_between_its_bounds(low in version(), high in version(), probe in version(), closed: bool) {
        let range = format!("[{low}, {high}{}", if closed { "]" } else { ")" }).parse::<VersionRange>();
        prop_assert_eq!(range.is_ok(), low < high || low == high && closed);
        if let Ok(range) = range {
            prop_assert_eq!(range.contains(&probe), low <= probe && (probe < high || closed && probe == high));
        }
    }

    #[test]
    fn the_nearest_framework_is_usable_whatever_the_order(project in framework(), mut offered in vec(framework(), 0..6)) {
        prop_assert_eq!(Framework::parse(&project.to_string()), project.clone());
        let nearest = project.nearest(&offered).cloned();
        prop_assert_eq!(nearest.is_some(), offered.iter().any(|one| project.accepts(one)));
        prop_assert!(nearest.as_ref().is_none_or(|nearest| project.accepts(nearest)));
        offered.reverse();
        prop_assert_eq!(project.nearest(&offered).cloned(), nearest);
    }
}
