//! The loop that leads the backtracker from one candidate position to the next, and turns the memo on and off.

use super::backtrack::{Backtracker, Outcome};
use super::core::Core;
use super::filter::{Filter, Rescue};
use super::input::{Input, Stop, Stretch, UNSET};
use super::posix::Answers;
use super::program::Program;
use super::simd::{Simd, dispatch};
use super::tuning::TINY;
use crate::syntax::hir::Policy;

/// Once the memo is on, it stays on for this many bytes beyond the trouble, where more is likely.
const MEMO_STRETCH: usize = if TINY { 4 } else { 1 << 12 };
/// A rescue that rules out less than this would soon be needed again, so the memo takes over.
const RESCUE_GAIN: usize = if TINY { 1 } else { 1 << 10 };

/// The most positions that are passed over for their first byte in one step.
const SKIP_STRIDE: usize = if TINY { 5 } else { 1 << 12 };

/// The mutable side of a search. Positions in it refer to the current piece of text.
#[derive(Default)]
pub(crate) struct Cache {
    /// After a match its slots hold the groups. After a search that stopped, `start` says where to go on.
    pub backtracker: Backtracker,
    /// Where the latest attempt started.
    pub start: usize,
    /// Whether groups are to be worked out even where that is extra work.
    pub wants_groups: bool,
    filter: Filter,
    rescue: Rescue,
    look_arounds: Vec<Answers>,
    /// The filter's latest answer, and from where it was asked. It may be good for many matches.
    stretch: Option<(usize, Stretch)>,
    /// Attempts that start before this use the memo.
    memo_until: usize,
    /// What the memo holds for, while the slots are laid out for its program.
    memo_terms: Option<MemoTerms>,
    /// The memo is wrong about attempts that start before this.
    memo_from: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct MemoTerms {
    limit: usize,
    search_start: usize,
    blind: bool,
}

impl Core {
    /// Readies `cache` for a new piece of text.
    pub fn reset(&self, cache: &mut Cache) {
        cache.filter.reset();
        cache.look_arounds.clear();
        (cache.stretch, cache.backtracker.pace.vetted) = (None, 0);
        self.drop_memo(cache);
    }

