//! Chooses how a searcher runs its pattern. This is the only place where that is decided.
//!
//! Which [`Method`] is fastest depends on the text as much as on the pattern, so it is not predicted but tried. The
//! matchers count their work, and at the end of each short period the method with the least work for each byte goes
//! on. The others get a period now and then, in case the text has changed. No clock is read, so a search always takes
//! the same course. The counts carry over from text to text, so a pattern that runs on many lines fares as on one long
//! text.

use super::meter::Effort;
use super::tuning::TINY;

/// The work in a period: about 20 microseconds.
const PERIOD: usize = if TINY { 24 } else { 1 << 14 };
/// DFAs are set up after a period, and this much more work for each instruction of the program.
const SETUP_PER_INSTRUCTION: usize = if TINY { 0 } else { 64 };
/// States may be built for as long as the search itself has taken, and for this much longer.
const BUILDING_GRACE: usize = if TINY { 1 << 20 } else { 1 << 17 };
/// A large pattern needs many states before its DFA pays. It may build for this many times as long again, up to so much
/// work for each instruction.
const EXTRA_BUILDING_FACTOR: usize = 7;
const EXTRA_BUILDING_PER_INSTRUCTION: usize = 1 << 13;
/// Building counts this much less towards the end of a period, so that a period still searches some text.
const BUILDING_DISCOUNT: usize = 8;
/// A method that has lost waits for this many times its last period, and twice as long each time that it loses again.
const FIRST_WAIT: usize = if TINY { 1 } else { 16 };
const LONGEST_WAIT: usize = if TINY { 4 } else { 256 };
/// How much of a method's record is left after one more period.
const DECAY: f32 = 0.75;
/// The DFA alone does about this much work for each byte, so it is not tried against a method that does less.
const DFA_RATE: f32 = if TINY { 0.0 } else { 1.0 };

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Method {
    /// The backtracker tries the prefilter's candidates. It needs no warming up, and finds the groups as it goes.
    #[default]
    Backtracker,
    /// The DFA reads on from the prefilter's candidates.
    PrefilteredDfa,
    /// The DFA reads the whole text.
    Dfa,
}

impl Method {
    pub const ALL: [Self; 3] = [Self::Backtracker, Self::PrefilteredDfa, Self::Dfa];
}

/// How a method has fared lately.
#[derive(Clone, Copy, Default)]
struct Record {
    work: f32,
    bytes: f32,
    /// The work after which it is tried again.
    retry_at: usize,
    wait: usize,
}

impl Record {
    /// Infinite if it is not known.
    fn rate(&self) -> f32 {
        if self.bytes > 0.0 {
            self.work / self.bytes
        } else {
            f32::INFINITY
        }
    }
}

#[derive(Default)]
pub(super) struct Strategy {
    pub method: Method,
    /// The bytes that have been searched, in all texts together. Even a search of no text counts as one.
    pub searched: usize,
    /// By method.
    records: [Record; Method::ALL.len()],
    /// The totals at the start of the period.
    period_effort: Effort,
    period_searched: usize,
    /// That of the filter with which the records were made.
    filter_generation: usize,
    /// The totals when a DFA was last full.
    effort_when_full: Effort,
    /// No DFA runs until there has been this much work.
    dfa_barred_until: usize,
    /// A DFA has been full since the backtracker last asked for one.
    has_dfa_failed: bool,
}

impl Strategy {
    pub fn is_period_over(&self, effort: Effort) -> bool {
        let since = effort - self.period_effort;
        since.searching + since.building / BUILDING_DISCOUNT >= PERIOD
    }

    /// With another prefilter, the methods that use it start afresh.
    pub fn follow_filter(&mut self, generation: usize, effort: Effort) {
        if std::mem::replace(&mut self.filter_generation, generation) == generation {
            return;
        }
        self.book_period(effort);
        for method in [Method::Backtracker, Method::PrefilteredDfa] {
            self.records[method as usize] = Record::default();
        }
        // A plan is made only when candidates are asked for.
        if self.method == Method::Dfa {
            self.method = Method::PrefilteredDfa;
        }
    }

