//! From the simple tree to an automaton. Each node is built after what follows it, so only loops need patching.

use rustc_hash::FxHashMap;

use super::nfa::{
    ACCEPT, Coverage, FAIL, FINAL_BREAK_SET, MAX_OPEN_ROUNDS, Nfa, Node, NodeId, SetId,
};
use crate::analysis::direction::LookKind;
use crate::charset::CharSet;
use crate::matcher::compile::UNROLL_LIMIT;
use crate::matcher::input::WordSides;
use crate::matcher::program::Slot;
use crate::matcher::tuning::TINY;
use crate::syntax::hir::{Assertion, Condition, EmptyRound, Hir, Repeat, Verb, WordEdge};
use crate::unicode::word_set;

/// Writing out counted repeats may add this many nodes.
const SPARE_NODES: usize = 20_000;
/// The most nodes for each character and each node of the pattern, besides those.
const NODES_PER_PART: usize = 4;
/// Building may take this many steps for each node that is allowed.
const STEPS_PER_NODE: usize = 4;
/// In a loose automaton, a repeat is written out this many times at most; then it becomes a loop.
const MAX_COPIES: u32 = 100;
/// From this many alternatives on, looking up the right one is faster than trying each.
const SWITCH_BRANCHES: usize = if TINY { 2 } else { 8 };

impl Nfa {
    /// `None` if it would be too large, or cannot be exact as asked. The pattern must have no verbs.
    pub fn new(root: &Hir, coverage: Coverage) -> Option<Self> {
        let mut parts = 0;
        root.visit(&mut |hir| match hir {
            Hir::Literal(text) => parts += text.len(),
            _ => parts += 1,
        });
        let mut builder = Builder {
            nfa: Self {
                nodes: vec![Node::Accept, Node::Fail],
                start: ACCEPT,
                sets: vec![CharSet::empty()],
                switches: Vec::new(),
                set_ids: FxHashMap::default(),
            },
            coverage,
            max_nodes: SPARE_NODES + NODES_PER_PART * parts,
            steps: 0,
            rounds: 1,
            open_rounds: 0,
        };
        builder.nfa.start = builder.build(root, ACCEPT)?;
        Some(builder.nfa)
    }
}

struct Builder {
    nfa: Nfa,
    coverage: Coverage,
    max_nodes: usize,
    /// Calls of `build`, which can multiply without adding a node.
    steps: usize,
    /// The product of the counts of the repeats around the node that is being built.
    rounds: usize,
    /// How many of those repeats can go round empty.
    open_rounds: u32,
}

impl Builder {
    fn is_exact(&self) -> bool {
        matches!(self.coverage, Coverage::Exact(_))
    }

    /// Whether what is about to be built may be cut short.
    fn is_done_at(&self, next: NodeId) -> bool {
        next == ACCEPT && self.coverage == Coverage::Prefix
    }

    fn add(&mut self, node: Node) -> Option<NodeId> {
        let nodes = &mut self.nfa.nodes;
        nodes.push(node);
        (nodes.len() <= self.max_nodes).then_some(nodes.len() as NodeId - 1)
    }

