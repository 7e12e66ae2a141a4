//! What the name of a parameter, an option, a task or a program says about the files that it gets.

pub use crate::workspace::commands::words::is_among;

/// `OutputFile`, `--csharp_out` and `p:OutDir` as their words, in lower case.
fn words(name: &str) -> Vec<String> {
    let (mut spaced, mut follows_lower) = (String::new(), false);
    for letter in name.chars() {
        if follows_lower && letter.is_uppercase() {
            spaced.push(' ');
        }
        spaced.push(if letter.is_alphanumeric() { letter.to_ascii_lowercase() } else { ' ' });
        follows_lower = letter.is_lowercase();
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

fn has_word(name: &str, list: &str) -> bool {
    words(name).iter().any(|word| is_among(word, list))
}

fn has_stem(name: &str, stems: &str) -> bool {
    words(name).iter().any(|word| stems.split(' ').any(|stem| word.starts_with(stem)))
}

pub fn is_output(name: &str) -> bool {
    let places = "targetdir targetdirectory targetfolder targetfile targetpath zipfilename";
    has_stem(name, "out dest result report")
        || has_word(name, "o to log logfile")
        || is_among(&words(name).concat(), places)
}

pub fn is_input(name: &str) -> bool {
    let stems = "input source src ref lib include import search probing tool exe plugin addin \
        adapter analyzer schema template config setting key rule runner compiler proto xsl \
        transform depend framework script";
    has_stem(name, stems) || has_word(name, "i r l in from cp classpath assemblies")
}

pub fn deletes(name: &str) -> bool {
    has_stem(name, "delete remove clean purge erase scrub wipe")
}

/// Whether a task or a program of this name changes the files that it is given.
pub fn changes_in_place(name: &str) -> bool {
    let stems = "sign resign strongname patch hotfix update poke write replace move rename touch \
        attrib edit modify stamp obfuscat weave rewrite instrument";
    has_stem(name, stems)
}

/// Whether a file serves a tool that changes another: a key, or the change itself.
pub fn is_ingredient(path: &str) -> bool {
    let extension = path.rsplit_once('.').map_or("", |(_, extension)| extension);
    is_among(extension, "snk pfx cer manifest ico patch diff xdt xsl xslt")
}
