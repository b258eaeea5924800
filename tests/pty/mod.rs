//! The real binary in a real pseudo-terminal.

use std::io::{Read, Write};
use std::path::Path;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

pub const LARIAT: &str = env!("CARGO_BIN_EXE_lariat");
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Terminal {
    pub parser: vt100::Parser,
    /// Every byte that the program has written.
    pub output: Vec<u8>,
    pub child: Box<dyn Child + Send + Sync>,
    pub master: Box<dyn MasterPty + Send>,
    keyboard: Box<dyn Write + Send>,
    written: Receiver<Vec<u8>>,
}

impl Terminal {
    /// Runs a command at 80x24 in `home`, with nothing of the caller's environment but its `PATH`.
    pub fn run(home: &Path, command: &[&str]) -> Terminal {
        let pair = native_pty_system().openpty(PtySize::default()).unwrap();
        let mut builder = CommandBuilder::from_argv(command.iter().map(Into::into).collect());
        builder.env_clear();
        builder.cwd(home);
        builder.env("HOME", home);
        builder.env("PATH", std::env::var_os("PATH").unwrap_or_default());
        builder.env("TERM", "xterm-256color");
        let child = pair.slave.spawn_command(builder).unwrap();
        let mut reader = pair.master.try_clone_reader().unwrap();
        let (sender, written) = mpsc::channel();
        std::thread::spawn(move || {
            let mut buffer = [0; 8192];
            while let Ok(length @ 1..) = reader.read(&mut buffer) {
                if sender.send(buffer[..length].to_vec()).is_err() {
                    break;
                }
            }
        });
        let keyboard = pair.master.take_writer().unwrap();
        Terminal {
            parser: vt100::Parser::new(24.try_into().unwrap(), 80.try_into().unwrap(), 0),
            output: Vec::new(),
            child,
            master: pair.master,
            keyboard,
            written,
        }
    }

    pub fn resize(&mut self, cols: u16, rows: u16) -> &mut Terminal {
        let screen = self.parser.screen_mut();
        screen.set_size(rows.try_into().unwrap(), cols.try_into().unwrap());
        self.master
            .resize(PtySize {
                rows,
                cols,
                ..PtySize::default()
            })
            .unwrap();
        self
    }

    /// Sends bytes as a terminal would: `\x13` is Ctrl+S, `\r` is Enter.
    pub fn send(&mut self, keys: &str) -> &mut Terminal {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    pub fn until(&mut self, mut holds: impl FnMut(&mut Terminal) -> bool) -> &mut Terminal {
        let started = Instant::now();
        while !holds(self) {
            assert!(
                started.elapsed() < PATIENCE,
                "waited in vain:\n{}",
                self.parser.screen().contents()
            );
            if let Ok(bytes) = self.written.recv_timeout(Duration::from_millis(5)) {
                self.parser.process(&bytes);
                self.output.extend(bytes);
            }
        }
        self
    }

    pub fn see(&mut self, text: &str) -> &mut Terminal {
        self.until(|terminal| terminal.parser.screen().contents().contains(text))
    }

    /// Waits for the program to end and for all that it wrote, and gives its status.
    pub fn exit_status(&mut self) -> u32 {
        self.until(|terminal| terminal.child.try_wait().unwrap().is_some());
        while let Ok(bytes) = self.written.recv_timeout(PATIENCE) {
            self.parser.process(&bytes);
            self.output.extend(bytes);
        }
        self.child.wait().unwrap().exit_code()
    }

    pub fn signal(&mut self, signal: rustix::process::Signal) -> &mut Terminal {
        let process =
            rustix::process::Pid::from_raw(self.child.process_id().unwrap() as i32).unwrap();
        rustix::process::kill_process(process, signal).unwrap();
        self
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if matches!(self.child.try_wait(), Ok(None)) {
            self.signal(rustix::process::Signal::KILL);
            let _ = self.child.wait();
        }
    }
}
