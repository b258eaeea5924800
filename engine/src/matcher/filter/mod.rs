//! Rules out start positions faster than the backtracker could try them.
//!
//! A filter never decides a match. It only names the next stretch of positions at which one may start, so any pattern
//! can have one, and a poor one costs time but no answers. It begins with the pattern's first bytes, plans a better
//! sieve once there has been enough text to pay for that, and turns to the DFAs if attempts still keep failing.

mod plan;
mod rescue;
mod sieve;

use super::core::Core;
use super::dfa::{Dfa, Extent};
use super::input::{Input, Meter, Stretch};
use super::simd::Simd;
use super::tuning::TINY;
use crate::cancel::SearchError;
use plan::Plan;
use sieve::{BLOCK, Hits};
use std::ops::Range;

pub(crate) use rescue::Rescue;

/// How much text is searched before the first plan is made, and how much more each time before the next.
const FIRST_REVIEW: usize = if TINY { 2 } else { 1 << 14 };
const REVIEW_GROWTH: usize = 32;
/// A plan that was made from less text than this is soon made again.
const FAIR_SAMPLE: usize = 1 << 12;
/// A search that has this much text before it plans at once.
const LONG_SEARCH: usize = 1 << 16;
/// The most text that is scanned between two looks at the meter.
const STRIDE: usize = if TINY { 100 } else { 1 << 18 };
/// How far beyond the last allowed start a landmark is looked for.
const OVERSHOOT: usize = if TINY { 2 } else { 256 };
/// The DFA reads this many bytes in the time of a failed attempt.
const DFA_BYTES_PER_ATTEMPT: usize = 20;
/// With fewer bytes than this to each failed attempt, the sieve is not worth running.
const DENSEST: usize = 3;
/// How many failures show whether it pays.
const TRIAL: usize = if TINY { 2 } else { 512 };
/// A stretch shorter than this is not worth trimming, and one longer than that is, whatever has been seen so far.
const SHORT_STRETCH: usize = if TINY { 1 } else { 8 };
const LONG_STRETCH: usize = if TINY { 5 } else { 1 << 12 };

#[derive(Default)]
pub(crate) struct Filter {
    plan: Option<Plan>,
    /// Takes the place of the plan.
    dfa: DfaUse,
    /// Shortens the stretches that the plan or the forward DFA gives.
    trimmer: DfaUse,
    /// The latest block of hits, if it is from this text.
    hits: Option<Hits>,
    /// Bytes passed in all, and the count at which to plan again.
    covered: usize,
    next_review: usize,
    /// The position up to which `covered` has been counted.
    counted: usize,
    /// Failed attempts since `covered` was `trial_start`.
    failures: usize,
    stretches: usize,
    trial_start: usize,
    /// The bytes that the last trial without the DFA took.
    baseline: usize,
}

#[derive(Default)]
enum DfaUse {
    #[default]
    Untried,
    Running(Box<Dfa>),
    Useless,
}

impl DfaUse {
    fn of(dfa: Option<Dfa>) -> Self {
        dfa.map_or(Self::Useless, |dfa| Self::Running(Box::new(dfa)))
    }
}

impl Plan {
    #[inline(always)]
    fn next_hits(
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
            hits = self
                .sieve
                .scan(simd, text, hits.start, range.end.min(hits.start + STRIDE));
            if hits.bits != 0 {
                break;
            }
            meter.check()?;
        }
        Ok(hits)
    }

    /// The earliest start from `from` on of a match whose landmark is at `hit` or later.
    #[inline(always)]
    fn earliest_start(
        &self,
        simd: impl Simd,
        text: &[u8],
        from: usize,
        hit: usize,
        meter: &mut Meter,
    ) -> Result<usize, SearchError> {
        let earliest = hit.saturating_sub(self.distance.max).max(from);
        let mut end = hit.min(text.len());
        while !self.distance.is_fixed() && end > earliest {
            let start = end.saturating_sub(STRIDE).max(earliest);
            if let Some(fence) = simd.find_last(&self.fence, text, start, end) {
                return Ok(fence + 1);
            }
            meter.spend((end - start) / 16)?;
            end = start;
        }
        Ok(earliest)
    }
}

impl Filter {
    /// Forgets what it knew about positions.
    pub fn reset(&mut self) {
        (self.hits, self.counted) = (None, usize::MAX);
    }

    /// Notes that the search has come as far as `at`.
    #[inline(always)]
    pub fn count_to(&mut self, at: usize) {
        self.covered += at.saturating_sub(std::mem::replace(&mut self.counted, at));
    }

    /// The next stretch from `from` on. It may start after `highest`, and does not end before `from`.
    #[inline(always)]
    pub fn next(
        &mut self,
        simd: impl Simd,
        core: &Core,
        input: &Input,
        starts: (usize, usize),
        meter: &mut Meter,
    ) -> Result<Stretch, SearchError> {
        let (text, (from, highest)) = (input.text.as_bytes(), starts);
        self.count_to(from);
        if self.covered >= self.next_review {
            self.review(simd, core, input, highest - from);
        }
        let (Some(plan), DfaUse::Untried | DfaUse::Useless) = (&self.plan, &self.dfa) else {
            return self.next_by_dfa(core, input, starts, meter);
        };
        let nearest = from.saturating_add(plan.distance.min);
        let distance = plan.distance;
        let cached = self
            .hits
            .filter(|hits| nearest.wrapping_sub(hits.start) < BLOCK);
        let ahead = cached.map_or(0, |hits| hits.bits >> (nearest - hits.start));
        let (hit, last) = if ahead != 0 {
            let skipped = ahead.trailing_zeros() as usize;
            (nearest + skipped, from + skipped)
        } else {
            // Where the scan ends without a hit, one may lie just beyond. If that says little about the start, it is
            // not worth stopping early to review the plan.
            let pause = if distance.is_fixed() {
                (self.next_review - self.covered).max(BLOCK)
            } else {
                usize::MAX
            };
            let end = (highest + distance.max.min(OVERSHOOT))
                .min(input.ceiling)
                .min(from.saturating_add(pause))
                + 1;
            let hits = plan.next_hits(
                simd,
                text,
                cached.map_or(nearest, |hits| hits.start + BLOCK)..end,
                meter,
            )?;
            self.hits = (hits.bits != 0).then_some(hits);
            let hit = hits
                .start
                .saturating_add(hits.bits.trailing_zeros() as usize);
            if hit < end {
                (hit, hit - distance.min)
            } else {
                (end, end - 1)
            }
        };
        let mut first = plan.earliest_start(simd, text, from, hit, meter)?;
        if last >= first + SHORT_STRETCH {
            first = self.trim(core, input, first..hit, meter)?;
        }
        Ok(Stretch { first, last })
    }

