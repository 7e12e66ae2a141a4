//! Feeds that have a registration resource and no flat container.

use serde_json::{Value, json};

use super::{PRUNE, is_pruned, packages, repo};
use crate::support::server::{Feed, Response};
use crate::support::{Repo, project};

/// `Acme.Web` is inlined, and `Core` is in two pages. All documents are compressed.
fn document(base: &str, path: &str) -> Option<Value> {
    let url = |id: &str, version: &str| format!("{base}/flat/{id}/{version}/{id}.{version}.nupkg");
    let page = |name: &str, version: &str| json!({ "@id": format!("{base}/reg/core/{name}.json"), "lower": version, "upper": version });
    Some(match path {
        "/index.json" => json!({ "resources": [
            { "@id": format!("{base}/old/"), "@type": "RegistrationsBaseUrl" },
            { "@id": format!("{base}/reg/"), "@type": ["Other", "RegistrationsBaseUrl/3.6.0"] },
        ] }),
        "/reg/acme.web/index.json" => json!({ "items": [{ "items": [
            { "catalogEntry": { "version": "0.9.0" }, "packageContent": url("acme.web", "0.9.0") },
            { "catalogEntry": { "version": "1.0.0-rc+5" }, "packageContent": url("acme.web", "1.0.0-rc") },
        ] }] }),
        "/reg/core/index.json" => json!({ "items": [page("one", "1.0.0"), page("two", "2.0.0")] }),
        "/reg/core/one.json" => json!({ "items": [{ "catalogEntry": { "version": "1.0.0" } }] }),
        "/reg/core/two.json" => json!({ "items": [
            { "catalogEntry": { "version": "2.0.0", "packageContent": url("core", "2.0.0") } },
        ] }),
        _ => return None,
    })
}

fn feed() -> Feed {
    Feed::start(&packages(), |request, _| {
        let base = format!("http://{}", request.headers["host"]);
        document(&base, &request.path).as_ref().map(Response::gzipped)
    })
}

#[test]
fn packages_are_found_inlined_and_in_the_one_page_that_may_hold_them() {
    let (repo, feed) = (repo(), feed());
    repo.install("Other", &["Absent 1.0"], &[]);
    let run = repo.succeed(&format!("{PRUNE} --source {}", feed.url()));
    assert!(is_pruned(&run) && !run.stderr.contains("feed-unavailable"), "{}", run.stderr);
    assert!(feed.requests().iter().all(|request| request.path != "/reg/core/one.json"));
}

#[test]
fn floats_are_settled_from_every_page() {
    let repo = Repo::new();
    repo.write("App.csproj", project("    <PackageReference Include=\"Core\" Version=\"*\" />\n"));
    repo.succeed(&format!("--to packagesconfig --source {}", feed().url()));
    assert!(repo.read("packages.config").contains("id=\"Core\" version=\"2.0.0\""));
}
