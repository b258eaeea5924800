//! Sorts characters into classes: those that are in the same sets of the automaton need only one transition.
//!
//! The first classes each have a column in the DFA's table. Characters beyond ASCII are classified when they are met,
//! and a pattern such as a list of Chinese words has more classes than there are columns. Those take a slower path.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::nfa::{FINAL_BREAK_SET, Nfa, Node, SetId};
use crate::charset::CharSet;
use crate::matcher::class::NonAscii;
use crate::matcher::tuning::TINY;

pub(super) type ClassId = u32;

/// The class of the characters that are in no set, and of the ends of the text.
pub(super) const OUTSIDE: ClassId = 0;
/// An LF that ends the text.
pub(super) const FINAL_BREAK: ClassId = 1;
/// No character, but the order to start no more threads.
pub(super) const CLOSE: ClassId = 2;
/// The column of the characters that have none of their own. Its transitions are never known.
const NO_COLUMN: u8 = 3;
/// The most columns for classes beyond ASCII.
const MAX_SPARE_COLUMNS: usize = if TINY { 2 } else { 100 };

/// At most this many characters are classified at once.
const PAGE: usize = 256;

/// The sets that hold the characters of a class, ascending.
type Membership = Vec<SetId>;

struct Class {
    membership: Membership,
    /// The first class that look-behind cannot tell from this one.
    context: ClassId,
}

pub(super) struct Alphabet {
    /// How many columns there are.
    pub width: usize,
    /// Whether all characters beyond ASCII are in one class.
    pub is_uniform_beyond_ascii: bool,
    ascii_columns: [u8; 128],
    /// By character, as far as it has been needed.
    columns: Vec<u8>,
    /// See [`boundaries`]. Empty until a character beyond ASCII is met.
    boundaries: Vec<usize>,
    classes_without_column: FxHashMap<char, ClassId>,
    classes: Vec<Class>,
    by_membership: FxHashMap<Membership, ClassId>,
    by_membership_behind: FxHashMap<Membership, ClassId>,
    /// The sets that have several characters.
    large_sets: Vec<SetId>,
    /// By set: whether some look-behind tests it.
    is_tested_behind: Vec<bool>,
}

impl Alphabet {
    pub fn new(nfa: &Nfa) -> Self {
        let mut is_tested_behind = vec![false; nfa.sets.len()];
        for node in &nfa.nodes {
            if let Node::Peek { set, kind, .. } = *node {
                is_tested_behind[set as usize] |= kind.behind;
            }
        }
        let is_large = |&set: &SetId| nfa.sets[set as usize].as_single().is_none();
        let divides = |set: &&CharSet| NonAscii::of(set) == NonAscii::Some;
        let dividing_sets = nfa.sets.iter().filter(divides).count();
        let mut alphabet = Self {
            width: 0,
            is_uniform_beyond_ascii: dividing_sets == 0,
            ascii_columns: [NO_COLUMN; 128],
            columns: Vec::new(),
            boundaries: Vec::new(),
            classes_without_column: FxHashMap::default(),
            classes: Vec::new(),
            by_membership: FxHashMap::default(),
            by_membership_behind: FxHashMap::default(),
            large_sets: (0..nfa.sets.len() as SetId).filter(is_large).collect(),
            is_tested_behind,
        };
        alphabet.class_with(Membership::new());
        alphabet.add_class([vec![FINAL_BREAK_SET], alphabet.membership_of(nfa, '\n')].concat());
        while alphabet.classes.len() <= usize::from(NO_COLUMN) {
            alphabet.add_class(Membership::new());
        }
        for ch in '\0'..='\x7f' {
            let class = alphabet.class_with(alphabet.membership_of(nfa, ch));
            alphabet.ascii_columns[ch as usize] = class as u8;
        }
        alphabet.width = alphabet.classes.len() + MAX_SPARE_COLUMNS.min(2 * dividing_sets + 1);
        alphabet
    }

    /// The column and the length of the character at `at`.
    #[inline(always)]
    pub fn column_at(&self, text: &[u8], at: usize) -> (usize, usize) {
        let lead = text[at];
        if lead.is_ascii() {
            return (self.ascii_columns[usize::from(lead)].into(), 1);
        }
        let bits = |byte: u8, count: u32| usize::from(byte & ((1 << count) - 1));
        let (code, len) = match text[at + 1..] {
            [last, ..] if lead < 0xe0 => (bits(lead, 5) << 6 | bits(last, 6), 2),
            [second, last, ..] if lead < 0xf0 => (
                bits(lead, 4) << 12 | bits(second, 6) << 6 | bits(last, 6),
                3,
            ),
            [second, third, last, ..] => (
                bits(lead, 3) << 18 | bits(second, 6) << 12 | bits(third, 6) << 6 | bits(last, 6),
                4,
            ),
            _ => return (NO_COLUMN.into(), 1),
        };
        let column = self.columns.get(code).copied().unwrap_or(NO_COLUMN);
        (column.into(), len)
    }

