//! The main loop: runs instructions until one fails, then goes back to the latest choice.
//!
//! Everything here is inlined into one function, so that the registers of the machine stay in the processor's.

use std::convert::Infallible;

use super::machine::{AttemptResult, Backtracker, Frame, StepResult, Thread};
use crate::matcher::input::{Input, UNSET, byte_at, eight_bytes_at};
use crate::matcher::program::{FAIL, Id, Inst, Pc, Peek, Program, Reach, Split};
use crate::matcher::simd::Simd;
use crate::syntax::hir::Policy;

impl Backtracker {
    /// Tries to match at `start`.
    #[inline(always)]
    pub fn attempt(
        &mut self,
        simd: impl Simd,
        program: &Program,
        input: &Input,
        start: usize,
    ) -> AttemptResult {
        simd.enable(
            #[inline(always)]
            move || {
                self.begin_attempt(start);
                let Err(result) = self.execute(simd, program, input);
                match result {
                    AttemptResult::Failed if self.slots[1] == UNSET => result,
                    // Under the longest and shortest policies the search goes on past each match until it fails.
                    AttemptResult::Failed => self.take_best_match(),
                    _ => {
                        if program.needs_unset_slots {
                            self.dirty_slots = program.slot_count;
                        }
                        result
                    }
                }
            },
        )
    }

    #[inline(always)]
    fn begin_attempt(&mut self, start: usize) {
        if self.dirty_slots > 0 {
            let dirty = self.dirty_slots.min(self.slots.len());
            self.slots[..dirty].fill(UNSET);
            self.dirty_slots = 0;
        }
        self.stack.clear();
        self.start = start;
        self.next_start = start + 1;
        self.slots[..2].fill(UNSET);
    }

    #[inline(always)]
    fn execute(
        &mut self,
        simd: impl Simd,
        program: &Program,
        input: &Input,
    ) -> Result<Infallible, AttemptResult> {
        let mut thread = Thread {
            pc: program.entry,
            pos: self.start,
            end: input.limit,
        };
        loop {
            while self.step(simd, program, input, &mut thread)? {}
            self.backtrack(simd, program, input, &mut thread)?;
        }
    }

    /// Runs one instruction. One that fails may leave the registers anywhere, since backtracking resets them.
    #[inline(always)]
    fn step(
        &mut self,
        simd: impl Simd,
        program: &Program,
        input: &Input,
        thread: &mut Thread,
    ) -> StepResult {
        let text = input.text.as_bytes();
        let pos = thread.pos;
        let inst = &program.code[thread.pc as usize];
        thread.pc = thread.pc.wrapping_sub(1);
        match *inst {
            Inst::Fail => return Ok(false),
            Inst::Match => return self.accept(program, thread),
            Inst::Byte(byte) => {
                if pos >= thread.end {
                    return thread.fail_at_end(input);
                }
                thread.pos += 1;
                return Ok(text[pos] == byte);
            }
            Inst::Bytes { len, value, mask } => {
                thread.pos += usize::from(len);
                if thread.pos > thread.end {
                    return thread.fail_at_end(input);
                }
                return Ok(eight_bytes_at(text, pos) & mask == value);
            }
            Inst::Class(class) => return consume_class(program, input, class, thread),
            Inst::ClassBefore(class) => return consume_class_before(program, input, class, thread),
            Inst::Run(ref run) => return self.run(simd, program, input, run, thread),
            Inst::Skip(set) => self.skip(simd, program, input, set, thread)?,
            Inst::Split(split) => return self.split(program, text, split, thread),
            Inst::Switch(table) => {
                thread.pc = program.switches[table as usize][usize::from(byte_at(text, pos))];
            }
            Inst::Jump(target) => thread.pc = target,
            Inst::Round => self.spend(program, 1, pos)?,
            Inst::Assert(assertion) => return Ok(input.holds(assertion, pos)),
            Inst::Peek(peek) => return Ok(peek_holds(program, input, peek, pos)),
            Inst::Save(slot) => self.set(slot, pos),
            Inst::SaveWithoutUndo(slot) => self.slots[slot as usize] = pos,
            Inst::IfEmpty { start, exit } => {
                if self.slots[start as usize] == pos {
                    thread.pc = exit;
                }
            }
            Inst::BackReference(id) => return self.back_reference(program, input, id, thread),
            Inst::Enter { otherwise, reach } => self.enter(input, otherwise, reach, thread),
            Inst::Leave(leave) => return self.leave(program, leave, thread),
            Inst::Rare(rare) => {
                return thread.spilled(|thread| self.rare(program, input, rare, thread));
            }
        }
        Ok(true)
    }

