//! The console on Windows. `unix.rs` documents the functions.

use std::io;
use std::os::windows::process::CommandExt;
use std::process::{Child, Command};

/// Windows sends no such signals; closing the console costs at most the last second, as a kill does.
pub fn watch_signals(_: fn(i32), _: impl Fn() + Send + 'static) -> io::Result<()> {
    Ok(())
}

pub fn make_output_blocking() {}

pub fn reads_by_line() -> bool {
    false
}

pub fn suspend() -> io::Result<()> {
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

pub fn end_shell(child: &mut Child) {
    let _ = child.kill();
    let _ = child.wait();
}

pub fn has_desktop() -> bool {
    true
}
