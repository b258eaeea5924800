//! Work on all cores whose results come out in order: the pieces of a text, the blocks of a stream, the
//! files of a tree.
//!
//! There is no thread apart that reads or writes. Each takes an item, works on it, and delivers it if its
//! turn has come, so the data mostly stays in one core's cache from start to end. A result that is early waits in
//! a map, and whoever delivers the one before it delivers it too.
//!
//! It cannot deadlock: a thread waits only before it takes an item, so the item whose turn it is always belongs
//! to a thread that is at work.

use std::collections::BTreeMap;
use std::thread;

use parking_lot::{Condvar, Mutex, MutexGuard};

/// How many results for each thread may wait for a slow earlier one. It bounds the memory.
const WAITING_PER_THREAD: usize = 8;

/// How many items are worked on at a time.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Threads {
    /// For work in which an item depends on those before it.
    One,
    AllCores,
}

/// As `in_order`, or else one item after another.
pub fn in_order_on<T, R: Send, E: Send>(
    threads: Threads,
    items: impl Iterator<Item = T> + Send,
    work: impl Fn(T) -> R + Sync,
    deliver: impl FnMut(R) -> Result<(), E> + Send,
) -> Result<(), E> {
    match threads {
        Threads::One => items.map(work).try_for_each(deliver),
        Threads::AllCores => in_order(items, work, deliver),
    }
}

/// Passes `work`'s result for each item to `deliver`, in the items' order, up to the first error.
pub fn in_order<T, R: Send, E: Send>(
    items: impl Iterator<Item = T> + Send,
    work: impl Fn(T) -> R + Sync,
    deliver: impl FnMut(R) -> Result<(), E> + Send,
) -> Result<(), E> {
    let (_, most_items) = items.size_hint();
    if most_items.is_some_and(|most| most <= 1) {
        return items.map(work).try_for_each(deliver);
    }
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let threads = most_items.map_or(cores, |most| most.min(cores));
    let items = Mutex::new(items.fuse().enumerate());
    let delivery = Delivery {
        turns: Mutex::new(Turns {
            waiting: BTreeMap::new(),
            next: 0,
            is_stopped: false,
            error: None,
        }),
        most_waiting: threads * WAITING_PER_THREAD,
        room_made: Condvar::new(),
        deliver: Mutex::new(deliver),
    };
    let run = || {
        let _guard = StopOnPanic(&delivery);
        while delivery.wait_for_room() {
            let Some((index, item)) = items.lock().next() else {
                break;
            };
            delivery.hand_in(index, work(item));
        }
    };
    thread::scope(|scope| {
        for _ in 1..threads {
            // If the system has no thread to spare, the rest do the work.
            let _ = thread::Builder::new().spawn_scoped(scope, run);
        }
        run();
    });
    let turns = delivery.turns.into_inner();
    debug_assert!(turns.is_stopped || turns.waiting.is_empty());
    turns.error.map_or(Ok(()), Err)
}

struct Delivery<R, E, D> {
    turns: Mutex<Turns<R, E>>,
    most_waiting: usize,
    room_made: Condvar,
    deliver: Mutex<D>,
}

struct Turns<R, E> {
    /// The results that are early, by their items' indexes.
    waiting: BTreeMap<usize, R>,
    /// The index to deliver next. It moves on only afterwards, so one thread delivers at a time.
    next: usize,
    is_stopped: bool,
    error: Option<E>,
}

impl<R, E, D: FnMut(R) -> Result<(), E>> Delivery<R, E, D> {
    /// Waits until another item may be started. False if the work has stopped.
    fn wait_for_room(&self) -> bool {
        let mut turns = self.turns.lock();
        while turns.waiting.len() >= self.most_waiting && !turns.is_stopped {
            self.room_made.wait(&mut turns);
        }
        !turns.is_stopped
    }

    /// Adds a result, and delivers all whose turn has come.
    fn hand_in(&self, index: usize, result: R) {
        let mut turns = self.turns.lock();
        debug_assert!(index >= turns.next);
        turns.waiting.insert(index, result);
        while !turns.is_stopped {
            let next = turns.next;
            let Some(result) = turns.waiting.remove(&next) else {
                return;
            };
            let delivered = MutexGuard::unlocked(&mut turns, || self.deliver.lock()(result));
            turns.next += 1;
            if let Err(error) = delivered {
                turns.is_stopped = true;
                turns.error = Some(error);
            }
            self.room_made.notify_all();
        }
    }
}

/// Without it, the other threads would wait for ever for the result that a panic lost.
struct StopOnPanic<'a, R, E, D>(&'a Delivery<R, E, D>);

impl<R, E, D> Drop for StopOnPanic<'_, R, E, D> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.turns.lock().is_stopped = true;
            self.0.room_made.notify_all();
        }
    }
}
