//! The backtracker's budget of steps, by which it notices that a search has stopped being linear.
//!
//! The budget is a leaky bucket. Every step adds to a debt, and every byte that the search reaches *for the first
//! time* pays off a fixed number of steps. As long as the debt stays under an allowance in proportion to the current
//! attempt, the total work is therefore at most a constant times the text. The debt carries over from one attempt to
//! the next, so many attempts that each re-read the same text are caught as surely as a single one that explodes.
//!
//! The inner loop only adds to a counter. All else happens in a check every few thousand steps, which is also when the
//! cancel handle and the size of the stack are looked at.

use crate::matcher::program::Program;
use crate::matcher::tuning::TINY;

const STEPS_PER_CHECK: usize = if TINY { 32 } else { 2048 };
/// The most instructions between two checks. Only choices and scans count as steps, and a whole program may run
/// between two of them.
const MAX_UNCHECKED_INSTRUCTIONS: usize = 1 << 22;
/// Steps that any search may take beyond its allowance: about as long as setting up the memo.
const GRACE_STEPS: usize = if TINY { 0 } else { 16_384 };
/// An attempt may go a long way and come all the way back, which earns nothing. So one in this many of its bytes counts
/// towards its allowance a second time.
const BYTES_PER_ALLOWANCE: usize = 8;
/// An attempt with more frames than this is worth checking with the DFAs.
const DEEP_STACK: usize = if TINY { 8 } else { 1 << 15 };

#[derive(Debug, Default)]
pub(crate) struct Budget {
    /// Since the last check.
    steps: usize,
    /// Those of `steps` that were not taken, but only bring the check nearer.
    padding: usize,
    /// The steps up to the last check, in all searches.
    settled: usize,
    debt: usize,
    /// The furthest position seen at a check.
    pub furthest: usize,
    /// Attempts that start before this are never too deep.
    pub depth_allowed_until: usize,
    /// No attempt is given up: the memo is on already, or cannot be used.
    pub is_unlimited: bool,
}

impl Budget {
    /// Starts afresh at `at`.
    #[inline]
    pub fn restart(&mut self, at: usize) {
        self.debt = 0;
        self.furthest = at;
    }

    /// The steps that have been taken, in all searches.
    #[inline(always)]
    pub fn total_steps(&self) -> usize {
        self.settled + self.steps - self.padding
    }

    #[inline(always)]
    pub(super) fn add_steps(&mut self, steps: usize) {
        self.steps += steps;
    }

    #[inline(always)]
    pub(super) fn is_check_due(&self) -> bool {
        self.steps >= STEPS_PER_CHECK
    }

    /// Brings the next check nearer if `program` is long. That keeps the period a constant in the inner loop.
    #[inline]
    pub(super) fn pad_for(&mut self, program: &Program) {
        if program.code.len() > MAX_UNCHECKED_INSTRUCTIONS / STEPS_PER_CHECK {
            let period = MAX_UNCHECKED_INSTRUCTIONS / program.code.len();
            let padding = (STEPS_PER_CHECK - period).saturating_sub(self.steps);
            self.steps += padding;
            self.padding += padding;
        }
    }

    /// Books the steps since the last check, in an attempt that began at `start` and is now at `pos`.
    pub(super) fn settle(&mut self, program: &Program, start: usize, pos: usize) {
        debug_assert!(self.padding <= self.steps);
        let taken = self.steps - self.padding;
        self.settled += taken;
        self.steps = 0;
        self.padding = 0;
        self.pad_for(program);
        let reached = pos.max(start).max(self.furthest);
        let earned = (reached - self.furthest).saturating_mul(program.steps_per_byte);
        self.debt = (self.debt + taken).saturating_sub(earned);
        self.furthest = reached;
    }

    /// To be asked after [`Budget::settle`].
    pub(super) fn is_exceeded(&self, program: &Program, start: usize) -> bool {
        // One byte's worth more, since an attempt may pass through the whole program on the spot.
        let bytes = 1 + (self.furthest - start) / BYTES_PER_ALLOWANCE;
        let allowance = bytes
            .saturating_mul(program.steps_per_byte)
            .saturating_add(GRACE_STEPS);
        !self.is_unlimited && self.debt > allowance
    }

    pub(super) fn is_too_deep(&self, frames: usize, start: usize) -> bool {
        !self.is_unlimited && frames > DEEP_STACK && start >= self.depth_allowed_until
    }
}
