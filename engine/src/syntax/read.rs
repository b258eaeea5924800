//! Runs the parser with the right flavor, and then the lowering.

use super::ast::Ast;
use super::options::ParseOptions;
use super::parse_error::Result;
use super::parser::{Outline, Parser};
use super::semantics::Semantics;
use super::{flavors, hir, lower};
use crate::unicode::normalization::composed;

/// The pattern as it was written.
pub(super) fn ast(pattern: &str, options: &ParseOptions) -> Result<Ast> {
    Parser::new(pattern, flavors::dialect(options.flavor), options).parse()
}

/// The pattern as the matchers see it.
pub(super) fn hir(pattern: &str, options: &ParseOptions) -> Result<hir::Pattern> {
    // Composing the source makes a letter with its accents one item, also at the end of a range. But an error has to
    // mark the pattern as it was written.
    let tree = if options.normalize
        && let Ok(tree) = ast(&composed(pattern), options)
    {
        tree
    } else {
        ast(pattern, options)?
    };
    Ok(lower::lower(tree, Semantics::of(options.flavor), options))
}

/// What can be told of a pattern that may be unfinished.
pub(super) fn outline(pattern: &str, options: &ParseOptions) -> Outline {
    Parser::new(pattern, flavors::dialect(options.flavor), options).outline()
}
