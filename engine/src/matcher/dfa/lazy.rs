//! The DFA's table of transitions, which is filled as the text needs it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::alphabet::{Alphabet, CLOSE, ClassId, OUTSIDE};
use super::closure::{Successor, Thread, Visits};
use super::forward::DeadEnds;
use super::groups::Links;
use super::nfa::{Nfa, NodeId, Origin};
use crate::analysis::byteset::ByteSet;
use crate::cancel::SearchError;
use crate::matcher::meter::{Meter, work};
use crate::matcher::tuning::TINY;

/// When the states take this many bytes, and more for a large automaton, they are all dropped.
pub(super) const MEMORY_LIMIT: usize = if TINY { 1 << 16 } else { 8 << 20 };
const MEMORY_PER_NODE: usize = 64;
/// Making a transition takes as long as this many steps of its closure, besides those.
const STEPS_PER_TRANSITION: usize = 32;

/// A scan looks up from the text at each multiple of this many bytes.
pub(super) const BLOCK: usize = if TINY { 4 } else { 64 };
/// It passes over a run up to the next multiple of this many bytes.
pub(super) const SKIP_BLOCK: usize = if TINY { 16 } else { 1 << 12 };

/// A state is known by the offset of its row in the table, which spares a multiplication at every character.
pub(super) type Row = u32;

/// What a transition says about the position *before* its character.
pub(super) mod flags {
    /// It has not been worked out yet.
    pub const UNKNOWN: u32 = 1;
    /// No thread goes on.
    pub const DEAD: u32 = 1 << 1;
    /// A match ends here, unless a better one ends later.
    pub const MATCH: u32 = 1 << 2;
    /// That match may have started later than the last `FRESH` position.
    pub const LATER_START: u32 = 1 << 3;
    /// No thread that started earlier is left.
    pub const FRESH: u32 = 1 << 4;
    /// A match from the last `FRESH` position ends here for good, and the transition is the first of the next search.
    pub const RESTART: u32 = 1 << 5;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Transition {
    pub row: Row,
    pub flags: u32,
}

impl Transition {
    const UNKNOWN: Self = Self {
        row: 0,
        flags: flags::UNKNOWN,
    };
}

/// Bytes whose transitions all lead from a state back to it, with the same flags. A run of them can be passed over.
#[derive(Clone, Copy, Default)]
pub(super) struct Loop {
    pub bytes: ByteSet,
    pub flags: u32,
}

/// Why a DFA stopped without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    /// It had no room for another state, and has dropped them all.
    Full,
    Error(SearchError),
}

impl From<SearchError> for Halt {
    fn from(error: SearchError) -> Self {
        Self::Error(error)
    }
}

