//! Watches long work: shows its progress on a terminal, and turns Ctrl+C into an orderly stop.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use crate::platform;
use crate::text::Progress;

/// Work that is over sooner than this shows no progress.
const QUIET_TIME: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(50);
const CLEAR_LINE: &str = "\r\x1b[K";

/// Whether the progress line is on the screen.
static IS_SHOWN: Mutex<bool> = Mutex::new(false);

#[derive(Clone, Copy)]
pub struct Meter {
    pub shows_progress: bool,
    /// For work with temporary files to clear away. Any other just dies of the signal.
    pub catches_interrupt: bool,
}

impl Meter {
    /// Runs `work`, and says meanwhile what `describe` does.
    pub fn watch<R>(
        self,
        progress: &Progress,
        describe: impl Fn() -> String + Send,
        work: impl FnOnce() -> R,
    ) -> R {
        let shows = self.shows_progress && io::stderr().is_terminal();
        let heed_interrupt = || {
            if self.catches_interrupt && platform::was_interrupted() {
                progress.cancel();
            }
        };
        heed_interrupt();
        if !shows && !self.catches_interrupt {
            return work();
        }
        let (running, ended) = mpsc::channel::<()>();
        thread::scope(|scope| {
            scope.spawn(move || {
                let began = Instant::now();
                while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                    heed_interrupt();
                    if shows && began.elapsed() > QUIET_TIME {
                        show(&format!("{}, {} s", describe(), began.elapsed().as_secs()));
                    }
                }
                out_of_the_way(|| ());
            });
            let _running = running;
            work()
        })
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
