//! Shares the tokenizing between the interface thread and a background thread, which lives only while it has work.
//!
//! There is one tokenizer, since states mean nothing to another, and whichever thread holds it does the work. The
//! worker locks the tokenizer and then the schedule. The interface thread locks the schedule and then only *tries* for
//! the tokenizer, so the two cannot deadlock, and a key never waits for a batch.

use std::sync::Arc;
use std::time::{Duration, Instant};

use lariat_engine::Cancel;
use parking_lot::{Condvar, Mutex, MutexGuard};

use super::batch::Thread;
use super::schedule::Schedule;
use crate::syntax::languages::{BorrowedTokenizer, Language};
use crate::text::{Line, Text};

/// Slow work is shown as it goes, this often.
const WAKE_INTERVAL: Duration = Duration::from_millis(50);

pub(super) struct Shared {
    /// Held for moments only.
    pub schedule: Mutex<Schedule>,
    /// Cancelled when the highlighter is dropped.
    pub closed: Cancel,
    language: Option<Language>,
    /// Held through a whole batch. It is `None` until the worker has loaded the grammar.
    tokenizer: Mutex<Option<BorrowedTokenizer>>,
    batch_completed: Condvar,
    wake: Arc<dyn Fn() + Send + Sync>,
}

impl Shared {
    pub fn new(
        language: Option<Language>,
        text: &Text,
        wake: Arc<dyn Fn() + Send + Sync>,
    ) -> Shared {
        Shared {
            schedule: Mutex::new(Schedule::new(text)),
            closed: Cancel::new(),
            language,
            tokenizer: Mutex::new(None),
            batch_completed: Condvar::new(),
            wake,
        }
    }

    /// The schedule, with fresh tokens for `line` if they can be had by the deadline.
    pub fn tokenize(self: &Arc<Self>, line: Line, deadline: Instant) -> MutexGuard<'_, Schedule> {
        let mut schedule = self.schedule.lock();
        if self.language.is_none() || line > schedule.text.last_line() {
            return schedule;
        }
        let line = line.0;
        if !schedule.table.is_fresh(line) {
            schedule.awaited = Some(line);
            self.try_on_this_thread(&mut schedule, line, deadline);
            if !schedule.table.is_fresh(line) {
                schedule.wanted.insert(line);
            }
        }
        schedule.lowest_drawn = schedule.lowest_drawn.max(line);
        if !schedule.has_worker && schedule.has_work() {
            let shared = self.clone();
            let builder = std::thread::Builder::new().name("highlight".into());
            schedule.has_worker = builder.spawn(move || shared.work()).is_ok();
        }
        let is_wanted = |schedule: &mut Schedule| schedule.wanted.contains(&line);
        self.batch_completed
            .wait_while_until(&mut schedule, is_wanted, deadline);
        schedule.awaited = None;
        schedule.table.note_drawn(line);
        schedule
    }

    fn try_on_this_thread(&self, schedule: &mut Schedule, line: usize, deadline: Instant) {
        if let Some(Some(tokenizer)) = self.tokenizer.try_lock().as_deref_mut()
            && Instant::now() < deadline
        {
            let batch = schedule.batch_to_show(line, line);
            let done = batch.run(
                tokenizer,
                &self.closed.with_deadline(deadline),
                Thread::Interface,
            );
            schedule.complete(&batch, done);
        }
    }

    /// The background thread.
    fn work(&self) {
        let Some(language) = &self.language else {
            return;
        };
        let mut slot = self.tokenizer.lock();
        let tokenizer = slot.get_or_insert_with(|| language.tokenizer());
        let mut last_wake = Instant::now();
        let mut schedule = self.schedule.lock();
        while !self.closed.is_cancelled()
            && let Some(batch) = schedule.next_batch()
        {
            let is_due = schedule.wanted.is_empty() || last_wake.elapsed() > WAKE_INTERVAL;
            let should_wake = is_due && std::mem::take(&mut schedule.needs_redraw);
            drop(schedule);
            self.batch_completed.notify_all();
            if should_wake {
                (self.wake)();
                last_wake = Instant::now();
            }
            let done = batch.run(tokenizer, &self.closed, Thread::Background);
            schedule = self.schedule.lock();
            schedule.complete(&batch, done);
        }
        // Under the same lock that found no work, so that a line wanted from now on starts a new worker.
        schedule.has_worker = false;
        let should_wake = std::mem::take(&mut schedule.needs_redraw);
        drop(slot);
        drop(schedule);
        self.batch_completed.notify_all();
        if should_wake {
            (self.wake)();
        }
    }
}
