//! Gives each part of a pattern its share of a span, keeping what is left to do on the heap.

use std::ops::{ControlFlow, Range};
use std::rc::Rc;

use super::automaton::{CompiledPattern, Part, PartKind, Rounds};
use super::simulate::{LiveStates, Simulator};
use crate::cancel::SearchError;
use crate::matcher::input::{STACK_LIMIT, Stop, UNSET};
use crate::syntax::hir::Fold;
use crate::unicode::simple_fold;

const STEPS_PER_TASK: usize = 8;
const COMPARED_BYTES_PER_STEP: usize = 4;
const COPIED_BYTES_PER_STEP: usize = 64;

#[derive(Clone)]
enum Task<'a> {
    /// Divide a span that the part's automaton is known to match.
    Divide(&'a Part, Range<usize>),
    Choose(Choice<'a>),
}

/// The decision on a part's next piece, its next round, or its branch.
#[derive(Clone)]
struct Choice<'a> {
    part: &'a Part,
    /// For the part's whole span.
    live: Rc<LiveStates>,
    /// The number of the piece or round.
    index: usize,
    /// Where it starts.
    at: usize,
}

/// One answer to a [`Choice`].
#[derive(Clone, Copy)]
enum Answer {
    /// The piece or round ends here.
    EndAt(usize),
    Branch(usize),
    NoMoreRounds,
}

/// How things stood at a choice, for when a back reference turns out not to match.
struct ChoicePoint<'a> {
    choice: Choice<'a>,
    /// Those not yet tried. The best is last.
    answers: Vec<Answer>,
    tasks: Vec<Task<'a>>,
    slots: Vec<usize>,
    memory_before: usize,
}

pub(super) struct Divider<'a> {
    pattern: &'a CompiledPattern,
    simulator: Simulator<'a>,
    slots: &'a mut [usize],
    /// The next is last. There are at most two for each level of the pattern.
    tasks: Vec<Task<'a>>,
    choice_points: Vec<ChoicePoint<'a>>,
    /// The bytes that the choice points keep alive.
    memory: usize,
}

impl<'a> Divider<'a> {
    pub fn new(
        pattern: &'a CompiledPattern,
        simulator: Simulator<'a>,
        slots: &'a mut [usize],
    ) -> Self {
        Self {
            pattern,
            simulator,
            slots,
            tasks: Vec::new(),
            choice_points: Vec::new(),
            memory: 0,
        }
    }

    /// Whether a choice can turn out wrong.
    fn may_backtrack(&self) -> bool {
        self.pattern.root.has_references
    }

