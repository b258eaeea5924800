//! The dispatch table of a scanner: which of its patterns are worth trying where.
//!
//! Patterns are taken 64 at a time, and each has one bit in a mask. One mask is looked up by the byte after a
//! position and one by the byte before it. The bits that both have are the patterns to try there, and going through
//! them from the lowest is going through the scanner's list in order.

use super::line_state::LineState;
use crate::analysis::before::Before;
use crate::analysis::byteset::{ByteSet, END, is_word_byte};
use crate::analysis::first::{First, FirstSets};
use crate::analysis::required::Required;
use crate::matcher::Core;
use crate::matcher::input::{Input, Stop, byte_at};
use crate::matcher::simd::{Level, Simd, dispatch};
use crate::search::regex::Regex;

const PATTERNS_PER_MASK: usize = u64::BITS as usize;
/// Positions that a scan passes between two reports to its meter.
const POSITIONS_PER_REPORT: usize = 1024;

/// What must hold at a position for a pattern to match there.
pub(super) struct Preconditions {
    first: First,
    before: Before,
    required: Required,
}

impl Preconditions {
    pub fn of(core: &Core) -> Self {
        let root = &core.pattern.root;
        let first = FirstSets::new(&core.pattern, &core.facts).of(root, &First::ANY);
        // `(*ACCEPT)` ends a match early, and other verbs act even in an attempt that fails.
        if core.facts.verbs {
            return Self {
                first,
                before: Before::ANY,
                required: Required::NOTHING,
            };
        }
        Self {
            first,
            before: Before::start_of(root),
            required: Required::of(root),
        }
    }
}

/// A valid pattern of a scanner.
#[derive(Clone, Copy)]
pub(super) struct Pattern<'a> {
    pub regex: &'a Regex,
    pub preconditions: &'a Preconditions,
}

/// A mask of patterns for each ASCII byte, one for all other bytes, and one for an end of the text.
struct MaskByByte([u64; Self::NON_ASCII as usize + 2]);

impl MaskByByte {
    const EMPTY: Self = Self([0; _]);
    /// Stands for all bytes outside ASCII.
    const NON_ASCII: u8 = 0x80;

    #[inline(always)]
    fn index(byte: u8) -> usize {
        usize::from(byte.min(Self::NON_ASCII)) + usize::from(byte == END)
    }

    #[inline(always)]
    fn get(&self, byte: u8) -> u64 {
        self.0[Self::index(byte)]
    }

    fn insert(&mut self, bytes: ByteSet, bit: u64) {
        let non_ascii = ByteSet::HIGH - ByteSet::single(END);
        for byte in (bytes - non_ascii).iter() {
            self.0[Self::index(byte)] |= bit;
        }
        if bytes.intersects(non_ascii) {
            self.0[Self::index(Self::NON_ASCII)] |= bit;
        }
    }
}

/// Up to [`PATTERNS_PER_MASK`] patterns in a row.
struct Batch {
    /// The second is for positions after a word character. An index is faster here than a branch.
    by_next_byte: [MaskByByte; 2],
    by_previous_byte: MaskByByte,
    /// Those that take any previous byte where `\G` holds.
    at_search_start: u64,
    /// `None` for one that is not valid.
    patterns: Vec<Option<(Required, Regex)>>,
}

impl Batch {
    fn new(patterns: &[Option<Pattern>]) -> Self {
        let mut batch = Self {
            by_next_byte: [MaskByByte::EMPTY; 2],
            by_previous_byte: MaskByByte::EMPTY,
            at_search_start: 0,
            patterns: Vec::with_capacity(patterns.len()),
        };
        for pattern in patterns {
            match pattern {
                Some(pattern) => batch.push(*pattern),
                None => batch.patterns.push(None),
            }
        }
        batch
    }

    fn push(&mut self, pattern: Pattern) {
        let bit = 1 << self.patterns.len();
        let Preconditions {
            first,
            before,
            required,
        } = pattern.preconditions;
        let [after_other, after_word] = &mut self.by_next_byte;
        after_other.insert(first.bytes, bit);
        after_word.insert(first.after_word, bit);
        self.by_previous_byte.insert(before.bytes, bit);
        if before.or_search_start {
            self.at_search_start |= bit;
        }
        self.patterns.push(Some((*required, pattern.regex.clone())));
    }

    /// The mask of the patterns that may match at `at`, which lies between these two bytes.
    #[inline(always)]
    fn candidates(&self, input: &Input, at: usize, previous: u8, next: u8) -> u64 {
        let anchored = if at == input.search_start {
            self.at_search_start
        } else {
            0
        };
        let by_next_byte = &self.by_next_byte[usize::from(is_word_byte(previous))];
        by_next_byte.get(next) & (self.by_previous_byte.get(previous) | anchored)
    }
}

pub(super) struct DispatchTable {
    batches: Vec<Batch>,
    level: Level,
}

impl DispatchTable {
    pub fn new(patterns: &[Option<Pattern>]) -> Self {
        Self {
            batches: patterns.chunks(PATTERNS_PER_MASK).map(Batch::new).collect(),
            level: Level::detect(),
        }
    }

    /// The index of the pattern that matches first.
    #[inline]
    pub fn find(
        &self,
        state: &mut LineState,
        input: &Input,
        from: usize,
    ) -> Result<Option<usize>, Stop> {
        dispatch!(self.level, |simd| simd.enable(
            #[inline(always)]
            move || self.find_with(simd, state, input, from)
        ))
    }

    #[inline(always)]
    fn find_with(
        &self,
        simd: impl Simd,
        state: &mut LineState,
        input: &Input,
        from: usize,
    ) -> Result<Option<usize>, Stop> {
        let text = input.text.as_bytes();
        let mut previous = byte_at(text, from.wrapping_sub(1));
        for at in from..text.len() + 1 {
            let next = byte_at(text, at);
            if (at + 1).is_multiple_of(POSITIONS_PER_REPORT) {
                state.backtracker.meter.spend(POSITIONS_PER_REPORT)?;
            }
            for (batch_index, batch) in self.batches.iter().enumerate() {
                let mut candidates = batch.candidates(input, at, previous, next);
                while candidates != 0 {
                    let index = candidates.trailing_zeros() as usize;
                    candidates &= candidates - 1;
                    if let Some((required, regex)) = &batch.patterns[index]
                        && required.is_met_by(state.kinds_from(at))
                        && input.text.is_char_boundary(at)
                        && state.matches_at(simd, regex, input, at)?
                    {
                        return Ok(Some(batch_index * PATTERNS_PER_MASK + index));
                    }
                }
            }
            previous = next;
        }
        Ok(None)
    }
}
