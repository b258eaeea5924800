//! Compiles a pattern for the POSIX matcher.

use std::ops::Range;

use super::automaton::{
    Automaton, CompiledPattern, Fragment, LookAround, Part, PartKind, Rounds, State,
};
use crate::analysis::direction::LookKind;
use crate::cancel::SearchError;
use crate::charset::CharSet;
use crate::matcher::meter::Meter;
use crate::syntax::hir::{Fold, Hir, Policy, Repeat};
use crate::unicode::close_over_case;

type Result<T> = std::result::Result<T, SearchError>;

/// Counted repeats are written out, so nested ones multiply.
const MAX_STATES: usize = 1 << 21;
const STEPS_PER_NODE: usize = 16;

pub(super) fn compile(root: &Hir, meter: &mut Meter) -> Result<CompiledPattern> {
    let mut builder = Builder {
        meter,
        states: Vec::new(),
        look_arounds: Vec::new(),
        group_alphabets: Vec::new(),
        size: 0,
    };
    if root.has(&is_reference) {
        builder.note_alphabets(root);
    }
    let root = builder.part(root, Detail::Parts)?;
    Ok(CompiledPattern {
        automaton: Automaton::new(builder.states),
        look_arounds: builder.look_arounds,
        root,
    })
}

/// How much is kept of a node.
#[derive(Clone, Copy, PartialEq)]
enum Detail {
    /// Its span is never divided, so it becomes a plain part.
    StatesOnly,
    Parts,
}

struct Builder<'m> {
    meter: &'m mut Meter,
    states: Vec<State>,
    look_arounds: Vec<LookAround>,
    /// For each group, the characters that it can hold. Only references need them.
    group_alphabets: Vec<CharSet>,
    /// The nodes compiled so far, which bounds both time and memory.
    size: usize,
}

