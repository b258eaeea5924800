//! A plan for finding candidates: which pivot of the pattern to look for, with which prefilter, and how to get from a
//! hit back to the start of its match.

use std::ops::Range;
use std::sync::Arc;

use super::cost::{self, CostBound, Proposal};
use super::gate::{self, Gate};
use super::prefilter::{BLOCK, Hits, Prefilter, Probe};
use super::sample::Sample;
use crate::analysis::byteset::{ByteSet, END};
use crate::analysis::fingerprint::{BEHIND, ByteSets};
use crate::analysis::length::Length;
use crate::analysis::pivot::{Pivot, branches};
use crate::cancel::SearchError;
use crate::matcher::core::Core;
use crate::matcher::meter::{BYTES_PER_STEP, Meter};
use crate::matcher::simd::Simd;
use crate::matcher::tuning::TINY;
use crate::syntax::hir::Hir;

/// The most text that is scanned between two looks at the meter.
const STRIDE: usize = if TINY { 100 } else { 1 << 18 };
/// A scan for first bytes has to rule out at least this many of those in ASCII.
const MIN_RULED_OUT: usize = 16;
/// A plan that costs no more than this for each byte is not worth improving on with the pivots of branches.
const LOW_COST: f32 = if TINY { 0.0 } else { 0.1 };
/// Finding those takes as long as searching this many bytes, for each instruction of the program.
const TEXT_PER_INSTRUCTION: usize = if TINY { 0 } else { 256 };
/// Filling the table of pairs takes as long as searching this many.
const TEXT_FOR_PAIRS: usize = if TINY { 150 } else { 1 << 18 };
/// A gate is worth its time if the texts have no more hits than this on average.
const MAX_HITS_PER_TEXT: f32 = if TINY { f32::INFINITY } else { 0.5 };
/// The [`work`](crate::matcher::meter::work) that one unit of a plan's cost stands for.
const WORK_PER_COST: f32 = 0.4;

#[derive(Clone, Debug)]
pub(super) struct Plan {
    prefilter: Prefilter,
    /// The share of positions that it is expected to pass.
    hit_rate: f32,
    /// The [`work`](crate::matcher::meter::work) of scanning a block.
    work_per_block: usize,
    /// What a match can have at each offset around the pivot.
    allowed: Box<ByteSets>,
    /// How far a hit is from the start of its match.
    pub distance: Length,
    /// The bytes that cannot lie between the two.
    stop_bytes: ByteSet,
    /// See [`Pivot::prefix`].
    pub prefix: Option<Arc<Hir>>,
}

impl Plan {
    /// Looks for the bytes with which a match can start. It needs no sample and no analysis. There is none if nearly
    /// any byte will do.
    pub fn for_first_bytes(mut bytes: ByteSet) -> Option<Self> {
        if (ByteSet::ASCII - bytes).len() < MIN_RULED_OUT {
            return None;
        }
        // A prefilter sees the end of the text as a line break.
        if bytes.contains(END) {
            bytes |= ByteSet::single(b'\n');
        }
        let probe = Probe {
            offset: BEHIND,
            test: bytes,
        };
        Some(Self {
            prefilter: Prefilter::Sets {
                probes: vec![probe],
                always_passing: None,
            },
            hit_rate: 1.0,
            work_per_block: BLOCK / BYTES_PER_STEP,
            allowed: Box::new([ByteSet::ALL; _]),
            distance: Length::ZERO,
            stop_bytes: ByteSet::ALL,
            prefix: None,
        })
    }

