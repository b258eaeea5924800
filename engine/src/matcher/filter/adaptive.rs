//! The filter of one searcher: gives the next candidates, and plans again as more text goes by.

use std::ops::Range;

use super::plan::Plan;
use super::prefilter::{BLOCK, Hits, REACH};
use crate::cancel::SearchError;
use crate::matcher::automata::SHORT_RANGE;
use crate::matcher::core::Core;
use crate::matcher::dfa::{Coverage, Dfa, Halt, Nfa, Origin};
use crate::matcher::input::{Candidates, Input};
use crate::matcher::meter::{Meter, work};
use crate::matcher::simd::Simd;
use crate::matcher::tuning::TINY;

/// How much text is searched before the first plan is made.
const FIRST_PLAN_AT: usize = if TINY { 2 } else { 1 << 14 };
/// Each further plan is made after this many times as much text.
const REPLAN_FACTOR: usize = if TINY { 4 } else { 32 };
/// Texts shorter than this are collected until there is this much to plan from.
const FAIR_SAMPLE: usize = if TINY { 8 } else { 1 << 14 };
/// A search that has this much text before it plans at once.
const LONG_SEARCH: usize = 1 << 16;
/// With no plan at all, this many positions are given at a time.
const UNFILTERED_STRIDE: usize = if TINY { 100 } else { 1 << 18 };
/// Fewer positions than this are not worth a scan.
const FEW_POSITIONS: usize = if TINY { 1 } else { 24 };
/// How far beyond the last allowed start a pivot is looked for.
const OVERSHOOT: usize = if TINY { 2 } else { 256 };
/// The backward DFA is built, and later judged, once the ranges that it could narrow add up to this.
const NARROWING_TRIAL: usize = if TINY { 4 } else { 1 << 12 };
/// It stays if it rules out at least one in this many of their positions.
const MIN_NARROWING: usize = if TINY { usize::MAX } else { 4 };

#[derive(Default)]
pub(crate) struct Filter {
    plan: Option<Plan>,
    /// The latest block of hits, if it is from this text.
    hits: Option<Hits>,
    /// After how many searched bytes to plan again.
    next_plan_at: usize,
    /// The short texts since a plan became due, each with a line break.
    collected: Vec<u8>,
    collected_count: usize,
    /// Whether the current text is among those.
    is_collected: bool,
    narrowing: Narrowing,
}

/// Goes back from a hit through the part of the pattern before the pivot.
enum Narrowing {
    Waiting {
        offered: usize,
    },
    Running {
        dfa: Box<Dfa>,
        offered: usize,
        ruled_out: usize,
    },
    /// The DFA is too large, or did not help.
    Abandoned,
}

impl Default for Narrowing {
    fn default() -> Self {
        Self::Waiting { offered: 0 }
    }
}

impl Filter {
    /// Forgets what it knew about positions.
    #[inline]
    pub fn reset(&mut self) {
        self.hits = None;
        self.is_collected = false;
    }

    /// A number that changes when a plan falls due, and again when it has been made.
    pub fn generation(&self, searched: usize) -> usize {
        self.next_plan_at
            .saturating_add(usize::from(searched >= self.next_plan_at))
    }

