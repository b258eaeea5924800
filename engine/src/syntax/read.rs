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
    match (
        strict_ast(pattern, options),
        flavors::fallback(options.flavor),
    ) {
        (Err(_), Some(lenient)) => Parser::new(pattern, lenient, options).parse(),
        (result, _) => result,
    }
}

/// As [`ast`], but without the older syntax that a flavor may fall back to.
pub(super) fn strict_ast(pattern: &str, options: &ParseOptions) -> Result<Ast> {
    let dialect = flavors::dialect(options.flavor);
    let Some(decoded) = flavors::decode(pattern, options)? else {
        return Parser::new(pattern, dialect, options).parse();
    };
    match Parser::new(&decoded.text, dialect, options).parse() {
        Ok(ast) => Ok(decoded.ast_in_source(ast)),
        Err(error) => Err(error.kind.at(decoded.span_in_source(&error.span))),
    }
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
    let dialect = match flavors::fallback(options.flavor) {
        Some(lenient) if strict_ast(pattern, options).is_err() => lenient,
        _ => flavors::dialect(options.flavor),
    };
    match flavors::decode(pattern, options) {
        Ok(Some(decoded)) => {
            decoded.outline_in_source(Parser::new(&decoded.text, dialect, options).outline())
        }
        _ => Parser::new(pattern, dialect, options).outline(),
    }
}
