//! Sorts characters into classes: those that are in the same sets of the automaton need only one transition.

use super::nfa::{Nfa, Node};

pub(super) type ClassId = u8;

/// At most this many classes are told apart.
pub(super) const MAX_CLASSES: usize = 64;
/// The class of the characters that are in no set, and of the ends of the text.
pub(super) const OUTSIDE: ClassId = 0;
pub(super) const UNCLASSIFIED: ClassId = ClassId::MAX;
/// Beyond the Basic Multilingual Plane, a character is classified anew each time.
const LAST_CACHED: char = '\u{ffff}';

pub(super) struct Alphabet {
    /// The class of each character, as far as it has been needed.
    pub by_char: Vec<ClassId>,
    /// For each class, which of the automaton's sets hold it.
    memberships: Vec<Vec<bool>>,
    /// For each class, the first that look-behind cannot tell from it.
    contexts: Vec<ClassId>,
}

impl Alphabet {
    /// `None` if ASCII alone has too many classes.
    pub fn new(nfa: &Nfa) -> Option<Self> {
        let mut alphabet = Self {
            by_char: Vec::new(),
            memberships: vec![vec![false; nfa.sets.len()]],
            contexts: vec![OUTSIDE],
        };
        for ch in '\0'..='\x7f' {
            alphabet.classify(nfa, ch)?;
        }
        Some(alphabet)
    }

    #[inline(always)]
    pub fn known_class(&self, ch: char) -> Option<ClassId> {
        let class = *self.by_char.get(ch as usize)?;
        (class != UNCLASSIFIED).then_some(class)
    }

    /// By set: whether it holds the characters of a class.
    pub fn membership(&self, class: ClassId) -> &[bool] {
        &self.memberships[usize::from(class)]
    }

    /// As much of a class as matters once its character lies behind.
    pub fn context(&self, class: ClassId) -> ClassId {
        self.contexts[usize::from(class)]
    }

    /// `None` if that would take one class too many.
    #[cold]
    pub fn classify(&mut self, nfa: &Nfa, ch: char) -> Option<ClassId> {
        let membership: Vec<bool> = nfa.sets.iter().map(|set| set.contains(ch)).collect();
        let class = match self
            .memberships
            .iter()
            .position(|known| *known == membership)
        {
            Some(class) => class as ClassId,
            None => self.add_class(nfa, membership)?,
        };
        if ch <= LAST_CACHED {
            let len = self.by_char.len().max(ch as usize + 1);
            self.by_char.resize(len, UNCLASSIFIED);
            self.by_char[ch as usize] = class;
        }
        Some(class)
    }

    fn add_class(&mut self, nfa: &Nfa, membership: Vec<bool>) -> Option<ClassId> {
        let class = self.memberships.len();
        if class == MAX_CLASSES {
            return None;
        }
        let looks_alike = |other: &Vec<bool>| {
            nfa.nodes.iter().all(|node| match *node {
                Node::Peek { set, kind, .. } if kind.behind => other[set] == membership[set],
                _ => true,
            })
        };
        let context = self
            .memberships
            .iter()
            .position(looks_alike)
            .unwrap_or(class);
        self.contexts.push(context as ClassId);
        self.memberships.push(membership);
        Some(class as ClassId)
    }
}
