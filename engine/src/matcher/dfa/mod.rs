//! A lazy DFA that narrows down where a match may start. The backtracker has the last word, and finds the groups.
//!
//! It is built from an automaton that accepts *at least* what the pattern matches. So where the DFA has no match under
//! way, the pattern has none either, and that is all that the two scans rely on:
//!
//! - Forwards, it starts the automaton anew at every position, and runs to the first point at which it accepts. The
//!   last position before that at which it was *idle*, with nothing under way, is a bound on the start.
//! - Backwards, from that point or from a prefilter's hit, it runs the reversed automaton from all its nodes at once.
//!   The furthest point at which that accepts is the earliest start whose match could still be under way.
//!
//! Neither needs priorities among alternatives, so a state is just a set of nodes. States are made only when the text
//! leads to them. If there are too many, the DFA gives up, and the search goes on without it.
//!
//! Its `alphabet` is classes of characters, not bytes. So a Unicode class is one transition instead of hundreds of
//! states. A state also holds the class of the previous character, by which `\b` and `^` are decided inside it.

mod alphabet;
mod lazy;
mod nfa;
#[cfg(test)]
mod tests;

pub(crate) use lazy::Dfa;
pub(crate) use nfa::Coverage;
