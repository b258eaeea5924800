//! A shell command that runs beside the editor. A thread reads what it writes, and hands that over in
//! whole lines. The thread waits while the editor is behind, and so in turn does the command.

use std::io::{self, PipeReader, Read};
use std::path::Path;
use std::process::{Child, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use lariat_engine::Regex;
use parking_lot::Mutex;

use super::problems::{Diagnostic, ProblemReader};
use crate::editor::task::Waker;
use crate::platform::terminal;
use crate::text::Line;

/// The most that is read at once. A longer line is broken.
const BATCH_BYTES: usize = 64 << 10;
const QUEUED_BATCHES: usize = 4;
/// Once its output has ended, a command mostly exits at once.
const EXIT_CHECK: Duration = Duration::from_millis(10);

/// Colours and other controls of the terminal, and links.
static ESCAPES: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"\e\[[0-?]*[ -/]*[@-~]|\e\][^\a\e]*(?:\a|\e\\)|\e\(B").expect("a fixed pattern")
});

pub enum Report {
    /// Whole lines, and the problems that they complete.
    Output(String, Vec<Diagnostic>),
    Ended(io::Result<ExitStatus>),
}

/// Dropping it ends the command, and all that the command has started.
pub struct Process {
    /// `None` once it has been waited for, after which its number may be another's.
    child: Arc<Mutex<Option<Child>>>,
    reports: Receiver<Report>,
}

struct Reader {
    problems: ProblemReader,
    next_line: Line,
    reports: SyncSender<Report>,
    waker: Waker,
}

impl Process {
    /// The output will be shown from `first_line` on.
    pub fn start(
        command: &str,
        folder: &Path,
        patterns: Vec<Regex>,
        first_line: Line,
        waker: &Waker,
    ) -> io::Result<Process> {
        let (output, writer) = io::pipe()?;
        let child = terminal::shell(command)
            .current_dir(folder)
            .stdin(Stdio::null())
            .stdout(writer.try_clone()?)
            .stderr(writer)
            .spawn()?;
        let (sender, reports) = mpsc::sync_channel(QUEUED_BATCHES);
        let process = Process {
            child: Arc::new(Mutex::new(Some(child))),
            reports,
        };
        let child = process.child.clone();
        let mut reader = Reader {
            problems: ProblemReader::new(patterns, folder.to_owned()),
            next_line: first_line,
            reports: sender,
            waker: waker.clone(),
        };
        std::thread::Builder::new().spawn(move || {
            reader.read_all(output)?;
            reader.send(Report::Ended(wait(&child)?))
        })?;
        Ok(process)
    }

    /// What has been reported since the last call, but no more than one frame should take in.
    pub fn take_reports(&self) -> Vec<Report> {
        self.reports.try_iter().take(QUEUED_BATCHES + 1).collect()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        if let Some(mut child) = self.child.lock().take() {
            terminal::end_shell(&mut child);
        }
    }
}

/// `None` if the command has been stopped.
fn wait(slot: &Mutex<Option<Child>>) -> Option<io::Result<ExitStatus>> {
    loop {
        let mut child = slot.lock();
        if let Some(status) = child.as_mut()?.try_wait().transpose() {
            *child = None;
            return Some(status);
        }
        drop(child);
        std::thread::sleep(EXIT_CHECK);
    }
}

/// Each method gives `None` once nobody is listening.
impl Reader {
    fn read_all(&mut self, mut output: PipeReader) -> Option<()> {
        let mut buffer = vec![0; BATCH_BYTES];
        let mut filled = 0;
        loop {
            match output.read(&mut buffer[filled..]) {
                Ok(length @ 1..) => filled += length,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                _ => break,
            }
            let whole = match memchr::memrchr(b'\n', &buffer[..filled]) {
                Some(last_break) => last_break + 1,
                None if filled == BATCH_BYTES => filled,
                None => continue,
            };
            let text = self.read_lines(&buffer[..whole]);
            self.send_output(text)?;
            buffer.copy_within(whole..filled, 0);
            filled -= whole;
        }
        let text = self.read_lines(&buffer[..filled]);
        self.problems.end_list();
        self.send_output(text)
    }

    fn read_lines(&mut self, bytes: &[u8]) -> String {
        let mut text = String::with_capacity(bytes.len() + 1);
        for line in String::from_utf8_lossy(bytes).lines() {
            let start = text.len();
            push_as_shown(&mut text, line);
            self.problems.read(&text[start..], self.next_line);
            self.next_line = self.next_line.next();
            text.push('\n');
        }
        text
    }

    fn send_output(&mut self, text: String) -> Option<()> {
        let found = self.problems.take_found();
        self.send(Report::Output(text, found))
    }

    fn send(&self, report: Report) -> Option<()> {
        self.reports.send(report).ok()?;
        (self.waker)();
        Some(())
    }
}

/// Adds what a terminal would leave of a line: no escapes, and of a progress meter its last state.
fn push_as_shown(text: &mut String, line: &str) {
    let line = line
        .rsplit('\r')
        .find(|part| !part.is_empty())
        .unwrap_or("");
    let mut copied = 0;
    if line.contains('\x1b') {
        for escape in ESCAPES.find_iter(line).flatten() {
            text.push_str(&line[copied..escape.start]);
            copied = escape.end;
        }
    }
    text.push_str(&line[copied..]);
}
