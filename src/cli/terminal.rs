//! The two output streams, and the progress bar.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use anstream::{AutoStream, ColorChoice};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::progress::{Progress, Silent};

/// A run shorter than this shows no progress.
const PATIENCE: Duration = Duration::from_millis(400);

/// Text is wrapped to this, or to the terminal if that is narrower.
const MAX_WIDTH: usize = 100;

pub struct Terminal {
    color: ColorChoice,
}

impl Terminal {
    pub fn new(color: clap::ColorChoice) -> Self {
        let color = match color {
            clap::ColorChoice::Auto => ColorChoice::Auto,
            clap::ColorChoice::Always => ColorChoice::Always,
            clap::ColorChoice::Never => ColorChoice::Never,
        };
        Self { color }
    }

    /// Nothing is wrapped in a log, where lines are searched.
    pub fn width(&self) -> Option<usize> {
        let (terminal_size::Width(columns), _) = terminal_size::terminal_size_of(io::stderr())?;
        Some(usize::from(columns).clamp(40, MAX_WIDTH))
    }

    /// Writes to stderr, without the colours if they are not wanted.
    pub fn say(&self, text: &str) {
        // With stderr gone, there is nobody left to tell.
        AutoStream::new(io::stderr().lock(), self.color).write_all(text.as_bytes()).ok();
    }

    /// Whether stdout is for eyes rather than for `git apply`.
    pub fn shows_patch(&self) -> bool {
        io::stdout().is_terminal() || self.color == ColorChoice::Always
    }

    /// Writes data to stdout, byte for byte unless it is `styled`. A closed pipe is no error.
    pub fn data(
        &self,
        styled: bool,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        let stdout = io::stdout().lock();
        let stream: Box<dyn Write> =
            if styled { Box::new(AutoStream::new(stdout, self.color)) } else { Box::new(stdout) };
        let mut out = io::BufWriter::with_capacity(64 << 10, stream);
        let result = write(&mut out).and_then(|()| out.flush());
        result.or_else(
            |error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) },
        )
    }
}

pub fn progress(quiet: bool) -> Box<dyn Progress> {
    match Bar::new().filter(|_| !quiet) {
        Some(bar) => Box::new(bar),
        None => Box::new(Silent),
    }
}

/// Shown on a terminal only, once a run has taken a while.
struct Bar {
    bar: ProgressBar,
    start: Instant,
    shown: std::sync::Once,
}

impl Bar {
    fn new() -> Option<Self> {
        let style = ProgressStyle::with_template("{msg} [{bar:30}] {pos}/{len}")
            .ok()
            .filter(|_| io::stderr().is_terminal())?;
        let bar = ProgressBar::hidden().with_style(style.progress_chars("=> "));
        Some(Self { bar, start: Instant::now(), shown: std::sync::Once::new() })
    }
}

impl Progress for Bar {
    fn stage(&self, name: &'static str, steps: usize) {
        self.bar.set_message(name);
        self.bar.set_position(0);
        self.bar.set_length(steps as u64);
    }

    fn step(&self) {
        if self.start.elapsed() > PATIENCE {
            self.shown.call_once(|| self.bar.set_draw_target(ProgressDrawTarget::stderr()));
        }
        self.bar.inc(1);
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
