//! What happens when an attempt runs over its budget. This is what keeps a search linear.
//!
//! There are three remedies, and the cheapest that applies is taken:
//!
//! 1. If the pattern is regular, the DFA takes the search over.
//! 2. Most runaway attempts are doomed. If a loose DFA can show that for this start and a good many after it, the
//!    search just moves on. It reads the text once, so the work that was given up is paid for by the text that is skipped.
//! 3. Otherwise the attempt is run again with the memoizing program, which explores no state twice.
//!
//! The memo stays on for a while past the furthest position that an attempt reached. So one troublesome stretch of
//! text is explored under one memo, from all its starts, and ordinary text after it runs at full speed again.

use std::ops::RangeInclusive;

use super::backtrack::AttemptResult;
use super::cache::{Cache, Goal, MemoAssumptions};
use super::compile::Groups;
use super::core::Core;
use super::input::{Candidates, Input, Stop, UNSET};
use super::simd::Simd;
use super::tuning::TINY;
use crate::syntax::hir::Policy;

/// Once the memo is on, it stays on for this many bytes beyond the trouble, where more is likely.
const MEMO_MARGIN: usize = if TINY { 4 } else { 1 << 12 };
/// If the DFAs rule out fewer starts than this, they would soon be needed again, so the memo takes over.
const MIN_SKIP: usize = if TINY { 1 } else { 1 << 10 };

impl Core {
    #[inline(never)]
    pub(super) fn retry_over_budget(
        &self,
        simd: impl Simd,
        cache: &mut Cache,
        input: &Input,
        start: usize,
    ) -> Result<bool, Stop> {
        if self.hand_over_to_dfa(cache, start)
            || self.skip_doomed_starts(simd, cache, input, start)?
        {
            return Ok(false);
        }
        self.attempt_with_memo(simd, cache, input, start)
    }

    /// Whether an exact DFA goes on from `start`.
    fn hand_over_to_dfa(&self, cache: &mut Cache, start: usize) -> bool {
        let automata = cache.set_up_automata(self);
        let is_handed_over = automata.is_some_and(|automata| automata.is_exact)
            && cache.strategy.hand_over_to_dfa(cache.effort());
        if is_handed_over {
            cache.backtracker.meter.is_review_due = true;
            cache.backtracker.next_start = start;
            cache.backtracker.budget.restart(start);
        }
        is_handed_over
    }

    /// Those of `starts` that a loose DFA cannot rule out, if there is one and it may run.
    fn possible_starts(
        &self,
        simd: impl Simd,
        cache: &mut Cache,
        input: &Input,
        starts: RangeInclusive<usize>,
    ) -> Result<Option<Candidates>, Stop> {
        let may_run = cache.strategy.allows_dfa(cache.effort());
        let automata = cache.automata.as_mut();
        let Some(automata) = automata.filter(|automata| may_run && !automata.is_exact) else {
            return Ok(None);
        };
        let starts = Candidates {
            first: *starts.start(),
            last: input.ceiling.min(*starts.end()),
        };
        let meter = &mut cache.backtracker.meter;
        match automata.possible_starts(simd, input, starts, &mut cache.batch, meter) {
            Ok(possible) => Ok(Some(Candidates {
                first: possible.first.max(starts.first),
                ..possible
            })),
            Err(halt) => cache.note_halt(halt).map(|()| None),
        }
    }

    /// Whether the attempt at `start`, and a good many after it, can be given up.
    fn skip_doomed_starts(
        &self,
        simd: impl Simd,
        cache: &mut Cache,
        input: &Input,
        start: usize,
    ) -> Result<bool, Stop> {
        // Twice as far as the attempt came, so that asking again and again stays linear.
        let reached = cache.backtracker.budget.furthest - start;
        let last = start + 2 * reached + MEMO_MARGIN;
        let possible = self.possible_starts(simd, cache, input, start..=last)?;
        let backtracker = &mut cache.backtracker;
        backtracker.next_start = possible.map_or(start, |possible| possible.first);
        if backtracker.next_start < (start + MIN_SKIP).min(input.ceiling + 1) {
            return Ok(false);
        }
        backtracker.budget.restart(backtracker.next_start);
        Ok(true)
    }

