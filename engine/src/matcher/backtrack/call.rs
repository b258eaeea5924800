//! Calls to groups, and the log of captures that back references by level read.

use std::ops::Range;

use super::machine::{AttemptResult, Backtracker, StepResult, Thread};
use super::records::{Call, LoggedCapture};
use crate::matcher::input::UNSET;
use crate::matcher::program::{CallSite, Program, Slot, call_slots};

/// Saving or restoring this many slots takes about one step.
const SLOTS_PER_STEP: usize = 4;
/// Those of the whole match, which no call saves.
const MATCH_SLOTS: usize = 2;

impl Backtracker {
    fn call_slot(&self, program: &Program, register: usize) -> usize {
        self.slots[program.group_slots + register]
    }

    fn set_call_slot(&mut self, program: &Program, register: usize, value: usize) {
        self.set((program.group_slots + register) as Slot, value);
    }

    /// The value of a register that holds a length, which is zero while unset.
    fn length_in(&self, program: &Program, register: usize) -> usize {
        match self.call_slot(program, register) {
            UNSET => 0,
            length => length,
        }
    }

    pub(super) fn current_call(&self, program: &Program) -> Option<&Call> {
        if program.subroutines.is_empty() {
            return None;
        }
        let index = self.call_slot(program, call_slots::CURRENT);
        self.calls.records.get(index)
    }

    fn call_depth(&self, program: &Program) -> usize {
        self.current_call(program).map_or(0, |call| call.depth)
    }

    /// Whether `group` is running already and has consumed nothing, so that calling it would go on for ever.
    fn is_left_recursion(&self, program: &Program, group: usize, pos: usize) -> bool {
        let caller_of = |call: &&Call| self.calls.records.get(call.parent);
        std::iter::successors(self.current_call(program), caller_of)
            .take_while(|call| call.pos == pos)
            .any(|call| call.group == group)
    }

    pub(super) fn call(
        &mut self,
        program: &Program,
        site: CallSite,
        thread: &mut Thread,
    ) -> StepResult {
        let group = site.group as usize;
        if self.is_left_recursion(program, group, thread.pos) {
            return Ok(false);
        }
        let index = self.length_in(program, call_slots::COUNT);
        let depth = self.call_depth(program) + 1;
        let parent = self.call_slot(program, call_slots::CURRENT);
        let restores_groups = program.calls_capture && !site.keeps_captures;
        let first_saved = if restores_groups {
            MATCH_SLOTS
        } else {
            program.group_slots
        };
        let calls = &mut self.calls;
        // Anything beyond the count belongs to calls that have been backtracked out of.
        calls.records.truncate(index);
        let saved_start = calls.records.last().map_or(0, |call| call.saved.end);
        calls.saved_slots.truncate(saved_start);
        calls
            .saved_slots
            .extend_from_slice(&self.slots[first_saved..program.slot_count]);
        calls.records.push(Call {
            group,
            return_to: thread.pc,
            pos: thread.pos,
            parent,
            depth,
            saved: saved_start..calls.saved_slots.len(),
        });
        calls.serial += 1;
        self.set_call_slot(program, call_slots::COUNT, index + 1);
        self.set_call_slot(program, call_slots::CURRENT, index);
        self.set_call_slot(program, call_slots::SERIAL, self.calls.serial);
        thread.pc = program.subroutines[group];
        self.spend(
            program,
            (program.slot_count - first_saved) / SLOTS_PER_STEP,
            thread.pos,
        )?;
        Ok(true)
    }

    pub(super) fn return_from_call(
        &mut self,
        program: &Program,
        thread: &mut Thread,
    ) -> StepResult {
        let Some(call) = self.current_call(program) else {
            return Ok(false);
        };
        let saved = call.saved.clone();
        thread.pc = call.return_to;
        // The lengths of the two lists stay, since the call can still be backtracked into.
        let lengths = program.group_slots..program.group_slots + call_slots::CURRENT;
        let slots = program.slot_count - saved.len()..program.slot_count;
        for (slot, index) in slots.zip(saved.clone()) {
            let value = self.calls.saved_slots[index];
            if self.slots[slot] != value && !lengths.contains(&slot) {
                self.set(slot as Slot, value);
            }
        }
        self.spend(program, saved.len() / SLOTS_PER_STEP, thread.pos)?;
        Ok(true)
    }

    pub(super) fn log_capture(&mut self, program: &Program, group: usize) {
        let length = self.length_in(program, call_slots::LOGGED);
        let depth = self.call_depth(program);
        let span = self.slots[2 * group]..self.slots[2 * group + 1];
        self.calls.capture_log.truncate(length);
        self.calls
            .capture_log
            .push(LoggedCapture { group, depth, span });
        self.set_call_slot(program, call_slots::LOGGED, length + 1);
    }

    /// The latest capture of one of `groups` that was made `level` calls deeper than here.
    pub(super) fn capture_at_level(
        &mut self,
        program: &Program,
        groups: &[usize],
        level: i32,
        pos: usize,
    ) -> Result<Option<Range<usize>>, AttemptResult> {
        let depth = self.call_depth(program).checked_add_signed(level as isize);
        let log = &self.calls.capture_log[..self.length_in(program, call_slots::LOGGED)];
        let is_wanted =
            |entry: &LoggedCapture| Some(entry.depth) == depth && groups.contains(&entry.group);
        let found = log.iter().rposition(is_wanted);
        let span = found.map(|index| log[index].span.clone());
        self.spend(program, log.len() - found.unwrap_or(0), pos)?;
        Ok(span)
    }
}
