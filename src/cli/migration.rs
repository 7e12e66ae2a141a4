//! `--to`: plans a migration, and previews or writes it.

use std::ffi::OsStr;
use std::io::{self, Write};

use super::args::{Args, Output};
use super::proof::Clock;
use super::sink::{self, Sink};
use super::terminal::{self, Terminal};
use super::{Exit, shell};
use crate::error::Error;
use crate::finding::Code;
use crate::pipeline::Purpose;
use crate::prove::Proof;
use crate::report::summary::Commands;
use crate::report::{self, Cause, Ending};
use crate::{Format, Level, Plan, apply, pipeline};

pub fn run(args: &Args, to: Format, terminal: &Terminal) -> Result<Exit, Error> {
    let is_preview = args.check || args.dry_run;
    let purpose = if is_preview && !args.prove { Purpose::Preview } else { Purpose::Apply };
    let (options, mut proof) = (args.options(to), None);
    let mut plan = pipeline::plan(&options, purpose, &*terminal::progress(args.quiet))?;
    if args.prove && matches!(ending(args, &plan, None), Ending::Previewed | Ending::Written) {
        sink::check(args.output.as_deref(), Some(&plan))?;
        let clock = Clock::start(args, terminal)?;
        let (proved, result) = pipeline::prove(plan, &options, clock.builder(args))?;
        (plan, proof) = (proved, Some(result));
    }
    let (proof, has_errors) = (proof.as_ref(), plan.has(Level::Error));
    let mut ending = ending(args, &plan, proof);
    let file = sink::file_for(args, has_data(args, ending), terminal);
    let sink = Sink::open(file, Some(&plan), terminal)?;
    let mut failure = None;
    if ending == Ending::Written
        && let Err(error) = plan.apply_sound()
    {
        (failure, ending) = (Some(error), Ending::WriteFailed);
    }
    let (causes, commands) = (report::causes(plan.all_findings()), next_steps(&plan));
    let is_styled = args.format == Output::Text && sink.shows_patch();
    let printed =
        sink.write(is_styled, |out| data(args, &plan, proof, &causes, ending, is_styled, out));
    let width = terminal.width();
    terminal.say(&report::text::findings(&causes, args.detail(), width));
    // Exit status 2 after a write must come with the way back.
    if !args.quiet || has_errors && ending == Ending::Written {
        terminal.say(&report::summary::render(&plan, proof, &causes, ending, &commands, width));
    }
    // A project that was not found cannot be vouched for.
    let is_incomplete = plan.findings().iter().any(|finding| finding.code == Code::MissingProject);
    failure.map_or(Ok(()), Err)?;
    printed.map_err(|error| match ending {
        Ending::Written => error.kind().saying(format!(
            "{error}; the migration itself was written, and {} takes it back",
            commands.undo
        )),
        _ => error,
    })?;
    Ok(match ending {
        _ if has_errors => Exit::Error,
        Ending::StoppedByWarnings | Ending::NotProved => Exit::Objection,
        Ending::Previewed if args.check => Exit::Objection,
        _ if args.check && is_incomplete => Exit::Objection,
        _ => Exit::Done,
    })
}

fn ending(args: &Args, plan: &Plan, proof: Option<&Proof>) -> Ending {
    // A proof checks what could not be read.
    let is_unchecked = report::advice::unread(plan).is_some() && !args.prove;
    if plan.has(Level::Error) && (!args.keep_going || plan.is_blocked()) {
        Ending::StoppedByErrors
    } else if proof.is_some_and(|proof| !proof.holds()) {
        Ending::NotProved
    } else if args.strict && (plan.has(Level::Warning) || is_unchecked) {
        Ending::StoppedByWarnings
    } else if plan.changes().is_empty() {
        Ending::NothingToDo
    } else if args.check || args.dry_run {
        Ending::Previewed
    } else {
        Ending::Written
    }
}

/// The text format has only the patch, and only if a real run would write it.
fn has_data(args: &Args, ending: Ending) -> bool {
    args.format != Output::Text || args.dry_run && ending == Ending::Previewed
}

fn data(
    args: &Args,
    plan: &Plan,
    proof: Option<&Proof>,
    causes: &[Cause],
    ending: Ending,
    is_styled: bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (prefix, pending) =
        (|| apply::repository_prefix(plan.root()), || report::pending(plan, ending));
    match args.format {
        _ if !has_data(args, ending) => Ok(()),
        Output::Text if is_styled => report::diff::write_styled(plan.changes(), out),
        Output::Text => plan.write_patch(out),
        Output::Json => report::json::write(plan, proof, ending, out),
        Output::Markdown => {
            // What was not proved is not written, so there is no change to repeat it on.
            let proved = proof.filter(|proof| proof.holds());
            let line = proved.map(|proof| super::proof::repetition(args, proof));
            let proof = proof.map(|proof| (proof, line.as_deref()));
            out.write_all(report::markdown::render(plan, proof, causes, ending).as_bytes())
        }
        Output::Sarif => {
            report::sarif::write(causes, &pending(), report::first_project(plan), &prefix(), out)
        }
        Output::Github => report::github::write(causes, &pending(), &prefix(), out),
    }
}

/// The commands that apply, verify and undo this run, as they would be typed here.
fn next_steps(plan: &Plan) -> Commands {
    let is_here = std::env::current_dir().is_ok_and(|current| current == plan.root());
    let in_root = |flag: &str| {
        let root = (!is_here).then_some(plan.root().as_os_str());
        match shell::command(std::iter::once(OsStr::new(flag)).chain(root)) {
            Some(command) => format!("`{command}`"),
            None => format!("`migrate {flag}` in {}", plan.root().display()),
        }
    };
    let words = shell::for_real(std::env::args_os().skip(1));
    let mut proving = words.clone();
    if !words.iter().any(|word| word == "--prove") {
        let end = words.iter().position(|word| word == "--").unwrap_or(words.len());
        proving.insert(end, "--prove".into());
    }
    Commands {
        apply: shell::command(words),
        prove: shell::command(proving),
        verify: in_root("--verify"),
        undo: in_root("--undo"),
    }
}
