//! Counting the backtracker's steps: to look at the cancel handle and the stack's size, and to notice when a
//! search has stopped being linear.

use super::{Backtracker, Outcome};
use crate::cancel::SearchError;
use crate::matcher::TINY;
use crate::matcher::input::STACK_LIMIT;
use crate::matcher::program::Program;
use std::mem;

/// Steps between two reviews.
const PERIOD: usize = if TINY { 32 } else { 2048 };
/// The most instructions between two reviews. Only choices and scans count as steps, and a whole program may run
/// between two of them.
const UNREVIEWED_INSTRUCTIONS: usize = 1 << 22;
/// Steps that any search may take beyond its allowance: about as long as setting up the memo.
const GRACE: usize = if TINY { 0 } else { 16_384 };

/// An attempt with more frames than this is worth a second opinion.
const DEEP: usize = if TINY { 8 } else { 1 << 15 };

/// A leaky bucket. Steps fill it, and text that is reached for the first time drains it.
#[derive(Debug, Default)]
pub(crate) struct Pace {
    /// Steps since the last review.
    pub(super) steps: usize,
    /// Those of them that were not taken, but only bring the review nearer.
    head_start: usize,
    debt: usize,
    /// The furthest position seen at a review.
    pub furthest: usize,
    /// The latest attempt was given up only for its large stack, so that the DFAs can say if it is worth finishing.
    pub is_deep: bool,
    /// Attempts that start before this are not reported as deep.
    pub vetted: usize,
    /// Never report an attempt as costly or deep.
    pub patient: bool,
}

impl Pace {
    /// Starts afresh at `at`.
    pub fn restart(&mut self, at: usize) {
        (self.debt, self.furthest) = (0, at);
    }

    /// Brings the next review nearer if `program` is long. That keeps the period a constant in the inner loop.
    #[inline]
    pub(super) fn hasten_for(&mut self, program: &Program) {
        if program.code.len() > UNREVIEWED_INSTRUCTIONS / PERIOD {
            let added =
                (PERIOD - UNREVIEWED_INSTRUCTIONS / program.code.len()).saturating_sub(self.steps);
            self.steps += added;
            self.head_start += added;
        }
    }
}

impl Backtracker {
    /// Accounts for steps that ended at `pos`. Every loop must pass through here.
    #[inline(always)]
    pub(super) fn spend(
        &mut self,
        program: &Program,
        steps: usize,
        pos: usize,
    ) -> Result<(), Outcome> {
        self.pace.steps += steps;
        if self.pace.steps < PERIOD {
            Ok(())
        } else {
            self.review(program, pos)
        }
    }

    #[cold]
    fn review(&mut self, program: &Program, pos: usize) -> Result<(), Outcome> {
        self.meter.check()?;
        if size_of_val(&self.stack[..]) + self.calls.memory() > STACK_LIMIT {
            return Err(SearchError::OutOfMemory.into());
        }
        let pace = &mut self.pace;
        let reached = pos.max(self.start).max(pace.furthest);
        let earned = (reached - pace.furthest).saturating_mul(program.steps_per_byte);
        let taken = mem::take(&mut pace.steps) - mem::take(&mut pace.head_start);
        pace.hasten_for(program);
        pace.debt = (pace.debt + taken).saturating_sub(earned);
        pace.furthest = reached;
        // One attempt may pass through the whole program on the spot, or go a long way and come all the way back.
        let allowance = (1 + (reached - self.start) / 8)
            .saturating_mul(program.steps_per_byte)
            .saturating_add(GRACE);
        let is_slow = pace.debt > allowance;
        pace.is_deep =
            !(pace.patient || is_slow) && self.stack.len() > DEEP && self.start >= pace.vetted;
        if pace.is_deep || (is_slow && !pace.patient) {
            Err(Outcome::Costly)
        } else {
            Ok(())
        }
    }
}
