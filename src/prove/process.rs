//! Runs a command, and ends every process that it started.

use std::fs::File;
use std::io;
use std::process::{Command, ExitStatus, Stdio};
use std::thread;
use std::time::Duration;

use process_wrap::std::CommandWrap;

use super::Watcher;

const POLL: Duration = Duration::from_millis(20);

/// One command for `sh`.
#[cfg(unix)]
pub fn shell(text: &str) -> Command {
    let mut command = Command::new("/bin/sh");
    command.arg("-c").arg(text);
    command
}

/// One command for `cmd`, which takes what stands between the outer quotes as it is.
#[cfg(windows)]
pub fn shell(text: &str) -> Command {
    use std::os::windows::process::CommandExt;
    let mut command = Command::new(std::env::var_os("ComSpec").unwrap_or("cmd.exe".into()));
    command.args(["/d", "/s", "/c"]).raw_arg(format!("\"{text}\""));
    command
}

/// Both streams go to the log. Gives no status if the proof was cancelled.
pub fn run(
    mut command: Command,
    log: &File,
    watcher: &dyn Watcher,
) -> io::Result<Option<ExitStatus>> {
    // A process that is left running would keep a pipe open.
    command.stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log.try_clone()?);
    #[cfg(target_os = "linux")]
    let _strays = Strays::of(&command);
    let mut command = CommandWrap::from(command);
    #[cfg(unix)]
    command.wrap(process_wrap::std::ProcessSession);
    #[cfg(windows)]
    command.wrap(process_wrap::std::JobObject);
    let mut child = command.spawn()?;
    let status = loop {
        // A job ends only with its last process, and the command may leave one running.
        let state = if cfg!(windows) { child.inner_mut().try_wait() } else { child.try_wait() };
        match state {
            Ok(None) if !watcher.is_cancelled() => thread::sleep(POLL),
            ended => break ended,
        }
    };
    // It fails if nothing is left to end.
    child.start_kill().ok();
    if matches!(status, Ok(None)) {
        child.inner_mut().wait()?;
    }
    status
}

/// The processes that have left the command's group. They still have our variable, and are ended
/// when this is dropped.
#[cfg(target_os = "linux")]
struct Strays(Option<Vec<u8>>);

#[cfg(target_os = "linux")]
impl Strays {
    fn of(command: &Command) -> Self {
        let name = super::hook::EXTENSIONS;
        let value = command.get_envs().find(|(own, _)| *own == name).and_then(|(_, value)| value);
        Self(value.map(|own| [name.as_bytes(), b"=", own.as_encoded_bytes()].concat()))
    }
}

#[cfg(target_os = "linux")]
impl Drop for Strays {
    fn drop(&mut self) {
        use rustix::process::{Pid, Signal, kill_process};
        let Some(mark) = &self.0 else { return };
        for entry in std::fs::read_dir("/proc").into_iter().flatten().flatten() {
            let number = entry.file_name().to_str().and_then(|name| name.parse().ok());
            let Some(id) = number.and_then(Pid::from_raw) else { continue };
            let variables = std::fs::read(entry.path().join("environ")).unwrap_or_default();
            if variables.split(|byte| *byte == 0).any(|own| own == mark) {
                kill_process(id, Signal::KILL).ok();
            }
        }
    }
}
