//! Lazy DFAs: matching at one table look-up for each character, whatever the pattern.
//!
//! A pattern becomes an `nfa`. A state of the DFA is a list of that automaton's *threads*, and is made only when the
//! text leads to it. If the pattern is regular the automaton is exact, and the threads are kept in the order in which
//! the backtracker would try them. The DFA then finds the very match that the backtracker would. For any other pattern
//! the automaton accepts *at least* what the pattern matches, and the DFA can only rule starts out.
//!
//! The `alphabet` is classes of characters, not bytes. So a Unicode class is one transition instead of hundreds of
//! states. A state also holds the class of the previous character, by which `\b` and `^` are decided inside it.
//!
//! | Module     | Job                                                           |
//! |------------|---------------------------------------------------------------|
//! | `build`    | Makes the automaton from the pattern                          |
//! | `closure`  | Follows the automaton over one character                      |
//! | `lazy`     | The table of states and transitions                           |
//! | `forward`  | Finds the first match, and where matches are dense, a `batch` |
//! | `backward` | Finds where a match started                                   |
//! | `groups`   | Finds the groups of a match                                   |

mod alphabet;
mod backward;
mod batch;
mod build;
mod closure;
mod forward;
mod groups;
mod lazy;
mod nfa;
#[cfg(test)]
mod tests;

pub(crate) use batch::{Batch, Span};
pub(crate) use forward::{Extent, Scanned};
pub(crate) use lazy::{Dfa, Halt, Order};
pub(crate) use nfa::{Coverage, Nfa, Origin};
