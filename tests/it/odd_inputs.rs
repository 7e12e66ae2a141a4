//! Nothing is deleted that was not carried over, and nothing passes in silence.

use crate::support::{Repo, Run, TO_REFERENCE, project};

const REPORT: &str = "--to packagereference --format json";

/// Each warning as `code: message`.
fn warnings(run: &Run) -> Vec<String> {
    let report = run.json();
    let owners = report["projects"].as_array().unwrap().iter().chain([&report]);
    let all = owners.flat_map(|owner| owner["findings"].as_array().unwrap());
    all.filter(|finding| finding["level"] == "warning")
        .map(|own| {
            format!("{}: {}", own["code"].as_str().unwrap(), own["message"].as_str().unwrap())
        })
        .collect()
}

/// There is one warning, which holds `expected`; or none, if that is empty.
fn assert_warns(run: &Run, expected: &str) {
    let found = warnings(run);
    let count = usize::from(!expected.is_empty());
    assert!(
        found.len() == count && found.iter().all(|own| own.contains(expected)),
        "{expected}: {found:?}"
    );
}

fn with_manifest(name: &str, text: &str) -> Repo {
    let repo = Repo::new();
    repo.write("App/App.csproj", project(""));
    repo.write(format!("App/{name}"), text);
    repo
}

