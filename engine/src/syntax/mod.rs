//! From a pattern in any flavor to the one tree that the matchers see.
//!
//! ```text
//! pattern --parser + flavor--> ast --lower--> hir --> matchers
//!                               `--> explain, translate
//! ```
//!
//! The modules are listed in layers. Each uses only those before it.

pub(crate) mod cursor;
mod flags;
mod flavor;
pub(crate) mod hir;
pub(crate) mod limits;
mod options;
pub(crate) mod parse_error;
pub(crate) mod token;

mod ast;
mod caseless;
mod escape;
mod named_classes;
mod property_words;
mod semantics;

mod measure;

pub(crate) mod parser;

pub(crate) mod flavors;

mod lower;

mod read;

mod error;
mod outline;

mod explain;
mod translate;

pub use error::Error;
pub use escape::escape;
pub use explain::{ExplainLine, Explanation, Warning, explain};
pub use flavor::Flavor;
pub use options::LineBreak;
pub use outline::{has_literal_capital, pattern_prefixes, pattern_tokens};
pub use token::{Token, TokenKind};
pub use translate::translate;

pub(crate) use explain::describe_text;
pub(crate) use lower::{Item, ItemKind};
pub(crate) use options::ParseOptions;
pub(crate) use translate::{Style, TranslatedGroup, TranslatedPattern, translate_in_style};

use crate::charset::CharSet;

/// Reads a pattern and lowers it for the matchers.
pub(crate) fn parse(pattern: &str, options: &ParseOptions) -> Result<hir::Pattern, Error> {
    read::hir(pattern, options).map_err(|error| Error::in_pattern(error, pattern, options.flavor))
}

/// Characters of which a text has one if it spells what the pattern names in another, equivalent way.
pub(crate) fn signs_of_other_spellings(pattern: &str, options: &ParseOptions) -> CharSet {
    match read::ast(pattern, options) {
        Ok(ast) => lower::signs_of_other_spellings(&ast.root),
        Err(_) => CharSet::empty(),
    }
}

/// As [`parse`], with a probe on each side of each item. `None` if the pattern has a mistake.
pub(crate) fn parse_for_tracing(
    pattern: &str,
    options: &ParseOptions,
) -> Option<(hir::Pattern, Vec<Item>)> {
    let ast = read::ast(pattern, options).ok()?;
    Some(lower::lower_for_tracing(
        ast,
        semantics::Semantics::of(options.flavor),
        options,
    ))
}
