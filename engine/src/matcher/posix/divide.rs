//! Gives each part of a pattern its share of a span, keeping what is left to do on the heap.

use std::ops::Range;
use std::rc::Rc;

use super::automaton::{Automaton, Part, Rounds, Shape};
use super::sweep::{Course, Live, Sweeper};
use crate::cancel::SearchError;
use crate::matcher::input::{STACK_LIMIT, Stop, UNSET};
use crate::syntax::hir::Fold;
use crate::unicode::simple_fold;

#[derive(Clone)]
enum Task<'a> {
    /// Divide a span that the part's automaton is known to match.
    Whole(&'a Part, Range<usize>),
    /// Choose among the `Part`'s pieces, rounds or branches, from number `next` and position `at` on.
    Choose(Choice<'a>),
}

#[derive(Clone)]
struct Choice<'a> {
    part: &'a Part,
    live: Rc<Live>,
    next: usize,
    at: usize,
}

/// The option of ending a repeat. The others are the end of a piece or round, or the number of a branch.
const STOP: usize = usize::MAX;

/// How things stood at a choice, for when a back reference turns out not to match.
struct Retreat<'a> {
    choice: Choice<'a>,
    /// The best is last.
    options: Vec<usize>,
    tasks: Vec<Task<'a>>,
    slots: Vec<usize>,
    /// The memory in use before this.
    used: usize,
}

pub(super) struct Divider<'a> {
    automaton: &'a Automaton,
    sweeper: Sweeper<'a>,
    slots: &'a mut [usize],
    /// Whether a choice can turn out wrong.
    has_references: bool,
    /// The next is last. There are at most two for each level of the pattern.
    tasks: Vec<Task<'a>>,
    retreats: Vec<Retreat<'a>>,
    /// The bytes that the retreats keep alive.
    used: usize,
}

impl<'a> Divider<'a> {
    pub fn new(
        automaton: &'a Automaton,
        sweeper: Sweeper<'a>,
        slots: &'a mut [usize],
        has_references: bool,
    ) -> Self {
        Self {
            automaton,
            sweeper,
            slots,
            has_references,
            tasks: Vec::new(),
            retreats: Vec::new(),
            used: 0,
        }
    }

