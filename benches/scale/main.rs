//! Times whole runs on generated trees: `cargo bench`. It needs git, as the yardstick.

#![allow(clippy::unwrap_used, clippy::print_stdout, reason = "a benchmark reports and may panic")]

mod trees;

use std::path::Path;
use std::process::{Command, Stdio};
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
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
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

fn main() {
    // For a profiler: leave the trees on disk instead of timing them.
    if std::env::args().any(|arg| arg == "--keep") {
        for tree in [
            trees::solutions(1),
            trees::solutions(8600),
            trees::chain(6000, NEVER),
            trees::chain(6000, RARELY),
            trees::diamonds(30, 10),
            trees::wide(5000),
        ] {
            println!("{}", tree.keep().display());
        }
        return;
    }
    println!("| Tree | Input | Time | Peak memory |\n|---|--:|--:|--:|");
    report("1 project", &trees::solutions(1), "--dry-run");
    let [small, large, migrated] = [860, 8600, 8600].map(trees::solutions);
    let written = write(&migrated);
    let git_diff = command("git", migrated.root(), "--no-pager diff");
    let [tenth, full, (git, _)] =
        measure([migrate(&small, "--dry-run"), migrate(&large, "--dry-run"), git_diff]);
    print_row("860 projects", &small, tenth);
    print_row("8,600 projects", &large, full);
    let prune = "--dry-run --prune";
    report("8,600 projects, `--prune`", &large, prune);
    report("8,600 projects, `--central`", &large, "--dry-run --central");
    report("8,600 projects, `--sdk-style`", &large, "--dry-run --sdk-style");
    print_row("8,600 projects, written", &migrated, written);
    let chains = [("", NEVER), (" that disagree on versions", RARELY)].map(|(kind, odd)| {
        let [short, long] = [600, 6000].map(|length| trees::chain(length, odd));
        let [tenth, full] = measure([migrate(&short, prune), migrate(&long, prune)]);
        print_row(&format!("A chain of 600 projects{kind}, `--prune`"), &short, tenth);
        print_row(&format!("A chain of 6,000 projects{kind}, `--prune`"), &long, full);
        full.0.div_duration_f64(tenth.0)
    });
    report("Dense diamonds: 30 layers of 10 projects, `--prune`", &trees::diamonds(30, 10), prune);
    report("1 project with 5,000 packages, `--prune`", &trees::wide(5000), prune);
    println!("\n`git diff` on the 8,600 migrated projects: {} ms.", git.as_millis());
    println!(
        "The dry run takes {:.2} of that, and {:.1} times as long as for 860.",
        full.0.div_duration_f64(git),
        full.0.div_duration_f64(tenth.0)
    );
    let [agreeing, disagreeing] = chains;
    println!(
        "Ten times the chain takes {agreeing:.1} times as long, or {disagreeing:.1} if it disagrees."
    );
}
