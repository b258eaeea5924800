//! The memo, which keeps backtracking linear.
//!
//! A state is a memo point, whatever else the future depends on there, and a position. It is marked as failed when it
//! is backtracked out of. Marking it on entry would need no frame, but the marks on the path of a match would then be
//! wrong for the next one; as it is, the memo holds across start positions and matches.
//!
//! Inside look-around and atomic groups a state can also succeed, and be met again because what came later failed.
//! So that exit is remembered too, with the captures made on the way to the end of the part. The other kind of exit is
//! a verb that is backtracked into, which drops the states below it before they can fail.

use super::stack::Frame;
use super::{Backtracker, Outcome, Step, Thread};
use crate::matcher::input::Input;
use crate::matcher::program::{Id, Inst, Pc, Program, Rare, Slot};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// Positions in a block.
const BLOCK: usize = 256;
/// The memo starts afresh when it holds this many bytes. It only saves time, so that changes no answer.
const MEMORY_LIMIT: usize = 128 << 20;
/// What a block or a keyed column counts as. It is overstated to keep the tables so small that growing them, which
/// cannot be cancelled, takes only milliseconds.
const ENTRY_COST: usize = 512;
/// The most keyed columns that are gone through for each search, rather than dropped.
const FEW_KEYED: usize = 256;
const NONE: u32 = u32::MAX;

#[derive(Default)]
pub(crate) struct Memo {
    index: FxHashMap<(u32, usize), u32>,
    blocks: Vec<Block>,
    /// The latest look-up for each of a few columns; runs of them go to the same block.
    recent: [Option<(u32, usize, u32)>; 16],
    /// For the blocks that have any: each position's index in `exits`.
    outcomes: Vec<[u32; BLOCK]>,
    exits: Vec<Exit>,
    captures: Vec<(Slot, usize)>,
    /// Columns for points that depend on the values of slots. Frames refer to them, so numbers are not reused.
    keyed: FxHashMap<Box<[usize]>, u32>,
    key: Vec<usize>,
    keyed_count: u32,
    memory: usize,
    /// The end of the longest match so far, and the columns that have been marked as failed there.
    end: Option<usize>,
    failed_at_end: Vec<u32>,
}

struct Block {
    failed: [u64; BLOCK / 64],
    outcomes: u32,
}

#[derive(Clone)]
struct Exit {
    /// The verb, or the instruction that ends the part; and the position there.
    by: Pc,
    pos: usize,
    captures: Range<usize>,
}

enum Known {
    Nothing,
    Fails,
    Exits(Exit),
}

impl Memo {
    /// Forgets everything. Not to be called during an attempt.
    #[inline]
    pub fn clear(&mut self) {
        if self.memory > 0 {
            *self = Self::default();
        }
    }

    fn make_room(&mut self) {
        if self.memory > MEMORY_LIMIT {
            *self = Self {
                keyed_count: self.keyed_count,
                end: self.end,
                memory: 1,
                ..Self::default()
            };
        }
    }

    fn block(&mut self, column: u32, pos: usize) -> usize {
        let page = pos / BLOCK;
        let recent = &mut self.recent[column as usize % 16];
        if let Some((_, _, block)) = recent.filter(|recent| (recent.0, recent.1) == (column, page))
        {
            return block as usize;
        }
        let block = *self.index.entry((column, page)).or_insert_with(|| {
            self.memory += ENTRY_COST;
            self.blocks.push(Block {
                failed: [0; _],
                outcomes: NONE,
            });
            self.blocks.len() as u32 - 1
        });
        *recent = Some((column, page, block));
        block as usize
    }

    fn look_up(&mut self, column: u32, pos: usize) -> Known {
        let block = self.block(column, pos);
        let (block, offset) = (&self.blocks[block], pos % BLOCK);
        if block.failed[offset / 64] >> (offset % 64) & 1 != 0 {
            return Known::Fails;
        }
        let outcomes = self.outcomes.get(block.outcomes as usize);
        let exit = outcomes.and_then(|outcomes| self.exits.get(outcomes[offset] as usize));
        exit.cloned().map_or(Known::Nothing, Known::Exits)
    }