    /// The next candidates among `starts`. They may lie beyond those, but do not end before them. `searched` is the
    /// bytes that have been searched so far, in all texts together.
    #[inline(always)]
    pub fn next(
        &mut self,
        simd: impl Simd,
        core: &Core,
        input: &Input,
        starts: Candidates,
        searched: usize,
        meter: &mut Meter,
    ) -> Result<Candidates, SearchError> {
        let text = input.text.as_bytes();
        let from = starts.first;
        let ahead = starts.last - from;
        if searched >= self.next_plan_at && !self.is_collected {
            self.make_plan(simd, core, input, searched, ahead, meter)?;
        }
        let Some(plan) = self.plan.as_ref().filter(|_| ahead >= FEW_POSITIONS) else {
            let last = from + ahead.min(UNFILTERED_STRIDE);
            return Ok(Candidates { first: from, last });
        };
        meter.effort.searching += work::CANDIDATE;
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
            let scan_end = self.scan_end(plan, input, starts, searched);
            let hits = plan.next_hits(simd, text, scan_start..scan_end, meter)?;
            let is_reliable = hits.start.saturating_add(BLOCK) <= reliable_end(input);
            self.hits = (hits.bits != 0 && is_reliable).then_some(hits);
            let hit = hits
                .start
                .saturating_add(hits.bits.trailing_zeros() as usize);
            if hit < scan_end {
                (hit, hit - distance.min)
            } else if scan_end > text.len() {
                return Ok(Candidates::none_up_to(text.len()));
            } else if scan_end == reliable_end(input) {
                (scan_end.max(from), input.ceiling)
            } else {
                (scan_end, scan_end - 1)
            }
        } else {
            let skipped = kept_bits.trailing_zeros() as usize;
            (nearest + skipped, from + skipped)
        };
        if pivot > text.len() {
            return Ok(Candidates::none_up_to(text.len()));
        }
        let mut first = plan.earliest_start(simd, text, from, pivot, meter)?;
        if last >= first + SHORT_RANGE && !matches!(self.narrowing, Narrowing::Abandoned) {
            first = self.narrow(simd, core, input, first..pivot, meter)?;
        }
        Ok(Candidates { first, last })
    }

    /// Where a scan for pivots stops if it finds none.
    #[inline(always)]
    fn scan_end(&self, plan: &Plan, input: &Input, starts: Candidates, searched: usize) -> usize {
        // A pivot may lie just beyond. If that says little about the start, it is not worth stopping early to plan.
        let until_next_plan = if plan.distance.is_fixed() && !self.is_collected {
            self.next_plan_at.saturating_sub(searched).max(BLOCK)
        } else {
            usize::MAX
        };
        let mut last_useful = starts.last + plan.distance.max.min(OVERSHOOT);
        if last_useful + OVERSHOOT >= input.ceiling {
            last_useful = input.ceiling;
        }
        let end = last_useful.min(starts.first.saturating_add(until_next_plan)) + 1;
        end.min(reliable_end(input))
    }

    /// The earliest start in `range` of a match that could be under way at its end.
    #[inline(never)]
    fn narrow(
        &mut self,
        simd: impl Simd,
        core: &Core,
        input: &Input,
        range: Range<usize>,
        meter: &mut Meter,
    ) -> Result<usize, SearchError> {
        if let Narrowing::Waiting { offered } = &mut self.narrowing {
            *offered += range.len();
            if *offered >= NARROWING_TRIAL {
                self.narrowing = self.start_narrowing(core).unwrap_or(Narrowing::Abandoned);
            }
        }
        let Narrowing::Running {
            dfa,
            offered,
            ruled_out,
        } = &mut self.narrowing
        else {
            return Ok(range.start);
        };
        let start = match dfa.scan_back(simd, input.text, range.clone(), meter) {
            Ok(start) => start,
            Err(Halt::Error(error)) => return Err(error),
            Err(Halt::Full) => {
                self.narrowing = Narrowing::Abandoned;
                return Ok(range.start);
            }
        };
        // One long range is not to decide the trial.
        *offered += range.len().min(BLOCK);
        *ruled_out += (start - range.start).min(BLOCK);
        if *offered >= NARROWING_TRIAL && *ruled_out < *offered / MIN_NARROWING {
            self.narrowing = Narrowing::Abandoned;
        }
        Ok(start)
    }

    fn start_narrowing(&self, core: &Core) -> Option<Narrowing> {
        let prefix = self.plan.as_ref()?.prefix.as_deref()?;
        if !core.tuning.dfa {
            return None;
        }
        let nfa = Nfa::new(prefix, Coverage::Whole)?;
        Some(Narrowing::Running {
            dfa: Box::new(Dfa::backward(&nfa, Origin::Anywhere)),
            offered: 0,
            ruled_out: 0,
        })
    }

    /// `ahead` is how much text the current search has before it.
    #[cold]
    fn make_plan(
        &mut self,
        simd: impl Simd,
        core: &Core,
        input: &Input,
        searched: usize,
        ahead: usize,
        meter: &mut Meter,
    ) -> Result<(), SearchError> {
        let mut expected_text = searched;
        if ahead >= LONG_SEARCH {
            expected_text = expected_text.max(LONG_SEARCH);
        }
        let mut sample = &input.text.as_bytes()[..input.ceiling];
        let mut plan = None;
        if core.tuning.prefilter && expected_text >= FIRST_PLAN_AT {
            let is_short = sample.len() < FAIR_SAMPLE;
            if is_short {
                self.is_collected = true;
                self.collected_count += 1;
                self.collected.extend(sample.iter().chain(b"\n"));
                if self.collected.len() < FAIR_SAMPLE {
                    return Ok(());
                }
                sample = &self.collected;
            }
            plan = Plan::cheapest(simd, core, sample, searched.max(ahead), meter)?;
            if let Some(plan) = plan.as_ref().filter(|_| is_short)
                && let Some(gate) = plan.gate_for(sample.len() / self.collected_count)
            {
                core.gate.get_or_init(|| gate);
            }
        }
        let first_bytes = || Plan::for_first_bytes(core.program().first.bytes);
        *self = Self {
            plan: plan.or_else(|| core.tuning.prefilter.then(first_bytes)?),
            next_plan_at: expected_text
                .saturating_mul(REPLAN_FACTOR)
                .max(FIRST_PLAN_AT),
            ..Self::default()
        };
        Ok(())
    }
}

/// From here on, a prefilter would take an edge of the window for the end of the text.
#[inline(always)]
fn reliable_end(input: &Input) -> usize {
    if input.ceiling == input.text.len() {
        usize::MAX
    } else {
        // The last byte may be a CR whose LF is not known.
        input.text.len().saturating_sub(REACH + 1)
    }
}
