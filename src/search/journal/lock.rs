//! Lets one process at a time change files through a journal.

use std::fs::{File, TryLockError};
use std::thread;
use std::time::Duration;

use super::{JournalError, Journals};
use crate::text::Progress;

const LOCK_FILE: &str = "writer.lock";
/// A wait for a file lock cannot be cancelled, so the lock is tried this often instead.
const RETRY: Duration = Duration::from_millis(10);

/// The right to write files and journals. The system releases it if the process dies.
pub struct WriteLock {
    pub(super) journals: Journals,
    _file: Option<File>,
}

impl Journals {
    /// Waits until no other lariat is writing.
    pub fn lock(&self, progress: &Progress) -> Result<WriteLock, JournalError> {
        // Where no lock can be had, a file that changes under a replace is still noticed by its stamp.
        let file = self.folder.open_shared(LOCK_FILE).ok();
        while let Some(Err(TryLockError::WouldBlock)) = file.as_ref().map(File::try_lock) {
            if progress.is_cancelled() {
                return Err(JournalError::Cancelled);
            }
            thread::sleep(RETRY);
        }
        Ok(WriteLock {
            journals: self.clone(),
            _file: file,
        })
    }
}