    /// Whether the pattern can be divided over `span`. If not, no slot is set.
    pub fn divide(&mut self, span: Range<usize>) -> Result<bool, Stop> {
        debug_assert!(self.choice_points.is_empty());
        self.tasks.clear();
        self.schedule(&self.pattern.root, span);
        let mut answers = Vec::new();
        while let Some(task) = self.tasks.pop() {
            self.simulator.meter.spend(STEPS_PER_TASK)?;
            let fits = match task {
                Task::Divide(part, span) => self.start_part(part, span)?,
                Task::Choose(choice) => {
                    self.list_answers(&choice, &mut answers)?;
                    self.take_best(choice, &mut answers)?
                }
            };
            if !fits && !self.backtrack()? {
                self.slots.fill(UNSET);
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn schedule(&mut self, part: &'a Part, span: Range<usize>) {
        if !matches!(part.kind, PartKind::Plain) {
            self.tasks.push(Task::Divide(part, span));
        }
    }

    /// Says whether the part fits its span, as far as can be told yet.
    fn start_part(&mut self, part: &'a Part, span: Range<usize>) -> Result<bool, Stop> {
        match part.kind {
            PartKind::Capture { group, ref body } => {
                if let Some(slots) = self.slots.get_mut(2 * group..2 * group + 2) {
                    slots.copy_from_slice(&[span.start, span.end]);
                }
                self.schedule(body, span);
            }
            PartKind::Reference { group, fold } => return self.repeats_group(group, fold, span),
            _ => {
                let in_tasks: usize = self.tasks.iter().map(Task::memory).sum();
                let room = STACK_LIMIT.saturating_sub(self.memory + in_tasks);
                let at = span.start;
                let live =
                    self.simulator
                        .live_states(&self.pattern.automaton, part.states, span, room)?;
                let live = Rc::new(live);
                self.tasks.push(Task::Choose(Choice {
                    part,
                    live,
                    index: 0,
                    at,
                }));
            }
        }
        Ok(true)
    }

    fn repeats_group(
        &mut self,
        group: usize,
        fold: Fold,
        span: Range<usize>,
    ) -> Result<bool, Stop> {
        let text = self.simulator.input.text;
        let Some(captured) = text.get(self.slots[2 * group]..self.slots[2 * group + 1]) else {
            return Ok(false);
        };
        let found = &text[span];
        let compared = captured.len().min(found.len());
        self.simulator
            .meter
            .spend(compared / COMPARED_BYTES_PER_STEP)?;
        if fold == Fold::Exact {
            return Ok(captured == found);
        }
        let folded = captured.chars().map(simple_fold);
        Ok(folded.eq(found.chars().map(simple_fold)))
    }

    /// Lists what the automaton allows at a choice, the best last.
    fn list_answers(&mut self, choice: &Choice, answers: &mut Vec<Answer>) -> Result<(), Stop> {
        let Choice {
            part,
            ref live,
            index,
            at,
        } = *choice;
        answers.clear();
        match &part.kind {
            PartKind::Alternatives(branches) => {
                let is_live = |&branch: &usize| live.contains(branches[branch].states.entry, at);
                answers.extend(
                    (0..branches.len())
                        .rev()
                        .filter(is_live)
                        .map(Answer::Branch),
                );
            }
            PartKind::Sequence(pieces) if index + 1 == pieces.len() => {
                answers.push(Answer::EndAt(live.span.end));
            }
            PartKind::Sequence(pieces) => self.list_ends(&pieces[index], choice, at, answers)?,
            PartKind::Rounds(rounds) => {
                let may_stop = at == live.span.end && index >= rounds.min;
                if let Some(body) = rounds.body(index) {
                    // A round may be empty if it is required, or if it is the only one and the body does not mind.
                    let may_be_empty =
                        index < rounds.min || (may_stop && index == 0 && !body.prefers_short);
                    let earliest = if may_be_empty { at } else { at + 1 };
                    self.list_ends(body, choice, earliest, answers)?;
                }
                if may_stop {
                    answers.insert(0, Answer::NoMoreRounds);
                }
            }
            PartKind::Plain | PartKind::Capture { .. } | PartKind::Reference { .. } => {}
        }
        Ok(())
    }

    /// Lists the positions from `earliest` on at which `piece` can end so that the rest fits. Unless the choice can
    /// turn out wrong, only the best is kept.
    fn list_ends(
        &mut self,
        piece: &Part,
        choice: &Choice,
        earliest: usize,
        answers: &mut Vec<Answer>,
    ) -> Result<(), Stop> {
        let needs_all = self.may_backtrack();
        let take_end = |end| {
            if end < earliest {
                return ControlFlow::Continue(());
            }
            if !needs_all {
                answers.clear();
            }
            answers.push(Answer::EndAt(end));
            if piece.prefers_short && !needs_all {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        let automaton = &self.pattern.automaton;
        let rest = choice.at..choice.live.span.end;
        self.simulator
            .find_ends(automaton, piece.states, rest, Some(&choice.live), take_end)?;
        if piece.prefers_short {
            answers.reverse();
        }
        Ok(())
    }

    /// Acts on the best answer, if there is one, and keeps the others.
    fn take_best(&mut self, choice: Choice<'a>, answers: &mut Vec<Answer>) -> Result<bool, Stop> {
        let Some(answer) = answers.pop() else {
            return Ok(false);
        };
        if self.may_backtrack() && !answers.is_empty() {
            self.push_choice_point(choice.clone(), std::mem::take(answers))?;
        }
        let Choice {
            part, index, at, ..
        } = choice;
        let part_end = choice.live.span.end;
        let next_choice_at = |at| {
            Task::Choose(Choice {
                index: index + 1,
                at,
                ..choice
            })
        };
        match (&part.kind, answer) {
            (PartKind::Alternatives(branches), Answer::Branch(branch)) => {
                self.schedule(&branches[branch], at..part_end);
            }
            (PartKind::Sequence(pieces), Answer::EndAt(end)) => {
                if index + 1 < pieces.len() {
                    self.tasks.push(next_choice_at(end));
                }
                self.schedule(&pieces[index], at..end);
            }
            (PartKind::Rounds(rounds), Answer::EndAt(end))
                if let Some(body) = rounds.body(index) =>
            {
                self.tasks.push(next_choice_at(end));
                // Only the last round sets groups.
                if body.has_references || end == part_end {
                    self.unset_groups(rounds);
                    self.schedule(body, at..end);
                }
            }
            _ => debug_assert!(matches!(answer, Answer::NoMoreRounds)),
        }
        Ok(true)
    }

    fn unset_groups(&mut self, rounds: &Rounds) {
        let end = self.slots.len().min(2 * rounds.groups.end);
        let start = end.min(2 * rounds.groups.start);
        self.slots[start..end].fill(UNSET);
    }

    fn push_choice_point(&mut self, choice: Choice<'a>, answers: Vec<Answer>) -> Result<(), Stop> {
        let memory_before = self.memory;
        let copied = size_of_val(&*self.slots) + size_of_val(&*self.tasks);
        self.memory += size_of::<ChoicePoint>() + copied + size_of_val(&*answers);
        let last = self.choice_points.last();
        let is_counted = last.is_some_and(|last| Rc::ptr_eq(&last.choice.live, &choice.live));
        if !is_counted {
            self.memory += choice.live.memory();
        }
        if self.memory > STACK_LIMIT {
            return Err(SearchError::DivisionTooLarge.into());
        }
        self.simulator.meter.spend(copied / COPIED_BYTES_PER_STEP)?;
        self.choice_points.push(ChoicePoint {
            choice,
            answers,
            tasks: self.tasks.clone(),
            slots: self.slots.to_vec(),
            memory_before,
        });
        Ok(())
    }

    /// Goes back to the latest choice that has answers left, and takes the next. Says whether there was one.
    fn backtrack(&mut self) -> Result<bool, Stop> {
        let Some(mut point) = self.choice_points.pop() else {
            return Ok(false);
        };
        self.slots.copy_from_slice(&point.slots);
        self.tasks = point.tasks;
        self.memory = point.memory_before;
        self.take_best(point.choice, &mut point.answers)
    }
}

impl Task<'_> {
    /// The bytes that it keeps alive.
    fn memory(&self) -> usize {
        match self {
            Task::Choose(choice) => choice.live.memory(),
            Task::Divide(..) => 0,
        }
    }
}
