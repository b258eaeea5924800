//! The terminal and job control on Linux, macOS and the BSDs. `windows.rs` has the same functions.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus};
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use rustix::event::{PollFd, PollFlags, poll};
use rustix::process::{self, Pid};
use rustix::termios::{LocalModes, OptionalActions, tcgetattr, tcgetpgrp, tcsetattr};
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH};
use signal_hook::iterator::Signals;

use super::decoder::Decoder;
use super::{Report, Signal};

/// By the shells' convention, a process that a signal ends has this status plus the signal's number.
const SIGNAL_STATUS: i32 = 128;
const READ_BYTES: usize = 4096;

/// Held while another program has the terminal, whose keys the reader must then leave alone.
static LENT: Mutex<()> = Mutex::new(());

/// The terminal's events.
pub struct EventReader {
    terminal: File,
    decoder: Decoder,
    last_read: Instant,
}

impl EventReader {
    pub fn open() -> io::Result<EventReader> {
        let terminal = if io::stdin().is_terminal() {
            io::stdin().as_fd().try_clone_to_owned()?.into()
        } else {
            File::open("/dev/tty")?
        };
        Ok(EventReader {
            terminal,
            decoder: Decoder::default(),
            last_read: Instant::now(),
        })
    }

    /// The next event, or `None` if none has begun to arrive within `timeout`.
    pub fn read(&mut self, timeout: Option<Duration>) -> io::Result<Option<Report>> {
        loop {
            if let Some(event) = self.decoder.next_event() {
                return Ok(Some(event));
            }
            let sequence_timeout = self.decoder.timeout();
            if !self.is_readable_within(sequence_timeout.or(timeout))? {
                return Ok(sequence_timeout.map(|_| Report::Event(self.decoder.give_up())));
            }
            if LENT.is_locked() {
                drop(LENT.lock());
            } else {
                self.read_bytes()?;
            }
        }
    }

    fn read_bytes(&mut self) -> io::Result<()> {
        let mut buffer = [0; READ_BYTES];
        loop {
            let length = match self.terminal.read(&mut buffer) {
                Ok(0) => return Err(io::ErrorKind::UnexpectedEof.into()),
                Ok(length) => length,
                Err(error) if is_transient(&error) => return Ok(()),
                Err(error) => return Err(error),
            };
            self.decoder.expects_text = super::ESC_PRECEDES_TEXT.load(Ordering::Relaxed);
            self.decoder
                .feed(&buffer[..length], self.last_read.elapsed());
            self.last_read = Instant::now();
            // An `ESC` at which a long burst was cut is not the Esc key.
            let may_be_cut = length > 1 && buffer[..length].ends_with(b"\x1b");
            if !may_be_cut || !self.is_readable_within(Some(Duration::ZERO))? {
                return Ok(());
            }
        }
    }

    /// The system's own `poll` does not work on `/dev/tty` under macOS. This one does.
    fn is_readable_within(&self, timeout: Option<Duration>) -> io::Result<bool> {
        let mut watched = [filedescriptor::pollfd {
            fd: self.terminal.as_raw_fd(),
            events: filedescriptor::POLLIN,
            revents: 0,
        }];
        loop {
            match filedescriptor::poll(&mut watched, timeout) {
                Ok(ready) => return Ok(ready > 0),
                Err(filedescriptor::Error::Poll(error) | filedescriptor::Error::Io(error))
                    if is_transient(&error) => {}
                Err(error) => return Err(io::Error::other(error)),
            }
        }
    }
}

fn is_transient(error: &io::Error) -> bool {
    matches!(
        error.kind(),
        io::ErrorKind::Interrupted | io::ErrorKind::WouldBlock
    )
}

