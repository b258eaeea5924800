//! The log that `LARIAT_LOG=FILE` asks for, to go with a bug report.
//!
//! It holds commands, jobs, sizes, times and the kinds of errors. It must never hold the user's text,
//! patterns or file names, so only this crate's own records are written.

use std::fs::File;
use std::io::{self, Write};
use std::time::Instant;

use log::{LevelFilter, Log, Metadata, Record};

const VARIABLE: &str = "LARIAT_LOG";
/// The variables that say what kind of terminal this is.
const TERMINAL_VARIABLES: [&str; 4] = ["TERM", "COLORTERM", "TERM_PROGRAM", "LANG"];

struct FileLog {
    file: File,
    started: Instant,
}

/// Starts adding to the file that the variable names, if it names one.
pub fn start() -> io::Result<()> {
    let Some(path) = std::env::var_os(VARIABLE).filter(|path| !path.is_empty()) else {
        return Ok(());
    };
    let file = File::options().create(true).append(true).open(path)?;
    log::set_logger(Box::leak(Box::new(FileLog {
        file,
        started: Instant::now(),
    })))
    .map_err(|error| io::Error::other(error.to_string()))?;
    log::set_max_level(LevelFilter::Debug);
    log::info!(
        "lariat {} on {} {}",
        env!("CARGO_PKG_VERSION"),
        std::env::consts::OS,
        std::env::consts::ARCH
    );
    for name in TERMINAL_VARIABLES {
        log::info!("{name}={:?}", std::env::var_os(name).unwrap_or_default());
    }
    Ok(())
}

impl Log for FileLog {
    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata
            .target()
            .starts_with(concat!(env!("CARGO_CRATE_NAME"), "::"))
    }

    fn log(&self, record: &Record) {
        if self.enabled(record.metadata()) {
            let seconds = self.started.elapsed().as_secs_f64();
            // One write for each line keeps the lines of several threads apart, and loses none in a crash.
            let line = format!("{seconds:10.4} {:5} {}\n", record.level(), record.args());
            let _ = (&self.file).write_all(line.as_bytes());
        }
    }

    fn flush(&self) {}
}
