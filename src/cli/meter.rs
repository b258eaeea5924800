//! Watches long work: shows its progress on a terminal, and turns Ctrl+C into an orderly stop.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use crate::platform;
use crate::search::journal::{JournalError, Journals, WriteLock};
use crate::text::Progress;

/// Work that is over sooner than this shows no progress.
const QUIET_TIME: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(50);
const CLEAR_LINE: &str = "\r\x1b[K";

/// Whether the progress line is on the screen.
static IS_SHOWN: Mutex<bool> = Mutex::new(false);

/// What Ctrl+C and `kill` do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OnInterrupt {
    Die,
    /// For work with temporary files to clear away.
    Cancel,
}

#[derive(Clone, Copy)]
pub struct Meter {
    pub shows_progress: bool,
    pub on_interrupt: OnInterrupt,
}

impl Meter {
    /// Runs `work`, and says meanwhile what `describe` does.
    pub fn watch<R>(
        self,
        progress: &Progress,
        describe: impl Fn() -> String + Send,
        work: impl FnOnce() -> R,
    ) -> R {
        let shows_progress = self.shows_progress && io::stderr().is_terminal();
        let heed_interrupt = || {
            if self.on_interrupt == OnInterrupt::Cancel && platform::was_interrupted() {
                progress.cancel();
            }
        };
        // An interrupt may have come since the last stage was looked in on, and must stop this one too.
        heed_interrupt();
        if !shows_progress && self.on_interrupt == OnInterrupt::Die {
            return work();
        }
        // Nothing is ever sent: the channel closes when the work ends, even by a panic.
        let (running, ended) = mpsc::channel::<()>();
        thread::scope(|scope| {
            scope.spawn(move || {
                let began = Instant::now();
                while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                    heed_interrupt();
                    if shows_progress && began.elapsed() > QUIET_TIME {
                        show(&format!("{}, {} s", describe(), began.elapsed().as_secs()));
                    }
                }
                out_of_the_way(|| ());
            });
            let _running = running;
            work()
        })
    }

    /// Waits for this process's turn to change files.
    pub fn lock(self, journals: &Journals, progress: &Progress) -> Result<WriteLock, JournalError> {
        let describe = || "waiting for another lariat to finish writing".to_owned();
        self.watch(progress, describe, || journals.lock(progress))
    }
}

fn show(state: &str) {
    let mut is_shown = IS_SHOWN.lock();
    *is_shown = true;
    let _ = io::stderr().write_all(format!("{CLEAR_LINE}lariat: {state}").as_bytes());
}

/// Takes the progress line off the screen while `print` runs.
pub fn out_of_the_way<R>(print: impl FnOnce() -> R) -> R {
    let mut is_shown = IS_SHOWN.lock();
    if std::mem::take(&mut *is_shown) {
        let _ = io::stderr().write_all(CLEAR_LINE.as_bytes());
    }
    print()
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn an_interrupt_between_two_stages_stops_the_second_before_it_starts() {
        let meter = Meter {
            shows_progress: false,
            on_interrupt: OnInterrupt::Cancel,
        };
        let progress = Progress::default();
        assert!(!meter.watch(&progress, String::new, || progress.is_cancelled()));
        signal_hook::low_level::raise(signal_hook::consts::SIGINT).unwrap();
        assert!(meter.watch(&progress, String::new, || progress.is_cancelled()));
    }
}
