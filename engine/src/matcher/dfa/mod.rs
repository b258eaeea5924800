//! A lazy DFA that narrows down where a match may start. The backtracker has the last word, and finds the groups.
//!
//! Forwards, for patterns with no rare bytes, it runs up to the first point at which some match could end. Backwards,
//! from that point or from a prefilter's hit, it finds the earliest start whose match could still be under way there.
//! Neither needs priorities among alternatives, so a state is just a set of nodes.
//!
//! Its alphabet is classes of characters, not bytes. So a Unicode class is one transition instead of hundreds of
//! states, and `\b` is decided inside it.

mod nfa;
#[cfg(test)]
mod tests;

use super::input::{Input, Meter, Stretch};
use super::tuning::TINY;
use crate::analysis::length::Length;
use crate::cancel::SearchError;
use crate::syntax::hir::Hir;
use nfa::{Nfa, Node, NodeId};
use rustc_hash::FxHashMap;

pub(crate) use nfa::Extent;

/// Transitions for each state: at most this many classes of characters are told apart.
const ROW: usize = 64;
/// When the states take this many bytes, the DFA gives up.
const MEMORY_LIMIT: usize = 2 << 20;
/// The most bytes that are read without counting them.
const STRIDE: usize = if TINY { 7 } else { 1 << 16 };

/// The class of the characters that are in no set, and of the ends of the text.
const OUTSIDE: u8 = 0;
const UNCLASSIFIED: u8 = u8::MAX;

/// A transition is the offset of a row, or one of these.
const UNKNOWN: u32 = u32::MAX;
const ACCEPTS: u32 = u32::MAX - 1;
/// Going backwards, acceptance does not end the scan. It adds this to the transition instead.
const PASSES_START: u32 = 1;
/// The states with no match under way come first, one for each class of the previous character.
const IDLE_END: u32 = (ROW * ROW) as u32;

/// The nodes that are waiting, and the previous character's class as far as look-behind can tell.
type State = (Box<[NodeId]>, u8);

pub(crate) struct Dfa {
    nfa: Nfa,
    backward: bool,
    /// The most characters that a backward scan has to read. The automaton loses track of large counts.
    longest: usize,
    /// For each class, which of the automaton's sets hold it.
    members: Vec<Vec<bool>>,
    /// For each class, the first that look-behind cannot tell from it.
    contexts: Vec<u8>,
    /// The class of each character of the Basic Multilingual Plane, as far as it has been needed.
    classes: Vec<u8>,
    transitions: Vec<u32>,
    states: Vec<State>,
    rows: FxHashMap<State, u32>,
    memory: usize,
    steps: usize,
    /// For each node, the last step at which it was reached.
    reached: Vec<usize>,
}

impl Dfa {
    /// The pattern must have no verbs. `None` if it is too large.
    pub fn forward(root: &Hir) -> Option<Self> {
        Self::new(Nfa::new(root, Extent::Beginning)?, false)
    }

    pub fn backward(root: &Hir, extent: Extent) -> Option<Self> {
        let reads_on = extent == Extent::Beginning
            && root.has(&|hir| matches!(hir, Hir::Look { behind: false, .. }));
        let longest = if reads_on {
            usize::MAX
        } else {
            Length::in_chars(root).max
        };
        Some(Self {
            longest,
            ..Self::new(Nfa::new(root, extent)?.reversed(), true)?
        })
    }

    fn new(nfa: Nfa, backward: bool) -> Option<Self> {
        let mut dfa = Self {
            backward,
            longest: usize::MAX,
            members: vec![vec![false; nfa.sets.len()]],
            contexts: vec![OUTSIDE],
            classes: vec![UNCLASSIFIED; 0x80],
            transitions: vec![UNKNOWN; ROW * ROW],
            states: (0..ROW as u8)
                .map(|context| (Box::default(), context))
                .collect(),
            rows: FxHashMap::default(),
            memory: 0,
            steps: 0,
            reached: vec![0; nfa.nodes.len()],
            nfa,
        };
        ('\0'..'\u{80}').try_for_each(|c| dfa.classify(c).map(drop))?;
        Some(dfa)
    }

