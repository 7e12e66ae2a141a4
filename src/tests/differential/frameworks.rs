//! A project for each framework, all referencing packages that differ only in their folders.

use fastrand::Rng;

use super::client::{Nupkg, Scene};
use super::generate::project;
use crate::graph::Project;
use crate::nuget::Framework;
use crate::project_id::ProjectId;

const PROJECTS: &str = "net20 net35 net35-client net40 net40-client net403 net45 net451 net452 net46 net461 net462 net472 net48 \
    netstandard1.0 netstandard1.3 netstandard1.6 netstandard2.0 netstandard2.1 netcoreapp1.0 netcoreapp1.1 netcoreapp2.1 \
    netcoreapp3.1 net5.0 net6.0 net5.0-windows7.0 uap10.0 uap10.0.16299 netcore45 netcore50 win8 win81 wpa81 wp7 wp71 wp8 wp81 sl4 sl5 \
    sl4-wp71 monoandroid403 monoandroid90 monotouch10 monomac xamarinios10 xamarinmac20 xamarintvos10 xamarinwatchos10 tizen40 \
    dnx451 dnxcore50 portable-net45+win8 portable-net45+win8+wp8 portable-net45+win8+wpa81 portable-net45+win8+wp8+wpa81 \
    portable-net451+win81+wpa81 portable-win81+wpa81 portable-net40+sl5+win8+wp8+wpa81 portable-net40+sl4+win8+wp7";

/// Spellings that only package folders use.
const FOLDERS: &str = "net net11 40 NET4.5 net40-full net35-cf .NETFramework4.6 netstandard netstandard1.1 netstandard1.2 netstandard1.4 \
    netstandard1.5 dotnet dotnet5.1 dotnet5.4 any win Windows8 winrt45 netcore netcore451 wpa wp WindowsPhone8 sl3-wp sl3 uap \
    MonoAndroid MonoAndroid10 MonoTouch Xamarin.iOS10 Xamarin.Mac aspnet50 native net5.0-windows x86 \
    portable-net45+netcore45+wp8+MonoAndroid1+MonoTouch1 portable-win+net45+wp80+wpa81+MonoAndroid10+Xamarin.iOS10 \
    portable-net4+sl5+netcore45+wpa81+wp8 portable-net40+win8 portable-net403+sl5 portable-net45+wp80+dnxcore50 \
    portable-windows8+net45 portable-net40+sl4+wp71+win8 portable-wp81+wpa81";

/// How many packages have a random handful of folders.
const MIXTURES: usize = 400;

pub fn scene() -> Scene {
    let projects: Vec<&str> = PROJECTS.split(' ').collect();
    let folders: Vec<&str> = projects.iter().copied().chain(FOLDERS.split(' ')).collect();
    let rng = &mut Rng::with_seed(1);
    let singles = folders.iter().map(|folder| vec![*folder]);
    // dotnet beats portable beats netstandard beats dotnet, so with all three the client's answer
    // depends on the order in which the file system lists them.
    let is_circular = |folders: &Vec<&str>| {
        let has = |starts: &[&str]| {
            folders.iter().any(|folder| starts.iter().any(|start| folder.starts_with(start)))
        };
        has(&["dotnet", "any"]) && has(&["portable"]) && has(&["netstandard"])
    };
    let mixtures = (0..).map(|index| rng.choose_multiple(folders.iter().copied(), 2 + index % 9));
    let mixtures = mixtures.filter(|folders| !is_circular(folders)).take(MIXTURES);
    let package = |(index, folders): (usize, Vec<&str>)| Nupkg {
        id: format!("P{index}"),
        version: "1.0.0".into(),
        metadata: String::new(),
        files: folders.iter().map(|folder| format!("lib/{folder}/P.dll")).collect(),
    };
    let packages: Vec<Nupkg> = singles.chain(mixtures).enumerate().map(package).collect();
    let all = || packages.iter().map(|package| (package.id.clone(), package.version.clone()));
    Scene {
        name: "frameworks".into(),
        projects: projects
            .iter()
            .enumerate()
            .map(|(index, name)| {
                let project = project(format!("App{index}"), Framework::parse(name).into(), all());
                Project { id: ProjectId::at(index), ..project }.into()
            })
            .collect(),
        spellings: projects.iter().map(|name| (*name).into()).collect(),
        packages,
    }
}
