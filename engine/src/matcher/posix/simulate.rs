//! Runs a fragment of an automaton over the text, in either direction and in all its states at once.

use std::ops::{ControlFlow, Range};

use super::automaton::{Automaton, Fragment, LookAround, State};
use crate::analysis::direction::Direction;
use crate::cancel::SearchError;
use crate::matcher::input::{Input, STACK_LIMIT, Stop};
use crate::matcher::meter::{BYTES_PER_STEP, Meter};

/// A set of a fragment's states, a bit for each, counted from its entry.
type StateSet = [u8];

fn has_bit(set: &StateSet, bit: usize) -> bool {
    set[bit / 8] >> (bit % 8) & 1 != 0
}

/// The bytes in a set for a fragment, whose exit has a bit too.
fn set_len(fragment: Fragment) -> usize {
    (fragment.exit - fragment.entry) / 8 + 1
}

/// For each position of a span, the states from which a fragment can end exactly at the end of the span.
pub(super) struct LiveStates {
    fragment: Fragment,
    pub span: Range<usize>,
    sets: Vec<u8>,
}

impl LiveStates {
    pub fn contains(&self, state: usize, at: usize) -> bool {
        debug_assert!((self.fragment.entry..=self.fragment.exit).contains(&state));
        let set = &self.sets[(at - self.span.start) * set_len(self.fragment)..];
        has_bit(set, state - self.fragment.entry)
    }

    /// In bytes.
    pub fn memory(&self) -> usize {
        self.sets.len()
    }
}

/// What is run, and which way.
#[derive(Clone, Copy)]
struct Simulation<'a> {
    automaton: &'a Automaton,
    fragment: Fragment,
    direction: Direction,
    /// If given, states that are not live are not entered.
    live: Option<&'a LiveStates>,
}

/// The text that it is run over. The fragment is entered anew at every position from `from` to `last_start`.
#[derive(Clone, Copy)]
struct Route {
    from: usize,
    last_start: usize,
    to: usize,
}

impl Route {
    fn with_one_start(from: usize, to: usize) -> Self {
        Self {
            from,
            last_start: from,
            to,
        }
    }

    fn starts_at(self, at: usize, direction: Direction) -> bool {
        match direction {
            Direction::Forward => at <= self.last_start,
            Direction::Backward => at >= self.last_start,
        }
    }
}

#[derive(Default)]
struct Scratch {
    /// The states at the current position, as a set and as a list.
    set: Vec<u8>,
    members: Vec<usize>,
    /// States that have been reached, and are yet to be added.
    pending: Vec<usize>,
}

/// The positions at which a look-around's body matches, within a window of the text.
#[derive(Clone, Default)]
pub(crate) struct LookAroundCache {
    start: usize,
    matches: Vec<bool>,
    /// How far beyond the window the body had to be followed.
    overshoot: usize,
}

pub(super) struct Simulator<'a> {
    pub input: &'a Input<'a>,
    pub meter: &'a mut Meter,
    look_arounds: &'a [LookAround],
    /// One for each look-around.
    caches: &'a mut [LookAroundCache],
    /// One for each level of look-around that has been in progress.
    spare: Vec<Scratch>,
}

impl<'a> Simulator<'a> {
    pub fn new(
        input: &'a Input<'a>,
        look_arounds: &'a [LookAround],
        caches: &'a mut Vec<LookAroundCache>,
        meter: &'a mut Meter,
    ) -> Self {
        caches.resize(look_arounds.len(), LookAroundCache::default());
        Self {
            input,
            meter,
            look_arounds,
            caches,
            spare: Vec::new(),
        }
    }

