//! The instructions of a memoizing program: how the backtracker consults the memo, and fills it.

use super::machine::{AttemptResult, Backtracker, Frame, StepResult, Thread};
use super::memo::{BLOCK, Exit, MemoEntry, SavedSlot};
use crate::matcher::input::Input;
use crate::matcher::program::{Id, Inst, Pc, Program, Rare};

/// Hashing this many slots of a key takes about one step.
const KEY_SLOTS_PER_STEP: usize = 8;
/// Noting an exit for a whole block takes about this long.
const STEPS_PER_BLOCK: usize = BLOCK / 4;

impl Backtracker {
    /// The memo's column for a memo point, with the slots as they are now.
    fn memo_column(&mut self, program: &Program, point: Id, pos: usize) -> u32 {
        let point = &program.memo_points[point as usize];
        self.memo.make_room();
        // The rounds nest, so those that are still empty are the innermost, and their number says which they are.
        let round_starts = point.round_starts.iter();
        let empty_rounds = round_starts
            .filter(|&&slot| self.slots[slot as usize] == pos)
            .count();
        let column = point.column + empty_rounds as u32;
        debug_assert!(column < program.memo_columns);
        let key_slots = program.memo_keys.len() + point.keys.len();
        if key_slots == 0 {
            return column;
        }
        self.budget.add_steps((1 + key_slots) / KEY_SLOTS_PER_STEP);
        let slots = program.memo_keys.iter().chain(&point.keys);
        let values = slots.map(|&slot| self.slots[slot as usize]);
        self.memo.keyed_column(program.memo_columns, column, values)
    }

    /// Passes a memo point. Returns whether matching goes on.
    pub(super) fn visit(&mut self, program: &Program, point: Id, thread: &mut Thread) -> bool {
        let pos = thread.pos;
        let column = self.memo_column(program, point, pos);
        match self.memo.look_up(column, pos) {
            MemoEntry::Unknown => {
                self.stack.push(Frame::Visit {
                    column,
                    from: pos,
                    to: pos,
                });
                true
            }
            MemoEntry::Fails => false,
            MemoEntry::Exits(exit) => self.take_exit(program, exit, thread),
        }
    }

    /// Runs over a class as far as the first position that the memo knows. One frame stands for all those before.
    pub(super) fn visit_run(
        &mut self,
        program: &Program,
        input: &Input,
        point: Id,
        class: Id,
        thread: &mut Thread,
    ) -> StepResult {
        let class = &program.classes[class as usize];
        let from = thread.pos;
        let column = self.memo_column(program, point, from);
        let mut pos = from;
        let mut last_unknown = None;
        let beyond = loop {
            let entry = self.memo.look_up(column, pos);
            if !matches!(entry, MemoEntry::Unknown) {
                break entry;
            }
            last_unknown = Some(pos);
            match input.next_char(pos, thread.end)? {
                Some(ch) if class.contains(ch) => pos += ch.len_utf8(),
                _ => break MemoEntry::Fails,
            }
            self.spend(program, 1, pos)?;
        };
        if let Some(to) = last_unknown {
            self.stack.push(Frame::Visit { column, from, to });
            self.stack.push(Frame::GiveBackVisit { pc: thread.pc });
            thread.pos = to;
        }
        match beyond {
            MemoEntry::Exits(exit) => Ok(self.take_exit(program, exit, thread)),
            _ => Ok(last_unknown.is_some()),
        }
    }

    /// Gives back one character of the run that [`Self::visit_run`] made. Returns whether there was one.
    pub(super) fn give_back_visit(&mut self, input: &Input, pc: Pc, thread: &mut Thread) -> bool {
        let below = self.stack.last_mut();
        debug_assert!(matches!(below, Some(Frame::Visit { .. })));
        let Some(Frame::Visit { column, from, to }) = below else {
            return false;
        };
        if to == from {
            return false;
        }
        self.memo.note_failure(*column, *to..*to + 1);
        *to = input.text.floor_char_boundary(*to - 1);
        thread.pc = pc;
        thread.pos = *to;
        self.stack.push(Frame::GiveBackVisit { pc });
        true
    }

    /// Jumps to where a state is known to lead. Returns whether matching goes on from there.
    fn take_exit(&mut self, program: &Program, exit: Exit, thread: &mut Thread) -> bool {
        let Exit { pc, pos, captures } = exit;
        if let Inst::Rare(Rare::Cut(_)) = program.code[pc as usize] {
            self.stack.push(Frame::Cut { verb: pc, pos });
            return false;
        }
        for index in captures {
            let SavedSlot { slot, value } = self.memo.capture(index);
            self.set(slot, value);
        }
        thread.pc = pc;
        thread.pos = pos;
        true
    }

    /// Notes that every state on the stack from `height` up leads to the instruction `pc` at `pos`.
    ///
    /// It goes from the top down, so the captures gathered so far are just those made after the state at hand.
    pub(super) fn remember_exit(
        &mut self,
        program: &Program,
        height: usize,
        pc: Pc,
        pos: usize,
    ) -> Result<(), AttemptResult> {
        if program.memo_points.is_empty() {
            return Ok(());
        }
        let first_capture = self.memo.capture_count();
        // States with no capture between them share an exit.
        let mut captures_of_last_exit = None;
        for index in (height..self.stack.len()).rev() {
            match self.stack[index] {
                Frame::Restore { slot, .. } if (slot as usize) < program.group_slots => {
                    let value = self.slots[slot as usize];
                    self.memo
                        .add_capture(first_capture, SavedSlot { slot, value });
                }
                Frame::Visit { column, from, to } => {
                    let captures = first_capture..self.memo.capture_count();
                    if captures_of_last_exit != Some(captures.len()) {
                        captures_of_last_exit = Some(captures.len());
                        self.memo.add_exit(Exit { pc, pos, captures });
                    }
                    let mut positions = from..to + 1;
                    while !positions.is_empty() && !self.memo.is_full() {
                        positions = self.memo.note_exit(column, positions);
                        self.meter.spend(1 + positions.len().min(STEPS_PER_BLOCK))?;
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }
}
