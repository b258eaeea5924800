//! Counts work, so that every loop looks at the cancel handle often, and none pays for looking at every turn.
//!
//! The unit is a *step*: a few nanoseconds, or about one choice of the backtracker. Estimates are rough. All that
//! matters is that no loop runs for long without spending.

use std::ops::Sub;

use super::tuning::TINY;
use crate::cancel::{Cancel, SearchError};

/// A vector scan covers this many bytes in the time of one step.
pub(crate) const BYTES_PER_STEP: usize = 16;
/// Steps between two looks at the handle: well under a millisecond.
const STEPS_PER_CHECK: usize = if TINY { 24 } else { 1 << 13 };

/// What things cost, for comparing methods. The unit is a byte that a DFA reads, a little over a nanosecond.
pub(crate) mod work {
    /// Starting an attempt of the backtracker, and ending it.
    pub const ATTEMPT: usize = 10;
    /// A choice or a run within it.
    pub const BACKTRACKER_STEP: usize = 3;
    /// A scan for the next byte with which a match can start.
    pub const SKIP: usize = 4;
    /// Getting a candidate from the prefilter.
    pub const CANDIDATE: usize = 6;
    /// Starting a DFA's scan, and ending it.
    pub const DFA_SCAN: usize = 16;
    /// Handing out a match from a batch.
    pub const BATCHED_MATCH: usize = 1;
    /// One byte of a match whose groups a DFA finds.
    pub const DFA_GROUPS: usize = 4;
    /// Following one edge of the automaton, to make a state.
    pub const BUILDING_STEP: usize = 4;
}

/// Amounts of [`work`].
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Effort {
    pub searching: usize,
    /// Making the states of DFAs, which later searches need not do again.
    pub building: usize,
}

impl Sub for Effort {
    type Output = Self;

    #[inline(always)]
    fn sub(self, earlier: Self) -> Self {
        Self {
            searching: self.searching - earlier.searching,
            building: self.building - earlier.building,
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Meter {
    /// In all searches, without the backtracker's steps.
    pub effort: Effort,
    pub cancel: Option<Cancel>,
    /// Set at each look at the handle. The search loop then reviews its strategy, and so needs no count of its own.
    pub is_review_due: bool,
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

    /// Spends a step, and a unit of work, for each byte that a DFA has read.
    #[inline]
    pub fn spend_on_reading(&mut self, bytes: usize) -> Result<(), SearchError> {
        self.effort.searching += bytes;
        self.spend(bytes)
    }

    /// Looks at the handle now.
    #[cold]
    pub fn check(&mut self) -> Result<(), SearchError> {
        self.spent = 0;
        self.is_review_due = true;
        if self.cancel.as_ref().is_some_and(Cancel::is_cancelled) {
            Err(SearchError::Cancelled)
        } else {
            Ok(())
        }
    }
}
