//! The filter of one searcher: gives the next candidates, and keeps the statistics by which it changes its method.

use std::ops::Range;

use super::plan::Plan;
use super::prefilter::{BLOCK, Hits};
use crate::cancel::SearchError;
use crate::matcher::core::Core;
use crate::matcher::dfa::{Coverage, Dfa};
use crate::matcher::input::{Candidates, Input};
use crate::matcher::meter::Meter;
use crate::matcher::simd::Simd;
use crate::matcher::tuning::TINY;

/// How much text is searched before the first plan is made.
const FIRST_PLAN_AT: usize = if TINY { 2 } else { 1 << 14 };
/// Each further plan is made after this many times as much text.
const REPLAN_FACTOR: usize = 32;
/// A plan that was made from less text than this is made again much sooner.
const FAIR_SAMPLE: usize = 1 << 12;
const EARLY_REPLAN_FACTOR: usize = 2;
/// A search that has this much text before it plans at once.
const LONG_SEARCH: usize = 1 << 16;
/// With no filter at all, this many positions are given at a time.
const UNFILTERED_STRIDE: usize = if TINY { 100 } else { 1 << 18 };
/// How far beyond the last allowed start a pivot is looked for.
const OVERSHOOT: usize = if TINY { 2 } else { 256 };
/// A trial lasts for this many failed attempts.
const TRIAL_FAILURES: usize = if TINY { 2 } else { 512 };
/// The DFA reads this many bytes in the time of a failed attempt.
const DFA_BYTES_PER_ATTEMPT: usize = 20;
/// The forward DFA stays only if attempts fail this many times less often with it.
const MIN_DFA_GAIN: usize = 2;
/// With fewer bytes than this to each failed attempt, the prefilter is not worth running.
const MIN_BYTES_PER_FAILURE: usize = 3;
/// A range of candidates shorter than this is not worth narrowing.
const SHORT_RANGE: usize = if TINY { 1 } else { 8 };
/// One longer than this is, whatever has been seen so far.
const LONG_RANGE: usize = if TINY { 5 } else { 1 << 12 };
/// For those between, the reverse DFA is built once there are this many failures to a range, and a few to spare.
const FAILURES_PER_RANGE: usize = 2;
const SPARE_FAILURES: usize = TRIAL_FAILURES / 8;

#[derive(Default)]
pub(crate) struct Filter {
    plan: Option<Plan>,
    /// While it runs, it takes the place of the plan.
    forward_dfa: LazyDfa,
    /// Narrows the ranges that the plan or the forward DFA gives. It is built for one or the other.
    reverse_dfa: LazyDfa,
    /// The latest block of hits, if it is from this text.
    hits: Option<Hits>,
    /// The bytes that have been searched, in all texts together.
    searched: usize,
    /// The position up to which `searched` has been counted.
    counted_to: usize,
    /// The value of `searched` at which to plan again.
    next_plan_at: usize,
    trial: Trial,
    /// The bytes that the last trial without the forward DFA took.
    bytes_without_dfa: usize,
}

/// Measures how much text goes by in a fixed number of failed attempts.
#[derive(Default)]
struct Trial {
    /// The value of `Filter::searched` at its start.
    started_at: usize,
    failures: usize,
    /// The ranges that were long enough to be narrowed.
    ranges: usize,
}

#[derive(Default)]
enum LazyDfa {
    #[default]
    Untried,
    Running(Box<Dfa>),
    /// It is too large, or did not help.
    Abandoned,
}

impl From<Option<Dfa>> for LazyDfa {
    fn from(dfa: Option<Dfa>) -> Self {
        dfa.map_or(Self::Abandoned, |dfa| Self::Running(Box::new(dfa)))
    }
}

impl Filter {
    /// Forgets what it knew about positions.
    pub fn reset(&mut self) {
        self.hits = None;
        self.counted_to = usize::MAX;
    }

    /// Notes that the search has come as far as `at`.
    #[inline(always)]
    pub fn advance_to(&mut self, at: usize) {
        self.searched += at.saturating_sub(self.counted_to);
        self.counted_to = at;
    }