    pub(super) fn note_failure(&mut self, column: u32, positions: Range<usize>) {
        if self.end.is_some_and(|end| positions.contains(&end)) {
            self.failed_at_end.push(column);
        }
        for pos in positions {
            let block = self.block(column, pos);
            self.blocks[block].failed[pos % BLOCK / 64] |= 1 << (pos % 64);
        }
    }

    /// Notes that the longest match so far ends at `end`.
    pub(super) fn note_end(&mut self, end: usize) {
        self.end = Some(end);
        self.failed_at_end.clear();
    }

    /// Takes back the failures at the end of the longest match, where an empty match may come next.
    pub fn reopen_end(&mut self) {
        let Some(end) = self.end.take() else { return };
        while let Some(column) = self.failed_at_end.pop() {
            let block = self.block(column, end);
            self.blocks[block].failed[end % BLOCK / 64] &= !(1 << (end % 64));
        }
    }

    /// Forgets the outcomes at `pos` in all the `columns` of a program. Returns false if that costs too much.
    pub fn forget_position(&mut self, columns: u32, pos: usize) -> bool {
        if self.keyed.len() > FEW_KEYED {
            return false;
        }
        let offset = pos % BLOCK;
        for column in (0..columns).chain(self.keyed.values().copied()) {
            let Some(&block) = self.index.get(&(column, pos / BLOCK)) else {
                continue;
            };
            let block = &mut self.blocks[block as usize];
            block.failed[offset / 64] &= !(1 << (offset % 64));
            if let Some(outcomes) = self.outcomes.get_mut(block.outcomes as usize) {
                outcomes[offset] = NONE;
            }
        }
        true
    }

    /// Notes the latest exit for those of `positions` that lie in the block of the first. Returns the rest.
    fn note_exit(&mut self, column: u32, positions: Range<usize>) -> Range<usize> {
        let block = self.block(column, positions.start);
        let block = &mut self.blocks[block];
        if block.outcomes == NONE {
            block.outcomes = self.outcomes.len() as u32;
            self.outcomes.push([NONE; BLOCK]);
            self.memory += size_of::<[u32; BLOCK]>();
        }
        let offset = positions.start % BLOCK;
        let count = positions.len().min(BLOCK - offset);
        self.outcomes[block.outcomes as usize][offset..offset + count]
            .fill(self.exits.len() as u32 - 1);
        positions.start + count..positions.end
    }
}

impl Backtracker {
    fn column(&mut self, program: &Program, point: Id, pos: usize) -> u32 {
        let point = &program.memo_points[point as usize];
        let memo = &mut self.memo;
        memo.make_room();
        let empty_rounds = point
            .round_starts
            .iter()
            .filter(|&&slot| self.slots[slot as usize] == pos)
            .count();
        let column = point.column + empty_rounds as u32;
        if point.keys.is_empty() && program.memo_keys.is_empty() {
            return column;
        }
        memo.key.clear();
        memo.key.push(column as usize);
        memo.key.extend(
            program
                .memo_keys
                .iter()
                .chain(&point.keys)
                .map(|&slot| self.slots[slot as usize]),
        );
        self.pace.steps += memo.key.len() / 8;
        if let Some(&column) = memo.keyed.get(&memo.key[..]) {
            return column;
        }
        let column = program.memo_columns.wrapping_add(memo.keyed_count);
        memo.keyed_count = (memo.keyed_count + 1) % (NONE - program.memo_columns);
        memo.keyed.insert(memo.key[..].into(), column);
        memo.memory += 4 * ENTRY_COST + size_of_val(&memo.key[..]);
        column
    }

    /// Passes a memo point.
    pub(super) fn visit(&mut self, program: &Program, point: Id, thread: &mut Thread) -> bool {
        let column = self.column(program, point, thread.pos);
        match self.memo.look_up(column, thread.pos) {
            Known::Nothing => self.stack.push(Frame::Visit {
                column,
                from: thread.pos,
                to: thread.pos,
            }),
            Known::Fails => return false,
            Known::Exits(exit) => return self.replay(program, exit, thread),
        }
        true
    }