    /// Runs a fragment from the start of `span`, and tells `found` each position at which it can end. Returns how far
    /// it read.
    pub fn find_ends(
        &mut self,
        automaton: &Automaton,
        fragment: Fragment,
        span: Range<usize>,
        live: Option<&LiveStates>,
        mut found: impl FnMut(usize) -> ControlFlow<()>,
    ) -> Result<usize, Stop> {
        let direction = Direction::Forward;
        let simulation = Simulation {
            automaton,
            fragment,
            direction,
            live,
        };
        let route = Route::with_one_start(span.start, span.end);
        self.simulate(simulation, route, &mut |at, set| {
            if has_bit(set, fragment.exit - fragment.entry) {
                return found(at);
            }
            ControlFlow::Continue(())
        })
    }

    /// Works out which states are live, using at most `room` bytes.
    pub fn live_states(
        &mut self,
        automaton: &Automaton,
        fragment: Fragment,
        span: Range<usize>,
        room: usize,
    ) -> Result<LiveStates, Stop> {
        let len = set_len(fragment);
        let bytes = len.saturating_mul(span.len() + 1);
        if bytes > room.min(STACK_LIMIT) {
            return Err(SearchError::DivisionTooLarge.into());
        }
        let mut sets = vec![0; bytes];
        let simulation = Simulation {
            automaton,
            fragment,
            direction: Direction::Backward,
            live: None,
        };
        let route = Route::with_one_start(span.end, span.start);
        self.simulate(simulation, route, &mut |at, set| {
            sets[(at - span.start) * len..][..len].copy_from_slice(set);
            ControlFlow::Continue(())
        })?;
        Ok(LiveStates {
            fragment,
            span,
            sets,
        })
    }

    /// Shows `visit` the states at each position, until it breaks or none are left. Returns that position.
    fn simulate(
        &mut self,
        simulation: Simulation,
        route: Route,
        visit: &mut dyn FnMut(usize, &StateSet) -> ControlFlow<()>,
    ) -> Result<usize, Stop> {
        let mut scratch = self.spare.pop().unwrap_or_default();
        scratch.pending.clear();
        let mut at = route.from;
        loop {
            if route.starts_at(at, simulation.direction) {
                scratch.pending.push(simulation.start_state());
            }
            self.close_over(simulation, at, &mut scratch)?;
            self.meter
                .spend(1 + scratch.members.len() + scratch.set.len() / BYTES_PER_STEP)?;
            if visit(at, &scratch.set).is_break() || at == route.to {
                break;
            }
            let Some((ch, next)) = self.char_from(at, simulation.direction) else {
                break;
            };
            let stepped = scratch
                .members
                .iter()
                .filter_map(|&state| simulation.step(state, ch));
            scratch.pending.extend(stepped);
            if scratch.pending.is_empty() && !route.starts_at(next, simulation.direction) {
                break;
            }
            at = next;
        }
        self.spare.push(scratch);
        Ok(at)
    }

    /// The next character in a direction, and the position beyond it.
    #[inline]
    fn char_from(&self, at: usize, direction: Direction) -> Option<(char, usize)> {
        match direction {
            Direction::Forward => self.input.char_at(at).map(|ch| (ch, at + ch.len_utf8())),
            Direction::Backward => self
                .input
                .char_before(at)
                .map(|ch| (ch, at - ch.len_utf8())),
        }
    }

    /// Fills the set with the pending states, and all that follow from them without consuming.
    fn close_over(
        &mut self,
        simulation: Simulation,
        at: usize,
        scratch: &mut Scratch,
    ) -> Result<(), Stop> {
        let automaton = simulation.automaton;
        let Fragment { entry, exit } = simulation.fragment;
        let Scratch {
            set,
            members,
            pending,
        } = scratch;
        set.clear();
        set.resize(set_len(simulation.fragment), 0);
        members.clear();
        while let Some(state) = pending.pop() {
            debug_assert!(
                (entry..=exit).contains(&state),
                "a fragment has one way out"
            );
            let bit = state - entry;
            if has_bit(set, bit)
                || simulation
                    .live
                    .is_some_and(|live| !live.contains(state, at))
            {
                continue;
            }
            set[bit / 8] |= 1 << (bit % 8);
            members.push(state);
            if simulation.direction == Direction::Backward {
                for &source in &automaton.predecessors[state] {
                    if (entry..exit).contains(&source)
                        && self.holds(&automaton.states[source], at)?
                    {
                        pending.push(source);
                    }
                }
            } else if state != exit && self.holds(&automaton.states[state], at)? {
                pending.extend(automaton.successors(state));
            }
        }
        Ok(())
    }

