//! Finding matches in one contiguous piece of text.
//!
//! There are two matchers. The [`backtrack`]er runs any pattern, as a [`program`] that [`compile`] writes. A lazy
//! [`dfa`] runs regular patterns, and rules out starts for the others.
//!
//! | Module     | Job                                                                            |
//! |------------|--------------------------------------------------------------------------------|
//! | `find`     | The search loop: from one candidate position to the next                       |
//! | `strategy` | Chooses between the matchers, by the work that each takes on this text         |
//! | `filter`   | Gives the candidates, by a vector scan                                         |
//! | `automata` | Puts the DFAs' scans together                                                  |
//! | `fallback` | Takes over an attempt that runs over its budget, and turns the memo on and off |
//! | `groups`   | Finds the groups of a match where they did not come with it                    |
//! | `posix`    | Divides a longest or shortest match among its groups                           |

mod automata;
pub(crate) mod backtrack;
mod cache;
mod class;
mod compile;
mod core;
mod dfa;
mod fallback;
mod filter;
mod find;
mod groups;
pub(crate) mod input;
pub(crate) mod meter;
mod posix;
pub(crate) mod program;
pub(crate) mod simd;
pub(crate) mod strategy;
pub(crate) mod tuning;

pub(crate) use self::core::Core;
pub(crate) use cache::{Cache, Goal};
pub(crate) use tuning::{TINY, Tuning};
