//! How common bytes are in the text that is being searched.
//!
//! A fixed table of rare bytes is wrong for a log, for Russian and for source code in turn, so a prefilter is chosen
//! from a sample of the text itself.

use std::cell::RefCell;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::prefilter::{BLOCK, Prefilter};
use crate::analysis::byteset::ByteSet;
use crate::analysis::fingerprint::BEHIND;
use crate::matcher::simd::Simd;

/// The sample is this many pieces, spread evenly.
const PIECES: usize = 16;
/// Together they take about one in this many bytes, within the bounds below.
const SPARSENESS: usize = 4;
const MAX_PIECE_BYTES: usize = 8 * BLOCK;
/// What every byte counts as on top of its occurrences: one that was not seen is rare, not impossible.
const PSEUDO_COUNT: f32 = 1.0 / 16.0;
const BYTE_VALUES: usize = 256;
/// Adding up the frequencies of a smaller set is faster than looking it up.
const MIN_CACHED_SET: usize = 8;

pub(super) struct Sample<'a> {
    text: &'a [u8],
    pieces: Vec<Range<usize>>,
    /// By byte. They add up to 1.
    frequencies: [f32; BYTE_VALUES],
    /// Those of the larger sets, which come up again and again.
    set_frequencies: RefCell<FxHashMap<ByteSet, f32>>,
}

impl<'a> Sample<'a> {
    pub fn of(text: &'a [u8]) -> Self {
        let spacing = text.len() / PIECES;
        let piece_len = (spacing / SPARSENESS).clamp(BLOCK, MAX_PIECE_BYTES) / BLOCK * BLOCK;
        // Clear of both ends, where a prefilter passes more than it would elsewhere.
        let pieces: Vec<Range<usize>> = (0..PIECES)
            .map(|index| BEHIND + index * spacing)
            .map(|start| start..start + piece_len)
            .filter(|piece| piece.end + BLOCK < text.len())
            .collect();
        let mut counts = [0_u32; BYTE_VALUES];
        for piece in &pieces {
            for &byte in &text[piece.clone()] {
                counts[usize::from(byte)] += 1;
            }
        }
        let total = (pieces.len() * piece_len) as f32 + BYTE_VALUES as f32 * PSEUDO_COUNT;
        Self {
            text,
            pieces,
            frequencies: counts.map(|count| (count as f32 + PSEUDO_COUNT) / total),
            set_frequencies: RefCell::default(),
        }
    }

    /// The share of bytes that are in `set`.
    pub fn frequency(&self, set: ByteSet) -> f32 {
        let sum = || {
            set.iter()
                .map(|byte| self.frequencies[usize::from(byte)])
                .sum()
        };
        match set.len() {
            BYTE_VALUES => 1.0,
            ..MIN_CACHED_SET => sum(),
            _ => *self
                .set_frequencies
                .borrow_mut()
                .entry(set)
                .or_insert_with(sum),
        }
    }

    /// The share of positions that a prefilter passes.
    pub fn hit_rate(&self, simd: impl Simd, prefilter: &Prefilter) -> f32 {
        let mut hits = 0;
        // From 1, since there may be no pieces.
        let mut positions = 1;
        for piece in &self.pieces {
            let mut at = piece.start;
            while at < piece.end {
                let block = prefilter.scan(simd, self.text, at, piece.end);
                hits += block.bits.count_ones();
                at = block.start + BLOCK;
            }
            positions += piece.len();
        }
        hits as f32 / positions as f32
    }
}
