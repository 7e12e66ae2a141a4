//! Times whole runs on generated trees: `cargo bench`. It needs git, as the yardstick.

#![allow(clippy::unwrap_used, clippy::print_stdout, reason = "a benchmark reports and may panic")]

mod proof;
mod trees;

use std::path::Path;
use std::process::{Command, ExitCode, Stdio};
use std::time::{Duration, Instant};

use trees::Tree;
use wait4::Wait4;

const RUNS: usize = 5;

/// Odds at which no package of a tree has a second version.
const NEVER: u32 = u32::MAX;

/// The odds in a chain that disagrees.
const RARELY: u32 = 500;

/// The median time, and the highest peak memory in bytes.
type Figures = (Duration, u64);

fn run_once(command: &mut Command) -> Figures {
    let start = Instant::now();
    let child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    let ended = child.wait4().unwrap();
    assert!(ended.status.success(), "{command:?} failed");
    (start.elapsed(), ended.rusage.maxrss)
}

/// The commands take turns, so that a busy moment slows them alike.
fn measure<const N: usize>(mut commands: [Command; N]) -> [Figures; N] {
    let mut runs = [const { Vec::new() }; N];
    for _ in 0..RUNS {
        for (command, runs) in commands.iter_mut().zip(&mut runs) {
            runs.push(run_once(command));
        }
    }
    runs.map(|mut runs| {
        runs.sort();
        (runs[RUNS / 2].0, runs.iter().map(|(_, memory)| *memory).max().unwrap())
    })
}

fn command(program: &str, root: &Path, args: &str) -> Command {
    let mut command = Command::new(program);
    command
        .args(args.split_whitespace())
        .current_dir(root)
        .env("NUGET_PACKAGES", root.join("none"));
    command
}

fn migrate(tree: &Tree, args: &str) -> Command {
    command(env!("CARGO_BIN_EXE_migrate"), tree.root(), &format!("--to packagereference {args}"))
}

fn print_row(name: &str, tree: &Tree, (time, memory): Figures) {
    let megabytes = |bytes: u64| bytes as f64 / 1e6;
    println!(
        "| {name} | {:.1} MB | {:.1} ms | {:.0} MB |",
        megabytes(tree.size),
        time.as_secs_f64() * 1e3,
        megabytes(memory)
    );
}

fn report(name: &str, tree: &Tree, args: &str) {
    let [figures] = measure([migrate(tree, args)]);
    print_row(name, tree, figures);
}

/// Migrates the tree for real, so that git has the change to print.
fn write(tree: &Tree) -> Figures {
    for args in ["init -q", "add -A"] {
        run_once(&mut command("git", tree.root(), args));
    }
    run_once(&mut migrate(tree, ""))
}

/// Prints a figure beside its bound, and returns whether it keeps to that.
fn judge(name: &str, figure: f64, bound: f64) -> bool {
    let verdict = if figure <= bound { "" } else { " EXCEEDED" };
    println!("| {name} | {figure:.2} | {bound}{verdict} |");
    figure <= bound
}

fn main() -> ExitCode {
    // For a profiler: leave the trees on disk instead of timing them.
    if std::env::args().any(|arg| arg == "--keep") {
        for tree in [
            trees::solutions(860),
            trees::chain(600, NEVER),
            trees::chain(600, RARELY),
            trees::diamonds(30, 10),
            trees::wide(5000),
        ] {
            println!("{}", tree.keep().display());
        }
        return ExitCode::SUCCESS;
    }
    if std::env::args().any(|arg| arg == "--proof") {
        let (whole, builds) = proof::measure();
        let own = whole - builds.iter().sum();
        println!(
            "The proof took {whole:.1?}: {builds:.1?} for its builds, and {own:.1?} for the rest."
        );
        println!("\n| Figure | Measured | Bound |\n|---|--:|--:|");
        let is_small = judge("Our share of the time", own.div_duration_f64(whole), 0.1);
        let are_two = judge("Builds", builds.len() as f64, 2.0);
        return if is_small && are_two { ExitCode::SUCCESS } else { ExitCode::FAILURE };
    }
    println!("| Tree | Input | Time | Peak memory |\n|---|--:|--:|--:|");
    let (dry_run, prune) = ("--dry-run", "--dry-run --prune");
    report("1 project", &trees::solutions(1), dry_run);

    let [usual, migrated, tenfold] = [860, 860, 8600].map(trees::solutions);
    let written = write(&migrated);
    let git = |args| command("git", migrated.root(), args);
    let [planned, (status, _), (diff, _), larger] = measure([
        migrate(&usual, dry_run),
        git("status"),
        git("--no-pager diff"),
        migrate(&tenfold, dry_run),
    ]);
    print_row("860 projects", &usual, planned);
    for option in ["--prune", "--central", "--sdk-style"] {
        report(&format!("860 projects, `{option}`"), &usual, &format!("{dry_run} {option}"));
    }
    print_row("860 projects, written", &migrated, written);
    print_row("8,600 projects", &tenfold, larger);

    let (flat, chain) = (trees::solutions(600), trees::chain(600, NEVER));
    let [side_by_side, chained] = measure([migrate(&flat, dry_run), migrate(&chain, dry_run)]);
    print_row("600 projects", &flat, side_by_side);
    print_row("A chain of 600 projects", &chain, chained);
    report(
        "A chain of 600 that disagree on versions, `--prune`",
        &trees::chain(600, RARELY),
        prune,
    );
    report("Dense diamonds: 30 layers of 10 projects, `--prune`", &trees::diamonds(30, 10), prune);
    report("1 project with 5,000 packages, `--prune`", &trees::wide(5000), prune);

    let git = status + diff;
    println!("\n`git status` and `git diff` on the 860 migrated projects: {} ms.", git.as_millis());
    println!("\n| Figure | Measured | Bound |\n|---|--:|--:|");
    let verdicts = [
        judge("860 projects, against git", planned.0.div_duration_f64(git), 1.5),
        judge("860 projects, in MB", planned.1 as f64 / 1e6, 250.0),
        judge("8,600 projects, against 860", larger.0.div_duration_f64(planned.0), 15.0),
        judge("A chain, against 600 projects", chained.0.div_duration_f64(side_by_side.0), 10.0),
    ];
    if verdicts.contains(&false) { ExitCode::FAILURE } else { ExitCode::SUCCESS }
}
