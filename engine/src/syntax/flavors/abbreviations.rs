//! Escapes that stand for a longer pattern. That is written in the `pcre` flavor, whichever uses it.

use super::pcre;
use crate::syntax::ParseOptions;
use crate::syntax::ast::Kind;
use crate::syntax::parser::{Atom, Parser, Result};

/// Something that means `what` and stands for `pattern`.
pub(super) fn abbreviation(p: &mut Parser, what: &'static str, pattern: &str) -> Result<Atom> {
    p.weigh(pattern.len())?;
    let ast = Parser::new(pattern, &pcre::DIALECT, &ParseOptions::default()).parse()?;
    Ok(Kind::Abbreviation(what, Box::new(ast.root)).into())
}

/// `\R`. Unless it is atomic, it may give back the LF of a CRLF.
pub(super) fn line_break(p: &mut Parser, is_atomic: bool) -> Result<Atom> {
    abbreviation(
        p,
        "a line break of any kind",
        if is_atomic {
            r"(?>\r\n|\v)"
        } else {
            r"(?:\r\n|\v)"
        },
    )
}
