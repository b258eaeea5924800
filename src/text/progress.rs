//! The link between long work and whoever waits for it: how far it has come, and whether it should stop.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use lariat_engine::Cancel;

/// Clones share their state.
#[derive(Clone, Default)]
pub struct Progress {
    cancel: Cancel,
    counters: Arc<Counters>,
}

#[derive(Default)]
struct Counters {
    done: AtomicU64,
    total: AtomicU64,
}

impl Progress {
    /// Progress that stops when `cancel` does.
    pub fn under(cancel: Cancel) -> Progress {
        Progress {
            cancel,
            counters: Arc::default(),
        }
    }

    pub fn token(&self) -> &Cancel {
        &self.cancel
    }

    pub fn cancel(&self) {
        self.cancel.cancel();
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancel.is_cancelled()
    }

    /// Starts a stage of `total` units; 0 means that the total is unknown.
    pub fn begin(&self, total: u64) {
        self.counters.done.store(0, Relaxed);
        self.counters.total.store(total, Relaxed);
    }

    pub fn advance(&self, units: u64) {
        self.counters.done.fetch_add(units, Relaxed);
    }

    pub fn done(&self) -> u64 {
        self.counters.done.load(Relaxed)
    }

    pub fn percent(&self) -> Option<u64> {
        (self.done() * 100)
            .checked_div(self.counters.total.load(Relaxed))
            .map(|share| share.min(100))
    }
}
