//! Finding matches in one contiguous piece of text.
//!
//! Every match is decided by the [`backtrack`]er, which runs a [`program`] that [`compile`] writes. All else only
//! keeps it away from positions where it would fail, or keeps it from taking too long:
//!
//! | Module     | Job                                                                            |
//! |------------|--------------------------------------------------------------------------------|
//! | `find`     | The search loop: from one candidate position to the next                       |
//! | `filter`   | Gives the candidates, by a vector scan or a lazy `dfa`                         |
//! | `fallback` | Takes over an attempt that runs over its budget, and turns the memo on and off |
//! | `posix`    | Divides a longest or shortest match among its groups                           |

pub(crate) mod backtrack;
mod cache;
mod class;
mod compile;
mod core;
mod dfa;
mod fallback;
mod filter;
mod find;
pub(crate) mod input;
pub(crate) mod meter;
mod posix;
pub(crate) mod program;
pub(crate) mod simd;
pub(crate) mod tuning;

pub(crate) use self::core::Core;
pub(crate) use cache::Cache;
pub(crate) use tuning::{TINY, Tuning};
