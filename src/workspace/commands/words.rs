//! Splits a script into commands and words. A file seldom says which shell will run a command,
//! so this reads what cmd, sh and PowerShell have in common.

/// A caller may put this before a path that it follows. No shell gives it a meaning.
pub const MARK: char = '\u{E000}';

/// Whether a list with spaces between its names has this one.
pub fn is_among(name: &str, list: &str) -> bool {
    list.split(' ').any(|own| own.eq_ignore_ascii_case(name))
}

/// One program with its arguments, without quotes.
#[derive(Default)]
pub struct Command {
    pub words: Vec<String>,
    /// The files after `>`.
    pub redirections: Vec<String>,
    /// Whether it gets what the command before it printed.
    pub is_piped: bool,
}

#[derive(Default)]
struct Splitter {
    commands: Vec<Command>,
    command: Command,
    word: Option<String>,
    /// The `<` or `>` that waits for its file.
    redirection: Option<char>,
}

impl Splitter {
    fn end_word(&mut self) {
        let Some(word) = self.word.take() else { return };
        match self.redirection.take() {
            Some('>') => self.command.redirections.push(word),
            Some(_) => {}
            None => self.command.words.push(word),
        }
    }

    fn end_command(&mut self) {
        self.end_word();
        self.redirection = None;
        if !self.command.words.is_empty() || !self.command.redirections.is_empty() {
            self.commands.push(std::mem::take(&mut self.command));
        }
    }

    /// Reads one character, or a quotation, and returns what is left of the line.
    fn read<'a>(&mut self, letter: char, rest: &'a str) -> &'a str {
        // To cmd an apostrophe is a letter, as in `echo don't`.
        let may_quote = !self.word.as_ref().is_some_and(|word| word.ends_with(char::is_alphabetic));
        let is_loop =
            self.command.words.first().is_some_and(|word| word.eq_ignore_ascii_case("for"));
        let is_option =
            self.word.as_ref().is_some_and(|own| own.starts_with(['-', '/']) && own.contains(':'));
        match letter {
            '"' | '\'' if letter == '"' || may_quote && rest.contains('\'') => {
                let (quoted, rest) = rest.split_once(letter).unwrap_or((rest, ""));
                self.word.get_or_insert_default().push_str(quoted);
                return rest;
            }
            '>' | '<' => {
                self.word.take_if(|stream| ["1", "2", "*"].contains(&stream.as_str()));
                self.end_word();
                self.redirection = Some(letter);
                return rest.strip_prefix('&').unwrap_or(rest);
            }
            '|' => {
                self.end_command();
                self.command.is_piped = !rest.starts_with('|');
                return rest.trim_start_matches('|');
            }
            // As in `/t:Restore;Build`.
            ';' if is_option && rest.starts_with(char::is_alphanumeric) => {
                self.word.get_or_insert_default().push(letter)
            }
            // To cmd a semicolon only parts the paths of a list.
            ';' if !rest.starts_with([MARK, '.', '$', '%', '"']) => self.end_command(),
            '&' => self.end_command(),
            '(' if self.word.is_some() || is_loop => self.end_word(),
            ')' if is_loop => self.end_word(),
            '(' if self.has_program() => self.end_word(),
            // In `(Get-Item a).Delete()` the method acts on what the brackets give.
            ')' if rest.starts_with('.') => {
                self.end_command();
                self.command.is_piped = true;
                return &rest[1..];
            }
            '(' | ')' => self.end_command(),
            '{' if self.word.is_none() && !rest.starts_with('}') => {
                let is_piped = self.command.is_piped;
                self.end_command();
                self.command.is_piped = is_piped;
            }
            '}' if self.word.is_none() => self.end_command(),
            _ if letter.is_whitespace() => self.end_word(),
            _ => self.word.get_or_insert_default().push(letter),
        }
        rest
    }

    /// Whether a bracket here opens an argument, as in `Remove-Item (Join-Path a b)`, and no block.
    fn has_program(&self) -> bool {
        let is_keyword = |word: &String| is_among(word, "if @if else do");
        self.command.words.first().is_some_and(|word| !is_keyword(word))
    }
}

pub fn split(script: &str) -> Vec<Command> {
    let script = script.replace('\r', "").replace("^\n", "").replace(" \\\n", " ");
    let mut splitter = Splitter::default();
    for line in script.lines().filter(|line| !is_comment(line)) {
        let mut letters = line.chars();
        while let Some(letter) = letters.next() {
            letters = splitter.read(letter, letters.as_str()).chars();
        }
        splitter.end_command();
    }
    splitter.commands
}

fn is_comment(line: &str) -> bool {
    let first = line.split_whitespace().next().unwrap_or_default();
    first.starts_with('#') || first.starts_with("::") || is_among(first, "rem @rem")
}
