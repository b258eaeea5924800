//! The DFA's table of transitions, which is filled as the text needs it, and the scans over it.

use rustc_hash::FxHashMap;

use super::alphabet::{Alphabet, ClassId, MAX_CLASSES, OUTSIDE, UNCLASSIFIED};
use super::nfa::{Coverage, Nfa, Node, NodeId};
use crate::analysis::direction::Direction;
use crate::analysis::length::Length;
use crate::cancel::SearchError;
use crate::matcher::input::{Candidates, Input};
use crate::matcher::meter::Meter;
use crate::matcher::tuning::TINY;
use crate::syntax::hir::Hir;

/// When the states take this many bytes, the DFA gives up.
const MEMORY_LIMIT: usize = 2 << 20;
/// The most bytes that are read without counting them.
const STRIDE: usize = if TINY { 7 } else { 1 << 16 };

/// A state is known by the offset of its row in the table, which spares a multiplication at every character.
type Row = u32;
const ROW_LEN: usize = MAX_CLASSES;

/// A transition is a row, or one of these two.
const UNKNOWN: Row = Row::MAX;
const ACCEPTS: Row = Row::MAX - 1;
/// Going backwards, acceptance does not end the scan. It sets this bit of the transition instead, which no row has.
const PASSES_START: Row = 1;
/// The idle states come first, one for each class of the previous character. So one comparison tells them.
const FIRST_BUSY_ROW: Row = (MAX_CLASSES * ROW_LEN) as Row;

#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    /// The nodes that the previous character has led to, ascending.
    waiting: Box<[NodeId]>,
    /// That character's class, as far as look-behind can tell.
    context: ClassId,
}

/// How far a forward scan has come.
#[derive(Clone, Copy)]
struct Cursor {
    at: usize,
    row: Row,
    /// The last position at which no match was under way.
    last_idle: usize,
}

pub(crate) struct Dfa {
    nfa: Nfa,
    direction: Direction,
    /// The most characters that a backward scan has to read. The automaton loses track of large counts.
    longest: usize,
    alphabet: Alphabet,
    transitions: Vec<Row>,
    /// By the number of their row.
    states: Vec<State>,
    rows: FxHashMap<State, Row>,
    memory: usize,
    /// The work that has gone into building, for the meter.
    steps: usize,
    /// For each node, the stamp of the last closure that reached it.
    reached: Vec<usize>,
}

impl Dfa {
    /// The pattern must have no verbs. `None` if it is too large.
    pub fn forward(root: &Hir) -> Option<Self> {
        Self::new(Nfa::new(root, Coverage::Prefix)?, Direction::Forward)
    }

    pub fn backward(root: &Hir, coverage: Coverage) -> Option<Self> {
        let mut dfa = Self::new(Nfa::new(root, coverage)?.reversed(), Direction::Backward)?;
        // An automaton for a prefix may read on into a final look-ahead, beyond the length of the match.
        let is_look_ahead = |hir: &Hir| matches!(hir, Hir::Look { behind: false, .. });
        if coverage == Coverage::Whole || !root.has(&is_look_ahead) {
            dfa.longest = Length::in_chars(root).max;
        }
        Some(dfa)
    }

    fn new(nfa: Nfa, direction: Direction) -> Option<Self> {
        let idle_state = |context| State {
            waiting: Box::default(),
            context,
        };
        Some(Self {
            direction,
            longest: usize::MAX,
            alphabet: Alphabet::new(&nfa)?,
            transitions: vec![UNKNOWN; FIRST_BUSY_ROW as usize],
            states: (0..MAX_CLASSES as ClassId).map(idle_state).collect(),
            rows: FxHashMap::default(),
            memory: 0,
            steps: 0,
            reached: vec![0; nfa.nodes.len()],
            nfa,
        })
    }