    /// Whether `root` can be divided over `span`. If not, no slot is set.
    pub fn divide(&mut self, root: &'a Part, span: Range<usize>) -> Result<bool, Stop> {
        self.tasks.clear();
        self.push(root, span);
        let mut options = Vec::new();
        while let Some(task) = self.tasks.pop() {
            self.sweeper.meter.spend(8)?;
            let holds = match task {
                Task::Whole(part, span) => self.whole(part, span)?,
                Task::Choose(choice) => {
                    self.list_options(&choice, &mut options)?;
                    self.choose(choice, &mut options)?
                }
            };
            if !holds && !self.retreat()? {
                self.slots.fill(UNSET);
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn push(&mut self, part: &'a Part, span: Range<usize>) {
        if !matches!(part.shape, Shape::Plain) {
            self.tasks.push(Task::Whole(part, span));
        }
    }

    fn whole(&mut self, part: &'a Part, span: Range<usize>) -> Result<bool, Stop> {
        match &part.shape {
            Shape::Capture(group, body) => {
                if let Some(slots) = self.slots.get_mut(2 * group..2 * group + 2) {
                    slots.copy_from_slice(&[span.start, span.end]);
                }
                self.push(body, span);
            }
            Shape::Reference(group, fold) => return self.repeats_group(*group, *fold, span),
            _ => {
                let room = STACK_LIMIT
                    .saturating_sub(self.used + self.tasks.iter().map(Task::bytes).sum::<usize>());
                let live =
                    Rc::new(
                        self.sweeper
                            .live(self.automaton, part.states, span.clone(), room)?,
                    );
                self.tasks.push(Task::Choose(Choice {
                    part,
                    live,
                    next: 0,
                    at: span.start,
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
        let text = self.sweeper.input.text;
        let Some(captured) = text.get(self.slots[2 * group]..self.slots[2 * group + 1]) else {
            return Ok(false);
        };
        self.sweeper
            .meter
            .spend(captured.len().min(span.len()) / 4)?;
        Ok(match fold {
            Fold::Exact => *captured == text[span],
            _ => captured
                .chars()
                .map(simple_fold)
                .eq(text[span].chars().map(simple_fold)),
        })
    }

    /// Lists what the automaton allows at a choice, the best last.
    fn list_options(&mut self, choice: &Choice, options: &mut Vec<usize>) -> Result<(), Stop> {
        let Choice {
            part,
            ref live,
            next,
            at,
        } = *choice;
        options.clear();
        match &part.shape {
            Shape::Alternatives(branches) => {
                options.extend(
                    (0..branches.len())
                        .rev()
                        .filter(|&branch| live.has(branches[branch].states.entry, at)),
                );
            }
            Shape::Sequence(pieces) if next + 1 == pieces.len() => options.push(live.span.end),
            Shape::Sequence(pieces) => self.list_ends(&pieces[next], choice, at, options)?,
            Shape::Rounds(rounds) => {
                let may_stop = at == live.span.end && next >= rounds.min;
                if let Some(body) = rounds.copy(next) {
                    // A round may be empty if it is required, or if it is the only one and the body does not mind.
                    let may_be_empty =
                        next < rounds.min || (may_stop && next == 0 && !body.prefers_short);
                    self.list_ends(body, choice, at + usize::from(!may_be_empty), options)?;
                }
                if may_stop {
                    options.insert(0, STOP);
                }
            }
            Shape::Plain | Shape::Capture(..) | Shape::Reference(..) => {}
        }
        Ok(())
    }

    /// Lists the positions from `least` on at which `piece` can end so that the rest fits.
    fn list_ends(
        &mut self,
        piece: &Part,
        choice: &Choice,
        least: usize,
        ends: &mut Vec<usize>,
    ) -> Result<(), Stop> {
        let needs_all = self.has_references;
        let course = Course::once(choice.at, choice.live.span.end);
        self.sweeper.ends(
            self.automaton,
            piece.states,
            course,
            Some(&choice.live),
            |end| {
                if end >= least {
                    if !needs_all {
                        ends.clear();
                    }
                    ends.push(end);
                }
                needs_all || !piece.prefers_short || ends.is_empty()
            },
        )?;
        if piece.prefers_short {
            ends.reverse();
        }
        Ok(())
    }

    /// Takes the best option, if there is one, and keeps the others.
    fn choose(&mut self, choice: Choice<'a>, options: &mut Vec<usize>) -> Result<bool, Stop> {
        let Some(option) = options.pop() else {
            return Ok(false);
        };
        if self.has_references && !options.is_empty() {
            self.keep(choice.clone(), std::mem::take(options))?;
        }
        let Choice { part, next, at, .. } = choice;
        let end = choice.live.span.end;
        let rest = Task::Choose(Choice {
            next: next + 1,
            at: option,
            ..choice
        });
        match &part.shape {
            Shape::Alternatives(branches) => self.push(&branches[option], at..end),
            Shape::Sequence(pieces) => {
                self.tasks.extend((next + 1 < pieces.len()).then_some(rest));
                self.push(&pieces[next], at..option);
            }
            Shape::Rounds(rounds)
                if let Some(body) = rounds.copy(next).filter(|_| option != STOP) =>
            {
                self.tasks.push(rest);
                // Only the last round sets groups.
                if body.has_references || option == end {
                    self.slots
                        .iter_mut()
                        .take(2 * rounds.groups.end)
                        .skip(2 * rounds.groups.start)
                        .for_each(|slot| *slot = UNSET);
                    self.push(body, at..option);
                }
            }
            _ => {}
        }
        Ok(true)
    }

    fn keep(&mut self, choice: Choice<'a>, options: Vec<usize>) -> Result<(), Stop> {
        let used = self.used;
        let is_shared = self
            .retreats
            .last()
            .is_some_and(|last| Rc::ptr_eq(&last.choice.live, &choice.live));
        let copied = size_of_val(&*self.slots) + size_of_val(&*self.tasks);
        self.used += size_of::<Retreat>()
            + copied
            + size_of_val(&*options)
            + if is_shared { 0 } else { choice.live.bytes() };
        if self.used > STACK_LIMIT {
            return Err(SearchError::DivisionTooLarge.into());
        }
        self.sweeper.meter.spend(copied / 64)?;
        self.retreats.push(Retreat {
            choice,
            options,
            tasks: self.tasks.clone(),
            slots: self.slots.to_vec(),
            used,
        });
        Ok(())
    }

    /// Goes back to the latest choice that has options left, and takes the next.
    fn retreat(&mut self) -> Result<bool, Stop> {
        let Some(Retreat {
            choice,
            mut options,
            tasks,
            slots,
            used,
        }) = self.retreats.pop()
        else {
            return Ok(false);
        };
        self.slots.copy_from_slice(&slots);
        (self.tasks, self.used) = (tasks, used);
        self.choose(choice, &mut options)
    }
}

impl Task<'_> {
    fn bytes(&self) -> usize {
        if let Task::Choose(choice) = self {
            choice.live.bytes()
        } else {
            0
        }
    }
}

impl Rounds {
    fn copy(&self, round: usize) -> Option<&Part> {
        self.copies
            .get(round)
            .or(self.copies.last().filter(|_| !self.is_bounded))
    }
}
