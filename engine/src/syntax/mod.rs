//! From a pattern in any flavor to the one tree that the matchers see.

mod flavor;
pub(crate) mod hir;

pub(crate) use flavor::Flavor;

use crate::error::Error;

/// What the crate exports from here.
pub(crate) mod api {
    pub use super::flavor::Flavor;
}

/// How to read a pattern.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ParseOptions {
    pub flavor: Flavor,
    pub ignore_case: bool,
    /// No word character may stand directly before or after the match.
    pub whole_word: bool,
    /// The pattern is plain text.
    pub literal: bool,
}

pub(crate) fn parse(pattern: &str, options: &ParseOptions) -> Result<hir::Pattern, Error> {
    Err(Error::new(0..0, "no syntax is known").rejecting(pattern, options.flavor))
}