    #[inline(never)]
    fn next_by_dfa(
        &mut self,
        core: &Core,
        input: &Input,
        (from, highest): (usize, usize),
        meter: &mut Meter,
    ) -> Result<Stretch, SearchError> {
        let DfaUse::Running(dfa) = &mut self.dfa else {
            return Ok(Stretch {
                first: from,
                last: highest.min(from + STRIDE),
            });
        };
        let Some(mut stretch) =
            dfa.scan(input, from, (highest + OVERSHOOT).min(input.ceiling), meter)?
        else {
            self.use_dfa(DfaUse::Useless);
            return Ok(Stretch {
                first: from,
                last: from,
            });
        };
        if stretch.last >= stretch.first + SHORT_STRETCH {
            stretch.first = self.trim(core, input, stretch.first..stretch.last, meter)?;
        }
        Ok(stretch)
    }

    /// The earliest start in `span` of a match that could be under way at its end.
    #[inline(never)]
    fn trim(
        &mut self,
        core: &Core,
        input: &Input,
        span: Range<usize>,
        meter: &mut Meter,
    ) -> Result<usize, SearchError> {
        self.stretches += 1;
        let is_wasteful =
            span.len() >= LONG_STRETCH || self.failures > 2 * self.stretches + TRIAL / 8;
        if matches!(self.trimmer, DfaUse::Untried) && is_wasteful && core.tuning.dfa {
            let lead_in = self.plan.as_ref().and_then(|plan| plan.lead_in.as_deref());
            self.trimmer = DfaUse::of(match self.dfa {
                DfaUse::Running(_) => Dfa::backward(&core.pattern.root, Extent::Beginning),
                _ => lead_in.and_then(|lead_in| Dfa::backward(lead_in, Extent::Whole)),
            });
        }
        let DfaUse::Running(trimmer) = &mut self.trimmer else {
            return Ok(span.start);
        };
        let start = trimmer.scan_back(input, span.start, span.end.min(input.ceiling), meter)?;
        if start.is_none() {
            self.trimmer = DfaUse::Useless;
        }
        Ok(start.unwrap_or(span.start))
    }

    #[cold]
    fn review(&mut self, simd: impl Simd, core: &Core, input: &Input, ahead: usize) {
        let starts = core.program().first.bytes;
        let text = &input.text.as_bytes()[..input.ceiling];
        let seen = if ahead >= LONG_SEARCH {
            self.covered.max(LONG_SEARCH)
        } else {
            self.covered
        };
        let plans = seen >= FIRST_REVIEW && core.tuning.prefilter;
        let chosen = plans
            .then(|| Plan::choose(simd, core.landmarks(), text))
            .flatten();
        self.plan = core
            .tuning
            .prefilter
            .then(|| chosen.unwrap_or_else(|| Plan::by_first_byte(starts)));
        let growth = if text.len() < FAIR_SAMPLE {
            2
        } else {
            REVIEW_GROWTH
        };
        self.next_review = seen.saturating_mul(growth).max(FIRST_REVIEW).max(1);
        (self.hits, self.trimmer) = (None, DfaUse::Untried);
        self.start_trial();
    }

    /// Takes note of an attempt that failed.
    #[inline(always)]
    pub fn blame(&mut self, core: &Core, at: usize) {
        self.failures += 1;
        if self.failures >= TRIAL {
            self.count_to(at);
            self.judge(core);
        }
    }

    /// The trimmer was built for what gave the stretches until now.
    fn use_dfa(&mut self, dfa: DfaUse) {
        self.dfa = dfa;
        self.trimmer = DfaUse::Untried;
    }

    fn start_trial(&mut self) {
        self.failures = 0;
        self.stretches = 0;
        self.trial_start = self.covered;
    }

    #[cold]
    fn judge(&mut self, core: &Core) {
        let bytes = self.covered - self.trial_start;
        let may_run = core.tuning.dfa && !core.facts.verbs && self.covered >= FIRST_REVIEW;
        self.start_trial();
        match self.dfa {
            DfaUse::Untried if bytes < TRIAL * DFA_BYTES_PER_ATTEMPT && may_run => {
                self.baseline = bytes;
                self.use_dfa(DfaUse::of(Dfa::forward(&core.pattern.root)));
            }
            DfaUse::Running(_) if bytes < 2 * self.baseline && !TINY => {
                self.use_dfa(DfaUse::Useless);
            }
            // A sieve that passes nearly everything only costs time.
            DfaUse::Useless if bytes < TRIAL * DENSEST => {
                (self.plan, self.trimmer) = (None, DfaUse::Untried)
            }
            _ => {}
        }
    }
}
