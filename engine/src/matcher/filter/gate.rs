//! Rejects a short text as a whole, before a search is set up for it.
//!
//! Most lines that a pattern is run on have no match, and setting up a search takes longer than scanning a line. The
//! gate is a prefilter that all searchers share. It reads a short text in pieces that overlap, so that it needs no
//! padded copy.

use std::ops::RangeInclusive;

use super::prefilter::{LANES, Prefilter, Probe, Test, passing};
use crate::analysis::byteset::ByteSet;
use crate::analysis::fingerprint::{BEHIND, ByteSets};
use crate::matcher::simd::{Level, Simd, dispatch};
use crate::matcher::tuning::TINY;

/// A longer text is worth a search of its own.
pub(super) const MAX_TEXT: usize = if TINY { 200 } else { 1 << 12 };

pub(crate) struct Gate {
    prefilter: Prefilter,
    /// The offsets that it probes, if those lie inside the text for every match.
    inner_offsets: Option<RangeInclusive<usize>>,
}

impl Gate {
    /// `allowed` is what a match can have at each offset.
    pub(super) fn new(prefilter: Prefilter, allowed: &ByteSets) -> Self {
        let offsets = prefilter.probed_offsets();
        // Beyond the text there is taken to be a line break.
        let are_inside = offsets.iter().all(|&at| !allowed[at].contains(b'\n'));
        let bounds = offsets.iter().min().zip(offsets.iter().max());
        Self {
            prefilter,
            inner_offsets: bounds
                .filter(|_| are_inside)
                .map(|(&first, &last)| first..=last),
        }
    }

    #[inline(always)]
    pub fn rejects(&self, level: Level, text: &[u8]) -> bool {
        text.len() <= MAX_TEXT
            && dispatch!(level, |simd| simd.enable(
                #[inline(always)]
                move || !self.has_hit(simd, text)
            ))
    }

    #[inline(always)]
    fn has_hit(&self, simd: impl Simd, text: &[u8]) -> bool {
        match (&self.prefilter, &self.inner_offsets) {
            (Prefilter::Exact(probes), Some(inner)) => any_passes(simd, text, inner, probes, None),
            (Prefilter::Masked(probes), Some(inner)) => any_passes(simd, text, inner, probes, None),
            (Prefilter::Buckets(probes), Some(inner)) => {
                any_passes(simd, text, inner, probes, None)
            }
            (
                Prefilter::Sets {
                    probes,
                    always_passing,
                },
                Some(inner),
            ) => any_passes(simd, text, inner, probes, always_passing.as_ref()),
            (prefilter, _) => {
                let hits = prefilter.scan(simd, text, 0, text.len() + 1);
                hits.start + hits.bits.trailing_zeros() as usize <= text.len()
            }
        }
    }
}

/// Whether any position passes at which all of `offsets` lie inside the text.
#[inline(always)]
fn any_passes<S: Simd, T: Test>(
    simd: S,
    text: &[u8],
    offsets: &RangeInclusive<usize>,
    probes: &[Probe<T>],
    always_passing: Option<&ByteSet>,
) -> bool {
    debug_assert!(always_passing.is_none() || offsets.contains(&BEHIND));
    let count = text.len().saturating_sub(offsets.end() - offsets.start());
    macro_rules! any_in {
        ($piece:expr) => {{
            let vector = passing(
                simd,
                probes,
                always_passing,
                #[inline(always)]
                |offset| simd.load(&$piece(&text[offset - offsets.start()..][..count])),
            );
            !simd.is_all_zero(vector)
        }};
    }
    match count {
        LANES.. => {
            let mut start = 0;
            while start + LANES < count {
                if any_in!(|bytes: &[u8]| ends::<16>(&bytes[start..][..LANES])) {
                    return true;
                }
                start += LANES;
            }
            any_in!(|bytes: &[u8]| ends::<16>(&bytes[count - LANES..]))
        }
        16.. => any_in!(ends::<16>),
        8.. => any_in!(ends::<8>),
        4.. => any_in!(ends::<4>),
        2.. => any_in!(ends::<2>),
        1 => any_in!(ends::<1>),
        0 => false,
    }
}

/// The first `N` bytes and the last `N`, over and over. That is all of them, if there are at most twice `N`.
#[inline(always)]
fn ends<const N: usize>(bytes: &[u8]) -> [u8; LANES] {
    let mut vector = [0; LANES];
    for pair in vector.chunks_exact_mut(2 * N) {
        pair[..N].copy_from_slice(&bytes[..N]);
        pair[N..].copy_from_slice(&bytes[bytes.len() - N..]);
    }
    vector
}
