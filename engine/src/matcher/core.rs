//! A compiled pattern: its tree, what is known about it, and the programs that are made from it when first needed.

use std::sync::OnceLock;

use super::automata::Automaton;
use super::compile::{CompileOptions, Groups, compile};
use super::filter::Gate;
use super::meter::Meter;
use super::posix::Posix;
use super::program::Program;
use super::tuning::{MemoUse, Tuning};
use crate::analysis::bounds::Bounds;
use crate::analysis::facts::{Facts, divides_in_order};
use crate::analysis::pivot::{Pivot, pivots};
use crate::analysis::rewrite;
use crate::cancel::SearchError;
use crate::syntax::hir::{Division, Pattern, Policy};

pub(crate) struct Core {
    pub pattern: Pattern,
    pub facts: Facts,
    pub bounds: Bounds,
    pub tuning: Tuning,
    /// Set once some searcher has found that a prefilter rejects most of its texts, which were short.
    pub(super) gate: OnceLock<Gate>,
    /// Whether the backtracker's groups are already those that the flavor's rules of division give.
    pub(super) divides_in_order: bool,
    program: OnceLock<Program>,
    memo_program: OnceLock<Program>,
    memo_program_without_groups: OnceLock<Program>,
    pivots: OnceLock<Vec<Pivot>>,
    automaton: OnceLock<Option<Automaton>>,
    posix: OnceLock<Posix>,
}

impl Core {
    pub fn new(mut pattern: Pattern, tuning: Tuning) -> Self {
        let mut facts = Facts::of(&pattern);
        // Under the other policies the shape of the tree decides how a match is divided among the groups.
        if tuning.rewrite && pattern.policy == Policy::First {
            if facts.calls {
                rewrite::inline_calls(&mut pattern, &facts);
                facts = Facts::of(&pattern);
            }
            if !facts.verbs {
                rewrite::factor(&mut pattern.root, 0);
            }
        }
        Self {
            divides_in_order: pattern.policy != Policy::First
                && (pattern.division == Division::FirstPath
                    || (tuning.shortcuts && divides_in_order(&pattern.root))),
            bounds: if tuning.bounds {
                Bounds::of(&pattern.root, &facts)
            } else {
                Bounds::NONE
            },
            gate: OnceLock::new(),
            automaton: OnceLock::new(),
            pattern,
            facts,
            tuning,
            program: OnceLock::new(),
            memo_program: OnceLock::new(),
            memo_program_without_groups: OnceLock::new(),
            pivots: OnceLock::new(),
            posix: OnceLock::new(),
        }
    }

    /// Where the match in `slots` is said to end, which Vim's `\ze` can move back.
    pub fn reported_end(&self, slots: &[usize]) -> usize {
        if !self.pattern.has_end_group {
            return slots[1];
        }
        // An unset group lies beyond every end.
        slots[2 * self.pattern.group_count - 1]
            .max(slots[0])
            .min(slots[1])
    }

    fn compile_options(&self) -> CompileOptions {
        CompileOptions {
            shortcuts: self.tuning.shortcuts,
            memoize: false,
            groups: Groups::Captured,
            clears_slots: self.tuning.clears_slots,
        }
    }

    #[inline]
    pub fn program(&self) -> &Program {
        self.program
            .get_or_init(|| compile(&self.pattern, &self.facts, self.compile_options()))
    }

    pub(super) fn memo_program(&self, groups: Groups) -> &Program {
        let program = match groups {
            Groups::Captured => &self.memo_program,
            Groups::Ignored => &self.memo_program_without_groups,
        };
        let options = CompileOptions {
            memoize: true,
            groups,
            ..self.compile_options()
        };
        program.get_or_init(|| compile(&self.pattern, &self.facts, options))
    }

    /// A memo cannot serve a pattern whose future depends on more than its slots.
    pub(super) fn memo_use(&self) -> MemoUse {
        if self.facts.reads_history {
            MemoUse::Never
        } else {
            self.tuning.memo
        }
    }

    pub(super) fn pivots(&self) -> &[Pivot] {
        self.pivots
            .get_or_init(|| pivots(&self.pattern.root, &self.facts))
    }

    pub(super) fn automaton(&self) -> Option<&Automaton> {
        let build = || Automaton::of(&self.pattern, &self.facts, self.tuning);
        self.automaton.get_or_init(build).as_ref()
    }

    /// Whether it is plain that a whole text has no match. This spares short texts the cost of setting up a search.
    #[inline(always)]
    pub fn rules_out(&self, text: &str) -> bool {
        let is_rejected_by = |gate: &Gate| gate.rejects(self.tuning.level, text.as_bytes());
        if self.bounds.starts_with_text() && !self.program().first.allows(text.as_bytes(), 0) {
            return true;
        }
        text.len() < self.bounds.min_len || self.gate.get().is_some_and(is_rejected_by)
    }

    pub(super) fn posix(&self, meter: &mut Meter) -> Result<&Posix, SearchError> {
        if let Some(posix) = self.posix.get() {
            return Ok(posix);
        }
        let posix = Posix::new(&self.pattern, meter)?;
        Ok(self.posix.get_or_init(|| posix))
    }
}