    /// Whether the condition of a state holds, if it has one.
    #[inline]
    fn holds(&mut self, state: &State, at: usize) -> Result<bool, Stop> {
        match *state {
            State::Assertion(assertion) => Ok(self.input.holds(assertion, at)),
            State::LookAround(index) => self.look_around_holds(index, at),
            _ => Ok(true),
        }
    }

    /// Asking afresh at each position would take quadratic time, so the answers for a whole window are worked
    /// out together, and kept from match to match. Each window is as wide as the last one was costly.
    fn look_around_holds(&mut self, index: usize, at: usize) -> Result<bool, Stop> {
        let look = &self.look_arounds[index];
        let cache = &self.caches[index];
        if !(cache.start..cache.start + cache.matches.len()).contains(&at) {
            let Input {
                text,
                floor,
                ceiling,
                ..
            } = *self.input;
            let first = text.floor_char_boundary(at.saturating_sub(cache.overshoot).max(floor));
            let last = text.ceil_char_boundary((at + cache.overshoot).min(ceiling));
            self.caches[index] = self.match_look_around(look, first, last)?;
        }
        let cache = &self.caches[index];
        Ok(cache.matches[at - cache.start] != look.kind.negated)
    }

    /// Goes out from `first..=last` as far as the body can reach, then back, starting wherever it may have ended.
    fn match_look_around(
        &mut self,
        look: &LookAround,
        first: usize,
        last: usize,
    ) -> Result<LookAroundCache, Stop> {
        let outwards = Simulation {
            automaton: &look.automaton,
            fragment: look.automaton.whole(),
            direction: look.kind.direction(),
            live: None,
        };
        let way_out = match outwards.direction {
            Direction::Forward => Route {
                from: first,
                last_start: last,
                to: self.input.ceiling,
            },
            Direction::Backward => Route {
                from: last,
                last_start: first,
                to: self.input.floor,
            },
        };
        let horizon = self.simulate(outwards, way_out, &mut |_, _| ControlFlow::Continue(()))?;
        if horizon == way_out.to {
            match outwards.direction {
                Direction::Forward => self.input.blocked_at(horizon)?,
                Direction::Backward => self.input.blocked_at_floor()?,
            }
        }
        let inwards = Simulation {
            direction: outwards.direction.reversed(),
            ..outwards
        };
        let way_back = Route {
            from: horizon,
            last_start: way_out.from,
            to: way_out.from,
        };
        let mut matches = vec![false; last - first + 1];
        self.simulate(inwards, way_back, &mut |at, set| {
            if (first..=last).contains(&at) {
                matches[at - first] = has_bit(set, outwards.start_state());
            }
            ControlFlow::Continue(())
        })?;
        Ok(LookAroundCache {
            start: first,
            matches,
            overshoot: horizon.abs_diff(way_out.last_start),
        })
    }
}

impl Simulation<'_> {
    fn start_state(&self) -> usize {
        match self.direction {
            Direction::Forward => self.fragment.entry,
            Direction::Backward => self.fragment.exit,
        }
    }

    /// Where consuming `ch` leads from `state`.
    #[inline]
    fn step(&self, state: usize, ch: char) -> Option<usize> {
        let (consumer, next) = match self.direction {
            Direction::Forward if state < self.fragment.exit => (state, state + 1),
            Direction::Backward if state > self.fragment.entry => (state - 1, state - 1),
            _ => return None,
        };
        let State::Char { ascii, chars } = &self.automaton.states[consumer] else {
            return None;
        };
        let is_member = if ch.is_ascii() {
            ascii >> ch as u32 & 1 != 0
        } else {
            chars.contains(ch)
        };
        is_member.then_some(next)
    }
}
