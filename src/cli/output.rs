//! Standard output and standard error. A pipe gets the exact bytes; a terminal gets nothing it would act on.

use std::fmt::Display;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::Path;
use std::process;

use clap::ColorChoice;
use parking_lot::Mutex;

use super::meter;
use super::status::Status;
use crate::file::{Encoder, Format, reason};
use crate::text::printable;

/// Colours, as parameters of the terminal's SGR sequence.
pub const PLAIN: &str = "";
pub const BOLD: &str = "1";
pub const MATCH: &str = "1;31";
pub const RED: &str = "31";
pub const GREEN: &str = "32";
pub const MAGENTA: &str = "35";
pub const CYAN: &str = "36";

/// Less output than this is not worth a system call of its own, while more is on its way.
const GATHER_BYTES: usize = 16 << 10;

static GATHERED: Mutex<Vec<u8>> = Mutex::new(Vec::new());

/// Writes at once to a terminal, and otherwise with what follows, at the latest with the next message or `write`.
pub fn gather(bytes: &[u8], pen: Pen) {
    let mut gathered = GATHERED.lock();
    if pen.on_terminal || gathered.len() + bytes.len() > GATHER_BYTES {
        drop(gathered);
        write(bytes);
    } else {
        gathered.extend_from_slice(bytes);
    }
}

/// Writes at once, after all that was gathered.
pub fn write(bytes: &[u8]) {
    flush();
    send(bytes);
}

pub fn flush() {
    let gathered = std::mem::take(&mut *GATHERED.lock());
    send(&gathered);
}

/// Writes a line of our own words, whatever names they quote.
pub fn write_line(line: &str) {
    write(format!("{}\n", printable(line)).as_bytes());
}

/// Standard output as a stream, for a `BufWriter` to fill. As with `write`, a failure ends the process.
pub struct Stream;

impl Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        write(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Writes and flushes. If that fails the process ends here, since another thread may be waiting for input
/// that never comes; quietly, if it is only that the reader has gone.
fn send(bytes: &[u8]) {
    if bytes.is_empty() {
        return;
    }
    let written = meter::out_of_the_way(|| {
        let mut stdout = io::stdout().lock();
        stdout.write_all(bytes).and_then(|()| stdout.flush())
    });
    match written {
        Ok(()) => {}
        Err(error) if error.kind() == ErrorKind::BrokenPipe => process::exit(0),
        Err(error) => fail(&format!("cannot write the output: {}", reason(&error))),
    }
}

/// Tells a message, and ends the process.
pub fn fail(message: &str) -> ! {
    tell(message);
    process::exit(Status::Failed as i32)
}

/// Prints a message of one or more lines on standard error.
pub fn tell(message: &str) {
    flush();
    let lines: Vec<_> = message.split('\n').map(printable).collect();
    let text = format!("lariat: {}\n", lines.join("\n"));
    let _ = meter::out_of_the_way(|| io::stderr().write_all(text.as_bytes()));
}

/// One line for each, even if a file's name in it holds a line break.
pub fn tell_each(problems: impl IntoIterator<Item = impl Display>) {
    for problem in problems {
        tell(&printable(&problem.to_string()));
    }
}

/// How text is to be put on standard output.
#[derive(Clone, Copy)]
pub struct Pen {
    pub on_terminal: bool,
    pub colors: bool,
}

impl Pen {
    pub fn new(choice: ColorChoice) -> Pen {
        let on_terminal = io::stdout().is_terminal();
        let is_unwanted = || {
            std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
                || std::env::var_os("TERM").is_some_and(|name| name == "dumb")
        };
        let colors = match choice {
            ColorChoice::Auto => on_terminal && !is_unwanted(),
            choice => choice == ColorChoice::Always,
        };
        Pen {
            on_terminal,
            colors,
        }
    }

    /// Text from a file, as UTF-8. Undecodable bytes go to a pipe as they were.
    pub fn text(self, output: &mut Vec<u8>, color: &str, text: &str) {
        self.colored(output, color, |output| {
            if !self.on_terminal {
                // UTF-8 holds every character.
                let _ = Encoder::new(&Format::default()).push(text, output);
                return;
            }
            // Tabs and line breaks are the only control characters that stay.
            for piece in text.split_inclusive(['\t', '\n']) {
                let body = piece
                    .strip_suffix("\r\n")
                    .or(piece.strip_suffix(['\t', '\n']))
                    .unwrap_or(piece);
                output.extend(printable(body).bytes());
                output.extend(piece[body.len()..].bytes());
            }
        });
    }

    pub fn path(self, output: &mut Vec<u8>, path: &Path) {
        self.colored(output, MAGENTA, |output| {
            if self.on_terminal {
                output.extend(printable(&path.to_string_lossy()).bytes());
            } else {
                output.extend(path.as_os_str().as_encoded_bytes());
            }
        });
    }

    pub fn colored(self, output: &mut Vec<u8>, color: &str, write: impl FnOnce(&mut Vec<u8>)) {
        if !self.colors || color == PLAIN {
            return write(output);
        }
        let _ = write!(output, "\x1b[{color}m");
        write(output);
        output.extend(b"\x1b[m");
    }
}