    /// Runs over a class as far as the first position whose outcome is known.
    pub(super) fn visit_run(
        &mut self,
        program: &Program,
        input: &Input,
        point: Id,
        class: Id,
        thread: &mut Thread,
    ) -> Step {
        let class = &program.classes[class as usize];
        let from = thread.pos;
        let column = self.column(program, point, from);
        let (mut last, mut pos) = (None, from);
        let known = loop {
            let known = self.memo.look_up(column, pos);
            if !matches!(known, Known::Nothing) {
                break known;
            }
            last = Some(pos);
            match input.next_char(pos, thread.end)? {
                Some(c) if class.contains(c) => pos += c.len_utf8(),
                _ => break Known::Fails,
            }
            self.spend(program, 1, pos)?;
        };
        if let Some(to) = last {
            self.stack.extend([
                Frame::Visit { column, from, to },
                Frame::Retreat { pc: thread.pc },
            ]);
            thread.pos = to;
        }
        if let Known::Exits(exit) = known {
            return Ok(self.replay(program, exit, thread));
        }
        Ok(last.is_some())
    }

    /// Gives back one character of the run that [`Self::visit_run`] made.
    pub(super) fn retreat(&mut self, input: &Input, pc: Pc, thread: &mut Thread) -> bool {
        let Some(Frame::Visit { column, from, to }) = self.stack.last_mut() else {
            return false;
        };
        if to == from {
            return false;
        }
        self.memo.note_failure(*column, *to..*to + 1);
        *to = input.text.floor_char_boundary(*to - 1);
        (thread.pc, thread.pos) = (pc, *to);
        self.stack.push(Frame::Retreat { pc });
        true
    }

    /// Takes a known exit. Returns whether matching goes on from there.
    fn replay(&mut self, program: &Program, exit: Exit, thread: &mut Thread) -> bool {
        if let Inst::Rare(Rare::Cut(_)) = program.code[exit.by as usize] {
            self.stack.push(Frame::Cut {
                verb: exit.by,
                pos: exit.pos,
            });
            return false;
        }
        for at in exit.captures {
            let (slot, value) = self.memo.captures[at];
            self.set(slot, value);
        }
        (thread.pc, thread.pos) = (exit.by, exit.pos);
        true
    }

    /// Notes that every state on the stack from `height` up leads to the instruction `by` at `pos`.
    pub(super) fn remember_exit(
        &mut self,
        program: &Program,
        height: usize,
        by: Pc,
        pos: usize,
    ) -> Result<(), Outcome> {
        if program.memo_points.is_empty() {
            return Ok(());
        }
        let first_capture = self.memo.captures.len();
        let mut noted = None;
        for at in (height..self.stack.len()).rev() {
            let memo = &mut self.memo;
            match self.stack[at] {
                Frame::Restore { slot, .. }
                    if (slot as usize) < program.group_slots
                        && memo.captures[first_capture..]
                            .iter()
                            .all(|capture| capture.0 != slot) =>
                {
                    memo.captures.push((slot, self.slots[slot as usize]));
                    memo.memory += size_of::<(Slot, usize)>();
                }
                Frame::Visit { column, from, to } => {
                    let captures = first_capture..memo.captures.len();
                    if noted.replace(captures.end) != Some(captures.end) {
                        memo.exits.push(Exit { by, pos, captures });
                        memo.memory += size_of::<Exit>();
                    }
                    let mut positions = from..to + 1;
                    while !positions.is_empty() && self.memo.memory <= MEMORY_LIMIT {
                        positions = self.memo.note_exit(column, positions);
                        self.meter.spend(positions.len().min(BLOCK / 4) + 1)?;
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_memo_forgets_what_it_knew() {
        let mut memo = Memo::default();
        for page in 0..=MEMORY_LIMIT / ENTRY_COST {
            memo.make_room();
            memo.note_failure(0, page * BLOCK..page * BLOCK + 1);
        }
        assert!(matches!(memo.look_up(0, 0), Known::Fails));
        memo.make_room();
        assert!(matches!(memo.look_up(0, 0), Known::Nothing));
    }
}
