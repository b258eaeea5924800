//! Compiles a pattern to one automaton, and to a tree of parts that each own a run of its states.

use std::ops::Range;

use crate::cancel::SearchError;
use crate::charset::CharSet;
use crate::matcher::input::Meter;
use crate::syntax::hir::{Assertion, Fold, Hir, Policy, Repeat};
use crate::unicode::close_over_case;

type Result<T> = std::result::Result<T, SearchError>;

/// Counted repeats are written out, so nested ones multiply.
const MAX_STATES: usize = 1 << 21;

/// All but jumps go on to the next state.
#[derive(Debug)]
pub(super) enum State {
    Char {
        ascii: u128,
        chars: CharSet,
    },
    Assertion(Assertion),
    LookAround(usize),
    /// Goes on to the next state or to this one.
    Fork(usize),
    Jump(usize),
}

#[derive(Debug, Default)]
pub(super) struct Automaton {
    pub states: Vec<State>,
    /// For each state, those that lead to it without consuming.
    pub sources: Vec<Vec<usize>>,
}

/// A run of states that is entered only at its first and left only to the one after its last.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fragment {
    pub entry: usize,
    pub exit: usize,
}

#[derive(Debug)]
pub(super) struct LookAround {
    pub automaton: Automaton,
    pub behind: bool,
    pub negated: bool,
}

#[derive(Debug)]
pub(super) struct Part {
    pub states: Fragment,
    pub shape: Shape,
    pub prefers_short: bool,
    pub has_references: bool,
}

#[derive(Debug)]
pub(super) enum Shape {
    /// Has no groups and no references, so there is nothing to divide.
    Plain,
    Capture(usize, Box<Part>),
    Reference(usize, Fold),
    Sequence(Vec<Part>),
    Alternatives(Vec<Part>),
    Rounds(Rounds),
}

#[derive(Debug)]
pub(super) struct Rounds {
    /// A copy of the body for each round. Without a greatest count, the last serves for all further ones.
    pub copies: Vec<Part>,
    pub min: usize,
    pub is_bounded: bool,
    /// The groups inside, which each round starts without.
    pub groups: Range<usize>,
}

impl Automaton {
    pub fn whole(&self) -> Fragment {
        Fragment {
            entry: 0,
            exit: self.states.len(),
        }
    }

    /// The states that `state` leads to without consuming, if its condition holds.
    pub fn targets(&self, state: usize) -> [Option<usize>; 2] {
        match self.states[state] {
            State::Char { .. } => [None, None],
            State::Assertion(_) | State::LookAround(_) => [Some(state + 1), None],
            State::Fork(other) => [Some(state + 1), Some(other)],
            State::Jump(target) => [Some(target), None],
        }
    }

    fn new(states: Vec<State>) -> Self {
        let mut automaton = Self {
            sources: vec![Vec::new(); states.len() + 1],
            states,
        };
        for state in 0..automaton.states.len() {
            for target in automaton.targets(state).into_iter().flatten() {
                automaton.sources[target].push(state);
            }
        }
        automaton
    }
}

pub(super) struct Builder<'m> {
    meter: &'m mut Meter,
    states: Vec<State>,
    look_arounds: Vec<LookAround>,
    /// For each group met so far, the characters that it can hold.
    alphabets: Vec<CharSet>,
    /// The nodes compiled so far, which bounds both time and memory.
    spent: usize,
}

impl<'m> Builder<'m> {
    pub fn build(root: &Hir, meter: &'m mut Meter) -> Result<(Automaton, Vec<LookAround>, Part)> {
        let mut builder = Self {
            meter,
            states: Vec::new(),
            look_arounds: Vec::new(),
            alphabets: Vec::new(),
            spent: 0,
        };
        if root.has(&|hir| matches!(hir, Hir::BackReference(_))) {
            builder.alphabet(root);
        }
        let root = builder.part(root, true)?;
        Ok((Automaton::new(builder.states), builder.look_arounds, root))
    }

    /// Compiles `hir`. Unless it is to be `divided`, the result is plain.
    fn part(&mut self, hir: &Hir, divided: bool) -> Result<Part> {
        self.spent += if let Hir::Literal(text) = hir {
            text.len()
        } else {
            1
        };
        if self.spent > MAX_STATES {
            return Err(SearchError::DivisionTooLarge);
        }
        self.meter.spend(16)?;
        let divided =
            divided && hir.has(&|hir| matches!(hir, Hir::Capture { .. } | Hir::BackReference(_)));
        let entry = self.states.len();
        let shape = self.shape(hir, divided)?;
        Ok(self.finish(
            entry,
            if divided { shape } else { Shape::Plain },
            hir.preference(),
        ))
    }

    fn finish(&self, entry: usize, shape: Shape, preference: Option<Policy>) -> Part {
        let has_references = match &shape {
            Shape::Plain => false,
            Shape::Reference(..) => true,
            Shape::Capture(_, body) => body.has_references,
            Shape::Sequence(parts)
            | Shape::Alternatives(parts)
            | Shape::Rounds(Rounds { copies: parts, .. }) => {
                parts.iter().any(|part| part.has_references)
            }
        };
        let states = Fragment {
            entry,
            exit: self.states.len(),
        };
        Part {
            states,
            shape,
            prefers_short: preference == Some(Policy::Shortest),
            has_references,
        }
    }

