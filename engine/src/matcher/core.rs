//! A compiled pattern: its tree, what is known about it, and the programs that are made from it when first needed.

use super::compile::{Style, compile};
use super::input::Meter;
use super::posix::Posix;
use super::program::Program;
use super::tuning::Tuning;
use crate::analysis::facts::{Facts, divides_in_order};
use crate::analysis::rewrite;
use crate::analysis::shape::{Landmark, landmarks};
use crate::cancel::SearchError;
use crate::syntax::hir::{Pattern, Policy};
use std::sync::OnceLock;

pub(crate) struct Core {
    pub pattern: Pattern,
    pub facts: Facts,
    pub tuning: Tuning,
    program: OnceLock<Program>,
    /// With groups, and without: see [`Style::blind`].
    memo_programs: [OnceLock<Program>; 2],
    landmarks: OnceLock<Vec<Landmark>>,
    posix: OnceLock<Posix>,
    /// Whether the backtracker's groups are already those of the POSIX rules.
    pub(super) divides_in_order: bool,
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
            divides_in_order: tuning.shortcuts
                && pattern.policy != Policy::First
                && divides_in_order(&pattern.root),
            pattern,
            facts,
            tuning,
            program: OnceLock::new(),
            memo_programs: Default::default(),
            landmarks: OnceLock::new(),
            posix: OnceLock::new(),
        }
    }

    fn compile(&self, memo: bool, blind: bool) -> Program {
        compile(
            &self.pattern,
            &self.facts,
            Style {
                shortcuts: self.tuning.shortcuts,
                memo,
                blind,
                tidy: self.tuning.tidy,
            },
        )
    }

    #[inline]
    pub fn program(&self) -> &Program {
        self.program.get_or_init(|| self.compile(false, false))
    }

    pub(super) fn landmarks(&self) -> &[Landmark] {
        self.landmarks
            .get_or_init(|| landmarks(&self.pattern.root, &self.facts))
    }

    pub(super) fn memo_program(&self, blind: bool) -> &Program {
        self.memo_programs[usize::from(blind)].get_or_init(|| self.compile(true, blind))
    }

    pub(super) fn posix(&self, meter: &mut Meter) -> Result<&Posix, SearchError> {
        if let Some(posix) = self.posix.get() {
            return Ok(posix);
        }
        let posix = Posix::new(&self.pattern, meter)?;
        Ok(self.posix.get_or_init(|| posix))
    }
}
