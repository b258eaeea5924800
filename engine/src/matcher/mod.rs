//! Finding matches in one contiguous piece of text. [`Core`] holds a compiled pattern and chooses among the matchers.

pub(crate) mod backtrack;
mod class;
mod compile;
mod core;
mod dfa;
mod filter;
mod hash;
pub(crate) mod input;
mod posix;
pub(crate) mod program;
pub(crate) mod simd;

pub(crate) use self::core::{Cache, Core, Tuning};
