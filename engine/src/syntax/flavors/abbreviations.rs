//! Escapes that stand for a longer pattern. That is written in the `pcre` flavor, whichever uses it.

use super::pcre;
use crate::syntax::ParseOptions;
use crate::syntax::ast::{Kind, Node};
use crate::syntax::parser::{Atom, Parser, Result};

/// Something that means `what` and stands for `pattern`.
pub(super) fn abbreviation(p: &mut Parser, what: &'static str, pattern: &str) -> Result<Atom> {
    p.weigh(pattern.len())?;
    let expansion = Node {
        span: 0..0,
        kind: snippet(pattern),
    };
    Ok(Kind::Abbreviation(what, Box::new(expansion)).into())
}

/// The tree of one of the engine's own patterns.
pub(crate) fn snippet(pattern: &str) -> Kind {
    let parser = Parser::new(pattern, &pcre::DIALECT, &ParseOptions::default());
    parser
        .parse()
        .expect("the engine's own patterns are valid")
        .root
        .kind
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
