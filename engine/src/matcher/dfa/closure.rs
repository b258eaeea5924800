//! Follows the automaton over one character, trying its ways in the order in which the backtracker would.
//!
//! Look-around needs the characters on both sides of a position. So the edges that consume nothing are followed only
//! when the next character is known, and a thread waits at the node to which the previous character has led it.

use super::alphabet::ClassId;
use super::lazy::{Dfa, Order};
use super::nfa::{MAX_OPEN_ROUNDS, Node, NodeId};
use crate::matcher::program::Slot;

/// One way through the automaton.
#[derive(Clone, Copy)]
pub(super) struct Thread {
    pub node: NodeId,
    /// The index of the thread that it continues.
    pub parent: u32,
    /// The latest slot that it has saved at this position, as an index into [`Successor::saves`].
    last_save: Option<u32>,
    /// How many of the rounds around it began at this position. Those are empty so far.
    empty_rounds: u32,
}

struct Save {
    slot: Slot,
    previous: Option<u32>,
}

/// What becomes of some threads at one character.
#[derive(Default)]
pub(super) struct Successor {
    /// Those that consume it, the preferred first. No two wait at the same node.
    pub threads: Vec<Thread>,
    /// The first that accepts before it.
    pub accepted: Option<Thread>,
    saves: Vec<Save>,
}

impl Successor {
    /// The slots that `thread` has saved before the character.
    pub fn slots_saved_by(&self, thread: Thread) -> impl Iterator<Item = Slot> {
        let save = |index: Option<u32>| Some(&self.saves[index? as usize]);
        std::iter::successors(save(thread.last_save), move |later| save(later.previous))
            .map(|save| save.slot)
    }
}

/// Where the closure with this stamp has been.
#[derive(Clone, Copy, Default)]
pub(super) struct Visits {
    stamp: usize,
    /// One bit for each number of empty rounds with which a thread has come here.
    by_empty_rounds: u32,
    /// A thread waits here for the next character.
    is_waited_at: bool,
}

impl Dfa {
    /// Follows threads that wait at `nodes`, between characters of the classes `before` and `after`.
    pub(super) fn successor(
        &mut self,
        nodes: &[NodeId],
        before: ClassId,
        after: ClassId,
    ) -> Successor {
        let stamp = self.building + 1;
        let thread_at = |(parent, &node): (usize, &NodeId)| Thread {
            node,
            parent: parent as u32,
            last_save: None,
            empty_rounds: 0,
        };
        let mut pending: Vec<Thread> = nodes.iter().enumerate().rev().map(thread_at).collect();
        let mut successor = Successor::default();
        while let Some(thread) = pending.pop() {
            self.building += 1;
            debug_assert!(thread.empty_rounds <= MAX_OPEN_ROUNDS);
            let visits = visits_at(&mut self.visits, thread.node, stamp);
            if visits.by_empty_rounds >> thread.empty_rounds & 1 != 0 {
                continue;
            }
            visits.by_empty_rounds |= 1 << thread.empty_rounds;
            let to = |node| Thread { node, ..thread };
            match self.nfa.nodes[thread.node as usize] {
                Node::Accept => {
                    successor.accepted.get_or_insert(thread);
                    // The backtracker would never come to the ways that are left.
                    if self.order == Order::Backtracking {
                        break;
                    }
                }
                Node::Consume { set, next } if self.alphabet.is_in(after, set) => {
                    let visits = visits_at(&mut self.visits, next, stamp);
                    if !std::mem::replace(&mut visits.is_waited_at, true) {
                        successor.threads.push(to(next));
                    }
                }
                Node::Consume { .. } | Node::Fail => {}
                Node::Peek { set, kind, next } => {
                    let side = if kind.behind { before } else { after };
                    if self.alphabet.is_in(side, set) != kind.negated {
                        pending.push(to(next));
                    }
                }
                Node::Either(first, second) => pending.extend([to(second), to(first)]),
                Node::Switch(switch) => {
                    let arms = &self.nfa.switches[switch as usize];
                    let sets = self.alphabet.sets_of(after);
                    pending.extend(
                        sets.iter()
                            .find_map(|set| arms.get(set))
                            .map(|&arm| to(arm)),
                    );
                }
                Node::Save { slot, next } => {
                    pending.push(Thread {
                        last_save: Some(successor.saves.len() as u32),
                        ..to(next)
                    });
                    successor.saves.push(Save {
                        slot,
                        previous: thread.last_save,
                    });
                }
                Node::OpenRound(next) => pending.push(Thread {
                    empty_rounds: thread.empty_rounds + 1,
                    ..to(next)
                }),
                Node::CloseRound {
                    if_empty,
                    otherwise,
                } => pending.push(match thread.empty_rounds.checked_sub(1) {
                    Some(empty_rounds) => Thread {
                        empty_rounds,
                        ..to(if_empty)
                    },
                    None => to(otherwise),
                }),
            }
        }
        successor
    }
}

fn visits_at(all: &mut [Visits], node: NodeId, stamp: usize) -> &mut Visits {
    let visits = &mut all[node as usize];
    if visits.stamp != stamp {
        *visits = Visits {
            stamp,
            ..Visits::default()
        };
    }
    visits
}
