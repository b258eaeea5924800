//! Works out the groups of a match where they did not come with it: after a DFA, and under the POSIX rules.

use super::backtrack::AttemptResult;
use super::cache::{Cache, Goal};
use super::core::Core;
use super::dfa::{Halt, Span};
use super::input::{Input, Stop, UNSET};
use super::meter::work;
use super::simd::{Simd, dispatch};
use super::tuning::TINY;
use crate::syntax::hir::Policy;

/// After a match on which the backtracker was slow, the DFA finds the groups of this many.
const MATCHES_FOR_DFA: usize = if TINY { 3 } else { 256 };
/// The backtracker counts as slow if it does more work than the DFA would, by this much.
const SPARE_WORK: usize = if TINY { 0 } else { 64 };

impl Core {
    /// Fills the slots for a match that a DFA has found.
    #[inline(never)]
    pub(super) fn find_groups(
        &self,
        cache: &mut Cache,
        input: &Input,
        span: Span,
    ) -> Result<(), Stop> {
        // The best match is also the best of those that end no later.
        let input = &Input {
            limit: span.end,
            ..*input
        };
        dispatch!(self.tuning.level, |simd| self
            .find_groups_with(simd, cache, input, span))
    }

    fn find_groups_with(
        &self,
        simd: impl Simd,
        cache: &mut Cache,
        input: &Input,
        span: Span,
    ) -> Result<(), Stop> {
        if cache.memo.assumptions.is_some() {
            cache.drop_memo(self);
        }
        cache.backtracker.budget.restart(span.start);
        let is_done = self.pattern.policy == Policy::First
            && (self.backtrack_for_groups(simd, cache, input, span)?
                || self.follow_dfa_for_groups(cache, input, span)?);
        if !is_done {
            // Nothing is to be ruled out any more, so no attempt is given up for its depth.
            cache.backtracker.budget.depth_allowed_until = usize::MAX;
            let is_match = self.attempt(simd, self.program(), cache, input, span.start)?;
            debug_assert!(is_match);
        }
        debug_assert_eq!(cache.latest_span(), span);
        Ok(())
    }

    /// Says whether it has found them.
    fn backtrack_for_groups(
        &self,
        simd: impl Simd,
        cache: &mut Cache,
        input: &Input,
        span: Span,
    ) -> Result<bool, Stop> {
        if let Some(left) = cache.matches_for_dfa.checked_sub(1) {
            cache.matches_for_dfa = left;
            return Ok(false);
        }
        cache.backtracker.meter.effort.searching += work::ATTEMPT;
        let before = cache.effort();
        let result = cache
            .backtracker
            .attempt(simd, self.program(), input, span.start);
        let work_of_dfa = work::DFA_GROUPS * (span.end - span.start);
        if (cache.effort() - before).searching > work_of_dfa + SPARE_WORK {
            cache.matches_for_dfa = MATCHES_FOR_DFA;
        }
        match result {
            AttemptResult::Stopped(stop) => Err(stop),
            _ => Ok(result == AttemptResult::Matched),
        }
    }

    /// Says whether it has found them.
    fn follow_dfa_for_groups(
        &self,
        cache: &mut Cache,
        input: &Input,
        span: Span,
    ) -> Result<bool, Stop> {
        let automata = cache.automata.as_mut().expect("they have found the match");
        let (slots, meter) = cache.backtracker.lend_slots();
        let slots = &mut slots[..2 * self.pattern.group_count];
        match automata.forward.find_groups(input.text, span, slots, meter) {
            Ok(()) => Ok(true),
            Err(Halt::Full) => Ok(false),
            Err(Halt::Error(error)) => Err(error.into()),
        }
    }

    /// Applies the POSIX rules to a match that the backtracker found. With back references they may reject it.
    #[inline(never)]
    pub(super) fn apply_posix_rules(&self, cache: &mut Cache, input: &Input) -> Result<bool, Stop> {
        let backtracker = &mut cache.backtracker;
        // The memo hides ties, and under the POSIX rules a later round unsets the groups of earlier ones.
        let is_only_division = self.tuning.shortcuts
            && !backtracker.is_tied
            && cache.memo.assumptions.is_none()
            && !self.facts.repeats_groups;
        let needs_groups = cache.goal == Goal::Groups && self.pattern.group_count > 1;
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
