//! Piping a text through a shell command. The text goes only to the command's standard input.

use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use super::decode::decode;
use super::encode::Unmappable;
use super::encoding::{Encoding, Format};
use crate::platform::terminal;
use crate::text::{Progress, Text};

/// So much of standard error is enough to find its first line in.
const MAX_COMPLAINT_BYTES: u64 = 4096;
const CANCEL_CHECK: Duration = Duration::from_millis(10);
/// Once its output has ended, a command mostly exits at once.
const EXIT_CHECK: Duration = Duration::from_millis(1);

#[derive(Debug, thiserror::Error)]
pub enum ShellError {
    #[error("cannot start the shell: {0}")]
    NotStarted(io::Error),
    #[error("cannot talk to the shell: {0}")]
    Io(#[from] io::Error),
    #[error(transparent)]
    Unmappable(#[from] Unmappable),
    #[error("the output is over the limit of {} GiB", Text::MAX_EDIT_BYTES >> 30)]
    TooMuchOutput,
    #[error("cancelled")]
    Cancelled,
    #[error("the command took more than {} seconds", .0.as_secs())]
    TimedOut(Duration),
    #[error("the command wrote nothing")]
    NoOutput,
    #[error("{0}")]
    Failed(ExitStatus),
    /// With the first line that it wrote to standard error.
    #[error("{complaint} ({status})")]
    Complained {
        complaint: String,
        status: ExitStatus,
    },
}

/// The command's output, which may be at most `room` bytes. On a failure or a cancel, all that the
/// command started is ended.
pub fn pipe_through(
    command: &str,
    folder: &Path,
    input: String,
    room: usize,
    progress: &Progress,
) -> Result<String, ShellError> {
    let mut shell = terminal::shell(command);
    shell.current_dir(folder);
    pipe_to(shell, input, room, progress)
}

/// As `pipe_through`, for a command that has been set up.
pub fn pipe_to(
    command: Command,
    input: String,
    room: usize,
    progress: &Progress,
) -> Result<String, ShellError> {
    let bytes = output_of(command, Format::default().encode(input)?, room, progress)?;
    Ok(decode(&bytes, Some(Encoding::UTF_8)).text.into_owned())
}

/// As `pipe_to`, with bytes for texts.
pub fn output_of(
    mut command: Command,
    input: Vec<u8>,
    room: usize,
    progress: &Progress,
) -> Result<Vec<u8>, ShellError> {
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().map_err(ShellError::NotStarted)?;
    let (Some(mut stdin), Some(stdout), Some(stderr)) =
        (child.stdin.take(), child.stdout.take(), child.stderr.take())
    else {
        return Err(io::Error::from(io::ErrorKind::BrokenPipe).into());
    };
    // Each pipe has a thread, since the command may fill one while this waits on another. It may also
    // exit without reading all of its input, which is no error.
    std::thread::spawn(move || drop(stdin.write_all(&input)));
    let complaint = std::thread::spawn(move || first_line(stderr));
    let (sender, output) = mpsc::channel();
    std::thread::spawn(move || {
        let mut bytes = Vec::new();
        let read = stdout.take(room as u64 + 1).read_to_end(&mut bytes);
        drop(sender.send(read.map(|_| bytes)));
    });
    let (bytes, status) = wait(&mut child, &output, room, progress)
        .inspect_err(|_| terminal::end_shell(&mut child))?;
    if status.success() {
        return Ok(bytes);
    }
    Err(match complaint.join().ok().flatten() {
        Some(complaint) => ShellError::Complained { complaint, status },
        None => ShellError::Failed(status),
    })
}

/// Waits for the end of the output, and then for the exit.
fn wait(
    child: &mut Child,
    output: &Receiver<io::Result<Vec<u8>>>,
    room: usize,
    progress: &Progress,
) -> Result<(Vec<u8>, ExitStatus), ShellError> {
    let bytes = loop {
        match output.recv_timeout(CANCEL_CHECK) {
            Ok(bytes) => break bytes?,
            Err(RecvTimeoutError::Timeout) if !progress.is_cancelled() => {}
            Err(_) => return Err(ShellError::Cancelled),
        }
    };
    if bytes.len() > room {
        return Err(ShellError::TooMuchOutput);
    }
    while !progress.is_cancelled() {
        if let Some(status) = child.try_wait()? {
            return Ok((bytes, status));
        }
        std::thread::sleep(EXIT_CHECK);
    }
    Err(ShellError::Cancelled)
}

/// Reads a stream to its end, and gives its first line that is not blank.
fn first_line(mut stream: impl Read) -> Option<String> {
    let mut start = Vec::new();
    let _ = stream
        .by_ref()
        .take(MAX_COMPLAINT_BYTES)
        .read_to_end(&mut start);
    let _ = io::copy(&mut stream, &mut io::sink());
    String::from_utf8_lossy(&start)
        .lines()
        .find(|line| !line.trim().is_empty())
        .map(str::to_owned)
}