/// Calls `handle`, from another thread, for each signal and when the terminal is gone.
pub fn watch_signals(handle: impl Fn(Signal) + Clone + Send + 'static) -> io::Result<()> {
    let mut signals = Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGCONT, SIGWINCH])?;
    let handle_hang_up = handle.clone();
    std::thread::Builder::new().spawn(move || {
        for number in signals.forever() {
            handle(match number {
                SIGTSTP => Signal::Stop,
                SIGCONT => Signal::Continue,
                SIGWINCH => Signal::Resize,
                _ => Signal::Terminate(SIGNAL_STATUS + number),
            });
        }
    })?;
    // Only a terminal's session leader and foreground jobs are sent SIGHUP, so the hang-up is watched for too.
    std::thread::Builder::new().spawn(move || {
        let output = io::stdout();
        let mut watched = [PollFd::new(&output, PollFlags::empty())];
        while poll(&mut watched, None) == Err(rustix::io::Errno::INTR) {}
        let events = watched[0].revents();
        if events.intersects(PollFlags::HUP | PollFlags::ERR) {
            handle_hang_up(Signal::Terminate(SIGNAL_STATUS + SIGHUP));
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

/// Whether another job has the terminal, so that changing its modes would stop this process.
pub fn is_in_background() -> bool {
    tcgetpgrp(io::stdout()).is_ok_and(|foreground| foreground != process::getpgrp())
}

/// Stops the whole foreground job, as Ctrl+Z does, so that git stops with its editor. Returns on `fg`.
pub fn stop_job() -> io::Result<()> {
    without_stop_handler(|| Ok(process::kill_current_process_group(process::Signal::TSTP)?))
}

/// Stops this process alone. Returns on `fg`.
pub fn stop_self() -> io::Result<()> {
    without_stop_handler(|| signal_hook::low_level::raise(SIGTSTP))
}

/// Runs `send` while SIGTSTP has its default effect. Sending SIGSTOP instead would need no `unsafe`, but it stops
/// even a process that has no shell to continue it.
fn without_stop_handler(send: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
    static SWAPPING: Mutex<()> = Mutex::new(());
    let _only_one = SWAPPING.lock();
    with_handler(SIGTSTP, libc::SIG_DFL, send)
}

/// Runs `work` while a signal has another handler: `SIG_DFL`, or a function that is safe in a handler.
fn with_handler<T>(
    signal: libc::c_int,
    handler: libc::sighandler_t,
    work: impl FnOnce() -> io::Result<T>,
) -> io::Result<T> {
    // SAFETY: all zeros is a valid `sigaction`, with no flags.
    let [mut new, mut old]: [libc::sigaction; 2] = unsafe { std::mem::zeroed() };
    new.sa_sigaction = handler;
    // SAFETY: both pointers are to live values.
    if unsafe { libc::sigaction(signal, &new, &mut old) } != 0 {
        return Err(io::Error::last_os_error());
    }
    let result = work();
    // SAFETY: `old` is what the system gave above.
    unsafe { libc::sigaction(signal, &old, std::ptr::null_mut()) };
    result
}

/// Runs a program that has the terminal to itself, as one that asks for a password must. Meanwhile Ctrl+C
/// ends only that program.
pub fn lend(program: &mut Command) -> io::Result<ExitStatus> {
    // A handler, unlike an ignored signal, is not inherited.
    extern "C" fn do_nothing(_: libc::c_int) {}
    let nothing = do_nothing as *const () as libc::sighandler_t;
    let _lent = LENT.lock();
    let modes = tcgetattr(io::stdout())?;
    let status = with_handler(SIGINT, nothing, || {
        with_handler(SIGQUIT, nothing, || program.status())
    });
    // A program that was ended at its prompt may have left the echo off.
    tcsetattr(io::stdout(), OptionalActions::Now, &modes)?;
    status
}

/// A command line for the shell, in a process group of its own so that all of it can be ended.
pub fn shell(line: &str) -> Command {
    let mut command = Command::new("sh");
    put_in_own_group(command.args(["-c", line]));
    command
}

/// Lets `end_shell` end the command.
pub fn put_in_own_group(command: &mut Command) {
    command.process_group(0);
}

/// A command line whose errors, and whose failure, become a part of its output.
pub fn telling_all(line: &str) -> String {
    format!("( {line}\n) 2>&1 || echo \"exit status $?\"")
}

/// A text as one word of a command line for [`shell`].
pub fn quoted(word: &str) -> Option<String> {
    Some(format!("'{}'", word.replace('\'', r"'\''")))
}

pub fn end_shell(child: &mut Child) {
    let _ = process::kill_process_group(Pid::from_child(child), process::Signal::KILL);
    let _ = child.wait();
}

/// Whether a clipboard of this machine could be the user's. On Linux that takes a display.
pub fn has_desktop() -> bool {
    let set = |name: &str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    if cfg!(target_os = "macos") {
        !set("SSH_TTY")
    } else {
        set("DISPLAY") || set("WAYLAND_DISPLAY")
    }
}
