//! From a pattern in any flavor to the one tree that the matchers see.

mod absent;
mod ast;
mod canonical;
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
mod line_breaks;
mod lower;
mod parser;
mod sets;
mod spelling;
pub(crate) mod token;
mod translate;
mod typed;
mod width;

pub use error::Error;
pub use explain::{ExplainLine, Explanation, Warning, explain};
pub use flavor::Flavor;
pub use line_breaks::LineBreak;
pub use spelling::escape;
pub use token::{Token, TokenKind, pattern_tokens};
pub use translate::translate;
pub use typed::{has_literal_capital, pattern_prefixes};

use crate::charset::CharSet;
use crate::unicode::normalization::composed;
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
    /// Canonically equivalent text matches too.
    pub normalize: bool,
    pub line_break: LineBreak,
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
    // Composing the source makes a letter with its accents one item, also at the end of a range. An error has to mark
    // the pattern as it was written.
    let ast = if options.normalize
        && let Ok(ast) = read(&composed(pattern), options)
    {
        ast
    } else {
        read(pattern, options)?
    };
    Ok(lower::lower(
        ast,
        flavors::semantics(options.flavor),
        options,
    ))
}

/// Characters of which a text has one if it spells what the pattern names in another, equivalent way.
pub(crate) fn signs_of_other_spellings(pattern: &str, options: &ParseOptions) -> CharSet {
    read(pattern, options).map_or(CharSet::empty(), |ast| {
        canonical::signs_of_other_spellings(&ast.root)
    })
}

fn read(pattern: &str, options: &ParseOptions) -> Result<ast::Ast, Error> {
    parser(pattern, options)
        .parse()
        .map_err(|error| error.rejecting(pattern, options.flavor))
}

fn parser<'a>(pattern: &'a str, options: &ParseOptions) -> Parser<'a> {
    Parser::new(pattern, flavors::dialect(options.flavor), options)
}
