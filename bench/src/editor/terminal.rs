//! A program in a pseudo-terminal, with a clock on all that it writes.

use std::ffi::OsStr;
use std::io::{Read, Write};
use std::path::Path;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

use crate::programs;

const COLUMNS: u16 = 120;
const ROWS: u16 = 40;

/// A step that takes longer than this is given up.
const PATIENCE: Duration = Duration::from_secs(30);

/// Some programs wait for a terminal to say what it is, and where its cursor is.
const REPLIES: [(&[u8], &str); 2] = [(b"\x1b[c", "\x1b[?62c"), (b"\x1b[6n", "\x1b[1;1R")];

pub struct Terminal {
    /// When the program was started.
    pub started: Instant,
    process: Box<dyn Child + Send + Sync>,
    keyboard: Box<dyn Write + Send>,
    /// A thread of its own notes when each piece arrives, so the time to emulate it is not counted.
    output: Receiver<(Instant, Vec<u8>)>,
    parser: vt100::Parser,
    _master: Box<dyn MasterPty + Send>,
}

impl Terminal {
    /// The program gets `home` as its home and working folder, and so has its default settings.
    pub fn start(program: &OsStr, arguments: &[&str], home: &Path) -> Result<Terminal> {
        let pair = native_pty_system().openpty(PtySize {
            rows: ROWS,
            cols: COLUMNS,
            ..PtySize::default()
        })?;
        let mut command = CommandBuilder::new(program);
        command.args(arguments);
        command.cwd(home);
        command.env_clear();
        command.env("PATH", std::env::var_os("PATH").unwrap_or_default());
        command.env("HOME", home);
        command.env("TERM", "xterm-256color");
        command.env("LANG", "C.UTF-8");
        let mut reader = pair.master.try_clone_reader()?;
        let (sender, output) = mpsc::channel();
        std::thread::spawn(move || {
            let mut buffer = vec![0; 1 << 16];
            while let Ok(length @ 1..) = reader.read(&mut buffer) {
                if sender
                    .send((Instant::now(), buffer[..length].to_vec()))
                    .is_err()
                {
                    break;
                }
            }
        });
        let process = pair.slave.spawn_command(command)?;
        Ok(Terminal {
            // Spawning returns once the program has been executed. What comes before is the cost of
            // forking this process, which is large.
            started: Instant::now(),
            process,
            keyboard: pair.master.take_writer()?,
            output,
            parser: vt100::Parser::new(ROWS.try_into()?, COLUMNS.try_into()?, 0),
            _master: pair.master,
        })
    }

    /// Gives the moment just before.
    pub fn send(&mut self, keys: &str) -> Result<Instant> {
        let now = Instant::now();
        self.keyboard.write_all(keys.as_bytes())?;
        Ok(now)
    }

    fn receive(&mut self, timeout: Duration) -> Option<Instant> {
        let (arrived, bytes) = self.output.recv_timeout(timeout).ok()?;
        self.parser.process(&bytes);
        for (question, reply) in REPLIES {
            if bytes.windows(question.len()).any(|part| part == question) {
                self.send(reply).ok()?;
            }
        }
        Some(arrived)
    }

    /// Gives the moment at which a text came to be on the screen.
    pub fn wait_for(&mut self, text: &str) -> Result<Instant> {
        let deadline = Instant::now() + PATIENCE;
        loop {
            let arrived = self.receive(deadline.saturating_duration_since(Instant::now()));
            let screen = self.parser.screen().contents();
            let arrived = arrived.with_context(|| format!("{text:?} did not appear:\n{screen}"))?;
            if screen.contains(text) {
                return Ok(arrived);
            }
        }
    }

    /// The time from sending some keys until a text is on the screen.
    pub fn time(&mut self, keys: &str, text: &str) -> Result<Duration> {
        let sent = self.send(keys)?;
        Ok(self.wait_for(text)?.saturating_duration_since(sent))
    }

    /// Waits until the program has written nothing for a while.
    pub fn settle(&mut self, quiet: Duration) {
        let deadline = Instant::now() + PATIENCE;
        while self.receive(quiet).is_some() && Instant::now() < deadline {}
    }

    pub fn peak_memory(&self) -> Option<u64> {
        programs::peak_memory(self.process.process_id()?)
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        // It may have ended already.
        _ = self.process.kill();
        _ = self.process.wait();
    }
}