    /// An attempt may be linear and still fill the stack. Before it goes deeper, this moves on to the first start
    /// that may succeed. That can be the same one again, which then may go as deep as it likes.
    #[cold]
    pub(super) fn check_deep_attempt(
        &self,
        simd: impl Simd,
        cache: &mut Cache,
        input: &Input,
        start: usize,
    ) -> Result<(), Stop> {
        if self.hand_over_to_dfa(cache, start) {
            return Ok(());
        }
        let furthest = cache.backtracker.budget.furthest;
        let possible = self.possible_starts(simd, cache, input, start..=furthest)?;
        let backtracker = &mut cache.backtracker;
        backtracker.next_start = possible.map_or(start, |possible| possible.first);
        let budget = &mut backtracker.budget;
        budget.depth_allowed_until =
            possible.map_or(usize::MAX, |possible| possible.last.max(furthest) + 1);
        // Its text is to be covered again, but the debt stands: many deep attempts in a row need the memo.
        budget.furthest = start;
        Ok(())
    }

    /// The search has passed the text that needed the memo.
    #[cold]
    pub(super) fn leave_memo_behind(&self, cache: &mut Cache, start: usize) {
        cache.drop_memo(self);
        cache.backtracker.budget.restart(start);
    }

    #[inline(never)]
    pub(super) fn attempt_with_memo(
        &self,
        simd: impl Simd,
        cache: &mut Cache,
        input: &Input,
        start: usize,
    ) -> Result<bool, Stop> {
        let assumptions = self.memo_assumptions(cache, input);
        let program = self.memo_program(assumptions.groups);
        if !self.carry_memo_over(cache, assumptions, start) {
            cache.memo.valid_from = 0;
            cache.backtracker.memo.clear();
            cache.backtracker.prepare(program);
            cache.backtracker.budget.is_unlimited = true;
        }
        cache.memo.assumptions = Some(assumptions);
        let backtracker = &mut cache.backtracker;
        let result = backtracker.attempt(simd, program, input, start);
        let memo = &mut cache.memo;
        memo.needed_until = memo
            .needed_until
            .max(backtracker.budget.furthest + MEMO_MARGIN);
        match result {
            AttemptResult::Stopped(stop) => {
                memo.valid_from = usize::MAX;
                Err(stop)
            }
            AttemptResult::Matched => {
                // The other policies go on past a match as if it had failed, and the memo takes their word for it.
                // They are right beyond the end of the longest match, which is where the next search starts.
                memo.valid_from = match program.policy {
                    Policy::First => 0,
                    Policy::Longest => backtracker.slots[1],
                    Policy::Shortest => usize::MAX,
                };
                backtracker.memo.reopen_end();
                Ok(true)
            }
            AttemptResult::Failed | AttemptResult::OverBudget | AttemptResult::TooDeep => {
                debug_assert_eq!(result, AttemptResult::Failed, "the budget is unlimited");
                Ok(false)
            }
        }
    }

    fn memo_assumptions(&self, cache: &Cache, input: &Input) -> MemoAssumptions {
        let facts = &self.facts;
        let groups_matter = cache.goal == Goal::Groups || facts.reads_groups || facts.calls;
        MemoAssumptions {
            limit: input.limit,
            search_start: if facts.search_start {
                input.search_start
            } else {
                UNSET
            },
            groups: if facts.captures_behind && !groups_matter {
                Groups::Ignored
            } else {
                Groups::Captured
            },
        }
    }

    /// Whether what earlier attempts left in the memo is true for one at `start`, or could be made so.
    fn carry_memo_over(&self, cache: &mut Cache, new: MemoAssumptions, start: usize) -> bool {
        let Some(old) = cache.memo.assumptions else {
            return false;
        };
        if start < cache.memo.valid_from || old.limit != new.limit || old.groups != new.groups {
            return false;
        }
        if old.search_start == new.search_start {
            return true;
        }
        // Outside a look-behind, `\G` bears on no position after it. So when it moves on, only its new place is wrong.
        let columns = self.memo_program(new.groups).memo_columns;
        (old.search_start..=start).contains(&new.search_start)
            && !self.facts.search_start_behind
            && cache
                .backtracker
                .memo
                .forget_position(columns, new.search_start)
    }
}
