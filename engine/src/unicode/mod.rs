//! What the engine knows about Unicode: word characters, case folding and named properties.
//!
//! A pattern is compiled at every key, so everything here is a static table and nothing is built at run time.

mod fold;
pub(crate) mod property;
pub(crate) mod tables;
mod word;

pub(crate) use fold::*;
pub(crate) use word::*;