/// Which of several threads wins.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Order {
    /// The one that the backtracker tries first.
    Backtracking,
    /// None: all go on as far as they can. That takes fewer states.
    Unordered,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Phase {
    /// It reads the character before a search that may start at any position.
    BeforeOpen,
    /// The same for a search that starts at one position.
    BeforeAnchored,
    /// A new thread starts at each position.
    Open,
    /// None does until the match that has been found is final.
    Matched,
    /// None does any more.
    Closed,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct State {
    /// The nodes to which the previous character has led.
    pub waiting: Box<[NodeId]>,
    /// This many of those threads, from the first on, started at the last `FRESH` position.
    oldest: u32,
    /// The previous character's class, as far as look-behind can tell.
    pub context: ClassId,
    phase: Phase,
}

impl State {
    fn without_threads(phase: Phase, context: ClassId) -> Self {
        Self {
            waiting: Box::default(),
            oldest: 0,
            context,
            phase,
        }
    }
}

pub(crate) struct Dfa {
    pub(super) nfa: Arc<Nfa>,
    pub(super) order: Order,
    pub(super) alphabet: Alphabet,
    pub(super) transitions: Vec<Transition>,
    /// Those for the classes that have no column.
    more_transitions: FxHashMap<(Row, ClassId), Transition>,
    /// By the number of their row.
    states: Vec<Arc<State>>,
    rows: FxHashMap<Arc<State>, Row>,
    loops: FxHashMap<Row, Loop>,
    pub(super) dead_ends: DeadEnds,
    pub(super) links: Links,
    /// By node.
    pub(super) visits: Vec<Visits>,
    memory: usize,
    /// The steps that have gone into making states.
    pub(super) building: usize,
}

impl Dfa {
    pub fn new(nfa: Arc<Nfa>, order: Order) -> Self {
        let mut dfa = Self {
            order,
            alphabet: Alphabet::new(&nfa),
            transitions: Vec::new(),
            more_transitions: FxHashMap::default(),
            states: Vec::new(),
            rows: FxHashMap::default(),
            loops: FxHashMap::default(),
            dead_ends: DeadEnds::default(),
            links: Links::default(),
            visits: vec![Visits::default(); nfa.nodes.len()],
            memory: 0,
            building: 0,
            nfa,
        };
        dfa.drop_states();
        dfa
    }

    /// The DFA that reads the matches of `nfa` backwards.
    pub fn backward(nfa: &Nfa, origin: Origin) -> Self {
        Self::new(Arc::new(nfa.reversed(origin)), Order::Unordered)
    }

    pub fn nfa(&self) -> &Nfa {
        &self.nfa
    }

    fn drop_states(&mut self) {
        self.transitions.clear();
        self.more_transitions.clear();
        self.states.clear();
        self.rows.clear();
        self.loops.clear();
        self.links = Links::default();
        self.forget_text();
        self.memory = 0;
        self.add_state(State::without_threads(Phase::BeforeOpen, OUTSIDE));
        self.add_state(State::without_threads(Phase::BeforeAnchored, OUTSIDE));
    }

    /// The state in which a search starts, next to a character of `class`. `phase` is one of the first two.
    #[inline(always)]
    pub(super) fn start_row(
        &mut self,
        phase: Phase,
        class: ClassId,
        meter: &mut Meter,
    ) -> Result<Row, Halt> {
        let before = phase as Row * self.alphabet.width as Row;
        Ok(self.transition(before, class, meter)?.row)
    }

    pub(super) fn state(&self, row: Row) -> Arc<State> {
        Arc::clone(&self.states[row as usize / self.alphabet.width])
    }

    #[inline(always)]
    pub(super) fn transition(
        &mut self,
        row: Row,
        class: ClassId,
        meter: &mut Meter,
    ) -> Result<Transition, Halt> {
        if (class as usize) < self.alphabet.width {
            let known = self.transitions[(row + class) as usize];
            if known.flags != flags::UNKNOWN {
                return Ok(known);
            }
        }
        self.find_or_add_transition(row, class, meter)
    }

    #[inline(never)]
    fn find_or_add_transition(
        &mut self,
        row: Row,
        class: ClassId,
        meter: &mut Meter,
    ) -> Result<Transition, Halt> {
        if let Some(&known) = self.more_transitions.get(&(row, class)) {
            return Ok(known);
        }
        let building_before = self.building;
        self.building += STEPS_PER_TRANSITION;
        let (state, flags) = self.next_state(&self.state(row), class);
        let transition = Transition {
            row: match self.rows.get(&state) {
                Some(&known) => known,
                None => self.add_state(state),
            },
            flags,
        };
        if (class as usize) < self.alphabet.width {
            self.transitions[(row + class) as usize] = transition;
        } else {
            self.more_transitions.insert((row, class), transition);
            self.memory += 2 * size_of::<(Row, ClassId, Transition)>();
        }
        let steps = self.building - building_before;
        meter.effort.building += work::BUILDING_STEP * steps;
        self.reserve(0)?;
        meter.spend(steps)?;
        Ok(transition)
    }

    /// Accounts for `bytes` more of memory.
    pub(super) fn reserve(&mut self, bytes: usize) -> Result<(), Halt> {
        self.memory += bytes;
        if self.memory <= MEMORY_LIMIT + MEMORY_PER_NODE * self.nfa.nodes.len() {
            return Ok(());
        }
        self.drop_states();
        Err(Halt::Full)
    }

    fn add_state(&mut self, state: State) -> Row {
        let row = self.transitions.len();
        let width = self.alphabet.width;
        self.transitions.resize(row + width, Transition::UNKNOWN);
        self.memory += width * size_of::<Transition>()
            + 2 * size_of::<State>()
            + size_of_val(&state.waiting[..]);
        let state = Arc::new(state);
        self.states.push(Arc::clone(&state));
        self.rows.insert(state, row as Row);
        row as Row
    }

    /// The state after a character of `class`, and the flags of the transition.
    fn next_state(&mut self, state: &State, class: ClassId) -> (State, u32) {
        let context = self.alphabet.context(class);
        let next = match state.phase {
            Phase::BeforeOpen => State::without_threads(Phase::Open, context),
            Phase::BeforeAnchored => State {
                waiting: Box::new([self.nfa.start]),
                oldest: 1,
                context,
                phase: Phase::Closed,
            },
            _ if class == CLOSE => State {
                phase: Phase::Closed,
                ..state.clone()
            },
            _ => return self.step_or_restart(state, class),
        };
        (next, 0)
    }

    /// Where a match is final as soon as it ends, the next search can start in the same transition.
    fn step_or_restart(&mut self, state: &State, class: ClassId) -> (State, u32) {
        let (next, flags) = self.step(state, class);
        let may_restart = self.order == Order::Backtracking && state.phase != Phase::Closed;
        if may_restart && flags == flags::MATCH | flags::DEAD {
            let idle = State::without_threads(Phase::Open, state.context);
            if let (restarted, flags::FRESH) = self.step(&idle, class) {
                return (restarted, flags::FRESH | flags::RESTART);
            }
        }
        (next, flags)
    }

    fn step(&mut self, state: &State, class: ClassId) -> (State, u32) {
        let is_open = state.phase == Phase::Open;
        let mut nodes = state.waiting.to_vec();
        nodes.extend(is_open.then_some(self.nfa.start));
        let Successor {
            threads, accepted, ..
        } = self.successor(&nodes, state.context, class);

        let is_new = |thread: &Thread| thread.parent as usize == state.waiting.len();
        let is_fresh = is_open && threads.iter().chain(&accepted).all(is_new);
        let is_oldest = |thread: &&Thread| is_fresh || thread.parent < state.oldest;
        let mut next = State {
            waiting: threads.iter().map(|thread| thread.node).collect(),
            oldest: threads.iter().filter(is_oldest).count() as u32,
            context: self.alphabet.context(class),
            phase: state.phase,
        };
        let mut flags = if is_fresh { flags::FRESH } else { 0 };
        if let Some(thread) = &accepted {
            flags |= flags::MATCH;
            if !is_oldest(&thread) {
                flags |= flags::LATER_START;
            }
            if is_open {
                next.phase = Phase::Matched;
            }
        }
        if self.order == Order::Unordered {
            next.waiting.sort_unstable();
            next.oldest = 0;
        }
        if threads.is_empty() && next.phase != Phase::Open {
            flags |= flags::DEAD;
        }
        (next, flags)
    }

    /// The largest loop of a state.
    pub(super) fn loop_of(&mut self, row: Row, meter: &mut Meter) -> Result<Loop, Halt> {
        if let Some(&known) = self.loops.get(&row) {
            return Ok(known);
        }
        let mut loops: Vec<Loop> = Vec::new();
        let last = if self.alphabet.is_uniform_beyond_ascii {
            '\u{80}'
        } else {
            '\x7f'
        };
        for ch in '\0'..=last {
            let class = self.alphabet.class_of(&self.nfa, ch);
            let Transition { row: next, flags } = self.transition(row, class, meter)?;
            if next != row || flags & (flags::RESTART | flags::DEAD) != 0 {
                continue;
            }
            let bytes = if ch.is_ascii() {
                ByteSet::single(ch as u8)
            } else {
                ByteSet::HIGH
            };
            match loops.iter_mut().find(|known| known.flags == flags) {
                Some(known) => known.bytes |= bytes,
                None => loops.push(Loop { bytes, flags }),
            }
        }
        let largest = loops.into_iter().max_by_key(|one| one.bytes.len());
        let largest = largest.unwrap_or_default();
        self.loops.insert(row, largest);
        Ok(largest)
    }
}
