//! The search of a whole project: when it runs, and what it has found so far.

use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use super::results::Results;
use crate::editor::error::CommandResult;
use crate::editor::task::{Activity, Task, Waker};
use crate::search::project::{FileResult, ProjectSearch};
use crate::search::walk::{FileProblem, GlobError};
use crate::search::{Caveats, StoredSearch};

/// The search starts once typing has paused for this long.
const TYPING_PAUSE: Duration = Duration::from_millis(120);

#[derive(Default)]
enum Run {
    /// The results, if there are any, are complete.
    #[default]
    Idle,
    /// The form has changed, and the results are for an older one.
    Due(Instant),
    Running {
        task: Task<Result<Caveats, GlobError>>,
        /// Results wait here for the next frame, so that a flood of them makes no flood of frames.
        arrivals: Receiver<Result<FileResult, FileProblem>>,
    },
    /// The user ended it early.
    Stopped,
}

/// The form and its globs.
#[derive(PartialEq, Eq)]
struct Request {
    entry: StoredSearch,
    globs: String,
}

#[derive(Default)]
pub struct Project {
    request: Option<Request>,
    run: Run,
    results: Results,
    /// What the finished search skipped or guessed.
    caveats: Caveats,
    /// The form has stayed open since the search began, so the user has changed no text.
    is_fresh: bool,
    /// How many lines are shown on each side of a match.
    context_lines: usize,
    /// The form was last left by opening a result, so the results are those that the user has seen.
    is_followed: bool,
}

impl Project {
    pub fn results(&self) -> &Results {
        &self.results
    }

    pub fn results_mut(&mut self) -> &mut Results {
        &mut self.results
    }

    pub fn caveats(&self) -> &Caveats {
        &self.caveats
    }

    pub fn context_lines(&self) -> usize {
        self.context_lines
    }

    pub(super) fn set_context_lines(&mut self, lines: usize) {
        self.context_lines = lines;
    }

    pub fn is_followed(&self) -> bool {
        self.is_followed
    }

    pub fn follow(&mut self) {
        self.is_followed = true;
    }

    pub(super) fn form_opened(&mut self) {
        self.is_followed = false;
    }

    pub fn is_fresh(&self) -> bool {
        self.is_fresh
    }

    pub fn was_stopped(&self) -> bool {
        matches!(self.run, Run::Stopped)
    }

    /// The running search. Its progress counts files.
    pub fn activity(&self) -> Option<&Activity> {
        match &self.run {
            Run::Running { task, .. } => Some(task.activity()),
            _ => None,
        }
    }

    pub(super) fn due(&self) -> Option<Instant> {
        match self.run {
            Run::Due(time) => Some(time),
            _ => None,
        }
    }

    /// Whether there are results, and they are for this form.
    pub(super) fn answers(&self, entry: &StoredSearch) -> bool {
        self.results.list().len() > 0
            && self
                .request
                .as_ref()
                .is_some_and(|request| request.entry == *entry)
    }

    /// Notes what the form holds now. If that is new, a search becomes due.
    pub(super) fn request(&mut self, entry: &StoredSearch, globs: String) {
        let request = Some(Request {
            entry: entry.clone(),
            globs,
        });
        if self.request != request {
            self.request = request;
            self.run = Run::Due(Instant::now() + TYPING_PAUSE);
            self.is_fresh = false;
        }
    }

    /// Makes a search due, if the texts may have changed since the last one.
    pub(super) fn refresh(&mut self) {
        if !self.is_fresh {
            self.run = Run::Due(Instant::now() + TYPING_PAUSE);
        }
    }

    /// Leaves the old results in sight, as is done while the pattern is half typed.
    pub(super) fn hold(&mut self) {
        self.run = Run::Idle;
    }

    /// Drops the results.
    pub(super) fn clear(&mut self) {
        self.results.clear();
        self.is_followed = false;
        self.caveats = Caveats::default();
        self.run = Run::Idle;
        self.is_fresh = false;
    }

    pub(super) fn start(&mut self, search: ProjectSearch, waker: &Waker) {
        self.clear();
        let (sender, arrivals) = mpsc::channel();
        let task = Task::spawn(waker, move |progress| {
            search.run(progress, |found| drop(sender.send(found)))
        });
        self.run = Run::Running { task, arrivals };
        self.is_fresh = true;
    }

    /// Takes in what the search has found.
    pub(super) fn poll(&mut self) -> CommandResult {
        let Run::Running { task, arrivals } = &self.run else {
            return Ok(());
        };
        let ending = task.poll();
        for found in arrivals.try_iter() {
            match found {
                Ok(result) => self.results.add_file(result),
                Err(problem) => self.results.add_problem(problem),
            }
        }
        if let Some(ending) = ending {
            self.run = if ending.is_ok() {
                Run::Idle
            } else {
                Run::Stopped
            };
            self.caveats = ending??;
        }
        Ok(())
    }

    pub fn stop(&mut self) {
        if self.activity().is_some() {
            self.run = Run::Stopped;
            self.is_fresh = false;
        }
    }

    pub(super) fn form_closed(&mut self) {
        self.is_fresh = false;
    }

    /// Drops the results after a replacement. The next opening of the form searches again.
    pub fn forget(&mut self) {
        self.clear();
        self.request = None;
    }

    /// Lists the files that a replacement left alone, in place of the results.
    pub(super) fn list_problems(&mut self, problems: Vec<FileProblem>) {
        self.clear();
        for problem in problems {
            self.results.add_problem(problem);
        }
    }
}
