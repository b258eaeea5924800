//! A plan for finding candidates: which pivot of the pattern to look for, with which prefilter, and how to get from a
//! hit back to the start of its match.

use std::ops::Range;
use std::sync::Arc;

use super::cost::{self, CostBound, Proposal};
use super::prefilter::{Hits, Prefilter, Probe};
use super::sample::Sample;
use crate::analysis::byteset::ByteSet;
use crate::analysis::fingerprint::BEHIND;
use crate::analysis::length::Length;
use crate::analysis::pivot::Pivot;
use crate::cancel::SearchError;
use crate::matcher::meter::{BYTES_PER_STEP, Meter};
use crate::matcher::simd::Simd;
use crate::matcher::tuning::TINY;
use crate::syntax::hir::Hir;

/// The most text that is scanned between two looks at the meter.
const STRIDE: usize = if TINY { 100 } else { 1 << 18 };

#[derive(Clone, Debug)]
pub(super) struct Plan {
    prefilter: Prefilter,
    /// How far a hit is from the start of its match.
    pub distance: Length,
    /// The bytes that cannot lie between the two.
    stop_bytes: ByteSet,
    /// See [`Pivot::prefix`].
    pub prefix: Option<Arc<Hir>>,
}

impl Plan {
    /// Looks for the bytes with which a match can start. It needs no sample and no analysis.
    pub fn for_first_bytes(bytes: ByteSet) -> Self {
        let probe = Probe {
            offset: BEHIND,
            test: bytes,
        };
        Self {
            prefilter: Prefilter::Sets {
                probes: vec![probe],
                always_passing: None,
            },
            distance: Length::ZERO,
            stop_bytes: ByteSet::ALL,
            prefix: None,
        }
    }

    /// The plan with the least expected time for each byte of a text like `text`.
    pub fn cheapest<S: Simd>(simd: S, pivots: &[Pivot], text: &[u8]) -> Option<Self> {
        let sample = Sample::of(text);
        let mut best = None;
        let mut best_cost = f32::INFINITY;
        for pivot in pivots {
            let hit_cost = cost::of_hit(pivot, &sample);
            let bound = |to_beat| CostBound { to_beat, hit_cost };
            for proposal in cost::propose::<S>(&pivot.fingerprints, &sample, bound(best_cost)) {
                let Proposal {
                    prefilter,
                    scan_cost,
                    hit_rate,
                } = proposal;
                if !bound(best_cost).may_be_beaten_by(scan_cost, hit_rate) {
                    continue;
                }
                // Neighbouring bytes are far from independent, so the estimate is checked against the sample.
                let hit_rate = sample.hit_rate(simd, &prefilter).midpoint(hit_rate);
                let cost = scan_cost + hit_rate * hit_cost;
                if cost < best_cost {
                    best_cost = cost;
                    best = Some(Self {
                        prefilter,
                        distance: pivot.distance,
                        stop_bytes: ByteSet::ALL - pivot.between,
                        prefix: pivot.prefix.clone(),
                    });
                }
            }
        }
        best
    }

    /// The first block in `range` that has hits, or else one without that starts at or after its end.
    #[inline(always)]
    pub fn next_hits(
        &self,
        simd: impl Simd,
        text: &[u8],
        range: Range<usize>,
        meter: &mut Meter,
    ) -> Result<Hits, SearchError> {
        let mut hits = Hits {
            start: range.start,
            bits: 0,
        };
        while hits.start < range.end {
            let stop = range.end.min(hits.start + STRIDE);
            hits = self.prefilter.scan(simd, text, hits.start, stop);
            if hits.bits != 0 {
                break;
            }
            meter.check()?;
        }
        Ok(hits)
    }

    /// The earliest start from `from` on of a match whose pivot is at `hit` or later.
    #[inline(always)]
    pub fn earliest_start(
        &self,
        simd: impl Simd,
        text: &[u8],
        from: usize,
        hit: usize,
        meter: &mut Meter,
    ) -> Result<usize, SearchError> {
        let earliest = hit.saturating_sub(self.distance.max).max(from);
        if self.distance.is_fixed() {
            return Ok(earliest);
        }
        let mut end = hit.min(text.len());
        while end > earliest {
            let start = end.saturating_sub(STRIDE).max(earliest);
            if let Some(stop_byte) = simd.find_last(&self.stop_bytes, text, start, end) {
                return Ok(stop_byte + 1);
            }
            meter.spend((end - start) / BYTES_PER_STEP)?;
            end = start;
        }
        Ok(earliest)
    }
}
