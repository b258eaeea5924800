//! The backtracker: runs any [`Program`] at one position, with its stack on the heap.
//!
//! It counts its steps. When they outgrow the text they cover it reports [`Outcome::Costly`], and the caller runs
//! the same attempt with the memoizing form of the program. So ordinary searches pay nothing for the guarantee.

mod call;
mod memo;
mod pace;
mod rare;
mod reference;
mod run;
mod stack;

use super::input::{Input, Meter, Stop, UNSET};
use super::program::{FAIL, Inst, Pc, Program, Reach, Slot};
use super::simd::Simd;
use crate::analysis::byteset::END;
use crate::syntax::hir::Policy;
use call::Calls;
use memo::Memo;
use pace::Pace;
use stack::Frame;

/// How an attempt ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    /// The groups are in the slots, and the end is in slot 1.
    Matched,
    Failed,
    /// Given up as too slow without a memo, or as [too deep](Pace::is_deep).
    Costly,
    Stopped(Stop),
}

impl<T: Into<Stop>> From<T> for Outcome {
    fn from(stop: T) -> Self {
        Self::Stopped(stop.into())
    }
}

/// The result of one instruction: whether to go on or to backtrack, unless the attempt is over.
type Step = Result<bool, Outcome>;

/// All that changes while matching. It is reused from attempt to attempt, so that none allocates.
#[derive(Default)]
pub(crate) struct Backtracker {
    pub slots: Vec<usize>,
    /// After a failed attempt: no match starts before this, which may be well past the attempt's start.
    pub resume: usize,
    /// After a longest or shortest match: there was another way to the same end. The slots hold the first.
    pub tied: bool,
    pub meter: Meter,
    pub pace: Pace,
    pub memo: Memo,
    stack: Vec<Frame>,
    calls: Calls,
    /// The groups of the best match so far.
    best: Vec<usize>,
    start: usize,
    /// How many slots the last attempt may have left set.
    soiled: usize,
}

/// The registers of the machine.
#[derive(Clone, Copy)]
struct Thread {
    /// The next instruction.
    pc: Pc,
    pos: usize,
    /// How far it may consume.
    end: usize,
}

impl Backtracker {
    /// Makes the slots fit `program`, all unset.
    pub fn prepare(&mut self, program: &Program) {
        self.slots.clear();
        self.make_room(program);
    }

    /// The same, for slots that only tidy programs have used.
    #[inline]
    pub fn make_room(&mut self, program: &Program) {
        if self.slots.len() < program.slot_count {
            self.slots.resize(program.slot_count, UNSET);
        }
        self.pace.hasten_for(program);
    }

    /// Takes over the groups of a match that was found elsewhere.
    pub fn adopt(&mut self, groups: &[usize]) {
        self.soiled = self.soiled.max(groups.len());
        self.slots.resize(self.slots.len().max(groups.len()), UNSET);
        self.slots[..groups.len()].copy_from_slice(groups);
    }

    /// Frees what an unusually hard search has left behind.
    pub fn shrink(&mut self) {
        const KEPT_FRAMES: usize = 1 << 14;
        if self.stack.capacity() > KEPT_FRAMES {
            (self.stack, self.calls) = Default::default();
        }
        self.memo.clear();
    }

    /// Tries to match at `start`.
    #[inline(always)]
    pub fn attempt(
        &mut self,
        simd: impl Simd,
        program: &Program,
        input: &Input,
        start: usize,
    ) -> Outcome {
        simd.enable(
            #[inline(always)]
            move || {
                if self.soiled > 0 {
                    self.slots
                        .iter_mut()
                        .take(self.soiled)
                        .for_each(|slot| *slot = UNSET);
                    self.soiled = 0;
                }
                self.stack.clear();
                (self.start, self.resume) = (start, start + 1);
                self.slots[..2].fill(UNSET);
                let Err(outcome) = self.execute(simd, program, input);
                if outcome == Outcome::Failed {
                    // Under the longest and shortest policies the search goes on past each match until it fails.
                    return if self.slots[1] == UNSET {
                        outcome
                    } else {
                        self.take_best()
                    };
                }
                if program.needs_unset_slots {
                    self.soiled = program.slot_count;
                }
                outcome
            },
        )
    }