    /// The next candidates from `from` on. They may start after `highest`, and do not end before `from`.
    #[inline(always)]
    pub fn next(
        &mut self,
        simd: impl Simd,
        core: &Core,
        input: &Input,
        from: usize,
        highest: usize,
        meter: &mut Meter,
    ) -> Result<Candidates, SearchError> {
        let text = input.text.as_bytes();
        self.advance_to(from);
        if self.searched >= self.next_plan_at {
            self.make_plan(simd, core, input, highest - from);
        }
        let (Some(plan), LazyDfa::Untried | LazyDfa::Abandoned) = (&self.plan, &self.forward_dfa)
        else {
            return self.next_by_dfa(core, input, from, highest, meter);
        };
        let distance = plan.distance;
        // A match from `from` on has its pivot here at the earliest.
        let nearest = from.saturating_add(distance.min);
        let kept_block = self
            .hits
            .filter(|hits| nearest.wrapping_sub(hits.start) < BLOCK);
        let kept_bits = kept_block.map_or(0, |hits| hits.bits >> (nearest - hits.start));
        // The next pivot, or the first position not scanned; and the last start that this speaks for.
        let (pivot, last) = if kept_bits == 0 {
            let scan_start = kept_block.map_or(nearest, |hits| hits.start + BLOCK);
            let scan_end = self.scan_end(plan, input, from, highest);
            let hits = plan.next_hits(simd, text, scan_start..scan_end, meter)?;
            self.hits = (hits.bits != 0).then_some(hits);
            let hit = hits
                .start
                .saturating_add(hits.bits.trailing_zeros() as usize);
            if hit < scan_end {
                (hit, hit - distance.min)
            } else {
                (scan_end, scan_end - 1)
            }
        } else {
            let skipped = kept_bits.trailing_zeros() as usize;
            (nearest + skipped, from + skipped)
        };
        let mut first = plan.earliest_start(simd, text, from, pivot, meter)?;
        if last >= first + SHORT_RANGE {
            first = self.narrow(core, input, first..pivot, meter)?;
        }
        Ok(Candidates { first, last })
    }

    /// Where a scan for pivots stops if it finds none.
    #[inline(always)]
    fn scan_end(&self, plan: &Plan, input: &Input, from: usize, highest: usize) -> usize {
        // A pivot may lie just beyond. If that says little about the start, it is not worth stopping early to plan.
        let until_next_plan = if plan.distance.is_fixed() {
            (self.next_plan_at - self.searched).max(BLOCK)
        } else {
            usize::MAX
        };
        let last_useful = (highest + plan.distance.max.min(OVERSHOOT)).min(input.ceiling);
        last_useful.min(from.saturating_add(until_next_plan)) + 1
    }

    #[inline(never)]
    fn next_by_dfa(
        &mut self,
        core: &Core,
        input: &Input,
        from: usize,
        highest: usize,
        meter: &mut Meter,
    ) -> Result<Candidates, SearchError> {
        let LazyDfa::Running(dfa) = &mut self.forward_dfa else {
            let last = highest.min(from + UNFILTERED_STRIDE);
            return Ok(Candidates { first: from, last });
        };
        let end = (highest + OVERSHOOT).min(input.ceiling);
        let Some(Candidates { mut first, last }) = dfa.scan(input, from, end, meter)? else {
            self.set_forward_dfa(LazyDfa::Abandoned);
            return Ok(Candidates {
                first: from,
                last: from,
            });
        };
        if last >= first + SHORT_RANGE {
            first = self.narrow(core, input, first..last, meter)?;
        }
        Ok(Candidates { first, last })
    }