    /// The class of the character at `at`, which may be the end of the text, and its length.
    #[inline(always)]
    pub fn class_at(&mut self, nfa: &Nfa, text: &str, at: usize) -> (ClassId, usize) {
        match text.as_bytes().get(at..) {
            None | Some([]) => (OUTSIDE, 0),
            Some([b'\n']) => (FINAL_BREAK, 1),
            _ => match self.column_at(text.as_bytes(), at) {
                (column, len) if column == usize::from(NO_COLUMN) => {
                    let ch = text[at..].chars().next().unwrap_or_default();
                    (self.class_of(nfa, ch), len)
                }
                (column, len) => (column as ClassId, len),
            },
        }
    }

    /// The same for the character before `at`.
    #[inline(always)]
    pub fn class_before(&mut self, nfa: &Nfa, text: &str, at: usize) -> (ClassId, usize) {
        match at.checked_sub(1) {
            Some(last) => self.class_at(nfa, text, text.floor_char_boundary(last)),
            None => (OUTSIDE, 0),
        }
    }

    #[inline(never)]
    pub fn class_of(&mut self, nfa: &Nfa, ch: char) -> ClassId {
        if let Some(&column) = self.ascii_columns.get(ch as usize) {
            return column.into();
        }
        if let Some(&class) = self.classes_without_column.get(&ch) {
            return class;
        }
        let class = self.class_with(self.membership_of(nfa, ch));
        if class as usize >= self.width {
            self.classes_without_column.insert(ch, class);
        } else {
            if self.boundaries.is_empty() {
                self.boundaries = boundaries(nfa);
            }
            let alike = self.alike(ch);
            self.columns
                .resize(self.columns.len().max(alike.end), NO_COLUMN);
            self.columns[alike].fill(class as u8);
        }
        class
    }

    /// The characters around `ch` that no set tells from it, within its page.
    fn alike(&self, ch: char) -> Range<usize> {
        let code = ch as usize;
        let page = code / PAGE * PAGE;
        let next = self
            .boundaries
            .partition_point(|&boundary| boundary <= code);
        self.boundaries[next - 1].max(page)..self.boundaries[next].min(page + PAGE)
    }

    /// The sets that hold the characters of a class, ascending.
    pub fn sets_of(&self, class: ClassId) -> &[SetId] {
        &self.classes[class as usize].membership
    }

    pub fn is_in(&self, class: ClassId, set: SetId) -> bool {
        self.sets_of(class).binary_search(&set).is_ok()
    }

    /// As much of a class as matters once its character lies behind.
    pub fn context(&self, class: ClassId) -> ClassId {
        self.classes[class as usize].context
    }

    fn membership_of(&self, nfa: &Nfa, ch: char) -> Membership {
        let holds = |&set: &SetId| nfa.sets[set as usize].contains(ch);
        let large = self.large_sets.iter().copied().filter(holds);
        let mut membership: Membership = large.chain(nfa.set_of_only(ch)).collect();
        membership.sort_unstable();
        membership
    }

    fn class_with(&mut self, membership: Membership) -> ClassId {
        if let Some(&class) = self.by_membership.get(&membership) {
            return class;
        }
        let class = self.add_class(membership.clone());
        self.by_membership.insert(membership, class);
        class
    }

    fn add_class(&mut self, membership: Membership) -> ClassId {
        let class = self.classes.len() as ClassId;
        let mut behind = membership.clone();
        behind.retain(|&set| self.is_tested_behind[set as usize]);
        let context = *self.by_membership_behind.entry(behind).or_insert(class);
        self.classes.push(Class {
            membership,
            context,
        });
        class
    }
}

/// The codes at which some set starts or stops, ascending, between two that lie around all characters.
fn boundaries(nfa: &Nfa) -> Vec<usize> {
    let ranges = nfa.sets.iter().flat_map(CharSet::ranges);
    let edges = ranges.flat_map(|&(first, last)| [first as usize, last as usize + 1]);
    let mut boundaries: Vec<usize> = edges.chain([0, usize::MAX]).collect();
    // This sort is fast on runs that ascend already.
    boundaries.sort();
    boundaries
}
