//! Counts work, so that every loop looks at the cancel handle often, and none pays for looking at every turn.
//!
//! The unit is a *step*: a few nanoseconds, or about one choice of the backtracker. Estimates are rough. All that
//! matters is that no loop runs for long without spending.

use crate::cancel::{Cancel, SearchError};

/// A vector scan covers this many bytes in the time of one step.
pub(crate) const BYTES_PER_STEP: usize = 16;
/// Steps between two looks at the handle: well under a millisecond.
const STEPS_PER_CHECK: usize = 1 << 13;

#[derive(Debug, Default)]
pub(crate) struct Meter {
    pub cancel: Option<Cancel>,
    /// Since the last look.
    spent: usize,
}

impl Meter {
    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<(), SearchError> {
        self.spent += steps;
        if self.spent < STEPS_PER_CHECK {
            Ok(())
        } else {
            self.check()
        }
    }

    /// Looks at the handle now.
    #[cold]
    pub fn check(&mut self) -> Result<(), SearchError> {
        self.spent = 0;
        if self.cancel.as_ref().is_some_and(Cancel::is_cancelled) {
            Err(SearchError::Cancelled)
        } else {
            Ok(())
        }
    }
}
