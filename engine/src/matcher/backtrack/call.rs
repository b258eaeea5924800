//! Calls to groups.
//!
//! A call can be backtracked into after it has returned, so its record outlives it. Records are kept in a list whose
//! length is itself a slot: backtracking frees them by restoring that slot.

use super::{Backtracker, Step, Thread};
use crate::matcher::input::UNSET;
use crate::matcher::program::{Pc, Program, Slot, call_slots};
use std::ops::Range;

#[derive(Default)]
pub(super) struct Calls {
    records: Vec<Call>,
    /// The slots as they were at each call.
    saved: Vec<usize>,
    log: Vec<Logged>,
    serial: usize,
}

pub(super) struct Call {
    pub group: usize,
    return_to: Pc,
    pos: usize,
    parent: usize,
    depth: usize,
    /// Its part of the saved slots, which are the last of all slots.
    saved: Range<usize>,
}

/// A capture and the depth of calls at which it was made.
struct Logged {
    group: usize,
    depth: usize,
    span: Range<usize>,
}

impl Calls {
    pub fn memory(&self) -> usize {
        size_of_val(&self.records[..]) + size_of_val(&self.saved[..]) + size_of_val(&self.log[..])
    }
}

impl Backtracker {
    fn call_slot(&self, program: &Program, register: usize) -> usize {
        self.slots[program.group_slots + register]
    }

    fn set_call_slot(&mut self, program: &Program, register: usize, value: usize) {
        self.set((program.group_slots + register) as Slot, value);
    }

    /// The value of a register that holds a length, which is zero while unset.
    fn length(&self, program: &Program, register: usize) -> usize {
        Some(self.call_slot(program, register))
            .filter(|&length| length != UNSET)
            .unwrap_or(0)
    }

    pub(super) fn current_call(&self, program: &Program) -> Option<&Call> {
        if program.subroutines.is_empty() {
            return None;
        }
        self.calls
            .records
            .get(self.call_slot(program, call_slots::CURRENT))
    }

    fn depth(&self, program: &Program) -> usize {
        self.current_call(program).map_or(0, |call| call.depth)
    }

    pub(super) fn call(
        &mut self,
        program: &Program,
        group: usize,
        keeps_captures: bool,
        thread: &mut Thread,
    ) -> Step {
        let callers = std::iter::successors(self.current_call(program), |call| {
            self.calls.records.get(call.parent)
        });
        if callers
            .take_while(|call| call.pos == thread.pos)
            .any(|call| call.group == group)
        {
            // It would call itself for ever without consuming anything.
            return Ok(false);
        }
        let index = self.length(program, call_slots::COUNT);
        let depth = self.depth(program) + 1;
        let parent = self.call_slot(program, call_slots::CURRENT);
        let first_saved = if keeps_captures || !program.calls_capture {
            program.group_slots
        } else {
            2
        };
        let calls = &mut self.calls;
        calls.records.truncate(index);
        let start = calls.records.last().map_or(0, |call| call.saved.end);
        calls.saved.truncate(start);
        calls
            .saved
            .extend_from_slice(&self.slots[first_saved..program.slot_count]);
        let saved = start..calls.saved.len();
        calls.records.push(Call {
            group,
            return_to: thread.pc,
            pos: thread.pos,
            parent,
            depth,
            saved,
        });
        calls.serial += 1;
        self.set_call_slot(program, call_slots::COUNT, index + 1);
        self.set_call_slot(program, call_slots::CURRENT, index);
        self.set_call_slot(program, call_slots::SERIAL, self.calls.serial);
        thread.pc = program.subroutines[group];
        self.spend(program, (program.slot_count - first_saved) / 4, thread.pos)?;
        Ok(true)
    }

    pub(super) fn finish_call(&mut self, program: &Program, thread: &mut Thread) -> Step {
        let Some(call) = self.current_call(program) else {
            return Ok(false);
        };
        let saved = call.saved.clone();
        thread.pc = call.return_to;
        let lengths = program.group_slots..program.group_slots + call_slots::CURRENT;
        for (slot, at) in (program.slot_count - saved.len()..).zip(saved.clone()) {
            if self.slots[slot] != self.calls.saved[at] && !lengths.contains(&slot) {
                self.set(slot as Slot, self.calls.saved[at]);
            }
        }
        self.spend(program, saved.len() / 4, thread.pos)?;
        Ok(true)
    }

    pub(super) fn log_capture(&mut self, program: &Program, group: usize) {
        let length = self.length(program, call_slots::LOGGED);
        let depth = self.depth(program);
        self.calls.log.truncate(length);
        self.calls.log.push(Logged {
            group,
            depth,
            span: self.slots[2 * group]..self.slots[2 * group + 1],
        });
        self.set_call_slot(program, call_slots::LOGGED, length + 1);
    }

    /// The latest capture of one of `groups` that was made `level` calls deeper than here, and the steps taken.
    pub(super) fn capture_at_level(
        &self,
        program: &Program,
        groups: &[usize],
        level: i32,
    ) -> (Option<Range<usize>>, usize) {
        let depth = self.depth(program).checked_add_signed(level as isize);
        let log = &self.calls.log[..self.length(program, call_slots::LOGGED)];
        let found = log
            .iter()
            .rposition(|entry| Some(entry.depth) == depth && groups.contains(&entry.group));
        (
            found.map(|at| log[at].span.clone()),
            log.len() - found.unwrap_or(0),
        )
    }
}
