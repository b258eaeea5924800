//! The terminal and job control on Linux, macOS and the BSDs. `windows.rs` has the same functions.

use std::io;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};

use rustix::event::{PollFd, PollFlags, poll};
use rustix::process::{Pid, Signal, kill_current_process_group, kill_process_group};
use rustix::termios::{LocalModes, tcgetattr};
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use signal_hook::iterator::Signals;

/// Calls `end` with an exit status, from another thread, when a signal says to stop or the terminal is gone.
/// The thread that reads the keys cannot be relied on for this: after a hang-up it may spin for ever.
/// Calls `resume` when the process goes on after a stop.
pub fn watch_signals(end: fn(i32), resume: impl Fn() + Send + 'static) -> io::Result<()> {
    let mut signals = Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGCONT])?;
    let act = move |signal: i32| {
        if signal == SIGCONT {
            resume()
        } else {
            end(128 + signal)
        }
    };
    std::thread::Builder::new().spawn(move || signals.forever().for_each(act))?;
    // Only a terminal's session leader and foreground jobs are sent SIGHUP, so the hang-up is watched for too.
    std::thread::Builder::new().spawn(move || {
        let output = io::stdout();
        let mut watched = [PollFd::new(&output, PollFlags::empty())];
        while poll(&mut watched, None) == Err(rustix::io::Errno::INTR) {}
        if watched[0]
            .revents()
            .intersects(PollFlags::HUP | PollFlags::ERR)
        {
            end(128 + SIGHUP);
        }
    })?;
    Ok(())
}

/// Makes a write to a full terminal wait, not fail. Some callers, Node.js among them, leave it the other way.
pub fn make_output_blocking() {
    let _ = rustix::io::ioctl_fionbio(io::stdout(), false);
}

/// Whether the terminal is reading by lines, as a shell leaves it for a job that was stopped from outside.
pub fn reads_by_line() -> bool {
    tcgetattr(io::stdout()).is_ok_and(|modes| modes.local_modes.contains(LocalModes::ICANON))
}

/// Stops the whole foreground job, as Ctrl+Z does, so that git stops with its editor. Returns on `fg`.
pub fn suspend() -> io::Result<()> {
    Ok(kill_current_process_group(Signal::TSTP)?)
}

/// A command line for the shell, in a process group of its own so that all of it can be ended.
pub fn shell(line: &str) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", line]).process_group(0);
    command
}

pub fn end_shell(child: &mut Child) {
    let _ = kill_process_group(Pid::from_child(child), Signal::KILL);
    let _ = child.wait();
}

/// Whether a clipboard of this machine could be the user's. On Linux that takes a display.
pub fn has_desktop() -> bool {
    let set = |name: &str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    if cfg!(target_os = "macos") {
        !set("SSH_TTY")
    } else {
        set("DISPLAY")
    }
}
