//! Work on other threads. A `Task` runs beside the user. A job is a task that the user's keys wait for: they are
//! queued until it ends, except Esc, which cancels it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use lariat_engine::{Cancel, SearchError};

use super::{Editor, Event};
use crate::text::Progress;

/// Progress is shown for work that lasts longer than this.
pub const QUIET: Duration = Duration::from_millis(200);
/// Esc does not cancel a younger job: typed in one burst with the key that started it, it is meant for afterwards.
pub const GRACE: Duration = Duration::from_millis(100);
/// How long work may run on the interface thread before it moves to its own.
const GLANCE: Duration = Duration::from_millis(1);

/// Frees a value on another thread. A gigabyte of rope, or the results of 100,000 files, would hold up a key.
pub fn drop_aside(value: impl Send + 'static) {
    let _ = std::thread::Builder::new().spawn(move || drop(value));
}

/// Dropping a task cancels it, and nothing that it reports afterwards is heard.
pub struct Task {
    pub progress: Progress,
    pub started: Instant,
    id: u64,
}

impl Drop for Task {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

/// A task's way to the editor while it runs.
#[derive(Clone)]
pub struct Reporter {
    events: Sender<Event>,
    pub progress: Progress,
}

impl Reporter {
    pub fn report(&self, act: impl FnOnce(&mut Editor) + Send + 'static) {
        let progress = self.progress.clone();
        // A closed channel means that the editor is gone, and nobody is left to tell.
        let _ = self.events.send(Event::Call(Box::new(move |editor| {
            if !progress.is_cancelled() {
                act(editor);
            }
        })));
    }
}

/// What Esc does to a job, beyond asking it to stop.
#[derive(Clone, Copy)]
pub enum OnCancel {
    /// Its result is dropped, and this tidies up.
    Abandon(fn(&mut Editor)),
    /// It writes to the disk, so its result is awaited to learn how far it came.
    Await,
}

pub struct Job {
    pub label: &'static str,
    pub progress: Progress,
    pub started: Instant,
    id: u64,
    on_cancel: OnCancel,
    then: Option<fn(&mut Editor)>,
}

impl Editor {
    /// A function that any thread can call to have the screen drawn again.
    pub(super) fn waker(&self) -> Arc<dyn Fn() + Send + Sync> {
        let events = self.events.clone();
        Arc::new(move || drop(events.send(Event::Wake)))
    }

    /// Runs `work` on a thread, and then `done` here, unless the task has been dropped by then.
    pub(super) fn spawn<T: Send + 'static>(
        &mut self,
        work: impl FnOnce(&Reporter) -> T + Send + 'static,
        done: impl FnOnce(&mut Editor, T) + Send + 'static,
    ) -> Task {
        let (id, progress) = self.start(work, done);
        Task {
            progress,
            started: Instant::now(),
            id,
        }
    }

    /// Runs a search at once if it is quick, which spares a frame without its result, and else as a task.
    pub(super) fn attempt<T: Send + 'static>(
        &mut self,
        work: impl Fn(&Progress) -> Result<T, SearchError> + Send + 'static,
        done: impl FnOnce(&mut Editor, Result<T, SearchError>) + Send + 'static,
    ) -> Option<Task> {
        match work(&Progress::under(
            Cancel::new().with_deadline(Instant::now() + GLANCE),
        )) {
            Err(SearchError::Cancelled) => {
                Some(self.spawn(move |reporter| work(&reporter.progress), done))
            }
            result => {
                done(self, result);
                None
            }
        }
    }

    /// Runs `work` as a job that can simply be dropped.
    pub(super) fn run_job<T: Send + 'static>(
        &mut self,
        label: &'static str,
        work: impl FnOnce(&Progress) -> T + Send + 'static,
        done: impl FnOnce(&mut Editor, T) + Send + 'static,
    ) {
        self.run_job_with(label, OnCancel::Abandon(|_| {}), work, done);
    }

    pub(super) fn run_job_with<T: Send + 'static>(
        &mut self,
        label: &'static str,
        on_cancel: OnCancel,
        work: impl FnOnce(&Progress) -> T + Send + 'static,
        done: impl FnOnce(&mut Editor, T) + Send + 'static,
    ) {
        let (id, progress) = self.start(move |reporter| work(&reporter.progress), done);
        self.jobs.push(Job {
            label,
            progress,
            started: Instant::now(),
            id,
            on_cancel,
            then: None,
        });
    }

    /// Ends the jobs as Esc does.
    pub(super) fn cancel_jobs(&mut self) {
        for job in std::mem::take(&mut self.jobs) {
            job.progress.cancel();
            match job.on_cancel {
                OnCancel::Await => self.jobs.push(job),
                OnCancel::Abandon(tidy) => {
                    self.inform(format!("{} cancelled", job.label));
                    tidy(self);
                }
            }
        }
    }

    fn start<T: Send + 'static>(
        &mut self,
        work: impl FnOnce(&Reporter) -> T + Send + 'static,
        done: impl FnOnce(&mut Editor, T) + Send + 'static,
    ) -> (u64, Progress) {
        self.tasks_started += 1;
        let id = self.tasks_started;
        let progress = Progress::default();
        let reporter = Reporter {
            events: self.events.clone(),
            progress: progress.clone(),
        };
        let thread = std::thread::Builder::new().spawn(move || {
            // The panic hook reports the cause. The job must still end, or the keys would wait for ever.
            let result = catch_unwind(AssertUnwindSafe(|| work(&reporter))).ok();
            let Reporter { events, progress } = reporter;
            let _ = events.send(Event::Call(Box::new(move |editor| {
                editor.finish(id, &progress, result, done)
            })));
        });
        if let Err(error) = thread {
            let _ = self.events.send(Event::Call(Box::new(move |editor| {
                editor.jobs.retain(|job| job.id != id);
                editor.complain(format!("Cannot start a thread: {error}"));
            })));
        }
        (id, progress)
    }

    fn finish<T>(
        &mut self,
        id: u64,
        progress: &Progress,
        result: Option<T>,
        done: impl FnOnce(&mut Editor, T),
    ) {
        let job = self
            .jobs
            .iter()
            .position(|job| job.id == id)
            .map(|index| self.jobs.remove(index));
        let awaited = matches!(
            job,
            Some(Job {
                on_cancel: OnCancel::Await,
                ..
            })
        );
        match (result, job) {
            (Some(result), job) if awaited || !progress.is_cancelled() => {
                done(self, result);
                if let Some(then) = job.and_then(|job| job.then) {
                    then(self);
                }
            }
            (
                None,
                Some(Job {
                    on_cancel: OnCancel::Abandon(tidy),
                    ..
                }),
            ) => tidy(self),
            _ => {}
        }
    }
}

impl Task {
    /// A job that waits for this task, and then runs `then`. Esc cancels the task and runs `cancelled`.
    pub fn awaited(
        &self,
        label: &'static str,
        then: fn(&mut Editor),
        cancelled: fn(&mut Editor),
    ) -> Job {
        let progress = self.progress.clone();
        let on_cancel = OnCancel::Abandon(cancelled);
        Job {
            label,
            progress,
            started: self.started,
            id: self.id,
            on_cancel,
            then: Some(then),
        }
    }
}