impl Builder<'_> {
    fn part(&mut self, hir: &Hir, detail: Detail) -> Result<Part> {
        self.size += match hir {
            Hir::Literal(text) => text.len(),
            _ => 1,
        };
        if self.size > MAX_STATES {
            return Err(SearchError::DivisionTooLarge);
        }
        self.meter.spend(STEPS_PER_NODE)?;
        let needs_a_span = |hir: &Hir| matches!(hir, Hir::Capture { .. } | Hir::BackReference(_));
        let entry = self.states.len();
        let kind = if detail == Detail::Parts && hir.has(&needs_a_span) {
            self.add_node(hir, Detail::Parts)?
        } else {
            self.add_node(hir, Detail::StatesOnly)?;
            PartKind::Plain
        };
        Ok(self.finish_part(entry, kind, hir.preference()))
    }

    /// The part that owns the states from `entry` on.
    fn finish_part(&self, entry: usize, kind: PartKind, preference: Option<Policy>) -> Part {
        let has_references = match &kind {
            PartKind::Plain => false,
            PartKind::Reference { .. } => true,
            PartKind::Capture { body, .. } => body.has_references,
            PartKind::Sequence(parts)
            | PartKind::Alternatives(parts)
            | PartKind::Rounds(Rounds { copies: parts, .. }) => {
                parts.iter().any(|part| part.has_references)
            }
        };
        let exit = self.states.len();
        Part {
            states: Fragment { entry, exit },
            kind,
            prefers_short: preference == Some(Policy::Shortest),
            has_references,
        }
    }

    /// Adds the states of a node.
    fn add_node(&mut self, hir: &Hir, detail: Detail) -> Result<PartKind> {
        match *hir {
            Hir::Literal(ref text) => {
                for ch in text.chars() {
                    self.add_class(CharSet::single(ch));
                }
            }
            Hir::Class(ref chars) => self.add_class(chars.clone()),
            Hir::Assertion(assertion) => self.states.push(State::Assertion(assertion)),
            Hir::Look {
                behind,
                negated,
                ref body,
            } => self.add_look_around(body, LookKind { behind, negated })?,
            Hir::Capture { index, ref body } => {
                let body = Box::new(self.part(body, detail)?);
                return Ok(PartKind::Capture { group: index, body });
            }
            Hir::BackReference(ref reference) => {
                return Ok(self.add_reference(reference.groups[0], reference.fold));
            }
            Hir::Concat(ref pieces) => {
                let parts = pieces.iter().map(|piece| self.part(piece, detail));
                return Ok(PartKind::Sequence(parts.collect::<Result<_>>()?));
            }
            Hir::Alternation(ref branches) => return self.add_alternatives(branches, detail),
            Hir::Repeat(ref repeat) => return self.add_repeat(repeat, hir.preference(), detail),
            // Empty; nothing else can be written in a flavor that has these rules.
            _ => {}
        }
        Ok(PartKind::Plain)
    }

    fn add_class(&mut self, chars: CharSet) {
        let ascii = chars.ascii();
        self.states.push(State::Char { ascii, chars });
    }

    /// Adds a fork or jump whose target [`Self::patch`] will set.
    fn reserve(&mut self, state: fn(usize) -> State) -> usize {
        self.states.push(state(0));
        self.states.len() - 1
    }

    /// Points a fork or jump at the next state to be added.
    fn patch(&mut self, state: usize) {
        let here = self.states.len();
        if let State::Fork(target) | State::Jump(target) = &mut self.states[state] {
            *target = here;
        }
    }

    /// The body gets an automaton of its own.
    fn add_look_around(&mut self, body: &Hir, kind: LookKind) -> Result<()> {
        let outer = std::mem::take(&mut self.states);
        self.part(body, Detail::StatesOnly)?;
        let automaton = Automaton::new(std::mem::replace(&mut self.states, outer));
        self.states.push(State::LookAround(self.look_arounds.len()));
        self.look_arounds.push(LookAround { automaton, kind });
        Ok(())
    }

    /// To the automaton, a reference is any run of the characters that its group can hold.
    fn add_reference(&mut self, group: usize, fold: Fold) -> PartKind {
        let fork = self.reserve(State::Fork);
        self.add_class(self.alphabet_of_group(group));
        self.states.push(State::Jump(fork));
        self.patch(fork);
        PartKind::Reference { group, fold }
    }

    fn alphabet_of_group(&self, group: usize) -> CharSet {
        self.group_alphabets.get(group).cloned().unwrap_or_default()
    }

    /// Gives the characters that `hir` can consume, and notes those of each group in it.
    fn note_alphabets(&mut self, hir: &Hir) -> CharSet {
        match hir {
            Hir::Literal(text) => CharSet::from_ranges(text.chars().map(|ch| (ch, ch))),
            Hir::Class(chars) => chars.clone(),
            Hir::BackReference(reference) => {
                let chars = self.alphabet_of_group(reference.groups[0]);
                if reference.fold == Fold::Exact {
                    chars
                } else {
                    close_over_case(&chars)
                }
            }
            Hir::Capture { index, body } => {
                let chars = self.note_alphabets(body);
                let len = self.group_alphabets.len().max(index + 1);
                self.group_alphabets.resize(len, CharSet::empty());
                self.group_alphabets[*index] = chars.clone();
                chars
            }
            Hir::Look { .. } => CharSet::empty(),
            _ => CharSet::union_of(hir.parts().map(|part| self.note_alphabets(part))),
        }
    }

    fn add_alternatives(&mut self, branches: &[Hir], detail: Detail) -> Result<PartKind> {
        let Some((last, others)) = branches.split_last() else {
            return Ok(PartKind::Plain);
        };
        let mut parts = Vec::new();
        let mut jumps_to_exit = Vec::new();
        for branch in others {
            let fork = self.reserve(State::Fork);
            parts.push(self.part(branch, detail)?);
            jumps_to_exit.push(self.reserve(State::Jump));
            self.patch(fork);
        }
        parts.push(self.part(last, detail)?);
        for jump in jumps_to_exit {
            self.patch(jump);
        }
        Ok(PartKind::Alternatives(parts))
    }

    /// Only the last round sets groups. So where there must be one, `x+` becomes a plain `x*` and then `x`. But
    /// references have to be checked in every round.
    fn add_repeat(
        &mut self,
        repeat: &Repeat,
        preference: Option<Policy>,
        detail: Detail,
    ) -> Result<PartKind> {
        let Repeat { body, min, max, .. } = repeat;
        if detail == Detail::StatesOnly || *min == 0 || body.has(&is_reference) {
            return self.add_rounds(body, *min, *max, detail);
        }
        let entry = self.states.len();
        self.add_rounds(body, min - 1, max.map(|max| max - 1), Detail::StatesOnly)?;
        let earlier = self.finish_part(entry, PartKind::Plain, preference);
        let last = self.part(body, Detail::Parts)?;
        Ok(PartKind::Sequence(vec![earlier, last]))
    }

    fn add_rounds(
        &mut self,
        body: &Hir,
        min: u32,
        max: Option<u32>,
        detail: Detail,
    ) -> Result<PartKind> {
        let mut copies = Vec::new();
        let mut forks_to_exit = Vec::new();
        for round in 0..max.unwrap_or(min.max(1)) {
            if round >= min {
                forks_to_exit.push(self.reserve(State::Fork));
            }
            copies.push(self.part(body, detail)?);
        }
        if let (None, Some(last)) = (max, copies.last()) {
            self.states.push(State::Fork(last.states.entry));
        }
        for fork in forks_to_exit {
            self.patch(fork);
        }
        if detail == Detail::StatesOnly {
            return Ok(PartKind::Plain);
        }
        Ok(PartKind::Rounds(Rounds {
            copies,
            min: min as usize,
            is_bounded: max.is_some(),
            groups: groups_in(body).unwrap_or(0..0),
        }))
    }
}

fn is_reference(hir: &Hir) -> bool {
    matches!(hir, Hir::BackReference(_))
}

/// The numbers of the groups in a node. They are consecutive, since groups are numbered in the order written.
fn groups_in(hir: &Hir) -> Option<Range<usize>> {
    let own = match *hir {
        Hir::Capture { index, .. } => Some(index..index + 1),
        _ => None,
    };
    let all = own.into_iter().chain(hir.parts().filter_map(groups_in));
    all.reduce(|first, last| first.start..last.end)
}
