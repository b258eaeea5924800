//! Runs a fragment of an automaton over the text, in either direction and in all its states at once.

use std::ops::Range;

use super::automaton::{Automaton, Fragment, LookAround, State};
use crate::cancel::SearchError;
use crate::matcher::input::{Input, Meter, STACK_LIMIT, Stop};

/// A set of a fragment's states, a bit for each, counted from its entry.
type StateSet = [u8];

fn has(set: &StateSet, bit: usize) -> bool {
    set[bit / 8] >> (bit % 8) & 1 != 0
}

fn set_len(fragment: Fragment) -> usize {
    (fragment.exit - fragment.entry) / 8 + 1
}

/// For each position of a span, the states from which a fragment can end exactly at the end of the span.
pub(super) struct Live {
    fragment: Fragment,
    pub span: Range<usize>,
    sets: Vec<u8>,
}

impl Live {
    pub fn has(&self, state: usize, at: usize) -> bool {
        has(
            &self.sets[(at - self.span.start) * set_len(self.fragment)..],
            state - self.fragment.entry,
        )
    }

    pub fn bytes(&self) -> usize {
        self.sets.len()
    }
}

/// Where a sweep goes. A run begins at every position from `from` to `last_start`.
#[derive(Clone, Copy)]
pub(super) struct Course {
    from: usize,
    last_start: usize,
    to: usize,
}

impl Course {
    pub fn once(from: usize, to: usize) -> Self {
        Self {
            from,
            last_start: from,
            to,
        }
    }
}

#[derive(Clone, Copy)]
struct Run<'a> {
    automaton: &'a Automaton,
    fragment: Fragment,
    forwards: bool,
    /// States that are not live are not entered.
    only: Option<&'a Live>,
}

#[derive(Default)]
struct Scratch {
    set: Vec<u8>,
    /// The states in `set`, which are also the work list while it is filled.
    members: Vec<usize>,
    arrivals: Vec<usize>,
}

/// The positions at which a look-around's body matches, within a window of the text.
#[derive(Clone, Default)]
pub(crate) struct Answers {
    start: usize,
    matches: Vec<bool>,
    /// How far beyond the window the body had to be followed.
    overshoot: usize,
}

pub(super) struct Sweeper<'a> {
    pub input: &'a Input<'a>,
    pub meter: &'a mut Meter,
    look_arounds: &'a [LookAround],
    answers: &'a mut [Answers],
    /// One for each level of look-around that has been in progress.
    spare: Vec<Scratch>,
}

impl<'a> Sweeper<'a> {
    pub fn new(
        input: &'a Input<'a>,
        look_arounds: &'a [LookAround],
        answers: &'a mut Vec<Answers>,
        meter: &'a mut Meter,
    ) -> Self {
        answers.resize(look_arounds.len(), Answers::default());
        Self {
            input,
            meter,
            look_arounds,
            answers,
            spare: Vec::new(),
        }
    }

    /// Tells `found` each position at which the fragment can end, until it answers false. Returns how far it read.
    pub fn ends(
        &mut self,
        automaton: &Automaton,
        fragment: Fragment,
        course: Course,
        only: Option<&Live>,
        mut found: impl FnMut(usize) -> bool,
    ) -> Result<usize, Stop> {
        let run = Run {
            automaton,
            fragment,
            forwards: true,
            only,
        };
        self.sweep(run, course, &mut |at, set| {
            !has(set, fragment.exit - fragment.entry) || found(at)
        })
    }

    /// Works out which states are live, using at most `room` bytes.
    pub fn live(
        &mut self,
        automaton: &Automaton,
        fragment: Fragment,
        span: Range<usize>,
        room: usize,
    ) -> Result<Live, Stop> {
        let len = set_len(fragment);
        let bytes = len
            .checked_mul(span.len() + 1)
            .filter(|&bytes| bytes <= room.min(STACK_LIMIT));
        let mut sets = vec![0; bytes.ok_or(SearchError::DivisionTooLarge)?];
        let run = Run {
            automaton,
            fragment,
            forwards: false,
            only: None,
        };
        self.sweep(run, Course::once(span.end, span.start), &mut |at, set| {
            sets[(at - span.start) * len..][..len].copy_from_slice(set);
            true
        })?;
        Ok(Live {
            fragment,
            span,
            sets,
        })
    }

