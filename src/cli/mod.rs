//! Flags in, exit status out.

mod args;
mod terminal;

use std::io;
use std::path::Path;
use std::process::ExitCode;

use args::{Args, Output};
use clap::{CommandFactory, Parser};
use terminal::{Bar, Terminal};

use crate::error::{Error, ErrorKind};
use crate::progress::Silent;
use crate::report::text::Detail;
use crate::report::{self, Outcome};
use crate::{Format, Level, Plan};
use crate::{apply, pipeline};

/// The contract with scripts.
#[derive(Clone, Copy)]
enum Exit {
    Done = 0,
    Objection = 1,
    Error = 2,
}

/// Runs the `migrate` command with the process's arguments and standard streams.
pub fn run_command_line() -> ExitCode {
    let args = Args::parse();
    let terminal = Terminal::new(args.color);
    let result = match (args.to, &args.explain, args.completions) {
        (Some(to), ..) => migrate(&args, to, &terminal),
        (_, Some(code), _) => explain(code.as_deref(), &terminal),
        (.., Some(shell)) => completions(shell, &terminal),
        _ => undo(&args, &terminal),
    };
    ExitCode::from(result.unwrap_or_else(|error| {
        terminal.say(&report::text::error(&error, terminal.width()));
        Exit::Error
    }) as u8)
}

fn output_error(error: io::Error) -> Error {
    ErrorKind::Io.saying(format!("cannot write to standard output: {error}"))
}

fn migrate(args: &Args, to: Format, terminal: &Terminal) -> Result<Exit, Error> {
    let options = args.options(to);
    let plan = match Bar::new().filter(|_| !args.quiet) {
        Some(bar) => pipeline::plan(&options, &bar),
        None => pipeline::plan(&options, &Silent),
    }?;
    let has_errors = plan.has(Level::Error);
    let mut failure = None;
    let outcome = match () {
        () if has_errors && (!args.keep_going || plan.is_blocked()) => Outcome::StoppedByErrors,
        () if args.strict && plan.has(Level::Warning) => Outcome::StoppedByWarnings,
        () if plan.changes().is_empty() => Outcome::NothingToDo,
        () if args.check || args.dry_run => Outcome::Previewed,
        () => plan.apply_sound().map_or_else(
            |error| (failure = Some(error), Outcome::WriteFailed).1,
            |()| Outcome::Written,
        ),
    };
    print_data(args, &plan, outcome, terminal).map_err(output_error)?;
    let detail = if args.quiet {
        Detail::Errors
    } else if args.verbose {
        Detail::Everything
    } else {
        Detail::Normal
    };
    terminal.say(&report::text::findings(&plan, detail, terminal.width()));
    if !args.quiet {
        terminal.say(&report::summary::render(
            &plan,
            outcome,
            &next_steps(&plan),
            terminal.width(),
        ));
    }
    // Freeing a large plan piece by piece takes longer than printing it.
    std::mem::forget(plan);
    failure.map_or(Ok(()), Err)?;
    Ok(match outcome {
        _ if has_errors => Exit::Error,
        Outcome::StoppedByWarnings => Exit::Objection,
        Outcome::Previewed if args.check => Exit::Objection,
        _ => Exit::Done,
    })
}

/// The patch is printed only if a real run would write it.
fn print_data(args: &Args, plan: &Plan, outcome: Outcome, terminal: &Terminal) -> io::Result<()> {
    let is_styled = args.format == Output::Text && terminal.shows_patch();
    terminal.data(is_styled, |out| match args.format {
        Output::Text if !args.dry_run || outcome != Outcome::Previewed => Ok(()),
        Output::Text if is_styled => report::diff::write_styled(plan.changes(), out),
        Output::Text => plan.write_patch(out),
        Output::Json => report::json::write(plan, outcome, out),
        Output::Markdown => out.write_all(report::markdown::render(plan, outcome).as_bytes()),
        Output::Sarif => report::sarif::write(plan, outcome, out),
        Output::Github => report::github::write(plan, outcome, out),
    })
}

/// The commands that apply and undo this run, as they would be typed here.
fn next_steps(plan: &Plan) -> report::summary::Commands {
    let quoted = |word: &str| match word
        .contains(|c: char| !c.is_alphanumeric() && !"-_./\\=:,".contains(c))
    {
        true => format!("\"{word}\""),
        false => word.to_owned(),
    };
    let words = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned());
    let words: Vec<String> =
        words.filter(|word| word != "--dry-run" && word != "--check").collect();
    // A feed's URL may hold a secret.
    let apply = (!words.iter().any(|word| word.contains("://"))).then(|| {
        format!("migrate {}", words.iter().map(|word| quoted(word)).collect::<Vec<_>>().join(" "))
    });
    let is_here = std::env::current_dir().is_ok_and(|current| current == plan.root());
    let place = if is_here {
        String::new()
    } else {
        format!(" {}", quoted(&plan.root().to_string_lossy()))
    };
    report::summary::Commands { apply, undo: format!("migrate --undo{place}") }
}

fn undo(args: &Args, terminal: &Terminal) -> Result<Exit, Error> {
    let root = match args.paths.as_slice() {
        [] => Path::new("."),
        [root] => root,
        _ => return Err(ErrorKind::Usage.saying("--undo takes one folder: the root of the run")),
    };
    let undone = apply::undo(root)?;
    if !args.quiet {
        terminal.say(&report::summary::undone(&undone, terminal.width()));
    }
    Ok(Exit::Done)
}

fn explain(code: Option<&str>, terminal: &Terminal) -> Result<Exit, Error> {
    let text = report::explain::render(code)?;
    terminal.data(false, |out| out.write_all(text.as_bytes())).map_err(output_error)?;
    Ok(Exit::Done)
}

fn completions(shell: clap_complete::Shell, terminal: &Terminal) -> Result<Exit, Error> {
    // The generator panics when a write fails, so it never sees the pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Args::command(), "migrate", &mut script);
    terminal.data(false, |out| out.write_all(&script)).map_err(output_error)?;
    Ok(Exit::Done)
}