fn with_json(members: &str) -> Repo {
    with_manifest(
        "project.json",
        &format!(r#"{{ "frameworks": {{ "net472": {{}} }}, {members} }}"#),
    )
}

fn solution(paths: &[&str]) -> String {
    let entry =
        |path: &&str| format!("Project(\"{{A}}\") = \"x\", \"{path}\", \"{{B}}\"\nEndProject\n");
    format!(
        "Microsoft Visual Studio Solution File\n{}",
        paths.iter().map(entry).collect::<String>()
    )
}

#[test]
fn every_part_of_packages_config_is_accounted_for() {
    let entry = "package id='A' version='1.0'";
    for (text, expected) in [
        (
            format!("<packages><{entry}/>\npackage id='B' /></packages>"),
            "the text `package id='B' />`",
        ),
        (format!("<packages><![CDATA[B]]><{entry}/></packages>"), "CDATA[B]"),
        (format!("<?xml-model x?><packages><{entry}/></packages>"), "xml-model"),
        (format!("<packages><{entry}/></packages><?tool on?>"), "tool on"),
        (format!("<packages><{entry}>why</package></packages>"), "`why`"),
        (format!("<packages><{entry}><why/></package></packages>"), "<why> in <package>"),
        (format!("<packages owner='us'><{entry}/></packages>"), "`owner` of <packages>"),
        (
            format!("<packages><{entry} why='x'/><{entry} why='y'/></packages>"),
            "`why` of <package>",
        ),
        (format!("<packages><{entry} Version='2.0'/></packages>"), "`Version`"),
        (format!("<packages><{entry} developmentDependency='yes'/></packages>"), "invalid-value"),
        (
            format!(
                "<?xml version='1.0'?><packages xmlns='x'><!-- a --><{entry} userInstalled='true'/>></packages>"
            ),
            "",
        ),
    ] {
        assert_warns(&with_manifest("packages.config", &text).succeed(REPORT), expected);
    }
}

#[test]
fn every_part_of_project_json_is_accounted_for() {
    for (members, expected) in [
        (r#""dependencies": { "A": "1.0", "a": "2.0" }"#, "duplicate-package"),
        (
            r#""dependencies": { "A": "1.0" }, "dependencies": { "B": "1.0" }"#,
            "`dependencies` is given again",
        ),
        (
            r#""dependencies": { "A": { "version": "1.0", "noWarn": {"x": 1} } }"#,
            "`dependencies.A.noWarn` takes",
        ),
        (r#""dependencies": { "A": { "version": "1.0", "type": "biuld" } }"#, "`type` takes"),
        (r#""dependencies": { "Lib": { "target": "project" } }"#, "has no ProjectReference"),
        (r#""runtimes": ["win"]"#, "`runtimes` takes an object"),
        (r##""runtimes": { "win": { "#import": ["any"] } }"##, "`runtimes.win.#import`"),
        (r#""dependencies": { "A": { "version": "1.0" }, "A": { "version": "1.0" } }"#, ""),
        (r#""dependencies": null, "runtimes": { "win": null }, "supports": [], "other": null"#, ""),
    ] {
        assert_warns(&with_json(members).succeed(REPORT), expected);
    }
}

#[test]
fn a_whole_project_in_json_is_accounted_for() {
    for (members, expected) in [
        (r#""buildOptions": "unsafe""#, "`buildOptions` takes an object"),
        (
            r#""buildOptions": { "allowUnsafe": "yes" }"#,
            "`buildOptions.allowUnsafe` takes true or false",
        ),
        (r#""authors": ["A", { "name": "B" }]"#, "`authors` takes"),
        (r#""authors": ["A\u001b"]"#, "a control character in `authors`"),
        (r#""version": "1.0.1", "version": "1.0.2""#, "1.0.1"),
        (r#""dependencies": null, "tools": null, "testRunner": null, "buildOptions": null"#, ""),
    ] {
        let repo = Repo::new();
        repo.write(
            "App/project.json",
            format!(r#"{{ "frameworks": {{ "net472": {{}} }}, {members} }}"#),
        );
        assert_warns(&repo.succeed(REPORT), expected);
    }
}

#[test]
fn assets_are_split_as_nuget_splits_them() {
    for (list, written, expected) in [
        ("compile runtime", "compile;runtime", ""),
        ("compile, runtme", "compile", "`runtme`"),
        ("compile;runtime", "none", "`compile;runtime`"),
    ] {
        let repo = with_json(&format!(
            r#""dependencies": {{ "A": {{ "version": "1.0", "include": "{list}" }} }}"#
        ));
        assert_warns(&repo.succeed(REPORT), expected);
        let text = repo.read("App/App.csproj").replace("; ", ";");
        assert!(text.contains(&format!("IncludeAssets=\"{written}\"")), "{text}");
    }
}

#[test]
fn an_item_that_goes_is_accounted_for() {
    let repo = Repo::new();
    let item = "<PackageReference Include='A' Version='1.0'><Why>x</Why></PackageReference>";
    repo.write("App.csproj", project(item));
    assert_warns(&repo.succeed(REPORT), "");
    let run = repo.succeed("--to projectjson --format json");
    assert!(run.expect_finding("leftover-content")["message"].as_str().unwrap().contains("<Why>"));
}

#[test]
fn a_project_json_that_is_only_linked_stays() {
    for (link, more, stays) in [
        (r"..\Shared\project.json", "", true),
        (r"$(SolutionDir)shared\project.json", "", true),
        (r"..\Shared\project.json", r#", "buildOptions": {}"#, false),
        (r"..\Other\project.json", "", false),
    ] {
        let repo = Repo::new();
        repo.write("App/App.csproj", project(&format!("<None Include='{link}' />")));
        repo.write(
            "Shared/project.json",
            format!(r#"{{ "frameworks": {{ "net472": {{}} }}{more} }}"#),
        );
        let before = repo.files();
        repo.succeed(TO_REFERENCE);
        assert_eq!(repo.files() == before, stays, "{link}{more}");
    }
}

#[test]
fn a_solution_that_is_not_understood_does_not_pass() {
    let whole = solution(&[r"App\App.csproj", r"Lib\Lib.csproj"]);
    for (name, text, cause) in [
        ("All.sln", whole.replace('\n', "\u{2028}"), "must start its line"),
        ("All.sln", whole.replace("\nEndProject\nP", " EndProject P"), "more than one"),
        ("All.sln", whole.trim_end_matches("EndProject\n").into(), "ends before"),
        (
            "All.sln",
            solution(&[r"Gone\Gone.csproj"]),
            "none of its projects can be found: Gone/Gone.csproj",
        ),
        (
            "All.slnf",
            format!(r#"{{ "solution": {{ "path": "{}" }} }}"#, "a".repeat(5000)),
            "longer than",
        ),
        ("All.slnx", "<Other />".into(), "not <Solution>"),
        ("All.slnx", "<Solution><Project File='App/App.csproj' /></Solution>".into(), "no `Path`"),
        (
            "All.slnx",
            format!("<Solution>{}</Solution>", "<File Path='a'/>".repeat(100_001)),
            "100000 files",
        ),
        (
            "All.slnf",
            r#"{ "solution": { "path": "A.sln", "projects": {} } }"#.into(),
            "not a list of paths",
        ),
    ] {
        let repo = Repo::new();
        repo.install("App", &["A 1.0"], &[]);
        repo.write(name, text);
        let run = repo.run(&format!("{name} {TO_REFERENCE} --check"));
        let message = run.stderr.split_whitespace().collect::<Vec<_>>().join(" ");
        assert!(run.code == 2 && message.contains(cause), "{cause}: {message}");
    }
}

#[test]
fn a_missing_member_counts_only_if_its_solution_was_named() {
    let repo = Repo::new();
    repo.install("App", &["A 1.0"], &[]);
    repo.write("All.sln", solution(&[r"App\App.csproj", r"Gone\Gone.csproj"]).replace('\n', "\r"));
    let run = repo.succeed(&format!("All.sln {REPORT} --dry-run"));
    assert_eq!(run.expect_finding("missing-project")["line"], 4);
    assert!(run.expect_finding("missing-project")["help"].as_str().unwrap().contains("\"./Gone\""));
    assert_warns(&repo.succeed(&format!("All.sln {REPORT} --dry-run --exclude ./Gone")), "");
    assert_warns(&repo.succeed(REPORT), "");
}

#[cfg(unix)]
#[test]
fn what_was_asked_for_behind_a_link_is_not_passed_over() {
    let (repo, elsewhere) = (Repo::new(), Repo::new());
    elsewhere.install("App", &["A 1.0"], &[]);
    std::os::unix::fs::symlink(elsewhere.root.join("App"), repo.root.join("App")).unwrap();
    let run = repo.run("App --to packagereference --check");
    assert!(run.code == 2 && run.stderr.contains("symbolic link"), "{}", run.stderr);
    repo.write("All.sln", solution(&[r"App\App.csproj"]));
    assert_warns(&repo.succeed(&format!("All.sln {REPORT}")), "symbolic link");
}

#[test]
fn paths_may_hold_wildcards_or_lie_where_no_search_goes() {
    let repo = Repo::new();
    for folder in ["App", "Lib", "src/Lib[2]", "bin/Tool", "packages/A.1.0/content"] {
        repo.write(format!("{folder}/P.csproj"), project(""));
        repo.write(
            format!("{folder}/packages.config"),
            "<packages><package id='A' version='1.0'/></packages>",
        );
    }
    for (path, expected) in [
        ("l*/*.csproj", "Lib"),
        (r"**\Lib[?]", "src/Lib[2]"),
        ("**/packages.config", "App Lib src/Lib[2]"),
        ("bin/Tool App", "App bin/Tool"),
    ] {
        let report = repo.succeed(&format!("{path} {REPORT} --dry-run")).json();
        let paths =
            report["projects"].as_array().unwrap().iter().map(|own| own["path"].as_str().unwrap());
        assert_eq!(paths.collect::<Vec<_>>().join(" ").replace("/P.csproj", ""), expected);
    }
    let run = repo.run("*.sln --to packagereference");
    assert!(run.code == 2 && run.stderr.contains("matches no"), "{}", run.stderr);
}

#[test]
fn an_xproj_is_accounted_for() {
    for (body, expected) in [
        ("<Target Name='Sign' />", "<Target>"),
        ("<Import Project='../common.props' />", "<Import>"),
        ("<PropertyGroup><PostBuildEvent>x</PostBuildEvent></PropertyGroup>", "<PostBuildEvent>"),
        ("<Import Project='$(VSToolsPath)/a.props' /><ItemGroup><Service /></ItemGroup>", ""),
    ] {
        let repo = Repo::new();
        repo.write("App/App.xproj", format!("<Project>{body}</Project>"));
        repo.write("App/project.json", r#"{ "frameworks": { "net472": {} } }"#);
        assert_warns(&repo.succeed(REPORT), expected);
    }
}

#[test]
fn a_misspelt_asset_names_its_package() {
    let repo = with_json(r#""dependencies": { "A": { "version": "1.0", "exclude": "biuld" } }"#);
    assert_eq!(repo.succeed(REPORT).expect_finding("invalid-value")["package"], "A");
}

#[test]
fn a_control_character_in_a_comment_does_not_reach_the_project() {
    let xml = with_manifest(
        "packages.config",
        "<packages><!-- a\x0Cb --><package id='A' version='1.0'/></packages>",
    );
    for repo in [xml, with_json("\"dependencies\": { /* a\x0Cb */ \"A\": \"1.0\" }")] {
        repo.succeed(TO_REFERENCE);
        assert!(repo.read("App/App.csproj").contains("<!-- a b -->"));
    }
}
