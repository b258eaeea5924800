//! Keeps unsaved work through a crash.
//!
//! A `Recorder` appends a buffer's edits to a log, so the cost follows the edits and not the file. `Abandoned`
//! finds the logs, and the backups of interrupted saves, that dead processes left.
//!
//! Three rules make this safe:
//!
//! - **A log cut off anywhere gives a state that the buffer had.** Records are checksummed and only appended, and
//!   each holds a whole change.
//! - **Edits are replayed only onto the text that they were made on.** The log knows that text, its base, by a
//!   hash. It holds a copy of the base if that is small, or as soon as no file holds it.
//! - **Work is removed only once it is somewhere else:** in the saved file, or in the log of the buffer that
//!   recovered it. Otherwise only the user's word removes it.

mod log;
mod pending;
mod recorder;
mod restore;
mod schedule;

use std::path::Path;

pub use pending::{Abandoned, Pending};
pub(super) use recorder::note_save;
pub use recorder::{Recorder, flush_all};
pub use restore::{RestoreError, Restored};

use super::state::StateFolder;

pub(super) fn folder(state_dir: Option<&Path>) -> StateFolder {
    StateFolder::new(state_dir, "recovery")
}
