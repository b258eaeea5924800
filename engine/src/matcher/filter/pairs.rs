//! The prefilter for many alternatives: tests eight overlapping pairs of bytes at every position.
//!
//! The fingerprints are sorted into eight buckets. A table says for each pair of bytes, and each of the eight places,
//! which buckets do not allow the pair there. A position is ruled out once every bucket has objected. One look-up for
//! each byte serves all eight places, however many alternatives there are. This is the idea of Hyperscan's FDR. It
//! needs no byte shuffle, so it runs as well on any processor.

use std::fmt;

use super::prefilter::{BLOCK, BUCKET_COUNT, LANES, View, join};
use super::sample::Sample;
use crate::analysis::byteset::ByteSet;
use crate::analysis::fingerprint::Fingerprint;
use crate::matcher::simd::Simd;

const PLACES: usize = 8;
/// The bytes that the pairs cover.
pub(super) const WINDOW: usize = PLACES + 1;
/// Only this many bits of a pair's second byte are looked at. That keeps the table small, and ignores its case.
const SECOND_BITS: u32 = 5;
const CODES: usize = 1 << (u8::BITS + SECOND_BITS);
/// An entry has zeros before and after it, so that reading it from an earlier address shifts it.
const ENTRY: usize = 2 * PLACES;
const TABLE_LEN: usize = CODES * ENTRY + PLACES;

#[derive(Clone)]
pub(super) struct Pairs {
    /// The offset in the fingerprints of the first pair.
    offset: usize,
    /// For each pair, from the last place to the first, one bit for each bucket that objects.
    table: Box<[u8; TABLE_LEN]>,
}

impl Pairs {
    pub fn new(fingerprints: &[Fingerprint], offset: usize, sample: &Sample) -> Self {
        let windows: Vec<&[ByteSet]> = fingerprints
            .iter()
            .map(|one| &one.sets[offset..][..WINDOW])
            .collect();
        // By first byte, bucket and place: one bit for each second byte that is allowed.
        let mut allowed = vec![[[0_u32; PLACES]; BUCKET_COUNT]; 1 << u8::BITS];
        for (window, bucket) in in_buckets(&windows, sample) {
            for (place, pair) in window.windows(2).enumerate() {
                let bit = |second: u8| 1 << (second % (1 << SECOND_BITS));
                let seconds = pair[1].iter().fold(0, |bits, second| bits | bit(second));
                for first in pair[0].iter() {
                    allowed[usize::from(first)][bucket][place] |= seconds;
                }
            }
        }
        let mut table = Box::new([0; TABLE_LEN]);
        for (code, entry) in table.chunks_exact_mut(ENTRY).enumerate() {
            let second = code >> u8::BITS;
            let mut objections = [0; PLACES];
            for (bucket, places) in allowed[code % allowed.len()].iter().enumerate() {
                for (objecting, seconds) in objections.iter_mut().zip(places) {
                    *objecting |= (!seconds >> second & 1) << bucket;
                }
            }
            objections.reverse();
            entry[PLACES..].copy_from_slice(&objections.map(|buckets| buckets as u8));
        }
        Self { offset, table }
    }

    /// One bit for each position of a block that passes.
    #[inline(always)]
    pub fn test_block(&self, simd: impl Simd, view: &View) -> u64 {
        let bytes = &view[self.offset % ENTRY..];
        // Byte `n` is about the position `n - 7`.
        let mut objections = [[0; PLACES]; BLOCK / PLACES + 1];
        let mut carried = 0;
        for (index, word) in objections.iter_mut().enumerate() {
            let window = &bytes[index * PLACES..][..WINDOW];
            let mut gathered = carried;
            for shift in 0..PLACES {
                let pair = u16::from_le_bytes([window[shift], window[shift + 1]]);
                let entry = &self.table[usize::from(pair) % CODES * ENTRY + PLACES - shift..];
                gathered |= u128::from_le_bytes(*entry.first_chunk().unwrap_or(&[0; ENTRY]));
            }
            *word = (gathered as u64).to_le_bytes();
            carried = gathered >> u64::BITS;
        }
        let (halves, _) = objections.as_flattened()[PLACES - 1..].as_chunks::<LANES>();
        let everyone = simd.splat(u8::MAX);
        let low = simd.is_zero(simd.xor(simd.load(&halves[0]), everyone));
        let high = simd.is_zero(simd.xor(simd.load(&halves[1]), everyone));
        !join(simd, low, high)
    }
}

/// The share of positions at which one of `fingerprints` would fit from `offset` on, if bytes were independent.
pub(super) fn rate_of_fits(fingerprints: &[Fingerprint], offset: usize, sample: &Sample) -> f32 {
    let rate = |one: &Fingerprint| -> f32 {
        let window = &one.sets[offset..][..WINDOW];
        window.iter().map(|&set| sample.frequency(set)).product()
    };
    fingerprints.iter().map(rate).sum()
}

/// The share of pairs that pass at each place.
type Rates = [f32; PLACES];

/// Gives each window the bucket in which it lets the fewest more positions pass, beginning with the loosest.
fn in_buckets<'a>(windows: &[&'a [ByteSet]], sample: &Sample) -> Vec<(&'a [ByteSet], usize)> {
    let rates_of = |window: &[ByteSet]| -> Rates {
        std::array::from_fn(|at| sample.frequency(window[at]) * sample.frequency(window[at + 1]))
    };
    // Each byte is in two pairs.
    let passing = |rates: &Rates| rates.iter().product::<f32>().sqrt();
    let joined = |one: &Rates, other: &Rates| -> Rates {
        std::array::from_fn(|at| (one[at] + other[at]).min(1.0))
    };
    let mut rated: Vec<_> = windows.iter().map(|&one| (one, rates_of(one))).collect();
    rated.sort_by(|(_, left), (_, right)| passing(right).total_cmp(&passing(left)));
    let mut buckets = [[0.0; PLACES]; BUCKET_COUNT];
    let mut sorted = Vec::new();
    for (window, rates) in rated {
        let increases = buckets.map(|bucket| passing(&joined(&bucket, &rates)) - passing(&bucket));
        let best = (0..BUCKET_COUNT)
            .min_by(|&left, &right| increases[left].total_cmp(&increases[right]))
            .unwrap_or_default();
        buckets[best] = joined(&buckets[best], &rates);
        sorted.push((window, best));
    }
    sorted
}

impl fmt::Debug for Pairs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pairs")
            .field("offset", &self.offset)
            .finish_non_exhaustive()
    }
}