    /// The earliest start in `range` of a match that could be under way at its end.
    #[inline(never)]
    fn narrow(
        &mut self,
        core: &Core,
        input: &Input,
        range: Range<usize>,
        meter: &mut Meter,
    ) -> Result<usize, SearchError> {
        self.trial.ranges += 1;
        let fails_often =
            self.trial.failures > FAILURES_PER_RANGE * self.trial.ranges + SPARE_FAILURES;
        let would_pay = range.len() >= LONG_RANGE || fails_often;
        if matches!(self.reverse_dfa, LazyDfa::Untried) && would_pay && core.tuning.dfa {
            self.reverse_dfa = self.build_reverse_dfa(core).into();
        }
        let LazyDfa::Running(dfa) = &mut self.reverse_dfa else {
            return Ok(range.start);
        };
        let start = dfa.scan_back(input, range.start, range.end.min(input.ceiling), meter)?;
        if start.is_none() {
            self.reverse_dfa = LazyDfa::Abandoned;
        }
        Ok(start.unwrap_or(range.start))
    }

    fn build_reverse_dfa(&self, core: &Core) -> Option<Dfa> {
        match self.forward_dfa {
            LazyDfa::Running(_) => Dfa::backward(&core.pattern.root, Coverage::Prefix),
            _ => Dfa::backward(self.plan.as_ref()?.prefix.as_deref()?, Coverage::Whole),
        }
    }

    /// `ahead` is how much text the current search has before it.
    #[cold]
    fn make_plan(&mut self, simd: impl Simd, core: &Core, input: &Input, ahead: usize) {
        let text = &input.text.as_bytes()[..input.ceiling];
        let mut expected_text = self.searched;
        if ahead >= LONG_SEARCH {
            expected_text = expected_text.max(LONG_SEARCH);
        }
        if core.tuning.prefilter {
            let mut plan = None;
            if expected_text >= FIRST_PLAN_AT {
                plan = Plan::cheapest(simd, core.pivots(), text);
            }
            self.plan = plan.or_else(|| Some(Plan::for_first_bytes(core.program().first.bytes)));
        }
        let factor = if text.len() < FAIR_SAMPLE {
            EARLY_REPLAN_FACTOR
        } else {
            REPLAN_FACTOR
        };
        self.next_plan_at = expected_text.saturating_mul(factor).max(FIRST_PLAN_AT);
        debug_assert!(self.next_plan_at > self.searched);
        self.hits = None;
        self.reverse_dfa = LazyDfa::Untried;
        self.start_trial();
    }

    /// Takes note of an attempt that failed.
    #[inline(always)]
    pub fn record_failure(&mut self, core: &Core, at: usize) {
        self.trial.failures += 1;
        if self.trial.failures >= TRIAL_FAILURES {
            self.advance_to(at);
            self.conclude_trial(core);
        }
    }

    fn set_forward_dfa(&mut self, dfa: LazyDfa) {
        self.forward_dfa = dfa;
        self.reverse_dfa = LazyDfa::Untried;
    }

    fn start_trial(&mut self) {
        self.trial = Trial {
            started_at: self.searched,
            ..Trial::default()
        };
    }

    #[cold]
    fn conclude_trial(&mut self, core: &Core) {
        let bytes = self.searched - self.trial.started_at;
        let may_use_dfa = core.tuning.dfa && !core.facts.verbs && self.searched >= FIRST_PLAN_AT;
        self.start_trial();
        match self.forward_dfa {
            LazyDfa::Untried if bytes < TRIAL_FAILURES * DFA_BYTES_PER_ATTEMPT && may_use_dfa => {
                self.bytes_without_dfa = bytes;
                self.set_forward_dfa(Dfa::forward(&core.pattern.root).into());
            }
            // In tests it stays however little it helps, so that it is well exercised.
            LazyDfa::Running(_) if bytes < MIN_DFA_GAIN * self.bytes_without_dfa && !TINY => {
                self.set_forward_dfa(LazyDfa::Abandoned);
            }
            // A prefilter that passes nearly everything only costs time.
            LazyDfa::Abandoned if bytes < TRIAL_FAILURES * MIN_BYTES_PER_FAILURE => {
                self.plan = None;
                self.reverse_dfa = LazyDfa::Untried;
            }
            _ => {}
        }
    }
}
