//! A pattern as the POSIX matcher sees it: one automaton, and a tree of parts that each own a run of its states.

use std::ops::Range;

use crate::analysis::direction::LookKind;
use crate::charset::CharSet;
use crate::syntax::hir::{Assertion, Fold};

#[derive(Debug)]
pub(super) struct CompiledPattern {
    pub automaton: Automaton,
    pub look_arounds: Vec<LookAround>,
    pub root: Part,
}

/// All but jumps go on to the next state.
#[derive(Debug)]
pub(super) enum State {
    /// `ascii` has a bit for each ASCII member of `chars`.
    Char {
        ascii: u128,
        chars: CharSet,
    },
    Assertion(Assertion),
    /// An index into [`CompiledPattern::look_arounds`].
    LookAround(usize),
    /// Goes on to the next state or to this one.
    Fork(usize),
    Jump(usize),
}

#[derive(Debug, Default)]
pub(super) struct Automaton {
    pub states: Vec<State>,
    /// For each state, those that lead to it without consuming.
    pub predecessors: Vec<Vec<usize>>,
}

/// A run of states that is entered only at its first, and left only to the one after its last.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fragment {
    pub entry: usize,
    pub exit: usize,
}

#[derive(Debug)]
pub(super) struct LookAround {
    pub automaton: Automaton,
    pub kind: LookKind,
}

#[derive(Debug)]
pub(super) struct Part {
    pub states: Fragment,
    pub kind: PartKind,
    pub prefers_short: bool,
    pub has_references: bool,
}

#[derive(Debug)]
pub(super) enum PartKind {
    /// Has no groups and no references, so there is nothing to divide.
    Plain,
    Capture {
        group: usize,
        body: Box<Part>,
    },
    Reference {
        group: usize,
        fold: Fold,
    },
    Sequence(Vec<Part>),
    Alternatives(Vec<Part>),
    Rounds(Rounds),
}

/// A repeat.
#[derive(Debug)]
pub(super) struct Rounds {
    /// A copy of the body for each round. Without a greatest count, the last serves for all further ones.
    pub copies: Vec<Part>,
    pub min: usize,
    pub is_bounded: bool,
    /// The groups inside, which each round starts without.
    pub groups: Range<usize>,
}

impl Rounds {
    /// The body for a round, counted from 0, if there can be that many.
    pub fn body(&self, round: usize) -> Option<&Part> {
        match self.copies.get(round) {
            None if !self.is_bounded => self.copies.last(),
            copy => copy,
        }
    }
}

impl Automaton {
    pub fn new(states: Vec<State>) -> Self {
        let mut automaton = Self {
            predecessors: vec![Vec::new(); states.len() + 1],
            states,
        };
        for state in 0..automaton.states.len() {
            for successor in automaton.successors(state) {
                automaton.predecessors[successor].push(state);
            }
        }
        automaton
    }

    pub fn whole(&self) -> Fragment {
        Fragment {
            entry: 0,
            exit: self.states.len(),
        }
    }

    /// The states that `state` leads to without consuming, if its condition holds.
    pub fn successors(&self, state: usize) -> impl Iterator<Item = usize> + use<> {
        let both = match self.states[state] {
            State::Char { .. } => [None, None],
            State::Assertion(_) | State::LookAround(_) => [Some(state + 1), None],
            State::Fork(other) => [Some(state + 1), Some(other)],
            State::Jump(target) => [Some(target), None],
        };
        both.into_iter().flatten()
    }
}
