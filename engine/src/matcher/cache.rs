//! The mutable side of a search. A compiled pattern never changes, so each searcher has one of these.

use super::backtrack::Backtracker;
use super::compile::Groups;
use super::core::Core;
use super::filter::{DfaCheck, Filter};
use super::input::Candidates;
use super::posix::LookAroundCache;
use super::tuning::MemoUse;
use crate::syntax::hir::Policy;

/// Positions in it refer to the current piece of text.
#[derive(Default)]
pub(crate) struct Cache {
    /// After a match, its slots hold the groups.
    pub backtracker: Backtracker,
    /// Where the latest attempt started. After a search that stopped for more text, it is where to go on.
    pub start: usize,
    /// Whether groups are to be worked out even where that is extra work.
    pub wants_groups: bool,
    pub(super) filter: Filter,
    /// The filter's latest answer. It may be good for many matches.
    pub(super) candidates: Option<FilterAnswer>,
    pub(super) dfa_check: DfaCheck,
    pub(super) memo: MemoState,
    pub(super) look_arounds: Vec<LookAroundCache>,
}

#[derive(Clone, Copy)]
pub(super) struct FilterAnswer {
    /// It says nothing about the positions before this.
    pub asked_from: usize,
    pub candidates: Candidates,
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
    pub fn reset(&mut self, core: &Core) {
        self.filter.reset();
        self.look_arounds.clear();
        self.candidates = None;
        if let Some(log) = &mut self.backtracker.probe_log {
            log.clear();
        }
        self.backtracker.budget.depth_allowed_until = 0;
        self.drop_memo(core);
    }

    /// Goes back to the ordinary program.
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
            && !self.memo.assumptions.is_some_and(ignores_groups);
        self.wants_groups || core.pattern.group_count == 1 || were_captured
    }
}
