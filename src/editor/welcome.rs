//! What an editor that was started with no file shows in its empty buffer, until something is typed or opened.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::task::{Task, Waker};

/// Keeps the reading of the recent files out of the first frame.
const DELAY: Duration = Duration::from_millis(10);

pub struct Welcome {
    due: Option<Instant>,
    task: Option<Task<Vec<PathBuf>>>,
    recent_files: Vec<PathBuf>,
}

impl Welcome {
    pub fn starting_now() -> Welcome {
        Welcome {
            due: Some(Instant::now() + DELAY),
            task: None,
            recent_files: Vec::new(),
        }
    }

    pub fn due(&self) -> Option<Instant> {
        self.due
    }

    /// The latest first.
    pub fn recent_files(&self) -> &[PathBuf] {
        &self.recent_files
    }

    /// Starts `list_recent_files` once that is due, and takes its result.
    pub fn update(
        &mut self,
        waker: &Waker,
        list_recent_files: impl FnOnce() -> Vec<PathBuf> + Send + 'static,
    ) {
        if self.due.take_if(|due| *due <= Instant::now()).is_some() {
            self.task = Some(Task::spawn(waker, |_| list_recent_files()));
        }
        if let Some(Ok(files)) = Task::take_result(&mut self.task) {
            self.recent_files = files;
        }
    }
}
