//! The search loop. It leads the backtracker from one candidate position to the next.

use super::backtrack::AttemptResult;
use super::cache::{Cache, FilterAnswer};
use super::core::Core;
use super::input::{Input, Stop, UNSET};
use super::meter::BYTES_PER_STEP;
use super::program::Program;
use super::simd::{Simd, dispatch};
use super::tuning::TINY;
use crate::syntax::hir::Policy;

/// The most positions that are passed over for their first byte in one go.
const SKIP_STRIDE: usize = if TINY { 5 } else { 1 << 12 };
/// What the meter is charged for starting a scan, however short.
const STEPS_PER_SCAN: usize = 4;

impl Core {
    /// Looks for the first match that starts in `from..=last`. `last` may lie beyond the ceiling.
    #[inline]
    pub fn find(
        &self,
        cache: &mut Cache,
        input: &Input,
        from: usize,
        last: usize,
    ) -> Result<bool, Stop> {
        dispatch!(self.tuning.level, |simd| simd.enable(
            #[inline(always)]
            move || self.find_with(simd, cache, input, from, last)
        ))
    }

    #[inline(always)]
    fn find_with(
        &self,
        simd: impl Simd,
        cache: &mut Cache,
        input: &Input,
        from: usize,
        last: usize,
    ) -> Result<bool, Stop> {
        let program = self.program();
        let text = input.text.as_bytes();
        let highest = last.min(input.ceiling);
        let mut start = from;
        let covers_from =
            |answer: &FilterAnswer| (answer.asked_from..=answer.candidates.last).contains(&from);
        let mut kept_answer = cache.candidates.filter(covers_from);
        while start <= highest {
            let meter = &mut cache.backtracker.meter;
            let answer = match kept_answer.take() {
                Some(answer) => answer,
                None => FilterAnswer {
                    asked_from: start,
                    candidates: cache
                        .filter
                        .next(simd, self, input, start, highest, meter)?,
                },
            };
            let candidates = answer.candidates;
            debug_assert!(candidates.last >= start, "the filter must make progress");
            meter.spend(STEPS_PER_SCAN + (candidates.last - start) / BYTES_PER_STEP)?;
            start = start.max(candidates.first);
            while start <= candidates.last.min(highest) {
                // A lone candidate has passed a better test than that of its first byte.
                let is_alone =
                    candidates.first == candidates.last && input.text.is_char_boundary(start);
                if !is_alone && !program.first.allows(text, start) {
                    let stop = candidates.last.min(highest).min(start + SKIP_STRIDE);
                    start = simd.span(&program.non_starters, text, start + 1, stop);
                    cache.backtracker.meter.spend(STEPS_PER_SCAN)?;
                } else if self.attempt(simd, program, cache, input, start)?
                    && (self.pattern.policy == Policy::First
                        || self.apply_posix_rules(cache, input)?)
                {
                    if candidates.last > start {
                        cache.candidates = Some(answer);
                    }
                    return Ok(true);
                } else {
                    cache.filter.record_failure(self, start);
                    start = cache.backtracker.next_start;
                    cache.backtracker.meter.spend(program.steps_per_attempt())?;
                }
            }
        }
        cache.filter.advance_to(highest);
        let is_committed = start == usize::MAX;
        if last > input.ceiling && !is_committed {
            cache.start = input.ceiling;
            input.blocked_at(input.ceiling)?;
        }
        Ok(false)
    }

    /// Whether there is a match at `start`. If not, the backtracker says where the next may start.
    #[inline(always)]
    fn attempt(
        &self,
        simd: impl Simd,
        program: &Program,
        cache: &mut Cache,
        input: &Input,
        start: usize,
    ) -> Result<bool, Stop> {
        cache.start = start;
        if start < cache.memo.needed_until {
            return self.attempt_with_memo(simd, cache, input, start);
        }
        if cache.memo.assumptions.is_some() {
            self.leave_memo_behind(cache, start);
        }
        match cache.backtracker.attempt(simd, program, input, start) {
            AttemptResult::Matched => Ok(true),
            AttemptResult::Failed => Ok(false),
            AttemptResult::Stopped(stop) => Err(stop),
            AttemptResult::OverBudget => self.retry_over_budget(simd, cache, input, start),
            AttemptResult::TooDeep => self.check_deep_attempt(cache, input, start).map(|()| false),
        }
    }

    /// Applies the POSIX rules to a match that the backtracker found. With back references they may reject it.
    #[inline(never)]
    fn apply_posix_rules(&self, cache: &mut Cache, input: &Input) -> Result<bool, Stop> {
        let backtracker = &mut cache.backtracker;
        // The memo hides ties, and under the POSIX rules a later round unsets the groups of earlier ones.
        let is_only_division = self.tuning.shortcuts
            && !backtracker.is_tied
            && cache.memo.assumptions.is_none()
            && !self.facts.repeats_groups;
        let needs_groups = cache.wants_groups && self.pattern.group_count > 1;
        let are_groups_right = !needs_groups || is_only_division || self.divides_in_order;
        let program = match cache.memo.assumptions {
            Some(assumptions) => self.memo_program(assumptions.groups),
            None => self.program(),
        };
        let is_end_right = program.policy == self.pattern.policy;
        if are_groups_right && is_end_right {
            return Ok(true);
        }
        let end = is_end_right.then_some(backtracker.slots[1]);
        let slot_count = 2 * self.pattern.group_count;
        backtracker.set_groups(&vec![UNSET; slot_count]);
        let slots = &mut backtracker.slots[..slot_count];
        let meter = &mut backtracker.meter;
        let posix = self.posix(meter)?;
        posix.match_at(
            input,
            cache.start,
            end,
            slots,
            &mut cache.look_arounds,
            meter,
        )
    }
}
