//! The POSIX basic syntax as Tcl reads it, after `(?b)`. An operator is special only where it can work.

use super::advanced::{self, WORD};
use crate::syntax::ast::Quantifier;
use crate::syntax::hir::{Assertion, WordEdge};
use crate::syntax::parse_error::{ErrorKind, Result};
use crate::syntax::parser::{Atom, Parser};

pub(super) fn atom(parser: &mut Parser) -> Result<Atom> {
    let is_special = match parser.input.peek_byte() {
        Some(b'^') => parser.item.is_first,
        Some(b'$') => is_last_in_group(parser),
        Some(b'.' | b'[' | b'\\') => true,
        _ => false,
    };
    if is_special {
        advanced::atom(parser)
    } else {
        Ok(parser.quoted_atom())
    }
}

/// Whether the next character is the last of the pattern or of a group.
fn is_last_in_group(parser: &mut Parser) -> bool {
    let before = parser.input;
    parser.input.bump();
    parser.skip_spacing();
    let is_last = parser.input.is_at_end() || parser.input.is_at(r"\)");
    parser.input = before;
    is_last
}

pub(super) fn escape(parser: &mut Parser, c: char) -> Result<Atom> {
    match c {
        '(' => parser.capture(None).map(Atom::from),
        ')' => parser.fail(ErrorKind::UnopenedGroup),
        '{' => parser.fail(ErrorKind::NothingToRepeat),
        '<' => Ok(Assertion::Word(WordEdge::Start, WORD).into()),
        '>' => Ok(Assertion::Word(WordEdge::End, WORD).into()),
        _ if let Some(number @ 1..) = c.to_digit(10) => {
            advanced::back_reference(parser, number as usize)
        }
        _ => Ok(c.into()),
    }
}

pub(super) fn quantifier(parser: &mut Parser) -> Result<Option<Quantifier>> {
    if parser.input.eat(r"\{") {
        return advanced::counts(parser, r"\}").map(Some);
    }
    // After a leading `^`, a star is an ordinary character.
    let follows_anchor =
        parser.item.is_anchor && parser.input.since(parser.item.start).starts_with('^');
    if !follows_anchor && parser.input.eat("*") {
        return Ok(Some(Quantifier::STAR));
    }
    Ok(None)
}
