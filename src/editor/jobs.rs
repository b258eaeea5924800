//! Jobs: work that the user's keys wait for. Keys typed meanwhile are queued, except Esc, which
//! cancels the job.
//!
//! When a job ends, its continuation runs on the interface thread with a `C`. In the editor that is
//! the commands' context, which this module need not know.

use std::collections::VecDeque;

use super::error::{CommandError, CommandResult};
use super::task::{Activity, Task, Waker};
use crate::text::Progress;

/// What Esc does to a job, beyond asking its work to stop.
pub enum OnCancel<C> {
    /// Its result is dropped.
    Abandon,
    /// Its result is dropped, and this puts things in order. It also runs if the thread fails.
    Tidy(fn(&mut C)),
    /// It writes to the disk, so its result is awaited to learn how far it came.
    Await,
}

/// Looks whether a job is over. If so, runs what comes after it and gives the result.
type Poll<C> = Box<dyn FnMut(&mut C) -> Option<CommandResult>>;

pub struct Job<C> {
    label: &'static str,
    activity: Activity,
    on_cancel: OnCancel<C>,
    poll: Poll<C>,
}

impl<C: 'static> Job<C> {
    /// Runs `work` on a thread, and then `done` here.
    pub fn spawn<T: Send + 'static>(
        waker: &Waker,
        label: &'static str,
        on_cancel: OnCancel<C>,
        work: impl FnOnce(&Progress) -> T + Send + 'static,
        done: impl FnOnce(&mut C, T) -> CommandResult + 'static,
    ) -> Job<C> {
        Job::of_task(Task::spawn(waker, work), label, on_cancel, done)
    }

    /// Waits for a task, and then runs `done` here.
    pub fn of_task<T: Send + 'static>(
        task: Task<T>,
        label: &'static str,
        on_cancel: OnCancel<C>,
        done: impl FnOnce(&mut C, T) -> CommandResult + 'static,
    ) -> Job<C> {
        let activity = task.activity().clone();
        let tidy = on_cancel.tidy();
        let mut done = Some(done);
        let poll = move |context: &mut C| match task.poll()? {
            Ok(result) => Some(done.take()?(context, result)),
            Err(failure) => {
                tidy(context);
                Some(Err(failure.into()))
            }
        };
        Job {
            label,
            activity,
            on_cancel,
            poll: Box::new(poll),
        }
    }

    /// Waits for work that runs already, and that `stop` ends. Once it `is_over`, `then` runs.
    pub fn wait(
        label: &'static str,
        activity: Activity,
        stop: fn(&mut C),
        mut is_over: impl FnMut(&mut C) -> bool + 'static,
        then: impl FnOnce(&mut C) -> CommandResult + 'static,
    ) -> Job<C> {
        let mut then = Some(then);
        let poll = move |context: &mut C| {
            if is_over(context) {
                Some(then.take()?(context))
            } else {
                None
            }
        };
        Job {
            label,
            activity,
            on_cancel: OnCancel::Tidy(stop),
            poll: Box::new(poll),
        }
    }
}

impl<C> OnCancel<C> {
    fn tidy(&self) -> fn(&mut C) {
        match self {
            OnCancel::Tidy(tidy) => *tidy,
            OnCancel::Abandon | OnCancel::Await => |_| {},
        }
    }
}

/// The jobs in the order in which they began. There is seldom more than one.
pub struct Jobs<C> {
    running: VecDeque<Job<C>>,
}

impl<C> Default for Jobs<C> {
    fn default() -> Self {
        Jobs {
            running: VecDeque::new(),
        }
    }
}

impl<C> Jobs<C> {
    pub fn add(&mut self, job: Job<C>) {
        log::debug!("job {}: started", job.label);
        self.running.push_back(job);
    }

    pub fn is_empty(&self) -> bool {
        self.running.is_empty()
    }

    /// What the first job is called, and how far it has come.
    pub fn current(&self) -> Option<(&'static str, &Activity)> {
        self.running.front().map(|job| (job.label, &job.activity))
    }

    /// Finishes the first job if its work is over. `jobs` finds the jobs in the context; the
    /// continuation may add more.
    pub fn finish_next(context: &mut C, jobs: fn(&mut C) -> &mut Jobs<C>) -> Option<CommandResult> {
        let mut job = jobs(context).running.pop_front()?;
        let result = (job.poll)(context);
        if result.is_some() {
            log::debug!(
                "job {}: ended after {:?}",
                job.label,
                job.activity.started.elapsed()
            );
        } else {
            jobs(context).running.push_front(job);
        }
        result
    }

    /// Ends the jobs as Esc does.
    pub fn cancel_all(context: &mut C, jobs: fn(&mut C) -> &mut Jobs<C>) -> CommandResult {
        let mut result = Ok(());
        for job in std::mem::take(&mut jobs(context).running) {
            log::debug!(
                "job {}: cancelled after {:?}",
                job.label,
                job.activity.started.elapsed()
            );
            job.activity.progress.cancel();
            if matches!(job.on_cancel, OnCancel::Await) {
                jobs(context).running.push_back(job);
            } else {
                job.on_cancel.tidy()(context);
                result = Err(CommandError::Cancelled(job.label));
            }
        }
        result
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::editor::task::test_waker;

    #[derive(Default)]
    struct Log {
        jobs: Jobs<Log>,
        entries: Vec<&'static str>,
    }

    /// What a job that runs until it is cancelled leaves in the log.
    fn cancelled(on_cancel: OnCancel<Log>) -> Vec<&'static str> {
        let (waker, wakes) = test_waker();
        let work = |progress: &Progress| {
            while !progress.is_cancelled() {
                std::thread::yield_now();
            }
        };
        let done = |log: &mut Log, ()| {
            log.entries.push("done");
            Ok(())
        };
        let mut log = Log::default();
        log.jobs
            .add(Job::spawn(&waker, "Working", on_cancel, work, done));
        assert!(Jobs::finish_next(&mut log, |log| &mut log.jobs).is_none());
        let _ = Jobs::cancel_all(&mut log, |log| &mut log.jobs);
        wakes.recv().unwrap();
        Jobs::finish_next(&mut log, |log| &mut log.jobs);
        assert!(log.jobs.is_empty());
        log.entries
    }

    #[test]
    fn a_cancelled_job_is_heard_from_only_if_it_is_awaited() {
        assert_eq!(cancelled(OnCancel::Abandon), [""; 0]);
        assert_eq!(
            cancelled(OnCancel::Tidy(|log| log.entries.push("tidied"))),
            ["tidied"]
        );
        assert_eq!(cancelled(OnCancel::Await), ["done"]);
    }
}
