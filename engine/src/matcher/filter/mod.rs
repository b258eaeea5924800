//! Rules out start positions faster than a matcher could try them.
//!
//! A filter never decides a match. It only names the next range of positions at which one may start. Its one duty is
//! never to pass over a real start, so any pattern can have one, and a poor one costs time but no answers. That leaves
//! it free to change its plan in the middle of a search:
//!
//! 1. It begins with a scan for the bytes with which a match can start, which costs nothing to set up.
//! 2. Once there has been enough text to pay for that, it plans a better prefilter from a sample. That looks for a
//!    *pivot* anywhere in the pattern, or for one in each of its branches, and works back to the start.
//! 3. If the way back is long, a backward DFA shortens it.
//! 4. If the texts are short and most have no hit, the prefilter becomes a `gate` for whole texts.

mod adaptive;
mod cost;
mod gate;
mod pairs;
mod plan;
mod prefilter;
mod sample;

pub(crate) use adaptive::Filter;
pub(crate) use gate::Gate;
