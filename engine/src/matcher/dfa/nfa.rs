//! An automaton that accepts at least what a pattern matches.
//!
//! What no automaton can check is loosened: atomic groups give back, look-around of more than a character is ignored,
//! and a back reference or a call stands for any text. The order of alternatives plays no part.

use crate::charset::CharSet;
use crate::matcher::input::edge_holds;
use crate::syntax::hir::{Assertion, Hir, Repeat, Verb, WordEdge};
use crate::unicode::word_set;
use rustc_hash::FxHashMap;

/// With more nodes or sets than this, building states would cost more than it saves.
const MAX_NODES: usize = 20_000;
const MAX_SETS: usize = 512;
/// A repeat is written out this many times at most; then it becomes a loop.
const MAX_COPIES: u32 = 100;

pub(super) type NodeId = u32;
pub(super) const ACCEPT: NodeId = 0;

#[derive(Clone, Copy, Debug)]
pub(super) enum Node {
    Accept,
    Fail,
    Consume {
        set: usize,
        next: NodeId,
    },
    /// Tests the character before or after. An end of the text is in no set.
    Peek {
        set: usize,
        behind: bool,
        negated: bool,
        next: NodeId,
    },
    Either(NodeId, NodeId),
}

pub(super) struct Nfa {
    pub nodes: Vec<Node>,
    pub start: NodeId,
    pub sets: Vec<CharSet>,
    ids: FxHashMap<CharSet, usize>,
    /// Calls of `build`, which can multiply without adding a node.
    steps: usize,
    extent: Extent,
}

/// How much of a match an automaton has to follow.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extent {
    /// It may accept as soon as it has nothing more to rule out.
    Beginning,
    Whole,
}

impl Nfa {
    pub fn new(root: &Hir, extent: Extent) -> Option<Self> {
        let nodes = vec![Node::Accept];
        let mut nfa = Self {
            nodes,
            start: ACCEPT,
            sets: Vec::new(),
            ids: FxHashMap::default(),
            steps: 0,
            extent,
        };
        nfa.start = nfa.build(root, ACCEPT)?;
        Some(nfa)
    }

    /// The automaton that reads backwards from any point of this one, and accepts at its start.
    pub fn reversed(self) -> Self {
        // Node `n` of this automaton becomes node `n + 1`, from which each edge that led to it leads back.
        let mut nodes = vec![Node::Fail; self.nodes.len() + 1];
        nodes[ACCEPT as usize] = Node::Accept;
        let mut link = |target: NodeId, edge: Node| {
            let entry = target as usize + 1;
            let added = nodes.len() as NodeId;
            nodes.extend([nodes[entry], edge]);
            nodes[entry] = Node::Either(added, added + 1);
        };
        link(self.start, Node::Accept);
        for (back, node) in (1..).zip(&self.nodes) {
            match *node {
                Node::Consume { set, next } => link(next, Node::Consume { set, next: back }),
                Node::Peek {
                    set,
                    behind,
                    negated,
                    next,
                } => link(
                    next,
                    Node::Peek {
                        set,
                        behind: !behind,
                        negated,
                        next: back,
                    },
                ),
                Node::Either(a, b) => [a, b]
                    .into_iter()
                    .for_each(|next| link(next, Node::Either(back, back))),
                Node::Accept | Node::Fail => {}
            }
        }
        let start = (2..=self.nodes.len() as NodeId).fold(1, |others, node| {
            nodes.push(Node::Either(others, node));
            nodes.len() as NodeId - 1
        });
        Self {
            nodes,
            start,
            ..self
        }
    }

    /// Whether what is about to be built may be cut short.
    fn is_done_at(&self, next: NodeId) -> bool {
        next == ACCEPT && self.extent == Extent::Beginning
    }

    fn add(&mut self, node: Node) -> Option<NodeId> {
        self.nodes.push(node);
        (self.nodes.len() <= MAX_NODES && self.sets.len() <= MAX_SETS)
            .then_some(self.nodes.len() as NodeId - 1)
    }

    fn set(&mut self, set: CharSet) -> usize {
        *self.ids.entry(set).or_insert_with_key(|set| {
            self.sets.push(set.clone());
            self.sets.len() - 1
        })
    }

