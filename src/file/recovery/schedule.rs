//! Runs the writes of all recovery logs, each a moment after it was asked for, on a few shared threads.
//!
//! The threads bound how many logs are open at once. There are several, so that a huge log holds up no other.
//! Each ends when nothing is waiting, so an idle editor has none.

use std::collections::VecDeque;
use std::thread;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use crate::platform;

/// How long edits gather before they are written and synced. It leaves over half of the promised second
/// to the disk, and an edit that is saved at once is never written twice.
const DELAY: Duration = Duration::from_millis(400);
const THREAD_NAME: &str = "recovery";

struct DueWrite {
    due: Instant,
    write: Box<dyn FnOnce() + Send>,
}

struct Schedule {
    /// Every write has the same delay, so they are in the order in which they fall due.
    writes: VecDeque<DueWrite>,
    threads: usize,
}

static SCHEDULE: Mutex<Schedule> = Mutex::new(Schedule {
    writes: VecDeque::new(),
    threads: 0,
});

pub fn soon(write: impl FnOnce() + Send + 'static) {
    let mut schedule = SCHEDULE.lock();
    schedule.writes.push_back(DueWrite {
        due: Instant::now() + DELAY,
        write: Box::new(write),
    });
    if schedule.threads < platform::files_at_once() {
        let started = thread::Builder::new().name(THREAD_NAME.into()).spawn(work);
        schedule.threads += usize::from(started.is_ok());
    }
}

pub fn is_writing_thread() -> bool {
    thread::current().name() == Some(THREAD_NAME)
}

fn work() {
    loop {
        let mut schedule = SCHEDULE.lock();
        let Some(due_write) = schedule.writes.pop_front() else {
            schedule.threads -= 1;
            return;
        };
        drop(schedule);
        thread::sleep(due_write.due.saturating_duration_since(Instant::now()));
        (due_write.write)();
    }
}
