//! The memo, which keeps backtracking linear.
//!
//! Backtracking explodes only by reaching the same state along many paths. A *state* is a choice in the program, a
//! position, and whatever else the future depends on there, such as a loop's counter. The first and the last of these
//! make a *column*. Since nothing else matters, a state that has failed once will fail again. So each is explored
//! once, and the work is at most the columns times the text.
//!
//! A state is marked as failed when it is backtracked out of. Marking it on entry would need no frame, but the marks on
//! the path of a match would then be wrong for the next one; as it is, the memo holds across start positions and
//! matches.
//!
//! Inside look-around and atomic groups a state can also succeed, and be met again because what came later failed.
//! So that *exit* is remembered too, with the captures made on the way to the end of the part. The other kind of exit
//! is a verb that is backtracked into, which drops the states below it before they can fail.
//!
//! The table is sparse: a column has a block of bits only for those stretches of text where it was visited. Forgetting
//! any of it costs time but changes no answer.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::matcher::program::{Pc, Slot};

/// Positions in a block.
pub(super) const BLOCK: usize = 256;
const WORD_BITS: usize = u64::BITS as usize;
/// The memo starts afresh when it holds this many bytes.
const MEMORY_LIMIT: usize = 128 << 20;
/// What a block counts as. It is overstated to keep the tables so small that growing them, which cannot be
/// cancelled, takes only milliseconds.
const BLOCK_COST: usize = 512;
/// The same for a keyed column.
const KEY_COST: usize = 4 * BLOCK_COST;
/// The most keyed columns that are gone through for each search, rather than dropped.
const FEW_KEYED: usize = 256;
const RECENT_COLUMNS: usize = 16;
/// An index that is in no table.
const NONE: u32 = u32::MAX;

#[derive(Default)]
pub(crate) struct Memo {
    /// Indexes into `blocks`.
    index: FxHashMap<BlockKey, u32>,
    blocks: Vec<Block>,
    /// The latest look-up for each of a few columns. Runs of them go to the same block.
    recent: [Option<(BlockKey, u32)>; RECENT_COLUMNS],
    /// For the blocks that have any exits: each position's index in `exits`.
    exit_tables: Vec<[u32; BLOCK]>,
    exits: Vec<Exit>,
    captures: Vec<SavedSlot>,
    /// Columns for points that depend on the values of slots. Frames refer to them, so numbers are not reused.
    keyed_columns: FxHashMap<Box<[usize]>, u32>,
    keyed_count: u32,
    /// Space to build a key in.
    key: Vec<usize>,
    /// An estimate, in bytes.
    memory: usize,
    /// The end of the longest match so far, and the columns that have been marked as failed there.
    match_end: Option<usize>,
    failed_at_match_end: Vec<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct BlockKey {
    column: u32,
    /// The position divided by [`BLOCK`].
    page: usize,
}

struct Block {
    failed: [u64; BLOCK / WORD_BITS],
    /// An index into `exit_tables`.
    exit_table: u32,
}

/// Which word of [`Block::failed`] holds a position, and its bit there.
#[inline]
fn word_and_bit(pos: usize) -> (usize, u64) {
    (pos % BLOCK / WORD_BITS, 1 << (pos % WORD_BITS))
}

/// Where a state leads without failing.
#[derive(Clone)]
pub(super) struct Exit {
    /// The verb, or the instruction that ends the part.
    pub pc: Pc,
    pub pos: usize,
    /// The slots that are set on the way, as indexes for [`Memo::capture`].
    pub captures: Range<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct SavedSlot {
    pub slot: Slot,
    pub value: usize,
}

/// What the memo has on a state.
pub(super) enum MemoEntry {
    Unknown,
    Fails,
    Exits(Exit),
}

impl Memo {
    /// Forgets everything. Not to be called during an attempt.
    #[inline]
    pub fn clear(&mut self) {
        if self.memory > 0 {
            std::hint::cold_path();
            *self = Self::default();
        }
    }

    pub(super) fn is_full(&self) -> bool {
        self.memory > MEMORY_LIMIT
    }

    /// Forgets all states if it is full. This may happen during an attempt.
    pub(super) fn make_room(&mut self) {
        if self.is_full() {
            *self = Self {
                keyed_count: self.keyed_count,
                match_end: self.match_end,
                // So that `clear` still has something to do.
                memory: 1,
                ..Self::default()
            };
        }
    }

    /// The column for `column` with these values in the slots that it depends on. The program's own columns are
    /// those below `plain_columns`.
    pub(super) fn keyed_column(
        &mut self,
        plain_columns: u32,
        column: u32,
        values: impl Iterator<Item = usize>,
    ) -> u32 {
        self.key.clear();
        self.key.push(column as usize);
        self.key.extend(values);
        if let Some(&keyed) = self.keyed_columns.get(&self.key[..]) {
            return keyed;
        }
        let keyed = plain_columns.wrapping_add(self.keyed_count);
        self.keyed_count = (self.keyed_count + 1) % (NONE - plain_columns);
        self.keyed_columns.insert(self.key[..].into(), keyed);
        self.memory += KEY_COST + size_of_val(&self.key[..]);
        keyed
    }

