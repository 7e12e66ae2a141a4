//! Limits, cycles, and paths that lead out of the root.

use crate::support::package::Package;
use crate::support::{Repo, TO_REFERENCE, project};

fn refusal(repo: &Repo) -> String {
    let before = repo.files();
    let run = repo.run(TO_REFERENCE);
    assert!(run.code == 2 && repo.files() == before, "{}", run.stderr);
    run.stderr
}

fn with_project(text: impl AsRef<[u8]>) -> Repo {
    let repo = Repo::new();
    repo.install("App", &["Log 1.0"], &[]);
    repo.write("App/App.csproj", text);
    repo
}

#[test]
fn each_kind_of_broken_xml_is_named() {
    for (text, cause) in [
        (&b"<Project><a></b></Project>"[..], "expected `</a>`"),
        (b"<Project/><Project/>", "second root"),
        (b"<Project/>\nstray", "App.csproj:2:1"),
        (b"<Project a='1' a='2'/>", "given twice"),
        (b"<Project a=1/>", "name=\"value\""),
        (b"<Project>&nbsp;</Project>", "known entity"),
        (b"<Solution/>", "not <Project>"),
        (b"\xFF\xFE<\0P", "UTF-16"),
        (b"\xFF\xFE\0\0<\0", "UTF-32"),
        (b"+/v8APA-Project/+AD4-", "UTF-7"),
        (b"\x4C\x6F\xA7\x94\x93", "EBCDIC"),
        (b"<Project/>\r\0\n\0", "zero byte"),
        (b"version https://git-lfs.github.com/spec/v1\n", "Git LFS"),
        (b"<Project \xA0/>", "Windows-1252"),
    ] {
        let message = refusal(&with_project(text));
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_broken_project_that_was_not_asked_for_counts_only_if_linked() {
    let repo = Repo::new();
    repo.install("App", &["Log 1.0"], &["Below".into()]);
    repo.install("Above", &["Log 1.0"], &["App".into()]);
    repo.write("Above/packages.config", "<packages>");
    repo.write("Below/Below.csproj", "<Project>");
    repo.write("Cut/Cut.csproj", "<Project><ProjectReference Include=\"..\\App\\App.csproj\"");
    repo.write("Other/Other.csproj", "<Project>");
    let run = repo.succeed("App --to packagereference --dry-run --format json");
    let found = run.findings("unreadable-file");
    let mut files: Vec<_> = found.iter().map(|finding| finding["file"].as_str().unwrap()).collect();
    files.sort_unstable();
    assert_eq!(files, ["Above/packages.config", "Below/Below.csproj", "Cut/Cut.csproj"]);
}

#[test]
fn limits_are_refused_by_name() {
    assert!(
        refusal(&with_project(format!("<Project>{}", "<a>".repeat(100_000))))
            .contains("more than 128 deep")
    );
    assert!(refusal(&with_project(vec![b' '; (32 << 20) + 1])).contains("limit of 32 MiB"));
    let attributes: String = (0..300).map(|n| format!(" a{n}=''")).collect();
    assert!(refusal(&with_project(format!("<Project{attributes}/>"))).contains("256 attributes"));

    let chain = with_project("<Project><Import Project=\"..\\0.props\" /></Project>");
    (0..100).for_each(|n| {
        chain.write(
            format!("{n}.props"),
            format!("<Project><Import Project=\"{}.props\" /></Project>", n + 1),
        )
    });
    assert!(refusal(&chain).contains("more than 64 deep"));

    let nested = with_project(project(""));
    nested.write("App/project.json", format!("{{ \"frameworks\": {} }}", "[".repeat(100_000)));
    assert!(refusal(&nested).contains("App/project.json:1"));
}

#[test]
fn a_no_break_space_in_a_tag_is_named() {
    for text in ["<Project\u{A0}/>", "<Project\u{A0}a='1'/>", "<Project a='1' \u{A0}b='2'/>"] {
        assert!(refusal(&with_project(text)).contains("special space (U+00A0)"), "{text}");
    }
    let in_a_value = with_project("<Project a=\"'x\u{A0}y'\" b/>");
    assert!(refusal(&in_a_value).contains("not of the form name="));
}

#[test]
fn a_property_that_doubles_itself_is_unknown() {
    let repo = with_project(format!(
        "<Project><PropertyGroup><A>x</A>{}</PropertyGroup></Project>",
        "<A>$(A)$(A)</A>".repeat(200)
    ));
    repo.succeed(TO_REFERENCE);
    assert!(repo.read("App/App.csproj").contains("<PackageReference Include=\"Log\""));
}

#[test]
fn damaged_packages_never_stop_a_run() {
    let repo = Repo::new();
    repo.install("App", &["Cut 1.0", "Huge 1.0", "Wrong 1.0"], &[]);
    repo.write("packages/Cut.1.0/Cut.1.0.nupkg", &Package::parse("Cut 1.0").archive()[..40]);
    repo.restore(&format!("Huge 1.0 | | | <summary>{}</summary>", "x".repeat(5 << 20)));
    repo.write("packages/Wrong.1.0/Wrong.1.0.nupkg", Package::parse("Other 2.0").archive());
    let notes = repo.succeed("--to packagereference --format json").findings("unknown-packages");
    let message = notes[0]["message"].as_str().unwrap();
    assert!(
        ["3 of 3", "Cut 1.0 (", "larger than 4 MiB", "it holds Other 2.0"]
            .iter()
            .all(|part| message.contains(part)),
        "{message}"
    );
}

#[test]
fn cycles_end() {
    let repo = Repo::new();
    repo.install("A", &["Ping 1.0"], &["B".into()]);
    repo.install("B", &["Ping 1.0", "Pong 1.0"], &["A".into()]);
    repo.restore("Ping 1.0 | Pong 1.0 | lib/net45/Ping.dll");
    repo.restore("Pong 1.0 | Ping 1.0 | lib/net45/Pong.dll");
    repo.write("Directory.Build.props", "<Project><Import Project=\"again.props\" /></Project>");
    repo.write("again.props", "<Project><Import Project=\"Directory.Build.props\" /></Project>");
    let cycles = repo
        .succeed("--to packagereference --prune --align --format json")
        .findings("dependency-cycle");
    assert!(
        cycles.iter().any(|finding| finding["message"].as_str().unwrap().contains("B -> A")),
        "{cycles:?}"
    );
}

#[test]
fn a_project_outside_the_root_is_not_written() {
    let repo = Repo::new();
    repo.install("Outside", &["Log 1.0"], &[]);
    repo.write(
        "inner/All.slnx",
        "<Solution><Project Path=\"../Outside/Outside.csproj\" /></Solution>",
    );
    let before = repo.files();
    let run = crate::support::Run::of(
        repo.command("All.slnx --to packagereference").current_dir(repo.root.join("inner")),
    );
    assert!(run.stderr.contains("outside the root") && repo.files() == before, "{}", run.stderr);
}

#[cfg(unix)]
#[test]
fn links_are_neither_followed_nor_replaced() {
    use std::os::unix::fs::symlink;

    let (repo, elsewhere) = (Repo::new(), Repo::new());
    elsewhere.install("Far", &["Log 1.0"], &[]);
    repo.write("App/App.csproj", project(""));
    symlink(elsewhere.root.join("Far/packages.config"), repo.root.join("App/packages.config"))
        .unwrap();
    symlink(elsewhere.root.join("Far"), repo.root.join("Linked")).unwrap();
    symlink(".", repo.root.join("Loop")).unwrap();
    let before = elsewhere.files();
    assert!(repo.succeed(TO_REFERENCE).stderr.contains("symbolic link"));

    repo.install("Near", &["Log 1.0"], &[]);
    symlink(&elsewhere.root, repo.root.join(".migrate")).unwrap();
    assert!(refusal(&repo).contains("not a plain file inside the root"));
    assert_eq!(elsewhere.files(), before);
}

#[test]
fn a_config_that_cannot_be_trusted_is_named() {
    let entries = "<a/>".repeat(200_000);
    let namespaces: String = (0..200).map(|n| format!(" xmlns:n{n}='u'")).collect();
    for (text, cause) in [
        (format!("<configuration>{entries}</configuration>").into_bytes(), "200000 elements"),
        (format!("<configuration{namespaces}>{}</configuration>", &entries[..8000]).into(), "namespaces"),
        (b"<packages/>".into(), "not <configuration>"),
        (b"<configuration><config><add key='repositoryPath' value='\xCF'/></config></configuration>".into(), "Windows-1252"),
    ] {
        let repo = with_project(project(""));
        repo.write("NuGet.Config", text);
        let finding = repo.succeed("--to packagereference --format json").expect_finding("unreadable-file");
        assert!(finding["message"].as_str().unwrap().contains(cause), "{finding}");
    }
}

#[test]
fn a_project_json_has_limits_of_its_own() {
    for (section, count, cause) in
        [("frameworks", 65, "64 frameworks"), ("dependencies", 100_000, "100000 keys")]
    {
        let (repo, keys) = (with_project(project("")), (0..count).map(|n| format!("\"k{n}\": 1,")));
        repo.write(
            "App/project.json",
            format!("{{ \"{section}\": {{ {} }} }}", keys.collect::<String>()),
        );
        assert!(refusal(&repo).contains(cause), "{cause}");
    }
}
