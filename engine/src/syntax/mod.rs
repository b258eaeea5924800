//! From a pattern in any flavor to the one tree that the matchers see.

mod ast;
mod caseless;
pub(crate) mod cursor;
mod edge;
mod explain;
mod flags;
mod flavor;
pub(crate) mod flavors;
pub(crate) mod hir;
pub(crate) mod limits;
mod lower;
mod parser;
pub(crate) mod preference;
mod sets;
mod spelling;
pub(crate) mod token;
mod translate;
mod width;

pub(crate) use flavor::Flavor;

use crate::error::Error;

/// What the crate exports from here.
pub(crate) mod api {
    pub use super::explain::{ExplainLine, Explanation, Warning, explain};
    pub use super::flavor::Flavor;
    pub use super::spelling::escape;
    pub use super::token::{Token, TokenKind, pattern_tokens};
    pub use super::translate::translate;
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

impl From<Flavor> for ParseOptions {
    fn from(flavor: Flavor) -> Self {
        Self { flavor, ..Self::default() }
    }
}

pub(crate) fn parse(pattern: &str, options: &ParseOptions) -> Result<hir::Pattern, Error> {
    Ok(lower::lower(read(pattern, options)?, flavors::semantics(options.flavor), options.whole_word))
}

fn read(pattern: &str, options: &ParseOptions) -> Result<ast::Ast, Error> {
    parser::Parser::new(pattern, options).parse().map_err(|error| error.rejecting(pattern, options.flavor))
}