    #[inline(always)]
    fn execute(
        &mut self,
        simd: impl Simd,
        program: &Program,
        input: &Input,
    ) -> Result<std::convert::Infallible, Outcome> {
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

    #[inline(always)]
    fn step(
        &mut self,
        simd: impl Simd,
        program: &Program,
        input: &Input,
        thread: &mut Thread,
    ) -> Step {
        let (text, pos) = (input.text.as_bytes(), thread.pos);
        let inst = &program.code[thread.pc as usize];
        thread.pc = thread.pc.wrapping_sub(1);
        match *inst {
            Inst::Fail => return Ok(false),
            Inst::Match => return self.accept(program, thread),
            Inst::Byte(byte) => {
                if pos >= thread.end {
                    return blocked(input, thread.end);
                }
                thread.pos += 1;
                return Ok(text[pos] == byte);
            }
            Inst::Bytes { len, value, mask } => {
                thread.pos += usize::from(len);
                if thread.pos > thread.end {
                    return blocked(input, thread.end);
                }
                return Ok(eight_bytes(text, pos) & mask == value);
            }
            Inst::Class(class) => {
                if pos >= thread.end {
                    return blocked(input, thread.end);
                }
                let (member, len) = program.classes[class as usize].test_at(input.text, pos);
                thread.pos += len;
                return Ok(member);
            }
            Inst::Run(ref run) => return self.run(simd, program, input, run, thread),
            Inst::Skip(set) => self.skip(simd, program, input, set, thread)?,
            Inst::Split {
                take,
                take_if,
                other,
                other_if,
            } => {
                let byte = byte_at(text, pos);
                let other_may = program.sets[other_if as usize].contains(byte);
                if !program.sets[take_if as usize].contains(byte) {
                    thread.pc = other;
                    return Ok(other_may);
                }
                if other_may {
                    self.stack.push(Frame::Choice { pc: other, pos });
                }
                thread.pc = take;
                self.spend(program, 1, pos)?;
            }
            Inst::Switch(table) => {
                thread.pc = program.switches[table as usize][usize::from(byte_at(text, pos))]
            }
            Inst::Jump(target) => thread.pc = target,
            Inst::Round => self.spend(program, 1, pos)?,
            Inst::Assert(assertion) => return Ok(input.holds(assertion, pos)),
            Inst::Peek {
                class,
                behind,
                negated,
            } => {
                let class = &program.classes[class as usize];
                let member = if behind {
                    class.test_before(input.text, pos)
                } else {
                    class.test_at(input.text, pos)
                };
                return Ok(member.0 != negated);
            }
            Inst::Save(slot) => self.set(slot, pos),
            Inst::Mark(slot) => self.slots[slot as usize] = pos,
            Inst::IfEmpty { start, exit } => {
                if self.slots[start as usize] == pos {
                    thread.pc = exit;
                }
            }
            Inst::BackReference(id) => return self.back_reference(program, input, id, thread),
            Inst::ClassBefore(class) => {
                if pos <= input.floor {
                    input.blocked_at_floor()?;
                    return Ok(false);
                }
                let (member, len) = program.classes[class as usize].test_before(input.text, pos);
                thread.pos -= len;
                return Ok(member);
            }
            Inst::Enter { otherwise, reach } => {
                self.stack.push(Frame::Barrier {
                    otherwise,
                    pos,
                    end: thread.end,
                });
                thread.end = match reach {
                    Reach::Unchanged => thread.end,
                    Reach::WholeText => input.ceiling,
                    Reach::Here => pos,
                };
            }
            Inst::Leave(leave) => return self.leave(program, leave, thread),
            Inst::Rare(rare) => {
                return apart(thread, |thread| self.rare(program, input, rare, thread));
            }
        }
        Ok(true)
    }

    #[inline(always)]
    fn accept(&mut self, program: &Program, thread: &mut Thread) -> Step {
        if program.policy != Policy::First {
            return apart(thread, |thread| self.weigh(program, thread));
        }
        // `\K` in look-around could put the start anywhere.
        let kept = self.slots[0];
        self.slots[0] = if kept == UNSET {
            self.start
        } else {
            kept.min(thread.pos).max(self.start)
        };
        self.slots[1] = thread.pos;
        Err(Outcome::Matched)
    }

    /// Keeps a match if it is the longest or shortest so far, and looks for a better one.
    #[inline(never)]
    fn weigh(&mut self, program: &Program, thread: &mut Thread) -> Step {
        let pos = thread.pos;
        let best = self.slots[1];
        let shortest = program.policy == Policy::Shortest;
        self.tied |= pos == best;
        if best != UNSET && (pos == best || (pos > best) == shortest) {
            return Ok(false);
        }
        self.slots[0] = self.start;
        self.slots[1] = pos;
        self.tied = false;
        if !program.memo_points.is_empty() {
            self.memo.note_end(pos);
        }
        if self.stack.is_empty() {
            return Err(Outcome::Matched);
        }
        self.best.clear();
        self.best
            .extend_from_slice(&self.slots[..program.group_slots]);
        if shortest {
            thread.end = pos;
        }
        Ok(false)
    }

    #[inline(never)]
    fn take_best(&mut self) -> Outcome {
        self.slots[..self.best.len()].copy_from_slice(&self.best);
        self.soiled = self.best.len();
        Outcome::Matched
    }

    /// Sets a slot until this path is backtracked out of.
    #[inline(always)]
    fn set(&mut self, slot: Slot, value: usize) {
        let value = std::mem::replace(&mut self.slots[slot as usize], value);
        self.stack.push(Frame::Restore { slot, value });
    }

    /// Goes back to the latest choice.
    #[inline(always)]
    fn backtrack(
        &mut self,
        simd: impl Simd,
        program: &Program,
        input: &Input,
        thread: &mut Thread,
    ) -> Result<(), Outcome> {
        loop {
            match self.stack.pop().ok_or(Outcome::Failed)? {
                Frame::Restore { slot, value } => self.slots[slot as usize] = value,
                Frame::Choice { pc, pos } => {
                    (thread.pc, thread.pos) = (pc, pos);
                    return self.spend(program, 1, pos);
                }
                Frame::GiveBack { run, least, pos } => {
                    if self.give_back(simd, program, input, (run, least, pos), thread)? {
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
                    if apart(thread, |thread| {
                        self.backtrack_rare(program, input, frame, thread)
                    })? {
                        return Ok(());
                    }
                }
            }
        }
    }
}

/// Lends a copy of the registers to code that is not inlined, so that the originals can stay out of memory.
#[inline(always)]
fn apart<T>(thread: &mut Thread, work: impl FnOnce(&mut Thread) -> T) -> T {
    let mut copy = *thread;
    let result = work(&mut copy);
    *thread = copy;
    result
}

#[inline(always)]
fn blocked(input: &Input, end: usize) -> Step {
    input.blocked_at(end)?;
    Ok(false)
}

#[inline(always)]
fn byte_at(text: &[u8], at: usize) -> u8 {
    text.get(at).copied().unwrap_or(END)
}

/// The bytes from `at` as a little-endian number, with zeros beyond the text.
#[inline(always)]
fn eight_bytes(text: &[u8], at: usize) -> u64 {
    #[cold]
    fn padded(rest: &[u8]) -> u64 {
        rest.iter()
            .rev()
            .fold(0, |value, &byte| value << 8 | u64::from(byte))
    }
    let rest = &text[at..];
    rest.first_chunk()
        .map_or_else(|| padded(rest), |bytes| u64::from_le_bytes(*bytes))
}