    /// The next possible starts in `from..=end`, or `None` if the DFA has outgrown its limits.
    pub fn scan(
        &mut self,
        input: &Input,
        from: usize,
        end: usize,
        meter: &mut Meter,
    ) -> Result<Option<Candidates>, SearchError> {
        debug_assert_eq!(self.direction, Direction::Forward);
        let at = input.text.ceil_char_boundary(from);
        let Some(before) = self.class_of(input.char_before(at)) else {
            return Ok(None);
        };
        let mut cursor = Cursor {
            at,
            row: idle_row(self.alphabet.context(before)),
            last_idle: at,
        };
        loop {
            let start = cursor.at;
            let steps_before = self.steps;
            cursor = self.follow_known(&input.text.as_bytes()[..end.min(start + STRIDE)], cursor);
            let ch = match input.char_at(cursor.at) {
                Some(ch) if cursor.at < end => ch,
                _ => break,
            };
            match self.next_row(cursor.row, Some(ch)) {
                None => return Ok(None),
                Some(ACCEPTS) => break,
                Some(row) => cursor.row = row,
            }
            cursor.at += ch.len_utf8();
            if cursor.row < FIRST_BUSY_ROW {
                cursor.last_idle = cursor.at;
            }
            meter.spend(cursor.at - start + self.steps - steps_before)?;
        }
        Ok(Some(Candidates {
            first: cursor.last_idle,
            last: cursor.at,
        }))
    }

    /// The earliest start, not before `floor`, of a match that could be under way at `from`. `None` if the DFA has
    /// outgrown its limits.
    pub fn scan_back(
        &mut self,
        input: &Input,
        floor: usize,
        from: usize,
        meter: &mut Meter,
    ) -> Result<Option<usize>, SearchError> {
        debug_assert_eq!(self.direction, Direction::Backward);
        let mut at = input.text.floor_char_boundary(from);
        let Some(after) = self.class_of(input.char_at(at)) else {
            return Ok(None);
        };
        let mut row = idle_row(self.alphabet.context(after));
        let mut start = at;
        for _ in 0..=self.longest {
            let before = input.char_before(at);
            let steps_before = self.steps;
            let Some(transition) = self.next_row(row, before) else {
                return Ok(None);
            };
            if transition & PASSES_START != 0 {
                start = at;
            }
            row = transition & !PASSES_START;
            match before {
                Some(ch) if at > floor && row >= FIRST_BUSY_ROW => at -= ch.len_utf8(),
                _ => break,
            }
            meter.spend(1 + self.steps - steps_before)?;
        }
        Ok(Some(start.max(floor)))
    }

    /// Follows known transitions for as long as it can. This is the hot loop.
    #[inline(never)]
    fn follow_known(&self, text: &[u8], cursor: Cursor) -> Cursor {
        let Cursor {
            mut at,
            mut row,
            mut last_idle,
        } = cursor;
        let classes = &self.alphabet.by_char[..];
        let transitions = &self.transitions[..];
        while let Some((code, len)) = decode(text.get(at..).unwrap_or_default())
            && let Some(&class) = classes.get(code)
            && class != UNCLASSIFIED
            // Finding the column first keeps its addition out of the chain from state to state.
            && let Some(&next) = transitions[usize::from(class)..].get(row as usize)
            && next < ACCEPTS
        {
            at += len;
            row = next;
            last_idle = std::hint::select_unpredictable(next < FIRST_BUSY_ROW, at, last_idle);
        }
        Cursor { at, row, last_idle }
    }

    /// `None` for the character stands for an end of the text.
    #[inline(always)]
    fn class_of(&mut self, ch: Option<char>) -> Option<ClassId> {
        let Some(ch) = ch else {
            return Some(OUTSIDE);
        };
        self.alphabet.known_class(ch).or_else(|| {
            self.steps += self.nfa.sets.len();
            self.alphabet.classify(&self.nfa, ch)
        })
    }

    #[inline(always)]
    fn next_row(&mut self, row: Row, ch: Option<char>) -> Option<Row> {
        let class = self.class_of(ch)?;
        match self.transitions[row as usize + usize::from(class)] {
            UNKNOWN => self.add_transition(row, class),
            known => Some(known),
        }
    }

