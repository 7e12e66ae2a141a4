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
    check_saved(|text| {
        format!("\u{FEFF}{text}").chars().flat_map(|c| u32::from(c).to_le_bytes()).collect()
    });
    check_saved(|text| text.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect());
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

#[test]
fn a_guess_is_reported_where_text_leaves_its_file() {
    let (json, xml) = ("App/project.json", "App/packages.config");
    for (path, text, line) in [
        (json, &b"{\"frameworks\":{\"net461\":{}},\n\"authors\":[\"\xC8\xE2\xE0\xED\"]}"[..], 2),
        (
            json,
            b"{\"frameworks\":{\"net461\":{}},\n\"authors\":[\"Zo\xC3\xAB\"],\n\"title\":\"\xA9\"}",
            3,
        ),
        (xml, b"<packages>\r<!-- \xCF\xF0\xE8 -->\r<package id='A' version='1.0'/></packages>", 2),
    ] {
        let repo = Repo::new();
        if path == xml {
            repo.write("App/App.csproj", project(""));
        }
        repo.write(path, text);
        let finding =
            repo.succeed("--to packagereference --format json").expect_finding("guessed-encoding");
        assert_eq!((finding["file"].as_str(), finding["line"].as_u64()), (Some(path), Some(line)));
    }
}

#[test]
fn a_guess_in_a_project_counts_only_if_its_text_moves() {
    let item = "<PackageReference Include=\"A\" Version=\"1.0\" />\n";
    for (items, guesses) in
        [(format!("<!-- ~ -->\n{item}"), 1), (format!("<None Include=\"~\" />\n{item}"), 0)]
    {
        let repo = Repo::new();
        let bytes: Vec<u8> =
            project(&items).bytes().map(|byte| if byte == b'~' { 0xE9 } else { byte }).collect();
        repo.write("App.csproj", bytes);
        assert_eq!(
            repo.succeed("--to projectjson --format json").findings("guessed-encoding").len(),
            guesses
        );
    }
}

#[test]
fn a_solution_is_read_in_the_code_page_that_finds_its_projects() {
    // The second byte of the Japanese letter is that of a backslash.
    for (name, bytes) in [("При", &b"\xCF\xF0\xE8"[..]), ("表", b"\x95\x5C"), ("é", b"\xE9")] {
        let repo = Repo::new();
        repo.install(name, &["A 1.0"], &[]);
        let entry = [
            b"Project(\"{A}\") = \"x\", \"",
            bytes,
            b"\\",
            bytes,
            b".csproj\", \"{B}\"\r\nEndProject\r\n",
        ];
        repo.write("All.sln", entry.concat());
        assert_eq!(repo.run("All.sln --to packagereference --check").code, 1, "{name}");
    }
}

#[test]
fn a_lone_project_json_that_cannot_be_decoded_is_named() {
    let repo = Repo::new();
    repo.write("App/project.json", b"\xFF\xFE{\0\"");
    let finding =
        repo.succeed("--to packagereference --format json").expect_finding("unreadable-file");
    assert!(finding["message"].as_str().unwrap().contains("UTF-16"), "{finding}");
}
