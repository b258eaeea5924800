//! Changes many files as one step that can be taken back, also after a crash halfway.
//!
//! Why nothing is lost:
//!
//! - **The old content is on the disk before any file changes.** Each file's old content goes into the journal,
//!   and its new content into a file beside it. Only when all of that is synced does the first rename happen.
//! - **Undoing judges each file by its content alone.** A file that holds the new content is restored, one that
//!   holds the old needs nothing, and any other is left alone. So it does not matter how far the replace came, nor
//!   how far an earlier undo did.
//! - **An undo is a replace too,** with a journal of its own. Taking that back is redo.
//! - **A file leaves its journal only once it is restored.** What was left alone stays for another try.
//! - **One process writes at a time.** It takes the `WriteLock` before it reads its first file, so no replace is
//!   worked out from content that another is about to change.
//!
//! docs/formats.md describes the file.

mod catalog;
mod format;
mod lock;
mod report;
mod revert;
mod write;

pub use catalog::{Direction, JournalId, Journals, Summary, project_root};
pub use lock::WriteLock;
pub use report::{JournalError, Report};
pub use revert::{Latest, Reverted};
pub use write::{Journal, Rewrite};

#[cfg(test)]
pub(super) use catalog::Retention;
