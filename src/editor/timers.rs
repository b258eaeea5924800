//! What is due between two frames, and when the next thing will be. With nothing due the editor sleeps.

use std::time::{Duration, Instant};

use super::Editor;
use super::jobs::{GRACE, QUIET};

const PROGRESS_EVERY: Duration = Duration::from_millis(100);

impl Editor {
    /// Does what is due. Call it before each frame: work that a burst of keys asks for is then done only once.
    pub fn tick(&mut self) {
        self.take_input();
        if self.jobs.is_empty() {
            self.refresh_search();
            self.refresh_picker();
            self.refresh_outlines();
            self.check_disk();
        }
        let problems = self.setup.languages.take_problems();
        self.report_problems(&problems);
        if let Some(error) = self
            .buffers
            .iter()
            .find_map(|buffer| buffer.recorder.take_error())
        {
            self.warn(error);
        }
    }

    /// When `tick` is next needed, if no event comes first.
    pub fn next_tick(&self) -> Option<Instant> {
        let progress = Instant::now() + PROGRESS_EVERY;
        if let Some(job) = self.jobs.first() {
            return Some(if self.queued_cancel().is_some() {
                job.started + GRACE
            } else {
                progress
            });
        }
        let outlines = self
            .panes
            .views
            .iter()
            .filter_map(|view| self.shown_by(view).outline.due);
        outlines
            .chain(self.disk.due)
            .chain(self.search.due())
            .chain(self.search.working().map(|_| progress))
            .min()
    }

    /// Whether keys are waiting for a job.
    pub fn is_busy(&self) -> bool {
        !self.jobs.is_empty()
    }

    /// Work that has lasted long enough to be shown, and how far it has come.
    pub fn activity(&self) -> Option<(&'static str, Option<u64>)> {
        let job = self
            .jobs
            .first()
            .map(|job| (job.label, job.started, &job.progress));
        let (label, started, progress) = job.or(self
            .search
            .working()
            .map(|task| ("Searching", task.started, &task.progress)))?;
        (started.elapsed() >= QUIET).then(|| (label, progress.percent()))
    }
}