    fn add_set(&mut self, set: CharSet) -> SetId {
        let Nfa { sets, set_ids, .. } = &mut self.nfa;
        *set_ids.entry(set).or_insert_with_key(|set| {
            sets.push(set.clone());
            sets.len() as SetId - 1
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

    /// Adds the nodes that match `hir` and then go to `next`, and gives the first.
    fn build(&mut self, hir: &Hir, next: NodeId) -> Option<NodeId> {
        self.steps += 1;
        if self.steps > STEPS_PER_NODE * self.max_nodes {
            return None;
        }
        match hir {
            Hir::Empty => Some(next),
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
            Hir::Repeat(repeat) => self.repeat(repeat, next),
            Hir::Capture { index, body } if self.is_exact() => {
                let slot = 2 * *index as Slot;
                let end = self.add(Node::Save {
                    slot: slot + 1,
                    next,
                })?;
                let next = self.build(body, end)?;
                self.add(Node::Save { slot, next })
            }
            Hir::Assertion(assertion) => self.assertion(*assertion, next),
            Hir::Look { body, .. } if let Some(set) = body.one_character() => {
                self.peek(set, LookKind::of(hir)?.0, next)
            }
            Hir::Conditional {
                condition: Condition::GroupSet(groups),
                no,
                ..
            } if groups.is_empty() => self.build(no, next),
            Hir::Verb(Verb::Fail) => Some(FAIL),
            _ if self.is_exact() => None,
            _ => self.loosened(hir, next),
        }
    }

    /// What no automaton can check.
    fn loosened(&mut self, hir: &Hir, next: NodeId) -> Option<NodeId> {
        match hir {
            Hir::KeepOut => Some(next),
            Hir::Conditional { condition, yes, no } if !condition.consumes() => {
                self.either([&**yes, &**no].into_iter(), next)
            }
            Hir::Capture { body, .. } | Hir::Atomic(body) => self.build(body, next),
            Hir::Look { .. } => match LookKind::of(hir)? {
                // At the very end, looking ahead is as good as consuming.
                (LookKind::AHEAD, body) if self.is_done_at(next) => self.build(body, next),
                _ => Some(next),
            },
            _ if self.coverage == Coverage::Prefix => Some(ACCEPT),
            _ => self.build(&Hir::star(Hir::Class(CharSet::any())), next),
        }
    }

    fn either<'a>(
        &mut self,
        branches: impl Iterator<Item = &'a Hir>,
        next: NodeId,
    ) -> Option<NodeId> {
        let starts: Option<Vec<NodeId>> = branches.map(|hir| self.build(hir, next)).collect();
        let starts = starts?;
        let mut rest = &starts[..];
        let mut choice = None;
        while let Some(&first) = rest.first() {
            let arms = self.leading_arms(rest);
            let (later, count) = if arms.len() >= SWITCH_BRANCHES {
                let switch = Node::Switch(self.nfa.switches.len() as u32);
                let count = arms.len();
                self.nfa.switches.push(arms);
                (self.add(switch)?, count)
            } else {
                (first, 1)
            };
            rest = &rest[count..];
            choice = Some(match choice {
                Some(earlier) => self.add(Node::Either(earlier, later))?,
                None => later,
            });
        }
        choice
    }

    /// The first of `nodes`, for as long as each consumes one character that no earlier one does.
    fn leading_arms(&self, nodes: &[NodeId]) -> FxHashMap<SetId, NodeId> {
        let mut arms = FxHashMap::default();
        if nodes.len() < SWITCH_BRANCHES {
            return arms;
        }
        for &node in nodes {
            let Node::Consume { set, .. } = self.nfa.nodes[node as usize] else {
                break;
            };
            if self.nfa.sets[set as usize].as_single().is_none() || arms.contains_key(&set) {
                break;
            }
            arms.insert(set, node);
        }
        arms
    }

    fn repeat(&mut self, repeat: &Repeat, next: NodeId) -> Option<NodeId> {
        let outer_rounds = self.rounds;
        let copies = repeat.max.unwrap_or(repeat.min).max(1) as usize;
        self.rounds = outer_rounds.saturating_mul(copies);
        let mut start = None;
        if self.follows_backtracker(repeat, copies) {
            start = self.written_out(repeat, next);
        }
        self.rounds = outer_rounds;
        start
    }

    /// Whether the repeat, written out, is as exact as it has to be. Where the backtracker keeps a count instead, an
    /// empty round can end the repeat early.
    fn follows_backtracker(&self, repeat: &Repeat, copies: usize) -> bool {
        let Coverage::Exact(rule) = self.coverage else {
            return true;
        };
        let is_as_if_written_out = repeat.max.is_some()
            && rule != EmptyRound::EndsUnlessCaptured
            && copies <= UNROLL_LIMIT
            && self.rounds <= UNROLL_LIMIT * UNROLL_LIMIT;
        copies == 1 || is_as_if_written_out || !repeat.body.may_be_empty()
    }

    fn written_out(&mut self, repeat: &Repeat, next: NodeId) -> Option<NodeId> {
        let most = if self.is_exact() {
            u32::MAX
        } else {
            MAX_COPIES
        };
        let choice = |round| {
            if repeat.greedy {
                Node::Either(round, next)
            } else {
                Node::Either(next, round)
            }
        };
        let rejects_empty = self.coverage == Coverage::Exact(EmptyRound::Fails) && repeat.min == 0;
        let mut start = next;
        let mut required = repeat.min.min(most);
        match repeat.max {
            // Optional rounds at the very end rule nothing out.
            _ if self.is_done_at(next) => {}
            Some(max) if max <= most => {
                for _ in repeat.min..max {
                    let round = if rejects_empty {
                        self.round(&repeat.body, FAIL, start)?
                    } else {
                        self.build(&repeat.body, start)?
                    };
                    start = self.add(choice(round))?;
                }
            }
            _ => {
                start = self.add(Node::Fail)?;
                let if_empty = if rejects_empty { FAIL } else { next };
                let round = self.round(&repeat.body, if_empty, start)?;
                self.nfa.nodes[start as usize] = choice(round);
                // The loop makes one of the required rounds itself.
                if required > 0 {
                    required -= 1;
                    start = round;
                }
            }
        }
        (0..required).try_fold(start, |next, _| self.build(&repeat.body, next))
    }

    fn round(&mut self, body: &Hir, if_empty: NodeId, otherwise: NodeId) -> Option<NodeId> {
        if !self.is_exact() || !body.may_be_empty() {
            return self.build(body, otherwise);
        }
        if self.open_rounds == MAX_OPEN_ROUNDS {
            return None;
        }
        let close = self.add(Node::CloseRound {
            if_empty,
            otherwise,
        })?;
        self.open_rounds += 1;
        let body = self.build(body, close)?;
        self.open_rounds -= 1;
        self.add(Node::OpenRound(body))
    }

    fn assertion(&mut self, assertion: Assertion, next: NodeId) -> Option<NodeId> {
        use Assertion::*;
        let in_line = || CharSet::single('\n').negate();
        match assertion {
            TextStart => self.peek(CharSet::any(), LookKind::NOT_BEHIND, next),
            TextEnd => self.peek(CharSet::any(), LookKind::NOT_AHEAD, next),
            LineStart => self.peek(in_line(), LookKind::NOT_BEHIND, next),
            LineEnd => self.peek(in_line(), LookKind::NOT_AHEAD, next),
            LineStartBeforeText => {
                let before_text = self.peek(CharSet::any(), LookKind::AHEAD, next)?;
                self.assertion(LineStart, before_text)
            }
            LineStartNotAtEnd => {
                let at_start = self.assertion(TextStart, next)?;
                let elsewhere = self.assertion(LineStartBeforeText, next)?;
                self.add(Node::Either(at_start, elsewhere))
            }
            TextEndOrFinalBreak => {
                let at_end = self.assertion(TextEnd, next)?;
                let at_break = self.add(Node::Peek {
                    set: FINAL_BREAK_SET,
                    kind: LookKind::AHEAD,
                    next,
                })?;
                self.add(Node::Either(at_end, at_break))
            }
            SearchStart | GraphemeEdge { .. } => (!self.is_exact()).then_some(next),
            Word(edge, kind) => self.word_edge(edge, &word_set(kind), next),
        }
    }

    fn word_edge(&mut self, edge: WordEdge, word: &CharSet, next: NodeId) -> Option<NodeId> {
        let mut start = FAIL;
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