    fn drop_memo(&self, cache: &mut Cache) {
        let memo = if self.facts.reads_history {
            Some(false)
        } else {
            self.tuning.memo
        };
        cache.memo_until = if memo == Some(true) { usize::MAX } else { 0 };
        cache.memo_terms = None;
        cache.backtracker.memo.clear();
        cache.backtracker.prepare(self.program());
        cache.backtracker.pace.restart(0);
        cache.backtracker.pace.patient = memo == Some(false);
    }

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
        let (mut start, highest) = (from, last.min(input.ceiling));
        let mut known = cache
            .stretch
            .filter(|(asked, stretch)| (*asked..=stretch.last).contains(&from));
        while start <= highest {
            let (asked, stretch) = match known.take() {
                Some(known) => known,
                None => (
                    start,
                    cache.filter.next(
                        simd,
                        self,
                        input,
                        (start, highest),
                        &mut cache.backtracker.meter,
                    )?,
                ),
            };
            cache
                .backtracker
                .meter
                .spend(4 + (stretch.last - start) / 16)?;
            start = start.max(stretch.first);
            while start <= stretch.last.min(highest) {
                // A stretch of one position has been tested better than by its first byte.
                let is_alone = stretch.first == stretch.last && input.text.is_char_boundary(start);
                if !is_alone && !program.first.allows(text, start) {
                    let stop = stretch.last.min(highest).min(start + SKIP_STRIDE);
                    start = simd.span(&program.non_starters, text, start + 1, stop);
                    cache.backtracker.meter.spend(4)?;
                } else if self.attempt(simd, program, cache, input, start)?
                    && (self.pattern.policy == Policy::First || self.settle_groups(cache, input)?)
                {
                    if stretch.last > start {
                        cache.stretch = Some((asked, stretch));
                    }
                    return Ok(true);
                } else {
                    cache.filter.blame(self, start);
                    start = cache.backtracker.resume;
                    cache.backtracker.meter.spend(4 + program.code.len() / 8)?;
                }
            }
        }
        cache.filter.count_to(highest);
        if last > input.ceiling && start != usize::MAX {
            cache.start = input.ceiling;
            input.blocked_at(input.ceiling)?;
        }
        Ok(false)
    }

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
        let outcome = if start < cache.memo_until || cache.memo_terms.is_some() {
            Outcome::Costly
        } else {
            cache.backtracker.attempt(simd, program, input, start)
        };
        match outcome {
            Outcome::Matched => Ok(true),
            Outcome::Failed => Ok(false),
            Outcome::Stopped(stop) => Err(stop),
            Outcome::Costly => self.attempt_with_help(simd, cache, input, start),
        }
    }

    /// Whether the slots of the latest match hold its groups.
    #[inline]
    pub fn has_groups(&self, cache: &Cache) -> bool {
        let blind = cache.memo_terms.is_some_and(|terms| terms.blind);
        cache.wants_groups
            || self.pattern.group_count == 1
            || (self.pattern.policy == Policy::First && !blind)
    }

    /// Applies the POSIX rules to a match that the backtracker found. With back references they may reject it.
    #[inline(never)]
    fn settle_groups(&self, cache: &mut Cache, input: &Input) -> Result<bool, Stop> {
        let backtracker = &mut cache.backtracker;
        let slot_count = 2 * self.pattern.group_count;
        // The memo hides ties, and under the POSIX rules a later round unsets the groups of earlier ones.
        let is_unique = self.tuning.shortcuts
            && !backtracker.tied
            && cache.memo_terms.is_none()
            && !self.facts.repeats_groups;
        let settled = !cache.wants_groups || slot_count == 2 || is_unique || self.divides_in_order;
        let program = cache
            .memo_terms
            .map_or(self.program(), |terms| self.memo_program(terms.blind));
        let is_open = program.policy != self.pattern.policy;
        if settled && !is_open {
            return Ok(true);
        }
        let end = (!is_open).then_some(backtracker.slots[1]);
        backtracker.adopt(&vec![UNSET; slot_count]);
        let slots = &mut backtracker.slots[..slot_count];
        let posix = self.posix(&mut backtracker.meter)?;
        posix.match_at(
            input,
            cache.start,
            end,
            slots,
            &mut cache.look_arounds,
            &mut backtracker.meter,
        )
    }

    /// Moves on from a deep attempt to the first start that may succeed, which can be the same one again.
    #[cold]
    fn vet(&self, cache: &mut Cache, input: &Input, start: usize) -> Result<(), Stop> {
        let Backtracker {
            pace,
            meter,
            resume,
            ..
        } = &mut cache.backtracker;
        let possible = cache.rescue.possible_starts(
            self,
            input,
            start..pace.furthest + 1,
            input.limit,
            meter,
        )?;
        *resume = possible.map_or(start, |possible| possible.first);
        pace.vetted = possible.map_or(usize::MAX, |possible| possible.last.max(pace.furthest) + 1);
        // Its text is to be covered again, but the debt stands: many deep attempts in a row need the memo.
        pace.furthest = start;
        Ok(())
    }

    /// Whether a costly attempt at `start`, and a good many after it, can be given up.
    fn rescue(&self, cache: &mut Cache, input: &Input, start: usize) -> Result<bool, Stop> {
        let backtracker = &mut cache.backtracker;
        let end = 2 * backtracker.pace.furthest - start + MEMO_STRETCH;
        let possible =
            cache
                .rescue
                .possible_starts(self, input, start..end, end, &mut backtracker.meter)?;
        backtracker.resume = possible.map_or(start, |possible| possible.first);
        let rescued = backtracker.resume >= start + RESCUE_GAIN;
        if rescued {
            backtracker.pace.restart(backtracker.resume);
        }
        Ok(rescued)
    }

    /// Takes over an attempt that has turned costly, or that starts where the memo is on.
    #[inline(never)]
    fn attempt_with_help(
        &self,
        simd: impl Simd,
        cache: &mut Cache,
        input: &Input,
        start: usize,
    ) -> Result<bool, Stop> {
        if std::mem::take(&mut cache.backtracker.pace.is_deep) {
            return self.vet(cache, input, start).map(|()| false);
        }
        if start >= cache.memo_until && cache.memo_terms.is_some() {
            self.drop_memo(cache);
            cache.backtracker.pace.restart(start);
            return self.attempt(simd, self.program(), cache, input, start);
        }
        if start >= cache.memo_until && self.rescue(cache, input, start)? {
            return Ok(false);
        }
        let facts = &self.facts;
        let blind =
            facts.captures_behind && !(cache.wants_groups || facts.reads_groups || facts.calls);
        let program = self.memo_program(blind);
        let search_start = if facts.search_start {
            input.search_start
        } else {
            UNSET
        };
        let terms = MemoTerms {
            limit: input.limit,
            search_start,
            blind,
        };
        let backtracker = &mut cache.backtracker;
        // Outside a look-behind, `\G` bears on no position after it. So when it moves on, only its new place is wrong.
        let holds = cache.memo_terms.replace(terms).is_some_and(|old| {
            old == terms
                || (MemoTerms {
                    search_start,
                    ..old
                } == terms
                    && (old.search_start..=start).contains(&search_start)
                    && !facts.search_start_behind
                    && backtracker
                        .memo
                        .forget_position(program.memo_columns, search_start))
        });
        if !holds || start < cache.memo_from {
            cache.memo_from = 0;
            backtracker.memo.clear();
            backtracker.prepare(program);
            backtracker.pace.patient = true;
        }
        let outcome = backtracker.attempt(simd, program, input, start);
        cache.memo_until = cache
            .memo_until
            .max(backtracker.pace.furthest + MEMO_STRETCH);
        match outcome {
            Outcome::Stopped(stop) => {
                cache.memo_from = usize::MAX;
                Err(stop)
            }
            Outcome::Matched => {
                // The other policies go on past a match as if it had failed, and the memo takes their word for it.
                // They are right beyond the end of the longest match, which is where the next search starts.
                cache.memo_from = match program.policy {
                    Policy::First => 0,
                    Policy::Longest => backtracker.slots[1],
                    Policy::Shortest => usize::MAX,
                };
                backtracker.memo.reopen_end();
                Ok(true)
            }
            Outcome::Failed | Outcome::Costly => Ok(false),
        }
    }
}
