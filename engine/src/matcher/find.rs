//! The search loop. It gets candidates, and has the backtracker or the DFA decide them, as the strategy says.

use super::automata::Reading;
use super::backtrack::AttemptResult;
use super::cache::{Cache, FilterAnswer, Goal};
use super::core::Core;
use super::dfa::{Halt, Scanned, Span};
use super::input::{Candidates, Input, Stop};
use super::meter::{BYTES_PER_STEP, work};
use super::program::Program;
use super::simd::{Simd, dispatch};
use super::strategy::Method;
use super::tuning::TINY;
use crate::syntax::hir::Policy;

/// The most positions that are passed over for their first byte in one go.
const SKIP_STRIDE: usize = if TINY { 5 } else { 1 << 12 };
/// Without a prefilter, the DFA is given this many positions at a time.
const DFA_STRIDE: usize = if TINY { 21 } else { 1 << 12 };
/// What the meter is charged for starting a scan, however short.
const STEPS_PER_SCAN: usize = 4;

/// What has come of some candidates.
enum Verdict {
    /// The match is in the slots.
    Matched,
    /// No match starts before this.
    NoneBefore(usize),
}

impl Core {
    /// Looks for the first match that starts in `from..=last`. `last` may lie beyond the ceiling.
    #[inline(always)]
    pub fn find(
        &self,
        cache: &mut Cache,
        input: &Input,
        mut from: usize,
        last: usize,
    ) -> Result<bool, Stop> {
        let lacked_groups = std::mem::take(&mut cache.lacks_groups);
        if lacked_groups && cache.goal == Goal::Groups {
            // The latest search is being repeated for its groups.
            return self.accept(cache, input, cache.latest_span());
        }
        let mut reading = Reading::OnDemand;
        if cache.batch.is_continued_by(from, input.limit) {
            if let Some(span) = cache.batch.take(last) {
                cache.backtracker.meter.effort.searching += work::BATCHED_MATCH;
                cache.strategy.searched += span.end - from + 1;
                return self.accept(cache, input, span);
            }
            reading = Reading::Ahead;
            from = from.max(cache.batch.next_start());
        }
        let Some(last) = self
            .last_possible_start(input, last)
            .filter(|&last| from <= last)
        else {
            return Ok(false);
        };
        dispatch!(self.tuning.level, |simd| simd.enable(
            #[inline(always)]
            move || self.find_with(simd, cache, input, from, last, reading)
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
        reading: Reading,
    ) -> Result<bool, Stop> {
        let highest = last.min(input.ceiling);
        cache.strategy.searched += 1;
        let mut start = from;
        while start <= highest {
            if cache.backtracker.meter.is_review_due {
                self.review_strategy(cache);
            }
            let method = cache.strategy.method;
            let mut candidates = match method {
                Method::Dfa => Candidates {
                    first: start,
                    last: start + DFA_STRIDE,
                },
                _ if start == highest => Candidates::only(start),
                _ => self.prefiltered(simd, cache, input, start, highest)?,
            };
            candidates.first = candidates.first.max(start);
            candidates.last = candidates.last.min(highest);
            let verdict = if candidates.first > candidates.last {
                Verdict::NoneBefore(candidates.first)
            } else if method == Method::Backtracker {
                self.backtrack_from(simd, cache, input, candidates)?
            } else {
                let reading = if method == Method::Dfa {
                    reading
                } else {
                    Reading::OnDemand
                };
                simd.enable(
                    #[inline(always)]
                    || self.run_dfa_from(simd, cache, input, candidates, highest, reading),
                )?
            };
            match verdict {
                Verdict::Matched => {
                    // The end of the match differs by method if it is not asked for.
                    let end = match cache.goal {
                        Goal::Existence => highest,
                        _ => cache.backtracker.slots[1],
                    };
                    cache.strategy.searched += end.saturating_sub(start);
                    return Ok(true);
                }
                Verdict::NoneBefore(next) => {
                    cache.strategy.searched += next.min(highest) - start;
                    start = next;
                }
            }
        }
        let is_committed = start == usize::MAX;
        if last > input.ceiling && !is_committed {
            cache.start = input.ceiling;
            input.blocked_at(input.ceiling)?;
        }
        Ok(false)
    }

    /// `last`, or an earlier position if the pattern is anchored or needs more room.
    #[inline(always)]
    fn last_possible_start(&self, input: &Input, last: usize) -> Option<usize> {
        let bounds = &self.bounds;
        let mut last = last.min(bounds.last_start(input.search_start));
        if input.blocked_at(input.limit).is_ok() {
            last = last.min(input.limit.checked_sub(bounds.min_len)?);
        }
        Some(last)
    }

    #[cold]
    fn review_strategy(&self, cache: &mut Cache) {
        cache.backtracker.meter.is_review_due = false;
        let effort = cache.effort();
        let generation = cache.filter.generation(cache.strategy.searched);
        cache.strategy.follow_filter(generation, effort);
        if cache.strategy.is_period_over(effort) {
            cache.strategy.review(effort, self.program().code.len());
            self.apply_strategy(cache);
        }
    }

    /// Makes sure that the searcher has what its method needs.
    pub(super) fn apply_strategy(&self, cache: &mut Cache) {
        let method = self.tuning.method.unwrap_or(cache.strategy.method);
        let can_run = method == Method::Backtracker || cache.set_up_automata(self).is_some();
        cache.strategy.method = if can_run { method } else { Method::Backtracker };
    }

    #[inline(always)]
    fn prefiltered(
        &self,
        simd: impl Simd,
        cache: &mut Cache,
        input: &Input,
        start: usize,
        highest: usize,
    ) -> Result<Candidates, Stop> {
        if let Some(answer) = cache.candidates
            && answer.covers(start)
        {
            return Ok(answer.candidates);
        }
        let meter = &mut cache.backtracker.meter;
        let starts = Candidates {
            first: start,
            last: highest,
        };
        let searched = cache.strategy.searched;
        let candidates = cache
            .filter
            .next(simd, self, input, starts, searched, meter)?;
        debug_assert!(candidates.last >= start, "the filter must make progress");
        meter.spend(STEPS_PER_SCAN + (candidates.last - start) / BYTES_PER_STEP)?;
        if candidates.first < candidates.last {
            cache.candidates = Some(FilterAnswer {
                asked_from: start,
                candidates,
            });
        }
        Ok(candidates)
    }

    /// Tries one candidate after another, until the strategy is to be reviewed.
    #[inline(always)]
    fn backtrack_from(
        &self,
        simd: impl Simd,
        cache: &mut Cache,
        input: &Input,
        candidates: Candidates,
    ) -> Result<Verdict, Stop> {
        let program = self.program();
        let text = input.text.as_bytes();
        let mut start = candidates.first;
        // A lone candidate has passed a better test than that of its first byte.
        let is_alone = start == candidates.last && input.text.is_char_boundary(start);
        while start <= candidates.last {
            if !is_alone && !program.first.allows(text, start) {
                let stop = candidates.last.min(start + SKIP_STRIDE);
                start = simd.span(&program.non_starters, text, start + 1, stop);
                cache.backtracker.meter.effort.searching += work::SKIP;
                cache.backtracker.meter.spend(STEPS_PER_SCAN)?;
                continue;
            }
            cache.backtracker.meter.spend(program.steps_per_attempt())?;
            if self.attempt(simd, program, cache, input, start)? {
                return Ok(Verdict::Matched);
            }
            start = cache.backtracker.next_start;
            if cache.backtracker.meter.is_review_due {
                break;
            }
        }
        Ok(Verdict::NoneBefore(start))
    }

    /// Whether there is a match at `start`. If not, the backtracker says where the next may start.
    #[inline(always)]
    pub(super) fn attempt(
        &self,
        simd: impl Simd,
        program: &Program,
        cache: &mut Cache,
        input: &Input,
        start: usize,
    ) -> Result<bool, Stop> {
        cache.start = start;
        cache.backtracker.meter.effort.searching += work::ATTEMPT;
        let is_match = if start < cache.memo.needed_until {
            self.attempt_with_memo(simd, cache, input, start)?
        } else {
            if cache.memo.assumptions.is_some() {
                self.leave_memo_behind(cache, start);
            }
            match cache.backtracker.attempt(simd, program, input, start) {
                AttemptResult::Matched => true,
                AttemptResult::Failed => false,
                AttemptResult::Stopped(stop) => return Err(stop),
                AttemptResult::OverBudget => self.retry_over_budget(simd, cache, input, start)?,
                AttemptResult::TooDeep => {
                    self.check_deep_attempt(simd, cache, input, start)?;
                    false
                }
            }
        };
        Ok(is_match
            && (self.pattern.policy == Policy::First || self.apply_posix_rules(cache, input)?))
    }

    /// An exact DFA decides the candidates. A loose one leaves fewer of them to the backtracker.
    #[inline(always)]
    fn run_dfa_from(
        &self,
        simd: impl Simd,
        cache: &mut Cache,
        input: &Input,
        candidates: Candidates,
        highest: usize,
        reading: Reading,
    ) -> Result<Verdict, Stop> {
        let automata = cache.automata.as_mut().expect("the method has them");
        let batch = &mut cache.batch;
        let meter = &mut cache.backtracker.meter;
        meter.effort.searching += work::DFA_SCAN;
        meter.spend(STEPS_PER_SCAN)?;
        let halt = if automata.is_exact {
            let extent = automata.extent_for(cache.goal, reading);
            match automata.first_match(simd, input, candidates, extent, batch, meter) {
                Ok(Scanned::NoMatch) => return Ok(Verdict::NoneBefore(candidates.last + 1)),
                Ok(Scanned::Match(span) | Scanned::MatchWithin(span)) => {
                    batch.begin_with(span, input.limit);
                    return self.accept(cache, input, span).map(|_| Verdict::Matched);
                }
                Ok(Scanned::NeedAfter(start)) => {
                    cache.start = start;
                    return Err(Stop::NeedAfter);
                }
                Err(halt) => halt,
            }
        } else {
            match automata.possible_starts(simd, input, candidates, batch, meter) {
                Ok(possible) => {
                    let possible = Candidates {
                        first: possible.first.max(candidates.first),
                        last: possible.last.min(highest),
                    };
                    return self.backtrack_from(simd, cache, input, possible);
                }
                Err(halt) => halt,
            }
        };
        cache.note_halt(halt)?;
        Ok(Verdict::NoneBefore(candidates.first))
    }

    /// Puts a match that a DFA has found in the slots, with its groups if they are wanted.
    #[inline(always)]
    fn accept(&self, cache: &mut Cache, input: &Input, span: Span) -> Result<bool, Stop> {
        cache.start = span.start;
        cache.backtracker.slots[..2].copy_from_slice(&[span.start, span.end]);
        if self.pattern.group_count > 1 {
            if cache.goal == Goal::Groups {
                self.find_groups(cache, input, span)?;
            } else {
                cache.lacks_groups = true;
            }
        }
        Ok(true)
    }
}

impl Cache {
    /// Lets the search go on without a DFA that is full.
    #[cold]
    pub(super) fn note_halt(&mut self, halt: Halt) -> Result<(), Stop> {
        match halt {
            Halt::Full => {
                self.strategy.note_full_dfa(self.effort());
                Ok(())
            }
            Halt::Error(error) => Err(error.into()),
        }
    }
}
