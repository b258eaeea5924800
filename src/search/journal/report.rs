//! What a replace or an undo did, or why it did nothing.

use std::io;
use std::path::PathBuf;

use super::JournalId;
use crate::file::reason;
use crate::search::walk::FileProblem;

#[derive(Debug, Default)]
pub struct Report {
    pub changed: Vec<PathBuf>,
    /// How many matches were replaced in those files.
    pub matches: usize,
    /// The files that were left alone, and why.
    pub problems: Vec<FileProblem>,
    /// The journal that takes this back, if any file changed.
    pub journal: Option<JournalId>,
}

impl Report {
    /// Adds problems, and sorts both lists by path: threads finish the files in no set order.
    pub fn with_problems(mut self, problems: Vec<FileProblem>) -> Report {
        self.problems.extend(problems);
        self.problems
            .sort_by(|left, right| left.path.cmp(&right.path));
        self.changed.sort();
        self
    }
}

/// With each of these, no file has changed.
#[derive(Debug, thiserror::Error)]
pub enum JournalError {
    #[error("cancelled, and nothing was changed")]
    Cancelled,
    #[error("nothing was changed, because the journal cannot be written: {}", reason(.0))]
    Unwritable(io::Error),
    #[error("{}: {}", .path.display(), reason(.cause))]
    Unreadable { path: PathBuf, cause: io::Error },
    #[error("process {0} is still at work on that replace")]
    InUse(u32),
}
