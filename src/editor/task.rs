//! Work on another thread. Whoever holds the `Task` polls it for its result, and dropping it cancels it.

use std::sync::Arc;
use std::time::{Duration, Instant};

use lariat_engine::{Cancel, SearchError};
use parking_lot::Mutex;

use crate::text::Progress;

/// How long a search may run on the interface thread before it moves to its own.
const INLINE_TIME: Duration = Duration::from_millis(1);

/// Esc does not cancel younger work. Typed in one burst with the key that started the work, it is
/// meant for afterwards.
pub const GRACE: Duration = Duration::from_millis(100);

/// Any thread may call it, to make the editor look at its tasks and draw a frame.
pub type Waker = Arc<dyn Fn() + Send + Sync>;

/// Frees a value on another thread. A gigabyte of rope, or the results of 100,000 files, would hold
/// up a key.
pub fn drop_aside(value: impl Send + 'static) {
    start_thread(Box::new(move || drop(value)));
}

/// It takes a box, because the standard library's code for a thread is large, and would otherwise be
/// compiled again for each of the hundreds of kinds of work.
fn start_thread(work: Box<dyn FnOnce() + Send>) {
    if let Err(error) = std::thread::Builder::new().spawn(work) {
        log::error!("cannot start a thread: {error}");
    }
}

/// The thread panicked, or could not be started.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("The work ended without a result")]
pub struct TaskFailed;

/// When some work began, and how far it has come.
#[derive(Clone)]
pub struct Activity {
    pub started: Instant,
    pub progress: Progress,
}

impl Activity {
    pub fn cancellable_from(&self) -> Instant {
        self.started + GRACE
    }

    pub fn can_be_cancelled(&self) -> bool {
        self.cancellable_from() <= Instant::now()
    }

    pub fn starting_now() -> Activity {
        Activity {
            started: Instant::now(),
            progress: Progress::default(),
        }
    }
}

pub struct Task<T> {
    activity: Activity,
    slot: Arc<Mutex<Slot<T>>>,
}

enum Slot<T> {
    Running,
    Done(T),
    /// The thread has ended without a result, or the result has been taken.
    Empty,
}

/// The thread's end of a task. However the thread ends, dropping this wakes the editor.
struct Delivery<T> {
    slot: Arc<Mutex<Slot<T>>>,
    /// What the slot gets.
    outcome: Slot<T>,
    waker: Waker,
}

impl<T> Delivery<T> {
    fn deliver(mut self, result: T) {
        self.outcome = Slot::Done(result);
    }
}

impl<T> Drop for Delivery<T> {
    fn drop(&mut self) {
        // The slot is filled first, so that the editor wakes to find the task over.
        *self.slot.lock() = std::mem::replace(&mut self.outcome, Slot::Empty);
        (self.waker)();
    }
}

impl<T: Send + 'static> Task<T> {
    pub fn spawn(waker: &Waker, work: impl FnOnce(&Progress) -> T + Send + 'static) -> Task<T> {
        let task = Task::with(Slot::Running);
        let progress = task.activity.progress.clone();
        let delivery = Delivery {
            slot: task.slot.clone(),
            outcome: Slot::Empty,
            waker: waker.clone(),
        };
        start_thread(Box::new(move || delivery.deliver(work(&progress))));
        task
    }
}

impl<T> Task<T> {
    fn with(slot: Slot<T>) -> Task<T> {
        Task {
            activity: Activity::starting_now(),
            slot: Arc::new(Mutex::new(slot)),
        }
    }

    pub fn activity(&self) -> &Activity {
        &self.activity
    }

    /// The result, once there is one. It is given only once.
    pub fn poll(&self) -> Option<Result<T, TaskFailed>> {
        let mut slot = self.slot.lock();
        if matches!(*slot, Slot::Running) {
            return None;
        }
        Some(match std::mem::replace(&mut *slot, Slot::Empty) {
            Slot::Done(result) => Ok(result),
            Slot::Running | Slot::Empty => Err(TaskFailed),
        })
    }

    /// Polls a task that may be there, and empties its slot once it is over.
    pub fn take_result(slot: &mut Option<Task<T>>) -> Option<Result<T, TaskFailed>> {
        let result = slot.as_ref()?.poll()?;
        *slot = None;
        Some(result)
    }
}

impl<T> Drop for Task<T> {
    fn drop(&mut self) {
        self.activity.progress.cancel();
    }
}

/// A search that may be run again from its start.
pub type SearchTask<T> = Task<Result<T, SearchError>>;

impl<T: Send + 'static> SearchTask<T> {
    /// Runs a search on the spot if it is quick, which spares a frame without its result. A slow one
    /// starts again on a thread.
    pub fn attempt(
        waker: &Waker,
        work: impl Fn(&Progress) -> Result<T, SearchError> + Send + 'static,
    ) -> Self {
        let deadline = Cancel::new().with_deadline(Instant::now() + INLINE_TIME);
        match work(&Progress::under(deadline)) {
            Err(SearchError::Cancelled) => Task::spawn(waker, work),
            result => Task::with(Slot::Done(result)),
        }
    }

    /// As `poll`. A search whose thread has failed counts as cancelled.
    pub fn poll_search(&self) -> Option<Result<T, SearchError>> {
        Some(self.poll()?.unwrap_or(Err(SearchError::Cancelled)))
    }

    /// As `take_result`, for a search whose failure costs only a part of the display.
    pub fn take_found(slot: &mut Option<Self>) -> Option<T> {
        Task::take_result(slot)?.ok()?.ok()
    }
}

/// A waker for tests, and a way to wait for it.
#[cfg(test)]
pub fn test_waker() -> (Waker, std::sync::mpsc::Receiver<()>) {
    let (sender, wakes) = std::sync::mpsc::channel();
    (Arc::new(move || _ = sender.send(())), wakes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_result_is_there_when_the_waker_is_called() {
        let (waker, wakes) = test_waker();
        let task = Task::spawn(&waker, |_| 7);
        wakes.recv().unwrap();
        assert_eq!(task.poll(), Some(Ok(7)));
    }

    #[test]
    fn a_thread_that_panics_ends_its_task() {
        let (waker, wakes) = test_waker();
        let task = Task::<()>::spawn(&waker, |_| std::panic::resume_unwind(Box::new(())));
        wakes.recv().unwrap();
        assert_eq!(task.poll(), Some(Err(TaskFailed)));
    }

    #[test]
    fn dropping_a_task_stops_its_work() {
        let (waker, wakes) = test_waker();
        drop(Task::spawn(&waker, |progress| {
            while !progress.is_cancelled() {
                std::thread::yield_now();
            }
        }));
        assert_eq!(wakes.recv_timeout(Duration::from_secs(60)), Ok(()));
    }
}
