//! The backtracker's state: its slots, its stack and its registers.
//!
//! The stack holds both the choices that are left and an undo log of the slots. So popping down to a choice puts the
//! slots back as they were when it was made, and an attempt that fails leaves them as it found them.

use super::budget::Budget;
use super::memo::Memo;
use super::probe_log::ProbeLog;
use super::records::CallRecords;
use crate::cancel::SearchError;
use crate::matcher::input::{Input, STACK_LIMIT, Stop, UNSET};
use crate::matcher::meter::Meter;
use crate::matcher::program::{Id, Pc, Program, Slot};

/// A stack that has grown beyond this is freed between searches.
const KEPT_FRAMES: usize = 1 << 14;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum AttemptResult {
    /// The groups are in the slots, and the end is in slot 1.
    Matched,
    Failed,
    /// Given up as too slow without a memo.
    OverBudget,
    /// Given up only for its large stack, so that the DFAs can say whether it is worth finishing.
    TooDeep,
    Stopped(Stop),
}

impl<T: Into<Stop>> From<T> for AttemptResult {
    fn from(stop: T) -> Self {
        Self::Stopped(stop.into())
    }
}

/// The result of one instruction: `Ok(true)` to go on, `Ok(false)` to backtrack, `Err` if the attempt is over.
pub(super) type StepResult = Result<bool, AttemptResult>;

/// All that changes while matching. It is reused from attempt to attempt, so that none allocates.
#[derive(Default)]
pub(crate) struct Backtracker {
    pub slots: Vec<usize>,
    /// After a failed attempt: no match starts before this, which may be well past the attempt's start.
    /// After `(*COMMIT)` it is `usize::MAX`.
    pub next_start: usize,
    /// After a longest or shortest match: there was another way to the same end. The slots hold the first.
    pub is_tied: bool,
    pub meter: Meter,
    pub budget: Budget,
    pub memo: Memo,
    /// Set while a pattern with probes runs.
    pub probe_log: Option<Box<ProbeLog>>,
    pub(super) stack: Vec<Frame>,
    pub(super) calls: CallRecords,
    /// The groups of the longest or shortest match so far.
    pub(super) best_groups: Vec<usize>,
    /// Where the attempt began.
    pub(super) start: usize,
    /// How many slots the last attempt may have left set.
    pub(super) dirty_slots: usize,
}

/// The registers of the machine.
#[derive(Clone, Copy)]
pub(super) struct Thread {
    /// The next instruction.
    pub pc: Pc,
    pub pos: usize,
    /// How far it may consume.
    pub end: usize,
}

impl Thread {
    /// The instruction that is being run. Programs run downwards, and `pc` has moved on already.
    #[inline(always)]
    pub fn current_pc(&self) -> Pc {
        self.pc + 1
    }

    /// Fails for want of text, or asks for more if there is some beyond this piece.
    #[inline(always)]
    pub fn fail_at_end(&self, input: &Input) -> StepResult {
        input.blocked_at(self.end)?;
        Ok(false)
    }

    /// Lends a copy of the registers to code that is not inlined, so that the originals can stay out of memory.
    #[inline(always)]
    pub fn spilled<T>(&mut self, work: impl FnOnce(&mut Thread) -> T) -> T {
        let mut copy = *self;
        let result = work(&mut copy);
        *self = copy;
        result
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Frame {
    /// An alternative that has not been tried.
    Choice { pc: Pc, pos: usize },
    /// A slot's earlier value.
    Restore { slot: Slot, value: usize },
    /// The run at address `run` ended at `pos`, and may end anywhere down to `least`.
    GiveBack { run: Pc, least: usize, pos: usize },
    /// The start of an atomic part, with the registers as they were.
    Barrier {
        otherwise: Pc,
        pos: usize,
        end: usize,
    },
    /// A memo point was passed at the positions `from..=to`, and it is not yet known what that leads to.
    Visit { column: u32, from: usize, to: usize },
    /// The visit below is a run that may give back a character and go on at `pc`.
    GiveBackVisit { pc: Pc },
    /// The verb at address `verb` was passed.
    Cut { verb: Pc, pos: usize },
    /// A `(*MARK)` was passed.
    Mark { name: Id, pos: usize },
    /// A probe of this item was passed.
    Probe { item: u32 },
}

impl Backtracker {
    /// Makes the slots fit `program`, all unset.
    #[inline]
    pub fn prepare(&mut self, program: &Program) {
        self.slots.clear();
        self.make_room(program);
    }

    /// The same, for slots that only programs which clear them have used.
    #[inline]
    pub fn make_room(&mut self, program: &Program) {
        if self.slots.len() < program.slot_count {
            self.slots.resize(program.slot_count, UNSET);
        }
        self.budget.pad_for(program);
    }

    /// Takes over the groups of a match that was found elsewhere.
    pub fn set_groups(&mut self, groups: &[usize]) {
        self.dirty_slots = self.dirty_slots.max(groups.len());
        self.slots.resize(self.slots.len().max(groups.len()), UNSET);
        self.slots[..groups.len()].copy_from_slice(groups);
    }

    /// The slots, for another matcher to fill, and the meter for it to report to.
    pub fn lend_slots(&mut self) -> (&mut [usize], &mut Meter) {
        self.dirty_slots = self.slots.len();
        (&mut self.slots, &mut self.meter)
    }

    /// Frees what an unusually hard search has left behind.
    #[inline]
    pub fn shrink(&mut self) {
        if self.stack.capacity() > KEPT_FRAMES {
            self.free_stack();
        }
        self.memo.clear();
    }

    #[cold]
    fn free_stack(&mut self) {
        self.stack = Vec::new();
        self.calls = CallRecords::default();
    }

    /// Sets a slot until this path is backtracked out of.
    #[inline(always)]
    pub(super) fn set(&mut self, slot: Slot, value: usize) {
        let value = std::mem::replace(&mut self.slots[slot as usize], value);
        self.stack.push(Frame::Restore { slot, value });
    }

    /// Accounts for steps that ended at `pos`. Every loop must pass through here.
    #[inline(always)]
    pub(super) fn spend(
        &mut self,
        program: &Program,
        steps: usize,
        pos: usize,
    ) -> Result<(), AttemptResult> {
        self.budget.add_steps(steps);
        if self.budget.is_check_due() {
            return self.check_limits(program, pos);
        }
        Ok(())
    }

    #[cold]
    fn check_limits(&mut self, program: &Program, pos: usize) -> Result<(), AttemptResult> {
        self.meter.check()?;
        if size_of_val(&self.stack[..]) + self.calls.memory() > STACK_LIMIT {
            return Err(SearchError::OutOfMemory.into());
        }
        self.budget.settle(program, self.start, pos);
        if self.budget.is_exceeded(program, self.start) {
            return Err(AttemptResult::OverBudget);
        }
        if self.budget.is_too_deep(self.stack.len(), self.start) {
            return Err(AttemptResult::TooDeep);
        }
        Ok(())
    }
}
