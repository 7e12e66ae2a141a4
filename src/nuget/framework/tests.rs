use super::Framework;

#[test]
fn names_normalise() {
    for (name, short) in [
        ("net4", "net40"),
        ("NET4.5.2", "net452"),
        ("net40-Client", "net40-client"),
        ("net40-full", "net40"),
        ("45", "net45"),
        (".NETFramework4.6.1", "net461"),
        (".NETFramework,Version=v4.0,Profile=Client", "net40-client"),
        (".NETStandard2.0", "netstandard2.0"),
        ("net8.0-windows10.0.19041", "net8.0-windows10.0.19041"),
        ("UAP,Version=v10.0.16299", "uap10.0.16299"),
        ("Xamarin.iOS10", "xamarinios10"),
        ("MonoAndroid403", "monoandroid403"),
        ("sl4-windowsphone71", "sl4-wp71"),
        ("portable-win+net45%2Bwp80+MonoAndroid10", "portable-net45+win8+wp8"),
        (".NETPortable,Version=v4.5,Profile=Profile259", "portable-net45+win8+wp8+wpa81"),
        ("x86", "unsupported"),
    ] {
        assert_eq!(Framework::parse(name).to_string(), short, "{name}");
    }
}

#[test]
fn nearest_follows_nuget() {
    for (project, offered, expected) in [
        ("net472", "net20 net45 netstandard2.0", Some("net45")),
        ("net46", "netstandard1.3 netstandard2.0", Some("netstandard1.3")),
        ("net45", "net40-client net40", Some("net40")),
        ("net40-client", "net40 net40-client", Some("net40-client")),
        ("net45", "portable-net45+win8+wp8 netstandard1.1", Some("netstandard1.1")),
        ("net45", "portable-net40+sl5 portable-net45+win8", Some("portable-net45+win8")),
        ("uap10.0", "win81 wpa81 netstandard1.4", Some("win81")),
        ("monoandroid71", "net45 portable-net45+win8", Some("portable-net45+win8")),
        ("net8.0-windows", "net6.0-windows net8.0 net8.0-ios", Some("net8.0")),
        ("net8.0", "net8.0-windows netstandard2.1", Some("netstandard2.1")),
        ("net40", "net45 netstandard1.0", None),
    ] {
        let offered: Vec<_> = offered.split(' ').map(Framework::parse).collect();
        let nearest = Framework::parse(project).nearest(&offered).map(Framework::to_string);
        assert_eq!(nearest.as_deref(), expected, "{project}");
    }
}
