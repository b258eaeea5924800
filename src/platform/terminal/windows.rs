//! The console on Windows. `unix.rs` documents the functions.

use std::io;
use std::os::windows::process::CommandExt;
use std::process::{Child, Command, ExitStatus};
use std::time::Duration;

use crossterm::event;

use super::{Report, Signal};

/// The console reports whole keys, so there are no sequences to decode.
pub struct EventReader;

impl EventReader {
    pub fn open() -> io::Result<EventReader> {
        Ok(EventReader)
    }

    pub fn read(&mut self, timeout: Option<Duration>) -> io::Result<Option<Report>> {
        match timeout {
            Some(timeout) if !event::poll(timeout)? => Ok(None),
            _ => event::read().map(Report::Event).map(Some),
        }
    }
}

/// Windows sends no such signals; closing the console costs at most the last second, as a kill does.
pub fn watch_signals(_: impl Fn(Signal) + Clone + Send + 'static) -> io::Result<()> {
    Ok(())
}

pub fn make_output_blocking() {}

pub fn reads_by_line() -> bool {
    false
}

pub fn is_in_background() -> bool {
    false
}

pub fn stop_self() -> io::Result<()> {
    stop_job()
}

pub fn stop_job() -> io::Result<()> {
    Err(io::Error::new(
        io::ErrorKind::Unsupported,
        "Windows has no job control",
    ))
}

pub fn shell(line: &str) -> Command {
    let mut command = Command::new("cmd");
    command.arg("/C").raw_arg(line);
    command
}

pub fn put_in_own_group(_: &mut Command) {}

pub fn lend(program: &mut Command) -> io::Result<ExitStatus> {
    program.status()
}

/// A command line whose errors, and whose failure, become a part of its output.
pub fn telling_all(line: &str) -> String {
    format!("({line}) 2>&1 || echo failed")
}

/// A text as one word of a command line for [`shell`]. `None` if cmd would act on it even in quotes.
pub fn quoted(word: &str) -> Option<String> {
    (!word.contains(['"', '%', '!', '\n'])).then(|| format!("\"{word}\""))
}

pub fn end_shell(child: &mut Child) {
    let _ = child.kill();
    let _ = child.wait();
}

pub fn has_desktop() -> bool {
    true
}