    /// Shows `visit` the states at each position, until it answers false or none are left. Returns that position.
    fn sweep(
        &mut self,
        run: Run,
        course: Course,
        visit: &mut dyn FnMut(usize, &StateSet) -> bool,
    ) -> Result<usize, Stop> {
        let mut scratch = self.spare.pop().unwrap_or_default();
        scratch.arrivals.clear();
        let mut at = course.from;
        let may_start = |at| {
            if run.forwards {
                at <= course.last_start
            } else {
                at >= course.last_start
            }
        };
        loop {
            if may_start(at) {
                scratch.arrivals.push(if run.forwards {
                    run.fragment.entry
                } else {
                    run.fragment.exit
                });
            }
            self.spread(run, at, &mut scratch)?;
            self.meter
                .spend(scratch.members.len() + scratch.set.len() / 16 + 1)?;
            let next = if run.forwards {
                self.input.char_at(at)
            } else {
                self.input.char_before(at)
            };
            let goes_on = visit(at, &scratch.set) && at != course.to;
            let Some(c) = next.filter(|_| goes_on) else {
                break;
            };
            scratch.arrivals.extend(
                scratch
                    .members
                    .iter()
                    .filter_map(|&state| run.step(state, c)),
            );
            let after = if run.forwards {
                at + c.len_utf8()
            } else {
                at - c.len_utf8()
            };
            if scratch.arrivals.is_empty() && !may_start(after) {
                break;
            }
            at = after;
        }
        self.spare.push(scratch);
        Ok(at)
    }

    /// Fills the set with the arrivals and all that follows from them without consuming.
    fn spread(&mut self, run: Run, at: usize, scratch: &mut Scratch) -> Result<(), Stop> {
        let Run {
            automaton,
            fragment: Fragment { entry, exit },
            ..
        } = run;
        let Scratch {
            set,
            members,
            arrivals,
        } = scratch;
        set.clear();
        set.resize(set_len(run.fragment), 0);
        members.clear();
        while let Some(state) = arrivals.pop() {
            if has(set, state - entry) || run.only.is_some_and(|live| !live.has(state, at)) {
                continue;
            }
            set[(state - entry) / 8] |= 1 << ((state - entry) % 8);
            members.push(state);
            if !run.forwards {
                for &source in &automaton.sources[state] {
                    if (entry..exit).contains(&source)
                        && self.lets_through(&automaton.states[source], at)?
                    {
                        arrivals.push(source);
                    }
                }
            } else if state != exit && self.lets_through(&automaton.states[state], at)? {
                arrivals.extend(automaton.targets(state).into_iter().flatten());
            }
        }
        Ok(())
    }

    #[inline]
    fn lets_through(&mut self, state: &State, at: usize) -> Result<bool, Stop> {
        match *state {
            State::Assertion(assertion) => Ok(self.input.holds(assertion, at)),
            State::LookAround(index) => self.look_around(index, at),
            _ => Ok(true),
        }
    }

    /// Asking afresh at each position would take quadratic time, so the answers for a whole window are worked
    /// out together, and kept from match to match. Each window is as wide as the last one was costly.
    fn look_around(&mut self, index: usize, at: usize) -> Result<bool, Stop> {
        let Answers {
            start,
            matches,
            overshoot,
        } = &self.answers[index];
        if !(*start..start + matches.len()).contains(&at) {
            let (text, reach) = (self.input.text, *overshoot);
            let first = text.floor_char_boundary(at.saturating_sub(reach).max(self.input.floor));
            let last = text.ceil_char_boundary((at + reach).min(self.input.ceiling));
            self.answers[index] = self.answer(&self.look_arounds[index], first, last)?;
        }
        let Answers { start, matches, .. } = &self.answers[index];
        Ok(matches[at - start] != self.look_arounds[index].negated)
    }

    /// Goes out from the window as far as the body can reach, then back, starting wherever it may have ended.
    fn answer(&mut self, look: &LookAround, first: usize, last: usize) -> Result<Answers, Stop> {
        let fragment = look.automaton.whole();
        let out = Run {
            automaton: &look.automaton,
            fragment,
            forwards: !look.behind,
            only: None,
        };
        let (near, far, edge, goal) = match look.behind {
            true => (last, first, self.input.floor, fragment.exit),
            false => (first, last, self.input.ceiling, fragment.entry),
        };
        let horizon = self.sweep(
            out,
            Course {
                from: near,
                last_start: far,
                to: edge,
            },
            &mut |_, _| true,
        )?;
        if horizon == edge {
            if look.behind {
                self.input.blocked_at_floor()
            } else {
                self.input.blocked_at(edge)
            }?;
        }
        let mut matches = vec![false; last - first + 1];
        let back = Course {
            from: horizon,
            last_start: near,
            to: near,
        };
        self.sweep(
            Run {
                forwards: look.behind,
                ..out
            },
            back,
            &mut |at, set| {
                if (first..=last).contains(&at) {
                    matches[at - first] = has(set, goal);
                }
                true
            },
        )?;
        Ok(Answers {
            start: first,
            matches,
            overshoot: horizon.abs_diff(far),
        })
    }
}

impl Run<'_> {
    /// Where consuming `c` leads from `state`.
    #[inline]
    fn step(&self, state: usize, c: char) -> Option<usize> {
        let (consumer, next) = match self.forwards {
            true if state < self.fragment.exit => (state, state + 1),
            false if state > self.fragment.entry => (state - 1, state - 1),
            _ => return None,
        };
        let State::Char { ascii, chars } = &self.automaton.states[consumer] else {
            return None;
        };
        let takes = if c.is_ascii() {
            ascii >> c as u32 & 1 != 0
        } else {
            chars.contains(c)
        };
        takes.then_some(next)
    }
}