    fn consume(&mut self, set: CharSet, next: NodeId) -> Option<NodeId> {
        let set = self.set(set);
        self.add(Node::Consume { set, next })
    }

    fn peek(&mut self, set: CharSet, behind: bool, negated: bool, next: NodeId) -> Option<NodeId> {
        let set = self.set(set);
        self.add(Node::Peek {
            set,
            behind,
            negated,
            next,
        })
    }

    fn build(&mut self, hir: &Hir, next: NodeId) -> Option<NodeId> {
        self.steps += 1;
        match hir {
            _ if self.steps > 4 * MAX_NODES => None,
            Hir::Empty | Hir::KeepOut => Some(next),
            Hir::Literal(text) => text
                .chars()
                .rev()
                .try_fold(next, |next, c| self.consume(CharSet::single(c), next)),
            Hir::Class(set) => self.consume(set.clone(), next),
            Hir::Concat(parts) => parts
                .iter()
                .rev()
                .try_fold(next, |next, part| self.build(part, next)),
            Hir::Alternation(branches) => self.either(branches.iter(), next),
            Hir::Conditional { condition, yes, no } if !condition.consumes() => {
                self.either([&**yes, &**no].into_iter(), next)
            }
            Hir::Repeat(repeat) => self.repeat(repeat, next),
            Hir::Capture { body, .. } | Hir::Atomic(body) => self.build(body, next),
            Hir::Assertion(assertion) => self.assertion(*assertion, next),
            Hir::Look {
                behind,
                negated,
                body,
            } => match body.one_character() {
                Some(set) => self.peek(set, *behind, *negated, next),
                None if !behind && !negated && self.is_done_at(next) => self.build(body, next),
                None => Some(next),
            },
            Hir::Verb(Verb::Fail) => self.add(Node::Fail),
            _ if self.extent == Extent::Beginning => Some(ACCEPT),
            _ => self.build(&Hir::star(Hir::Class(CharSet::any())), next),
        }
    }

    fn either<'a>(
        &mut self,
        mut branches: impl Iterator<Item = &'a Hir>,
        next: NodeId,
    ) -> Option<NodeId> {
        let first = self.build(branches.next()?, next)?;
        branches.try_fold(first, |others, branch| {
            let branch = self.build(branch, next)?;
            self.add(Node::Either(others, branch))
        })
    }

    fn repeat(&mut self, repeat: &Repeat, next: NodeId) -> Option<NodeId> {
        let mut start = next;
        match repeat.max {
            _ if self.is_done_at(next) => {}
            Some(max) if max <= MAX_COPIES => {
                for _ in repeat.min..max {
                    let body = self.build(&repeat.body, start)?;
                    start = self.add(Node::Either(body, next))?;
                }
            }
            _ => {
                start = self.add(Node::Fail)?;
                self.nodes[start as usize] = Node::Either(self.build(&repeat.body, start)?, next);
            }
        }
        (0..repeat.min.min(MAX_COPIES)).try_fold(start, |next, _| self.build(&repeat.body, next))
    }

    fn assertion(&mut self, assertion: Assertion, next: NodeId) -> Option<NodeId> {
        use Assertion::*;
        let in_line = || CharSet::single('\n').negate();
        match assertion {
            TextStart => self.peek(CharSet::any(), true, true, next),
            TextEnd => self.peek(CharSet::any(), false, true, next),
            LineStart | LineStartNotAtEnd | LineStartBeforeText => {
                self.peek(in_line(), true, true, next)
            }
            LineEnd | TextEndOrFinalBreak => self.peek(in_line(), false, true, next),
            SearchStart | GraphemeEdge { .. } => Some(next),
            Word(edge, kind) => self.word_edge(edge, &word_set(kind), next),
        }
    }

    fn word_edge(&mut self, edge: WordEdge, word: &CharSet, next: NodeId) -> Option<NodeId> {
        let mut start = self.add(Node::Fail)?;
        for (before, after) in [(false, false), (false, true), (true, false), (true, true)] {
            if edge_holds(edge, before, after) {
                let second = self.peek(word.clone(), false, !after, next)?;
                let first = self.peek(word.clone(), true, !before, second)?;
                start = self.add(Node::Either(start, first))?;
            }
        }
        Some(start)
    }
}
