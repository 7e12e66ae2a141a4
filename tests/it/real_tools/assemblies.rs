//! Real assemblies, each of which says where it is from and what it calls.

use std::fs;

use super::mono;
use crate::support::Repo;

/// A class whose `Text()` gives `origin(first callee, second callee)`. A callee that cannot be
/// loaded gives `no Name`.
pub fn source(name: &str, origin: &str, callees: &[&str]) -> String {
    let calls: Vec<_> =
        callees.iter().map(|other| format!("Call(\"{other}\", () => {other}.Text())")).collect();
    let rest = match calls.is_empty() {
        true => String::new(),
        false => format!(" + \"(\" + {} + \")\"", calls.join(" + \", \" + ")),
    };
    format!(
        r#"public class {name} {{
    public static string Text() {{ return "{origin}"{rest}; }}
    static string Call(string name, System.Func<string> text) {{
        try {{ return text(); }} catch (System.Exception) {{ return "no " + name; }}
    }}
    static void Main() {{ System.Console.Write(Text()); }}
}}
"#
    )
}

/// Compiles `name.dll` against the callees that were compiled last.
pub fn compile(repo: &Repo, name: &str, version: &str, origin: &str, callees: &[&str]) -> Vec<u8> {
    // Sections are padded to 512 bytes, so versions as small as these would all have one size.
    let major: usize = version.split('.').next().unwrap().parse().unwrap();
    let ballast = "x".repeat(major * 1024);
    let attributes = format!(
        "[assembly: System.Reflection.AssemblyVersion(\"{version}\")]\n\
         [assembly: System.Reflection.AssemblyMetadata(\"ballast\", \"{ballast}\")]\n"
    );
    repo.write("../work/Library.cs", attributes + &source(name, origin, callees));
    let output = format!("../work/{name}.dll");
    let mut args = vec!["-target:library".to_owned(), format!("-out:{output}")];
    args.extend(callees.iter().map(|other| format!("-r:../work/{other}.dll")));
    args.push("../work/Library.cs".into());
    mono::run(repo, "mcs", &args.iter().map(String::as_str).collect::<Vec<_>>());
    fs::read(repo.root.join(output)).unwrap()
}
