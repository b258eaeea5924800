//! The automaton of a pattern.
//!
//! That of a regular pattern is exact, down to the order of its alternatives. Any other can be loosened: atomic groups
//! give back, look-around of more than a character is ignored, and a back reference or a call stands for any text.

use rustc_hash::FxHashMap;

use crate::analysis::direction::LookKind;
use crate::charset::CharSet;
use crate::matcher::program::Slot;
use crate::syntax::hir::EmptyRound;

/// How deeply the repeats that can go round empty may nest.
pub(super) const MAX_OPEN_ROUNDS: u32 = u32::BITS - 1;

pub(super) type NodeId = u32;
pub(super) const ACCEPT: NodeId = 0;
pub(super) const FAIL: NodeId = 1;

pub(super) type SetId = u32;
/// Holds no character, but an LF that ends the text.
pub(super) const FINAL_BREAK_SET: SetId = 0;

#[derive(Clone, Copy, Debug)]
pub(super) enum Node {
    Accept,
    Fail,
    Consume {
        set: SetId,
        next: NodeId,
    },
    /// Tests the character before or after. An end of the text is in no set.
    Peek {
        set: SetId,
        kind: LookKind,
        next: NodeId,
    },
    /// The first is preferred.
    Either(NodeId, NodeId),
    /// A choice among nodes that each consume a different character. It is an index into [`Nfa::switches`].
    Switch(u32),
    Save {
        slot: Slot,
        next: NodeId,
    },
    /// Starts a round of a repeat that can go round empty.
    OpenRound(NodeId),
    CloseRound {
        if_empty: NodeId,
        otherwise: NodeId,
    },
}

/// How closely an automaton follows its pattern.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Coverage {
    /// It finds what the backtracker finds, under this rule.
    Exact(EmptyRound),
    /// It accepts at least every match.
    Whole,
    /// It may accept as soon as it has nothing more to rule out.
    Prefix,
}

/// Where a reversed automaton starts.
#[derive(Clone, Copy)]
pub(crate) enum Origin {
    /// At the end of a match.
    End,
    /// At any point of a match.
    Anywhere,
}

pub(crate) struct Nfa {
    pub(super) nodes: Vec<Node>,
    pub(super) start: NodeId,
    pub(super) sets: Vec<CharSet>,
    /// The nodes of each switch, by the set that they consume.
    pub(super) switches: Vec<FxHashMap<SetId, NodeId>>,
    pub(super) set_ids: FxHashMap<CharSet, SetId>,
}

impl Nfa {
    /// The set that holds this character alone, if there is one.
    pub(super) fn set_of_only(&self, ch: char) -> Option<SetId> {
        self.set_ids.get(&CharSet::single(ch)).copied()
    }

    /// The automaton that reads backwards, and accepts at the start of this one.
    pub fn reversed(&self, origin: Origin) -> Self {
        // Each node keeps its number, and from it each edge that led to it leads back.
        let mut nodes = vec![Node::Fail; self.nodes.len()];
        let mut add_edge = |from: NodeId, edge: Node| {
            let earlier = nodes[from as usize];
            nodes[from as usize] = if matches!(earlier, Node::Fail) {
                edge
            } else {
                nodes.extend([earlier, edge]);
                Node::Either(nodes.len() as NodeId - 2, nodes.len() as NodeId - 1)
            };
        };
        add_edge(self.start, Node::Accept);
        for (back, node) in (0..).zip(&self.nodes) {
            let jump = Node::Either(back, back);
            match *node {
                Node::Consume { set, next } => add_edge(next, Node::Consume { set, next: back }),
                Node::Peek { set, kind, next } => {
                    let peek = Node::Peek {
                        set,
                        kind: LookKind {
                            behind: !kind.behind,
                            ..kind
                        },
                        next: back,
                    };
                    add_edge(next, peek);
                }
                Node::Either(one, other)
                | Node::CloseRound {
                    if_empty: one,
                    otherwise: other,
                } => {
                    add_edge(one, jump);
                    add_edge(other, jump);
                }
                Node::Switch(switch) => {
                    for &arm in self.switches[switch as usize].values() {
                        add_edge(arm, jump);
                    }
                }
                Node::Save { next, .. } | Node::OpenRound(next) => add_edge(next, jump),
                Node::Accept | Node::Fail => {}
            }
        }
        let mut start = ACCEPT;
        if matches!(origin, Origin::Anywhere) {
            for node in 1..self.nodes.len() as NodeId {
                nodes.push(Node::Either(start, node));
                start = nodes.len() as NodeId - 1;
            }
        }
        Self {
            nodes,
            start,
            sets: self.sets.clone(),
            switches: Vec::new(),
            set_ids: self.set_ids.clone(),
        }
    }
}
