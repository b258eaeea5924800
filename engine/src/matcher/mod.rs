//! Finding matches in one contiguous piece of text. [`Core`] holds a compiled pattern and chooses among the matchers.

pub(crate) mod backtrack;
mod class;
mod compile;
mod core;
mod dfa;
mod filter;
mod find;
pub(crate) mod input;
mod posix;
pub(crate) mod program;
pub(crate) mod simd;
mod tuning;

pub(crate) use self::core::Core;
pub(crate) use find::Cache;
pub(crate) use tuning::{TINY, Tuning};
