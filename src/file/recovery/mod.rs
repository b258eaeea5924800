//! Keeps unsaved work through a crash.
//!
//! A `Recorder` appends a buffer's edits to a log, so the cost follows the edits and not the file. The log
//! knows the text that they apply to by its hash, and holds a copy of it only if that is small or has no
//! file. `pending` finds the logs, and the backups of interrupted saves, that dead processes left.

mod log;
mod pending;
mod recorder;

use std::path::Path;

pub use pending::{Pending, Restored, pending};
pub(super) use recorder::note_save;
pub use recorder::{Recorder, flush_all};

use super::state::Shelf;

pub(super) fn shelf(state_dir: Option<&Path>) -> Shelf {
    Shelf::new(state_dir, "recovery")
}
