//! Files as people save them give the result of a clean file, and are written back as they came.

use crate::support::case::Case;
use crate::support::patch::check_promises;
use crate::support::{Files, Repo, TO_REFERENCE, project};

fn utf16(text: &str, bom: bool, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    bom.then_some(0xFEFF).into_iter().chain(text.encode_utf16()).flat_map(bytes).collect()
}

/// `saved` must commute with the migration.
fn check_saved(saved: impl Fn(&str) -> Vec<u8>) {
    let case = Case::load("install-debris");
    let (_, clean) = check_promises(&case.files, TO_REFERENCE);
    let (preview, after) = check_promises(&case.map_text(|_, text| saved(text)), TO_REFERENCE);
    assert_eq!(preview.code, 0, "{}", preview.stderr);
    assert!(after == Case { files: clean, args: String::new() }.map_text(|_, text| saved(text)));
}

#[test]
fn unicode_in_every_form() {
    check_saved(|text| format!("\u{FEFF}{text}").into());
    check_saved(|text| utf16(&text.replace('\n', "\r\n"), true, u16::to_le_bytes));
    check_saved(|text| utf16(text, true, u16::to_be_bytes));
    check_saved(|text| utf16(text, false, u16::to_le_bytes));
}

#[test]
fn code_pages_declared_or_not() {
    let pages: [(&str, &[u8]); 3] = [
        ("utf-8", b"caf\xE9 \x81\x8D\xFF"),
        ("windows-1251", b"\xCF\xF0\xE8"),
        ("shift_jis", b"\x95\x5C\x8E\xA6"),
    ];
    for (declared, bytes) in pages {
        // A manifest's comment would travel, so only projects get one.
        check_saved(|text| match text.contains("<Project") {
            true => [text.replace("utf-8", declared).as_bytes(), b"<!-- ", bytes, b" -->"].concat(),
            false => text.into(),
        });
    }
}

#[test]
fn odd_declarations_and_line_ends() {
    check_saved(|text| text.replace("utf-8", "utf-16").into());
    check_saved(|text| format!("\n\n{text}").into());
    check_saved(|text| text.replace('\n', "\r").into());
    check_saved(|text| text.replacen('\n', "\r\n", 1).trim_end().into());
}

#[test]
fn spelling_does_not_matter() {
    let reference = "    <reference INCLUDE = ' Host '>\n      <HINTPATH> <![CDATA[..\\My%20Packages\\host.1.00\\LIB\\net45\\Host.dll]]> </HINTPATH>\n      \
                     <private> FALSE </private>\n    </reference>\n    <Reference Include=\"Log\" HintPath=\"..&#92;packages&#92;Log%2E2.0/lib/net45/Log.dll\" />\n    <none include=\"PACKAGES%2Econfig\" />\n";
    let manifest = "<Packages><PACKAGE Id=\" Host \" VERSION=\" 1.0 \" DevelopmentDependency=\"True\"/><package id=\"L&#111;g\" version=\"2.0\"></package></Packages>";
    let files = Files::from([
        ("Ünï cödé/应用.CSPROJ".into(), project(reference).into()),
        ("Ünï cödé/Packages.CONFIG".into(), manifest.into()),
    ]);
    let (_, after) = check_promises(&files, TO_REFERENCE);
    let text = String::from_utf8(after["Ünï cödé/应用.CSPROJ"].clone()).unwrap();
    let expected = "  </ItemGroup>\n  <ItemGroup>\n    <PackageReference Include=\"Host\" Version=\"1.0\" ExcludeAssets=\"runtime\" PrivateAssets=\"all\" />\n    \
                    <PackageReference Include=\"Log\" Version=\"2.0\" />\n";
    assert_eq!((text, after.len()), (project(expected), 1));
}

#[test]
fn comments_stay_text() {
    let repo = Repo::new();
    repo.write("App.csproj", project(""));
    repo.write("project.json", "{ \"dependencies\": {\n/* ---> <Exec/> \"x\"\n second line - */\n\"Log\": \"1.0\" }, \"frameworks\": { \"net472\": {} } }");
    repo.succeed(TO_REFERENCE);
    assert!(repo.read("App.csproj").contains("<!-- - - -> <Exec/> \"x\"\n second line - -->"));
    repo.succeed("--to projectjson");
    assert!(
        repo.read("project.json")
            .contains("    // - - -> <Exec/> \"x\"\n    // second line -\n    \"Log\": \"1.0\"")
    );
}
