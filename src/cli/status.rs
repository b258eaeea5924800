//! How a command ends.

use std::process::ExitCode;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Done = 0,
    /// The command worked, and its answer is no: no match, nothing to undo, or a configuration with mistakes.
    Negative = 1,
    Failed = 2,
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> ExitCode {
        ExitCode::from(status as u8)
    }
}