    /// The next stretch of possible starts in `from..=end`, or `None` if the DFA has outgrown its limits.
    pub fn scan(
        &mut self,
        input: &Input,
        from: usize,
        end: usize,
        meter: &mut Meter,
    ) -> Result<Option<Stretch>, SearchError> {
        let mut at = input.text.ceil_char_boundary(from);
        let Some(before) = self.class_of(input.char_before(at)) else {
            return Ok(None);
        };
        let (mut state, mut idle) = (self.idle_state(before), at);
        loop {
            let (start, steps) = (at, self.steps);
            (at, state, idle) = self.run(
                &input.text.as_bytes()[..end.min(at + STRIDE)],
                at,
                state,
                idle,
            );
            let Some(c) = input.char_at(at).filter(|_| at < end) else {
                break;
            };
            match self
                .class_of(Some(c))
                .and_then(|class| self.transition(state, class))
            {
                None => return Ok(None),
                Some(ACCEPTS) => break,
                Some(next) => state = next,
            }
            at += c.len_utf8();
            idle = if state < IDLE_END { at } else { idle };
            meter.spend(at - start + self.steps - steps)?;
        }
        Ok(Some(Stretch {
            first: idle,
            last: at,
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
        let mut at = input.text.floor_char_boundary(from);
        let Some(after) = self.class_of(input.char_at(at)) else {
            return Ok(None);
        };
        let (mut state, mut start) = (self.idle_state(after), at);
        for _ in 0..=self.longest {
            let (before, steps) = (input.char_before(at), self.steps);
            let Some(next) = self
                .class_of(before)
                .and_then(|class| self.transition(state, class))
            else {
                return Ok(None);
            };
            start = if next & PASSES_START != 0 { at } else { start };
            state = next & !PASSES_START;
            match before {
                Some(c) if at > floor && state >= IDLE_END => at -= c.len_utf8(),
                _ => break,
            }
            meter.spend(1 + self.steps - steps)?;
        }
        Ok(Some(start.max(floor)))
    }

    #[inline(always)]
    fn class_of(&mut self, c: Option<char>) -> Option<u8> {
        let Some(c) = c else { return Some(OUTSIDE) };
        self.classes
            .get(c as usize)
            .copied()
            .filter(|&class| class != UNCLASSIFIED)
            .or_else(|| self.classify(c))
    }

    fn idle_state(&self, class: u8) -> u32 {
        u32::from(self.contexts[usize::from(class)]) * ROW as u32
    }

    #[inline(always)]
    fn transition(&mut self, state: u32, class: u8) -> Option<u32> {
        match self.transitions[state as usize + usize::from(class)] {
            UNKNOWN => self.add_transition(state, class),
            known => Some(known),
        }
    }

    /// Follows known transitions for as long as it can.
    #[inline(never)]
    fn run(
        &self,
        text: &[u8],
        mut at: usize,
        mut state: u32,
        mut idle: usize,
    ) -> (usize, u32, usize) {
        let classes = &self.classes[..];
        let transitions = &self.transitions[..];
        loop {
            let tail = |byte: u8| usize::from(byte & 0x3f);
            let (code, len) = match *text.get(at..).unwrap_or_default() {
                [a @ ..0x80, ..] => (usize::from(a), 1),
                [a @ ..0xe0, b, ..] => (usize::from(a & 0x1f) << 6 | tail(b), 2),
                [a @ 0xe0..0xf0, b, c, ..] => {
                    (usize::from(a & 0x0f) << 12 | tail(b) << 6 | tail(c), 3)
                }
                _ => break,
            };
            // Finding the column first keeps its addition out of the chain from state to state.
            let Some(&class) = classes.get(code).filter(|&&class| class != UNCLASSIFIED) else {
                break;
            };
            let Some(&next) = transitions[usize::from(class)..].get(state as usize) else {
                break;
            };
            if next >= ACCEPTS {
                break;
            }
            (at, state) = (at + len, next);
            idle = std::hint::select_unpredictable(next < IDLE_END, at, idle);
        }
        (at, state, idle)
    }

    #[cold]
    fn classify(&mut self, c: char) -> Option<u8> {
        let members: Vec<bool> = self.nfa.sets.iter().map(|set| set.contains(c)).collect();
        self.steps += members.len();
        let class = self
            .members
            .iter()
            .position(|known| *known == members)
            .or_else(|| self.add_class(members))? as u8;
        if c <= '\u{ffff}' {
            self.classes
                .resize(self.classes.len().max(c as usize + 1), UNCLASSIFIED);
            self.classes[c as usize] = class;
        }
        Some(class)
    }

    fn add_class(&mut self, members: Vec<bool>) -> Option<usize> {
        let class = Some(self.members.len()).filter(|&class| class < ROW)?;
        let looks_alike = |other: &Vec<bool>| {
            let differs = |node: &Node| matches!(*node, Node::Peek { set, behind: true, .. } if other[set] != members[set]);
            !self.nfa.nodes.iter().any(differs)
        };
        self.contexts
            .push(self.members.iter().position(looks_alike).unwrap_or(class) as u8);
        self.members.push(members);
        Some(class)
    }

    #[cold]
    fn add_transition(&mut self, from: u32, class: u8) -> Option<u32> {
        let next = match self.advance(from as usize / ROW, class) {
            (_, true) if !self.backward => ACCEPTS,
            (waiting, accepts) => {
                let row = self.row((waiting.into(), self.contexts[usize::from(class)]))?;
                row | if accepts { PASSES_START } else { 0 }
            }
        };
        self.transitions[from as usize + usize::from(class)] = next;
        Some(next)
    }

    /// The nodes that wait after a character of `class`, and whether the automaton accepts before it.
    fn advance(&mut self, state: usize, class: u8) -> (Vec<NodeId>, bool) {
        let (waiting, context) = &self.states[state];
        let before = &self.members[usize::from(*context)];
        let after = &self.members[usize::from(class)];
        let mut pending = waiting.to_vec();
        let mut next_waiting = Vec::new();
        let mut accepts = false;
        // A backward scan starts once, a forward one at every position.
        pending.extend((!self.backward || waiting.is_empty()).then_some(self.nfa.start));
        let stamp = self.steps + 1;
        while let Some(id) = pending.pop() {
            self.steps += 1;
            if std::mem::replace(&mut self.reached[id as usize], stamp) == stamp {
                continue;
            }
            match self.nfa.nodes[id as usize] {
                Node::Accept => accepts = true,
                Node::Either(a, b) => pending.extend([a, b]),
                Node::Consume { set, next } if after[set] => next_waiting.push(next),
                Node::Peek {
                    set,
                    behind,
                    negated,
                    next,
                } if [after, before][usize::from(behind)][set] != negated => {
                    pending.push(next);
                }
                _ => {}
            }
        }
        next_waiting.sort_unstable();
        next_waiting.dedup();
        (next_waiting, accepts)
    }

    fn row(&mut self, state: State) -> Option<u32> {
        if state.0.is_empty() {
            return Some(u32::from(state.1) * ROW as u32);
        }
        if let Some(&row) = self.rows.get(&state) {
            return Some(row);
        }
        self.memory +=
            ROW * size_of::<u32>() + 2 * (size_of::<State>() + size_of_val(&state.0[..]));
        let row = Some(self.transitions.len() as u32).filter(|_| self.memory <= MEMORY_LIMIT)?;
        self.transitions.extend([UNKNOWN; ROW]);
        self.states.push(state.clone());
        self.rows.insert(state, row);
        Some(row)
    }
}
