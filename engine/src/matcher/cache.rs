//! The mutable side of a search. A compiled pattern never changes, so each searcher has one of these.

use super::automata::Automata;
use super::backtrack::Backtracker;
use super::compile::Groups;
use super::core::Core;
use super::dfa::{Batch, Span};
use super::filter::Filter;
use super::input::Candidates;
use super::meter::{Effort, work};
use super::posix::LookAroundCache;
use super::strategy::Strategy;
use super::tuning::MemoUse;
use crate::syntax::hir::Policy;

/// How much is wanted of a match.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Goal {
    /// Only that there is one. The span in the slots may be wrong.
    Existence,
    #[default]
    Span,
    /// Its groups too, even where that is extra work.
    Groups,
}

/// Positions in it refer to the current piece of text.
#[derive(Default)]
pub(crate) struct Cache {
    /// After a match, its slots hold the groups.
    pub backtracker: Backtracker,
    /// Where the latest attempt started. After a search that stopped for more text, it is where to go on.
    pub start: usize,
    /// Once a search has found a match, this may only be raised in order to repeat that search.
    pub goal: Goal,
    /// A DFA has found the latest match, and left out its groups.
    pub(super) lacks_groups: bool,
    /// For how many more matches the DFA finds the groups, rather than the backtracker.
    pub(super) matches_for_dfa: usize,
    pub(super) strategy: Strategy,
    pub(super) filter: Filter,
    /// The filter's latest range. It may be good for many matches.
    pub(super) candidates: Option<FilterAnswer>,
    pub(super) automata: Option<Box<Automata>>,
    pub(super) batch: Batch,
    pub(super) memo: MemoState,
    pub(super) look_arounds: Vec<LookAroundCache>,
}

#[derive(Clone, Copy)]
pub(super) struct FilterAnswer {
    /// It says nothing about the positions before this.
    pub asked_from: usize,
    pub candidates: Candidates,
}

impl FilterAnswer {
    #[inline(always)]
    pub fn covers(&self, start: usize) -> bool {
        (self.asked_from..=self.candidates.last).contains(&start)
    }
}

/// Where the backtracker's memo is in use, and what it is good for.
#[derive(Default)]
pub(super) struct MemoState {
    /// Attempts that start before this use the memo.
    pub needed_until: usize,
    /// Set while the slots are laid out for the memoizing program.
    pub assumptions: Option<MemoAssumptions>,
    /// The memo is wrong about attempts that start before this.
    pub valid_from: usize,
}

/// What the entries of the memo depend on, besides the text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct MemoAssumptions {
    pub limit: usize,
    pub search_start: usize,
    pub groups: Groups,
}

impl Cache {
    /// Forgets all that it knew about positions, for a new piece of text.
    #[inline(always)]
    pub fn reset(&mut self, core: &Core) {
        self.filter.reset();
        self.batch.clear();
        self.lacks_groups = false;
        if core.tuning.method.is_some() {
            core.apply_strategy(self);
        }
        if let Some(automata) = &mut self.automata {
            automata.forget_text();
        }
        self.look_arounds.clear();
        self.candidates = None;
        if let Some(log) = &mut self.backtracker.probe_log {
            log.clear();
        }
        self.backtracker.budget.depth_allowed_until = 0;
        let has_program = !self.backtracker.slots.is_empty() && self.memo.assumptions.is_none();
        if has_program {
            self.backtracker.budget.restart(0);
        } else {
            self.drop_memo(core);
        }
    }

    /// The DFAs, unless the pattern allows none.
    pub(super) fn set_up_automata(&mut self, core: &Core) -> Option<&mut Automata> {
        if self.automata.is_none() {
            let automata = Automata::new(core.automaton()?, core.pattern.policy);
            self.automata = Some(Box::new(automata));
        }
        self.automata.as_deref_mut()
    }

    /// The work of all searches so far.
    #[inline(always)]
    pub(super) fn effort(&self) -> Effort {
        let mut effort = self.backtracker.meter.effort;
        effort.searching += work::BACKTRACKER_STEP * self.backtracker.budget.total_steps();
        effort
    }

    pub(super) fn latest_span(&self) -> Span {
        Span {
            start: self.backtracker.slots[0],
            end: self.backtracker.slots[1],
        }
    }

    /// Goes back to the ordinary program.
    #[cold]
    pub(super) fn drop_memo(&mut self, core: &Core) {
        let memo_use = core.memo_use();
        self.memo.needed_until = if memo_use == MemoUse::Always {
            usize::MAX
        } else {
            0
        };
        self.memo.assumptions = None;
        let backtracker = &mut self.backtracker;
        backtracker.memo.clear();
        backtracker.prepare(core.program());
        backtracker.budget.restart(0);
        backtracker.budget.is_unlimited = memo_use == MemoUse::Never;
    }

    /// Whether the slots of the latest match hold its groups.
    #[inline]
    pub fn has_groups(&self, core: &Core) -> bool {
        let ignores_groups = |memo: MemoAssumptions| memo.groups == Groups::Ignored;
        let were_captured = core.pattern.policy == Policy::First
            && !self.lacks_groups
            && !self.memo.assumptions.is_some_and(ignores_groups);
        self.goal == Goal::Groups || core.pattern.group_count == 1 || were_captured
    }
}
