//! The records of calls to groups.
//!
//! A call can be backtracked into after it has returned, so its record outlives it. Records are kept in a list whose
//! length is itself a slot: backtracking frees them by restoring that slot.

use std::ops::Range;

use crate::matcher::program::Pc;

#[derive(Default)]
pub(super) struct CallRecords {
    pub records: Vec<Call>,
    /// The slots as they were at each call.
    pub saved_slots: Vec<usize>,
    /// For back references by level.
    pub capture_log: Vec<LoggedCapture>,
    /// How many calls have been made, so that each has a number of its own.
    pub serial: usize,
}

pub(super) struct Call {
    pub group: usize,
    pub return_to: Pc,
    pub pos: usize,
    /// The index of the caller's record.
    pub parent: usize,
    pub depth: usize,
    /// Its part of `saved_slots`. They are the last of all slots.
    pub saved: Range<usize>,
}

/// A capture and the depth of calls at which it was made.
pub(super) struct LoggedCapture {
    pub group: usize,
    pub depth: usize,
    pub span: Range<usize>,
}

impl CallRecords {
    /// In bytes.
    pub fn memory(&self) -> usize {
        size_of_val(&self.records[..])
            + size_of_val(&self.saved_slots[..])
            + size_of_val(&self.capture_log[..])
    }
}
