//! Where packages are learnt from without a network.

use crate::support::package::Package;
use crate::support::{Repo, Run};

fn known(run: &Run) -> u64 {
    run.json()["summary"]["known_packages"].as_u64().unwrap()
}

const PREVIEW: &str = "--to packagereference --dry-run --format json";

fn archive() -> Vec<u8> {
    Package::parse("Log 1.0.0-RC | | lib/net45/Log.dll").archive()
}

/// Outside the repository, so that only a setting can lead there.
fn repo_with_package_at(path: &str) -> Repo {
    let repo = Repo::new();
    repo.install("App", &["Log 1.0.0.0-rc"], &[]);
    repo.write(repo.home().join(path), archive());
    repo
}

#[test]
fn the_global_packages_folder() {
    assert_eq!(
        known(
            &repo_with_package_at(".nuget/packages/log/1.0.0-rc/log.1.0.0-rc.nupkg")
                .succeed(PREVIEW)
        ),
        1
    );
    let moved = repo_with_package_at("moved/log/1.0.0-rc/log.1.0.0-rc.nupkg");
    assert_eq!(known(&moved.succeed(PREVIEW)), 0);
    assert_eq!(
        known(&Run::of(moved.command(PREVIEW).env("NUGET_PACKAGES", moved.home().join("moved")))),
        1
    );
}

#[test]
fn a_source_option_and_a_repository_path() {
    let repo = repo_with_package_at("store/Log.1.0.0-RC/Log.1.0.0-RC.nupkg");
    assert_eq!(known(&repo.succeed(&format!("{PREVIEW} --source ../home/store"))), 1);
    repo.write("NuGet.Config", "<configuration><config><add key=\"repositoryPath\" value=\"..\\home\\Store\" /></config></configuration>");
    assert_eq!(known(&repo.succeed(PREVIEW)), 1);
}

#[test]
fn feeds_in_the_config_hierarchy() {
    let repo = repo_with_package_at("feed/Log.1.0.0-rc.nupkg");
    let config = |body: &str| format!("<configuration>{body}</configuration>");
    repo.write(
        repo.home().join(".nuget/NuGet/NuGet.Config"),
        config("<packageSources><add key=\"own\" value=\"%HOME%/feed\" /></packageSources>"),
    );
    assert_eq!(known(&repo.succeed(PREVIEW)), 1);
    for off in [
        "<packageSources><clear /></packageSources>",
        "<disabledPackageSources><add key=\"OWN\" value=\"true\" /></disabledPackageSources>",
    ] {
        repo.write("nuget.config", config(off));
        assert_eq!(known(&repo.succeed(PREVIEW)), 0, "{off}");
    }
}

fn own_source(location: &str) -> String {
    format!(
        "<configuration><packageSources><add key=\"own\" value=\"{location}\" /></packageSources></configuration>"
    )
}

#[test]
fn additional_user_files_yield_to_earlier_names_and_to_the_user_s_file() {
    for (variable, folder) in [
        ("HOME", ".nuget/NuGet"),
        ("HOME", ".config/NuGet"),
        ("APPDATA", "NuGet"),
        ("XDG_CONFIG_HOME", "NuGet"),
        ("DOTNET_CLI_HOME", ".nuget/NuGet"),
    ] {
        let repo = repo_with_package_at("feed/Log.1.0.0-rc.nupkg");
        let (base, feed) = (repo.home().join("base"), repo.home().join("feed"));
        let feed = feed.to_str().unwrap();
        for (file, location, expected) in [
            ("config/b.config", feed, 1),
            ("config/a.Config", "nowhere", 0),
            ("NuGet.Config", feed, 1),
        ] {
            repo.write(base.join(folder).join(file), own_source(location));
            let run = Run::of(repo.command(PREVIEW).env(variable, &base));
            assert_eq!(known(&run), expected, "{variable} {folder} {file}");
        }
    }
}

#[test]
fn a_file_url_is_decoded_and_a_path_is_not() {
    let repo = repo_with_package_at("my féed/Log.1.0.0-rc.nupkg");
    let home = repo.home().to_str().unwrap().replace('\\', "/");
    let rootless = home.trim_start_matches('/');
    for (start, expected) in [
        (format!("file:///{rootless}"), 1),
        (format!("FILE://localhost/{rootless}"), 1),
        (home.clone(), 0),
    ] {
        repo.write("nuget.config", own_source(&format!("{start}/my%20f%C3%A9ed")));
        assert_eq!(known(&repo.succeed(PREVIEW)), expected, "{start}");
    }
}

#[test]
fn packages_lock_json_decides_versions_on_the_way_back() {
    let repo = Repo::new();
    repo.write(
        "App/App.csproj",
        crate::support::project("    <PackageReference Include=\"Log\" Version=\"1.*\" />\n"),
    );
    ["1.1", "1.2"]
        .iter()
        .for_each(|version| repo.restore(&format!("Log {version} | | lib/net45/Log.dll")));
    let lock = r#"{ "version": 1, "dependencies": { ".NETFramework,Version=v4.7.2": { "Log": { "type": "Direct", "resolved": "1.1.0" } } } }"#;
    repo.write("App/packages.lock.json", lock);
    repo.succeed("--to packagesconfig");
    assert!(repo.read("App/packages.config").contains("id=\"Log\" version=\"1.1\""));
}