    /// Ends a period, and chooses the method for the next. `instructions` is the size of the program.
    pub fn review(&mut self, effort: Effort, instructions: usize) {
        self.book_period(effort);
        let now = effort.searching;
        let extra_building = now
            .saturating_mul(EXTRA_BUILDING_FACTOR)
            .min(instructions.saturating_mul(EXTRA_BUILDING_PER_INSTRUCTION));
        let has_earned_dfa = self.allows_dfa(effort)
            && now >= SETUP_PER_INSTRUCTION * instructions
            && effort.building <= now + BUILDING_GRACE + extra_building;
        let allowed = if has_earned_dfa {
            &Method::ALL[..]
        } else {
            &[Method::Backtracker]
        };
        let rate = |method: &Method| self.records[*method as usize].rate();
        let methods = allowed.iter().copied();
        let best = methods
            .clone()
            .min_by(|left, right| rate(left).total_cmp(&rate(right)))
            .unwrap_or_default();
        let is_due = |method: &Method| {
            let could_win = *method != Method::Dfa || rate(&best) > DFA_RATE;
            *method != best && could_win && now >= self.records[*method as usize].retry_at
        };
        let trial = methods.clone().find(is_due);
        self.records[best as usize].wait = 0;
        self.method = trial.unwrap_or(best);
        if trial.is_some() {
            let record = &mut self.records[self.method as usize];
            *record = Record {
                wait: (2 * record.wait).min(LONGEST_WAIT),
                ..Record::default()
            };
        }
    }

    fn book_period(&mut self, effort: Effort) {
        let work = (effort - self.period_effort).searching;
        let bytes = self.searched - self.period_searched + 1;
        let record = &mut self.records[self.method as usize];
        record.work = DECAY * record.work + work as f32;
        record.bytes = DECAY * record.bytes + bytes as f32;
        record.wait = record.wait.max(FIRST_WAIT);
        record.retry_at = effort.searching + record.wait * work.max(PERIOD);
        self.period_effort = effort;
        self.period_searched = self.searched;
    }

    /// Ends the period of a method that cannot go on, and takes it out of the running until its next trial.
    fn replace_method(&mut self, effort: Effort, method: Method) {
        self.book_period(effort);
        self.records[self.method as usize].bytes = 0.0;
        self.method = method;
    }

    pub fn allows_dfa(&self, effort: Effort) -> bool {
        effort.searching >= self.dfa_barred_until
    }

    /// The backtracker is over its budget on a regular pattern. Says whether the DFA takes over.
    pub fn hand_over_to_dfa(&mut self, effort: Effort) -> bool {
        let may_run = !std::mem::take(&mut self.has_dfa_failed) && self.allows_dfa(effort);
        if !may_run || self.method != Method::Backtracker {
            return false;
        }
        self.replace_method(effort, Method::PrefilteredDfa);
        true
    }

    /// A DFA has had to drop its states. Unless they have paid for themselves, it is long before any are built again.
    pub fn note_full_dfa(&mut self, effort: Effort) {
        let since = effort - std::mem::replace(&mut self.effort_when_full, effort);
        let wait = (FIRST_WAIT * since.building).saturating_sub(since.searching);
        self.dfa_barred_until = effort.searching + wait;
        self.has_dfa_failed = true;
        self.replace_method(effort, Method::Backtracker);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cheapest_method_runs_most_even_when_the_text_changes() {
        let mut strategy = Strategy::default();
        let mut effort = Effort::default();
        for cheapest in [Method::Dfa, Method::Backtracker, Method::PrefilteredDfa] {
            let mut periods = 0;
            for _ in 0..1000 {
                let is_cheapest = strategy.method == cheapest;
                periods += usize::from(is_cheapest);
                effort.searching += PERIOD;
                strategy.searched += if is_cheapest { PERIOD } else { PERIOD / 8 };
                strategy.review(effort, 1);
            }
            assert!(periods > 500, "{cheapest:?} had {periods} periods");
        }
    }

    #[test]
    fn a_large_pattern_may_spend_longer_on_building_states() {
        let searching = 1 << 20;
        let goes_on = |instructions, times_as_long: usize| {
            let mut strategy = Strategy::default();
            let building = times_as_long * searching;
            strategy.review(
                Effort {
                    searching,
                    building,
                },
                instructions,
            );
            strategy.method != Method::Backtracker
        };
        assert!(goes_on(10, 1) && !goes_on(10, 4));
        assert!(goes_on(5000, 4) && !goes_on(5000, 20));
    }

    #[test]
    fn a_plan_that_falls_due_brings_the_prefilter_back() {
        let mut strategy = Strategy {
            method: Method::Dfa,
            ..Strategy::default()
        };
        strategy.follow_filter(0, Effort::default());
        assert_eq!(strategy.method, Method::Dfa);
        strategy.follow_filter(1, Effort::default());
        assert_eq!(strategy.method, Method::PrefilteredDfa);
    }
}
