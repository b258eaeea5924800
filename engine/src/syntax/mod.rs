//! From a pattern in any flavor to the one tree that the matchers see.

mod absent;
mod ast;
mod caseless;
pub(crate) mod cursor;
mod edge;
mod error;
mod explain;
mod flags;
mod flavor;
pub(crate) mod flavors;
pub(crate) mod hir;
pub(crate) mod limits;
mod lower;
mod parser;
mod sets;
mod spelling;
pub(crate) mod token;
mod translate;
mod width;

pub use error::Error;
pub use explain::{ExplainLine, Explanation, Warning, explain};
pub use flavor::Flavor;
pub use spelling::escape;
pub use token::{Token, TokenKind, pattern_tokens};
pub use translate::translate;

use parser::Parser;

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
        Self {
            flavor,
            ..Self::default()
        }
    }
}

pub(crate) fn parse(pattern: &str, options: &ParseOptions) -> Result<hir::Pattern, Error> {
    Ok(lower::lower(
        read(pattern, options)?,
        flavors::semantics(options.flavor),
        options.whole_word,
    ))
}

fn read(pattern: &str, options: &ParseOptions) -> Result<ast::Ast, Error> {
    parser(pattern, options)
        .parse()
        .map_err(|error| error.rejecting(pattern, options.flavor))
}

fn parser<'a>(pattern: &'a str, options: &ParseOptions) -> Parser<'a> {
    Parser::new(pattern, flavors::dialect(options.flavor), options)
}