    /// The index of the block that holds a state. It is made if need be.
    fn block_index(&mut self, column: u32, pos: usize) -> usize {
        let key = BlockKey {
            column,
            page: pos / BLOCK,
        };
        let recent = &mut self.recent[column as usize % RECENT_COLUMNS];
        if let Some((recent_key, index)) = *recent
            && recent_key == key
        {
            return index as usize;
        }
        let index = *self.index.entry(key).or_insert_with(|| {
            self.memory += BLOCK_COST;
            self.blocks.push(Block {
                failed: [0; _],
                exit_table: NONE,
            });
            self.blocks.len() as u32 - 1
        });
        *recent = Some((key, index));
        index as usize
    }

    pub(super) fn look_up(&mut self, column: u32, pos: usize) -> MemoEntry {
        let index = self.block_index(column, pos);
        let block = &self.blocks[index];
        let (word, bit) = word_and_bit(pos);
        if block.failed[word] & bit != 0 {
            return MemoEntry::Fails;
        }
        let table = self.exit_tables.get(block.exit_table as usize);
        let exit = table.and_then(|table| self.exits.get(table[pos % BLOCK] as usize));
        exit.cloned().map_or(MemoEntry::Unknown, MemoEntry::Exits)
    }

    pub(super) fn note_failure(&mut self, column: u32, positions: Range<usize>) {
        if self.match_end.is_some_and(|end| positions.contains(&end)) {
            self.failed_at_match_end.push(column);
        }
        for pos in positions {
            let index = self.block_index(column, pos);
            let (word, bit) = word_and_bit(pos);
            self.blocks[index].failed[word] |= bit;
        }
    }

    /// Notes that the longest match so far ends at `end`.
    pub(super) fn note_end(&mut self, end: usize) {
        self.match_end = Some(end);
        self.failed_at_match_end.clear();
    }

    /// Takes back the failures at the end of the longest match, where an empty match may come next.
    pub fn reopen_end(&mut self) {
        let Some(end) = self.match_end.take() else {
            return;
        };
        let (word, bit) = word_and_bit(end);
        while let Some(column) = self.failed_at_match_end.pop() {
            let index = self.block_index(column, end);
            self.blocks[index].failed[word] &= !bit;
        }
    }

    /// Forgets the states at `pos` in all columns. Returns false if that costs too much.
    pub fn forget_position(&mut self, plain_columns: u32, pos: usize) -> bool {
        if self.keyed_columns.len() > FEW_KEYED {
            return false;
        }
        let (word, bit) = word_and_bit(pos);
        for column in (0..plain_columns).chain(self.keyed_columns.values().copied()) {
            let Some(&index) = self.index.get(&BlockKey {
                column,
                page: pos / BLOCK,
            }) else {
                continue;
            };
            let block = &mut self.blocks[index as usize];
            block.failed[word] &= !bit;
            if let Some(table) = self.exit_tables.get_mut(block.exit_table as usize) {
                table[pos % BLOCK] = NONE;
            }
        }
        true
    }

    pub(super) fn capture_count(&self) -> usize {
        self.captures.len()
    }

    pub(super) fn capture(&self, index: usize) -> SavedSlot {
        self.captures[index]
    }

    /// Adds a capture, unless those from index `first` on have its slot already.
    pub(super) fn add_capture(&mut self, first: usize, capture: SavedSlot) {
        if self.captures[first..]
            .iter()
            .all(|known| known.slot != capture.slot)
        {
            self.captures.push(capture);
            self.memory += size_of::<SavedSlot>();
        }
    }

    pub(super) fn add_exit(&mut self, exit: Exit) {
        self.exits.push(exit);
        self.memory += size_of::<Exit>();
    }

    /// Notes the latest exit for those of `positions` that lie in the block of the first. Returns the rest.
    pub(super) fn note_exit(&mut self, column: u32, positions: Range<usize>) -> Range<usize> {
        debug_assert!(!self.exits.is_empty());
        let index = self.block_index(column, positions.start);
        let block = &mut self.blocks[index];
        if block.exit_table == NONE {
            block.exit_table = self.exit_tables.len() as u32;
            self.exit_tables.push([NONE; BLOCK]);
            self.memory += size_of::<[u32; BLOCK]>();
        }
        let offset = positions.start % BLOCK;
        let count = positions.len().min(BLOCK - offset);
        let latest_exit = self.exits.len() as u32 - 1;
        self.exit_tables[block.exit_table as usize][offset..offset + count].fill(latest_exit);
        positions.start + count..positions.end
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_memo_forgets_what_it_knew() {
        let mut memo = Memo::default();
        for page in 0..=MEMORY_LIMIT / BLOCK_COST {
            memo.make_room();
            memo.note_failure(0, page * BLOCK..page * BLOCK + 1);
        }
        assert!(matches!(memo.look_up(0, 0), MemoEntry::Fails));
        memo.make_room();
        assert!(matches!(memo.look_up(0, 0), MemoEntry::Unknown));
    }
}