    fn shape(&mut self, hir: &Hir, divided: bool) -> Result<Shape> {
        match hir {
            Hir::Literal(text) => text
                .chars()
                .for_each(|c| self.push_class(CharSet::single(c))),
            Hir::Class(chars) => self.push_class(chars.clone()),
            Hir::Assertion(assertion) => self.states.push(State::Assertion(*assertion)),
            Hir::Look {
                behind,
                negated,
                body,
            } => self.look_around(body, *behind, *negated)?,
            Hir::Capture { index, body } => {
                return Ok(Shape::Capture(*index, Box::new(self.part(body, divided)?)));
            }
            Hir::BackReference(reference) => {
                return Ok(self.reference(reference.groups[0], reference.fold));
            }
            Hir::Concat(parts) => {
                return parts
                    .iter()
                    .map(|part| self.part(part, divided))
                    .collect::<Result<_>>()
                    .map(Shape::Sequence);
            }
            Hir::Alternation(branches) => return self.alternatives(branches, divided),
            Hir::Repeat(repeat) => return self.repeat(repeat, hir.preference(), divided),
            // Empty; nothing else can be written in a flavor that has these rules.
            _ => {}
        }
        Ok(Shape::Plain)
    }

    fn push_class(&mut self, chars: CharSet) {
        self.states.push(State::Char {
            ascii: chars.ascii(),
            chars,
        });
    }

    /// Adds a fork or jump whose target [`Self::aim`] will set.
    fn reserve(&mut self, state: fn(usize) -> State) -> usize {
        self.states.push(state(0));
        self.states.len() - 1
    }

    /// Points a fork or jump at the next state to be added.
    fn aim(&mut self, state: usize) {
        let here = self.states.len();
        if let State::Fork(target) | State::Jump(target) = &mut self.states[state] {
            *target = here;
        }
    }

    fn look_around(&mut self, body: &Hir, behind: bool, negated: bool) -> Result<()> {
        let outer = std::mem::take(&mut self.states);
        self.part(body, false)?;
        let automaton = Automaton::new(std::mem::replace(&mut self.states, outer));
        self.states.push(State::LookAround(self.look_arounds.len()));
        self.look_arounds.push(LookAround {
            automaton,
            behind,
            negated,
        });
        Ok(())
    }

    /// To the automaton, a reference is any run of the characters that its group can hold.
    fn reference(&mut self, group: usize, fold: Fold) -> Shape {
        let fork = self.reserve(State::Fork);
        self.push_class(self.alphabets.get(group).cloned().unwrap_or_default());
        self.states.push(State::Jump(fork));
        self.aim(fork);
        Shape::Reference(group, fold)
    }

    fn alphabet(&mut self, hir: &Hir) -> CharSet {
        match hir {
            Hir::Literal(text) => CharSet::from_ranges(text.chars().map(|c| (c, c))),
            Hir::Class(chars) => chars.clone(),
            Hir::BackReference(reference) => {
                let chars = self
                    .alphabets
                    .get(reference.groups[0])
                    .cloned()
                    .unwrap_or_default();
                if reference.fold == Fold::Exact {
                    chars
                } else {
                    close_over_case(&chars)
                }
            }
            Hir::Capture { index, body } => {
                let chars = self.alphabet(body);
                self.alphabets
                    .resize(self.alphabets.len().max(index + 1), CharSet::empty());
                self.alphabets[*index] = chars.clone();
                chars
            }
            Hir::Look { .. } => CharSet::empty(),
            _ => CharSet::union_of(hir.parts().map(|part| self.alphabet(part))),
        }
    }

    fn alternatives(&mut self, branches: &[Hir], divided: bool) -> Result<Shape> {
        let Some((last, others)) = branches.split_last() else {
            return Ok(Shape::Plain);
        };
        let (mut parts, mut jumps) = (Vec::new(), Vec::new());
        for branch in others {
            let fork = self.reserve(State::Fork);
            parts.push(self.part(branch, divided)?);
            jumps.push(self.reserve(State::Jump));
            self.aim(fork);
        }
        parts.push(self.part(last, divided)?);
        jumps.into_iter().for_each(|jump| self.aim(jump));
        Ok(Shape::Alternatives(parts))
    }

    fn repeat(
        &mut self,
        repeat: &Repeat,
        preference: Option<Policy>,
        divided: bool,
    ) -> Result<Shape> {
        let Repeat { body, min, max, .. } = repeat;
        // References have to be checked in every round; otherwise only the last round matters.
        if !divided || *min == 0 || body.has(&|hir| matches!(hir, Hir::BackReference(_))) {
            return self.rounds(body, *min, *max, divided);
        }
        let entry = self.states.len();
        self.rounds(body, min - 1, max.map(|max| max - 1), false)?;
        let earlier = self.finish(entry, Shape::Plain, preference);
        Ok(Shape::Sequence(vec![earlier, self.part(body, true)?]))
    }

    fn rounds(&mut self, body: &Hir, min: u32, max: Option<u32>, divided: bool) -> Result<Shape> {
        let (mut copies, mut forks) = (Vec::new(), Vec::new());
        for round in 0..max.unwrap_or(min.max(1)) {
            if round >= min {
                forks.push(self.reserve(State::Fork));
            }
            copies.push(self.part(body, divided)?);
        }
        if let (None, Some(last)) = (max, copies.last()) {
            self.states.push(State::Fork(last.states.entry));
        }
        forks.into_iter().for_each(|fork| self.aim(fork));
        let groups = if divided {
            groups(body).unwrap_or(0..0)
        } else {
            0..0
        };
        Ok(Shape::Rounds(Rounds {
            copies,
            min: min as usize,
            is_bounded: max.is_some(),
            groups,
        }))
    }
}

fn groups(hir: &Hir) -> Option<Range<usize>> {
    let own = if let Hir::Capture { index, .. } = hir {
        Some(*index..index + 1)
    } else {
        None
    };
    own.into_iter()
        .chain(hir.parts().filter_map(groups))
        .reduce(|first, last| first.start..last.end)
}