    #[cold]
    fn add_transition(&mut self, from: Row, class: ClassId) -> Option<Row> {
        let Successor { waiting, accepts } = self.successor(from, class);
        let transition = if accepts && self.direction == Direction::Forward {
            ACCEPTS
        } else {
            let row = self.row_of(State {
                waiting: waiting.into(),
                context: self.alphabet.context(class),
            })?;
            if accepts { row | PASSES_START } else { row }
        };
        self.transitions[from as usize + usize::from(class)] = transition;
        Some(transition)
    }

    /// Follows the automaton from a state over one character of `class`. Look-around needs the characters on both
    /// sides, so the edges that consume nothing are followed only now, and not when the state was made.
    fn successor(&mut self, from: Row, class: ClassId) -> Successor {
        let state = &self.states[from as usize / ROW_LEN];
        let before = self.alphabet.membership(state.context);
        let after = self.alphabet.membership(class);
        let mut pending = state.waiting.to_vec();
        // A backward scan starts once, a forward one at every position.
        if self.direction == Direction::Forward || pending.is_empty() {
            pending.push(self.nfa.start);
        }
        let mut successor = Successor::default();
        let stamp = self.steps + 1;
        while let Some(id) = pending.pop() {
            self.steps += 1;
            if std::mem::replace(&mut self.reached[id as usize], stamp) == stamp {
                continue;
            }
            match self.nfa.nodes[id as usize] {
                Node::Accept => successor.accepts = true,
                Node::Either(left, right) => pending.extend([left, right]),
                Node::Consume { set, next } if after[set] => successor.waiting.push(next),
                Node::Peek { set, kind, next } => {
                    let side = if kind.behind { before } else { after };
                    if side[set] != kind.negated {
                        pending.push(next);
                    }
                }
                Node::Consume { .. } | Node::Fail => {}
            }
        }
        successor.waiting.sort_unstable();
        successor.waiting.dedup();
        successor
    }

    /// `None` if there is no room for another state.
    fn row_of(&mut self, state: State) -> Option<Row> {
        if state.waiting.is_empty() {
            return Some(idle_row(state.context));
        }
        if let Some(&row) = self.rows.get(&state) {
            return Some(row);
        }
        // The state is kept twice: in the list and in the map.
        let state_bytes = size_of::<State>() + size_of_val(&state.waiting[..]);
        self.memory += ROW_LEN * size_of::<Row>() + 2 * state_bytes;
        if self.memory > MEMORY_LIMIT {
            return None;
        }
        let row = self.transitions.len() as Row;
        debug_assert!(row >= FIRST_BUSY_ROW && row & PASSES_START == 0);
        debug_assert_eq!(row as usize / ROW_LEN, self.states.len());
        self.transitions.extend([UNKNOWN; ROW_LEN]);
        self.states.push(state.clone());
        self.rows.insert(state, row);
        Some(row)
    }
}

#[derive(Default)]
struct Successor {
    /// The nodes that wait after the character.
    waiting: Vec<NodeId>,
    /// Whether the automaton accepts before the character.
    accepts: bool,
}

fn idle_row(context: ClassId) -> Row {
    Row::from(context) * ROW_LEN as Row
}

/// The code and the length of the first character, if it is whole and has at most three bytes.
#[inline(always)]
fn decode(bytes: &[u8]) -> Option<(usize, usize)> {
    let tail = |byte: u8| usize::from(byte & 0x3f);
    match *bytes {
        [only @ ..0x80, ..] => Some((usize::from(only), 1)),
        [lead @ ..0xe0, last, ..] => Some((usize::from(lead & 0x1f) << 6 | tail(last), 2)),
        [lead @ 0xe0..0xf0, middle, last, ..] => Some((
            usize::from(lead & 0x0f) << 12 | tail(middle) << 6 | tail(last),
            3,
        )),
        _ => None,
    }
}
