//! An automaton that accepts at least what a pattern matches.
//!
//! What no automaton can check is loosened: atomic groups give back, look-around of more than a character is ignored,
//! and a back reference or a call stands for any text. The order of alternatives plays no part.

use rustc_hash::FxHashMap;

use crate::analysis::direction::LookKind;
use crate::charset::CharSet;
use crate::matcher::input::WordSides;
use crate::syntax::hir::{Assertion, Hir, Repeat, Verb, WordEdge};
use crate::unicode::word_set;

/// With more nodes or sets than this, building states would cost more than it saves.
const MAX_NODES: usize = 20_000;
const MAX_SETS: usize = 512;
/// Building visits a node of the pattern at most this often in all.
const MAX_STEPS: usize = 4 * MAX_NODES;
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
        kind: LookKind,
        next: NodeId,
    },
    Either(NodeId, NodeId),
}

pub(super) struct Nfa {
    pub nodes: Vec<Node>,
    pub start: NodeId,
    pub sets: Vec<CharSet>,
    set_ids: FxHashMap<CharSet, usize>,
    /// Calls of `build`, which can multiply without adding a node.
    steps: usize,
    coverage: Coverage,
}

/// How much of a match an automaton has to follow.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Coverage {
    /// It may accept as soon as it has nothing more to rule out.
    Prefix,
    Whole,
}

impl Nfa {
    pub fn new(root: &Hir, coverage: Coverage) -> Option<Self> {
        let nodes = vec![Node::Accept];
        let mut nfa = Self {
            nodes,
            start: ACCEPT,
            sets: Vec::new(),
            set_ids: FxHashMap::default(),
            steps: 0,
            coverage,
        };
        nfa.start = nfa.build(root, ACCEPT)?;
        Some(nfa)
    }

    /// The automaton that reads backwards from any point of this one, and accepts at its start.
    pub fn reversed(self) -> Self {
        // Node `n` of this automaton becomes node `n + 1`, from which each edge that led to it leads back.
        let mut nodes = vec![Node::Fail; self.nodes.len() + 1];
        nodes[ACCEPT as usize] = Node::Accept;
        let mut add_edge = |from: NodeId, edge: Node| {
            let from = from as usize + 1;
            let added = nodes.len() as NodeId;
            nodes.extend([nodes[from], edge]);
            nodes[from] = Node::Either(added, added + 1);
        };
        add_edge(self.start, Node::Accept);
        for (back, node) in (1..).zip(&self.nodes) {
            match *node {
                Node::Consume { set, next } => add_edge(next, Node::Consume { set, next: back }),
                Node::Peek {
                    set,
                    mut kind,
                    next,
                } => {
                    kind.behind = !kind.behind;
                    add_edge(
                        next,
                        Node::Peek {
                            set,
                            kind,
                            next: back,
                        },
                    );
                }
                Node::Either(left, right) => {
                    add_edge(left, Node::Either(back, back));
                    add_edge(right, Node::Either(back, back));
                }
                Node::Accept | Node::Fail => {}
            }
        }
        // It starts in all those nodes at once.
        let mut start = 1;
        for node in 2..=self.nodes.len() as NodeId {
            nodes.push(Node::Either(start, node));
            start = nodes.len() as NodeId - 1;
        }
        Self {
            nodes,
            start,
            ..self
        }
    }

    /// Whether what is about to be built may be cut short.
    fn is_done_at(&self, next: NodeId) -> bool {
        next == ACCEPT && self.coverage == Coverage::Prefix
    }

    fn add(&mut self, node: Node) -> Option<NodeId> {
        self.nodes.push(node);
        (self.nodes.len() <= MAX_NODES && self.sets.len() <= MAX_SETS)
            .then_some(self.nodes.len() as NodeId - 1)
    }

    fn add_set(&mut self, set: CharSet) -> usize {
        *self.set_ids.entry(set).or_insert_with_key(|set| {
            self.sets.push(set.clone());
            self.sets.len() - 1
        })
    }

    fn consume(&mut self, set: CharSet, next: NodeId) -> Option<NodeId> {
        let set = self.add_set(set);
        self.add(Node::Consume { set, next })
    }

    fn peek(&mut self, set: CharSet, kind: LookKind, next: NodeId) -> Option<NodeId> {
        let set = self.add_set(set);
        self.add(Node::Peek { set, kind, next })
    }

    /// Adds the nodes that match `hir` and then go to `next`, and gives the first. `None` if there are too many.
    fn build(&mut self, hir: &Hir, next: NodeId) -> Option<NodeId> {
        self.steps += 1;
        if self.steps > MAX_STEPS {
            return None;
        }
        match hir {
            Hir::Empty | Hir::KeepOut => Some(next),
            Hir::Literal(text) => text
                .chars()
                .rev()
                .try_fold(next, |next, ch| self.consume(CharSet::single(ch), next)),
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
            Hir::Look { .. } => {
                let (kind, body) = LookKind::of(hir)?;
                match body.one_character() {
                    Some(set) => self.peek(set, kind, next),
                    // At the very end, looking ahead is as good as consuming.
                    None if kind == LookKind::AHEAD && self.is_done_at(next) => {
                        self.build(body, next)
                    }
                    None => Some(next),
                }
            }
            Hir::Verb(Verb::Fail) => self.add(Node::Fail),
            _ if self.coverage == Coverage::Prefix => Some(ACCEPT),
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
            // Optional rounds at the very end rule nothing out.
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
            TextStart => self.peek(CharSet::any(), LookKind::NOT_BEHIND, next),
            TextEnd => self.peek(CharSet::any(), LookKind::NOT_AHEAD, next),
            LineStart | LineStartNotAtEnd | LineStartBeforeText => {
                self.peek(in_line(), LookKind::NOT_BEHIND, next)
            }
            LineEnd | TextEndOrFinalBreak => self.peek(in_line(), LookKind::NOT_AHEAD, next),
            SearchStart | GraphemeEdge { .. } => Some(next),
            Word(edge, kind) => self.word_edge(edge, &word_set(kind), next),
        }
    }

    fn word_edge(&mut self, edge: WordEdge, word: &CharSet, next: NodeId) -> Option<NodeId> {
        let mut start = self.add(Node::Fail)?;
        for (before, after) in [(false, false), (false, true), (true, false), (true, true)] {
            if (WordSides { before, after }).make(edge) {
                let ahead = if after {
                    LookKind::AHEAD
                } else {
                    LookKind::NOT_AHEAD
                };
                let behind = if before {
                    LookKind::BEHIND
                } else {
                    LookKind::NOT_BEHIND
                };
                let second = self.peek(word.clone(), ahead, next)?;
                let first = self.peek(word.clone(), behind, second)?;
                start = self.add(Node::Either(start, first))?;
            }
        }
        Some(start)
    }
}
