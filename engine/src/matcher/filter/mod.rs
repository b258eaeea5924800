//! Rules out start positions faster than the backtracker could try them.
//!
//! A filter never decides a match. It only names the next range of positions at which one may start. Its one duty is
//! never to pass over a real start, so any pattern can have one, and a poor one costs time but no answers. That leaves
//! it free to change its method in the middle of a search, by what it has seen:
//!
//! 1. It begins with a scan for the bytes with which a match can start, which costs nothing to set up.
//! 2. Once there has been enough text to pay for that, it plans a better prefilter from a sample. That looks for a
//!    *pivot* anywhere in the pattern, and works back to the start.
//! 3. If each hit leads to several failed attempts, a reverse DFA goes back from the hit to the earliest real start.
//! 4. If attempts still fail every few bytes, a forward DFA replaces the prefilter, on trial.

mod adaptive;
mod cost;
mod dfa_check;
mod plan;
mod prefilter;
mod sample;

pub(crate) use adaptive::Filter;
pub(crate) use dfa_check::DfaCheck;