    #[inline(always)]
    fn split(
        &mut self,
        program: &Program,
        text: &[u8],
        split: Split,
        thread: &mut Thread,
    ) -> StepResult {
        let pos = thread.pos;
        let byte = byte_at(text, pos);
        let second_may_match = program.sets[split.second_if as usize].contains(byte);
        if !program.sets[split.first_if as usize].contains(byte) {
            thread.pc = split.second;
            return Ok(second_may_match);
        }
        if second_may_match {
            self.stack.push(Frame::Choice {
                pc: split.second,
                pos,
            });
        }
        thread.pc = split.first;
        self.spend(program, 1, pos)?;
        Ok(true)
    }

    #[inline(always)]
    fn enter(&mut self, input: &Input, otherwise: Pc, reach: Reach, thread: &mut Thread) {
        let Thread { pos, end, .. } = *thread;
        self.stack.push(Frame::Barrier {
            otherwise,
            pos,
            end,
        });
        thread.end = match reach {
            Reach::Unchanged => end,
            Reach::WholeText => input.ceiling,
            Reach::Here => pos,
        };
    }

    #[inline(always)]
    fn accept(&mut self, program: &Program, thread: &mut Thread) -> StepResult {
        if program.policy != Policy::First {
            return thread.spilled(|thread| self.keep_if_best(program, thread));
        }
        // `\K` in look-around could put the start anywhere.
        let kept_from = self.slots[0];
        self.slots[0] = if kept_from == UNSET {
            self.start
        } else {
            kept_from.min(thread.pos).max(self.start)
        };
        self.slots[1] = thread.pos;
        Err(AttemptResult::Matched)
    }

    /// Keeps a match if it is the longest or shortest so far, and backtracks to look for a better one.
    #[inline(never)]
    fn keep_if_best(&mut self, program: &Program, thread: &mut Thread) -> StepResult {
        let end = thread.pos;
        let best_end = self.slots[1];
        let wants_shortest = program.policy == Policy::Shortest;
        let is_better = if wants_shortest {
            end < best_end
        } else {
            end > best_end
        };
        if best_end != UNSET && !is_better {
            self.is_tied |= end == best_end;
            return Ok(false);
        }
        self.slots[0] = self.start;
        self.slots[1] = end;
        self.is_tied = false;
        if !program.memo_points.is_empty() {
            self.memo.note_end(end);
        }
        if self.stack.is_empty() {
            return Err(AttemptResult::Matched);
        }
        self.best_groups.clear();
        self.best_groups
            .extend_from_slice(&self.slots[..program.group_slots]);
        if wants_shortest {
            thread.end = end;
        }
        Ok(false)
    }

    #[inline(never)]
    fn take_best_match(&mut self) -> AttemptResult {
        self.slots[..self.best_groups.len()].copy_from_slice(&self.best_groups);
        self.dirty_slots = self.best_groups.len();
        AttemptResult::Matched
    }

    /// Goes back to the latest choice.
    #[inline(always)]
    fn backtrack(
        &mut self,
        simd: impl Simd,
        program: &Program,
        input: &Input,
        thread: &mut Thread,
    ) -> Result<(), AttemptResult> {
        loop {
            match self.stack.pop().ok_or(AttemptResult::Failed)? {
                Frame::Restore { slot, value } => self.slots[slot as usize] = value,
                Frame::Choice { pc, pos } => {
                    thread.pc = pc;
                    thread.pos = pos;
                    return self.spend(program, 1, pos);
                }
                Frame::GiveBack { run, least, pos } => {
                    if self.give_back(simd, program, input, run, least..pos, thread)? {
                        return Ok(());
                    }
                }
                Frame::Barrier {
                    otherwise,
                    pos,
                    end,
                } => {
                    *thread = Thread {
                        pc: otherwise,
                        pos,
                        end,
                    };
                    if otherwise != FAIL {
                        return Ok(());
                    }
                }
                frame => {
                    if thread
                        .spilled(|thread| self.backtrack_rare(program, input, frame, thread))?
                    {
                        return Ok(());
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn consume_class(program: &Program, input: &Input, class: Id, thread: &mut Thread) -> StepResult {
    if thread.pos >= thread.end {
        return thread.fail_at_end(input);
    }
    let (is_member, len) = program.classes[class as usize].test_at(input.text, thread.pos);
    thread.pos += len;
    Ok(is_member)
}

#[inline(always)]
fn consume_class_before(
    program: &Program,
    input: &Input,
    class: Id,
    thread: &mut Thread,
) -> StepResult {
    if thread.pos <= input.floor {
        input.blocked_at_floor()?;
        return Ok(false);
    }
    let (is_member, len) = program.classes[class as usize].test_before(input.text, thread.pos);
    thread.pos -= len;
    Ok(is_member)
}

#[inline(always)]
fn peek_holds(program: &Program, input: &Input, peek: Peek, pos: usize) -> bool {
    let class = &program.classes[peek.class as usize];
    let (is_member, _) = if peek.kind.behind {
        class.test_before(input.text, pos)
    } else {
        class.test_at(input.text, pos)
    };
    is_member != peek.kind.negated
}
