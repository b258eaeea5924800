//! The backtracker: runs any program at one position, with its stack on the heap.
//!
//! It counts its steps against a `budget`. When they outgrow the text they cover it gives up, and the caller runs the
//! same attempt with the memoizing form of the program. So ordinary searches pay nothing for the guarantee.
//!
//! `machine` holds the state and the stack. `execute` is the main loop, and the other modules are the instructions
//! that it does not run itself.

mod budget;
mod call;
mod cut;
mod execute;
mod machine;
mod memo;
mod memoize;
mod probe_log;
mod rare;
mod records;
mod reference;
mod run;

pub(crate) use machine::{AttemptResult, Backtracker};
pub(crate) use probe_log::ProbeLog;
