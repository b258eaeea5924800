//! Property tests: however a search is run, it gives the answers of the plain backtracker on one slice.
//!
//! With `LARIAT_THOROUGH=100` in the environment they run a hundred times as many cases.

mod case;
mod fast_paths;
mod generate;
mod scanner;
mod windows;
