//! Work on all cores whose results come out in order: the pieces of a text, the blocks of a stream, the
//! files of a tree.
//!
//! There is no thread apart that reads or writes. Each takes an item, works on it, and delivers it if its
//! turn has come, so the data mostly stays in one core's cache from start to end.

use std::collections::BTreeMap;
use std::thread;

use parking_lot::{Condvar, Mutex};

/// How many results for each thread may wait for a slow earlier one. It bounds the memory.
const LEAD: usize = 8;

/// Passes `work`'s result for each item to `deliver`, in the items' order, up to the first error.
pub fn in_order<T, R: Send, E: Send>(
    items: impl Iterator<Item = T> + Send,
    work: impl Fn(T) -> R + Sync,
    deliver: impl FnMut(R) -> Result<(), E> + Send,
) -> Result<(), E> {
    let threads = match items.size_hint().1 {
        Some(0 | 1) => return items.map(work).try_for_each(deliver),
        most => thread::available_parallelism()
            .map_or(1, usize::from)
            .min(most.unwrap_or(usize::MAX)),
    };
    let items = Mutex::new(items.fuse().enumerate());
    let delivery = Delivery {
        queue: Mutex::new(Queue {
            ready: BTreeMap::new(),
            turn: 0,
            is_stopped: false,
            error: None,
        }),
        moved: Condvar::new(),
        deliver: Mutex::new(deliver),
    };
    let run = || {
        let _guard = StopOnPanic(&delivery.queue, &delivery.moved);
        while delivery.has_room(threads * LEAD) {
            let Some((index, item)) = items.lock().next() else {
                break;
            };
            delivery.finish(index, work(item));
        }
    };
    thread::scope(|scope| {
        for _ in 1..threads {
            // If the system has no thread to spare, the rest do the work.
            let _ = thread::Builder::new().spawn_scoped(scope, run);
        }
        run();
    });
    delivery.queue.into_inner().error.map_or(Ok(()), Err)
}

struct Delivery<R, E, D> {
    queue: Mutex<Queue<R, E>>,
    moved: Condvar,
    deliver: Mutex<D>,
}

struct Queue<R, E> {
    ready: BTreeMap<usize, R>,
    /// The index to deliver next. It moves on only afterwards, so one thread delivers at a time.
    turn: usize,
    is_stopped: bool,
    error: Option<E>,
}

impl<R, E, D: FnMut(R) -> Result<(), E>> Delivery<R, E, D> {
    /// Waits until another item may be started. False if the work has stopped.
    fn has_room(&self, limit: usize) -> bool {
        let is_full = |queue: &mut Queue<R, E>| queue.ready.len() >= limit && !queue.is_stopped;
        let mut queue = self.queue.lock();
        self.moved.wait_while(&mut queue, is_full);
        !queue.is_stopped
    }

    fn finish(&self, index: usize, result: R) {
        let mut queue = self.queue.lock();
        queue.ready.insert(index, result);
        while let (false, turn) = (queue.is_stopped, queue.turn)
            && let Some(result) = queue.ready.remove(&turn)
        {
            let others_may_wait = queue.ready.len() + 1 >= LEAD;
            drop(queue);
            let error = self.deliver.lock()(result).err();
            queue = self.queue.lock();
            queue.turn += 1;
            queue.is_stopped |= error.is_some();
            queue.error = error;
            if others_may_wait || queue.is_stopped {
                self.moved.notify_all();
            }
        }
    }
}

/// Without it, the other threads would wait for ever for the result that a panic lost.
struct StopOnPanic<'a, R, E>(&'a Mutex<Queue<R, E>>, &'a Condvar);

impl<R, E> Drop for StopOnPanic<'_, R, E> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.lock().is_stopped = true;
            self.1.notify_all();
        }
    }
}