    /// The plan with the least expected time for each byte of a text like `text`. `known_len` is how much text is
    /// known to be searched, which has to pay for the planning.
    pub fn cheapest(
        simd: impl Simd,
        core: &Core,
        text: &[u8],
        known_len: usize,
        meter: &mut Meter,
    ) -> Result<Option<Self>, SearchError> {
        let sample = &Sample::of(text);
        let mut contest = Contest {
            simd,
            sample,
            best: None,
            best_cost: f32::INFINITY,
        };
        for pivot in core.pivots() {
            meter.check()?;
            contest.try_probes(pivot);
        }
        let mut of_branches = None;
        if contest.best_cost > LOW_COST
            && known_len >= TEXT_PER_INSTRUCTION * core.program().code.len()
        {
            of_branches = pivot_of_branches(core, sample, meter)?;
        }
        if let Some(pivot) = &of_branches {
            contest.try_probes(pivot);
        }
        if known_len >= TEXT_FOR_PAIRS {
            for pivot in of_branches.iter().chain(core.pivots()) {
                meter.check()?;
                let proposal =
                    cost::propose_pairs(&pivot.fingerprints, sample, contest.bound(pivot));
                contest.enter(pivot, proposal);
            }
        }
        Ok(contest.best)
    }

    /// A gate with this plan's prefilter, if it would reject most texts of this length.
    pub fn gate_for(&self, text_len: usize) -> Option<Gate> {
        let is_useful =
            text_len <= gate::MAX_TEXT && self.hit_rate * text_len as f32 <= MAX_HITS_PER_TEXT;
        is_useful.then(|| Gate::new(self.prefilter.clone(), &self.allowed))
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
            if hits.bits != 0 || stop == range.end {
                break;
            }
            meter.check()?;
        }
        meter.effort.searching += (hits.start - range.start) * self.work_per_block / BLOCK;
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

/// Keeps the cheapest of the plans that are proposed.
struct Contest<'a, S> {
    simd: S,
    sample: &'a Sample<'a>,
    best: Option<Plan>,
    best_cost: f32,
}

impl<S: Simd> Contest<'_, S> {
    fn bound(&self, pivot: &Pivot) -> CostBound {
        CostBound {
            to_beat: self.best_cost,
            hit_cost: cost::of_hit(pivot, self.sample),
        }
    }

    fn try_probes(&mut self, pivot: &Pivot) {
        let proposals = cost::propose::<S>(&pivot.fingerprints, self.sample, self.bound(pivot));
        self.enter(pivot, proposals);
        self.enter(pivot, cost::propose_run::<S>(&pivot.runs, self.sample));
    }

    fn enter(&mut self, pivot: &Pivot, proposals: impl IntoIterator<Item = Proposal>) {
        for Proposal {
            prefilter,
            scan_cost,
            hit_rate,
        } in proposals
        {
            let bound = self.bound(pivot);
            if !bound.may_be_beaten_by(scan_cost, hit_rate) {
                continue;
            }
            // Neighbouring bytes are far from independent, so the estimate is checked against the sample.
            let measured = self.sample.hit_rate(self.simd, &prefilter);
            let hit_rate = measured.midpoint(hit_rate);
            let cost = scan_cost + hit_rate * bound.hit_cost;
            if cost < self.best_cost {
                self.best_cost = cost;
                self.best = Some(Plan {
                    prefilter,
                    hit_rate,
                    work_per_block: 1 + (scan_cost * WORK_PER_COST * BLOCK as f32) as usize,
                    allowed: Box::new(cost::union(&pivot.fingerprints)),
                    distance: pivot.distance,
                    stop_bytes: ByteSet::ALL - pivot.between,
                    prefix: pivot.prefix.clone(),
                });
            }
        }
    }
}

/// One pivot that stands for the best of each branch of the pattern, if it has branches.
fn pivot_of_branches(
    core: &Core,
    sample: &Sample,
    meter: &mut Meter,
) -> Result<Option<Pivot>, SearchError> {
    let mut chosen = Vec::new();
    for branch in branches(&core.pattern.root, &core.facts) {
        meter.check()?;
        let pivots = branch.pivots().into_iter();
        let best = pivots
            .map(|pivot| (cost::among_others(&pivot, sample), pivot))
            .min_by(|(left, _), (right, _)| left.total_cmp(right));
        match best {
            Some((_, pivot)) => chosen.push(pivot.with_few_fingerprints()),
            None => return Ok(None),
        }
    }
    Ok(Pivot::any_of(chosen))
}
