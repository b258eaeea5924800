//! The advanced syntax of the `are` flavor. The other two borrow from it.

use super::classes;
use crate::syntax::ast::{GroupKind, NamedClass, NodeKind, Polarity, Quantifier};
use crate::syntax::flags::Flags;
use crate::syntax::hir::{Assertion, WordEdge};
use crate::syntax::named_classes::{self, PosixClass};
use crate::syntax::parse_error::{ErrorKind, Result};
use crate::syntax::parser::{Atom, Parser, control_escape};
use crate::unicode::WordKind;

const LARGEST_COUNT: u32 = 255;
pub(super) const WORD: WordKind = WordKind::Connected;

pub(super) fn atom(parser: &mut Parser) -> Result<Atom> {
    match parser.bracketed_word_edge(WORD) {
        Some(edge) => Ok(edge),
        None => parser.atom(),
    }
}

pub(super) fn group(parser: &mut Parser) -> Result<NodeKind> {
    match parser.common_opener() {
        Some(kind) => parser.group(kind),
        None if parser.input.eat("?") => parser.unknown_group(),
        None if parser.inside.look_around => parser.group(GroupKind::PLAIN),
        None => parser.capture(None),
    }
}

pub(super) fn quantifier(parser: &mut Parser) -> Result<Option<Quantifier>> {
    let quantifier = greedy_quantifier(parser)?;
    Ok(quantifier.map(|quantifier| parser.lazy_suffix(quantifier)))
}

/// A `{` is literal unless a digit follows it.
pub(super) fn greedy_quantifier(parser: &mut Parser) -> Result<Option<Quantifier>> {
    let before = parser.input;
    if parser.input.eat("{") {
        parser.skip_spacing();
        if parser.input.is_at_digit(10) {
            return counts(parser, "}").map(Some);
        }
        parser.input = before;
    }
    Ok(parser.repeat_sign())
}

/// Reads counts after their opening brace.
pub(super) fn counts(parser: &mut Parser, close: &'static str) -> Result<Quantifier> {
    let braces = parser.spaced_braces(close)?;
    parser.counts(braces, LARGEST_COUNT)
}

pub(super) fn escape(parser: &mut Parser, c: char) -> Result<Atom> {
    if let Some(control) = control_escape(c) {
        return Ok(control.into());
    }
    Ok(match c {
        'b' => '\x08'.into(),
        'B' => '\\'.into(),
        'v' => '\x0b'.into(),
        'c' => Atom::CodePoint(u32::from(parser.control_operand()?) & 0x1f),
        'x' => Atom::CodePoint(parser.code_point(16, usize::MAX)?),
        'u' => Atom::CodePoint(parser.code_point(16, 4)?),
        'U' => Atom::CodePoint(parser.code_point(16, 8)?),
        '0'..='9' => reference_or_octal(parser)?,
        'd' => classes::posix(PosixClass::Digit).into(),
        's' => classes::posix(PosixClass::Space).into(),
        'w' => named_classes::word(WORD, Polarity::Positive).into(),
        _ if !c.is_alphanumeric() => c.into(),
        _ if parser.inside.class => return parser.unknown_escape(),
        'D' => negated_shorthand(parser, classes::posix(PosixClass::Digit).negated()),
        'S' => negated_shorthand(parser, classes::posix(PosixClass::Space).negated()),
        'W' => negated_shorthand(parser, named_classes::word(WORD, Polarity::Negative)),
        'A' => Assertion::TextStart.into(),
        'Z' => Assertion::TextEnd.into(),
        'm' => Assertion::Word(WordEdge::Start, WORD).into(),
        'M' => Assertion::Word(WordEdge::End, WORD).into(),
        'y' => Assertion::Word(WordEdge::Either, WORD).into(),
        'Y' => Assertion::Word(WordEdge::Neither, WORD).into(),
        _ => return parser.unknown_escape(),
    })
}

/// A negated shorthand treats LF as a negated class does.
fn negated_shorthand(parser: &Parser, class: NamedClass) -> Atom {
    if parser.flags.has(Flags::CLASSES_IN_LINE) {
        class.without_line_feed().into()
    } else {
        class.into()
    }
}

/// One digit is a back reference, and so are more if that many groups have been closed.
fn reference_or_octal(parser: &mut Parser) -> Result<Atom> {
    parser.input.unbump();
    let largest = parser.groups.closed_count().max(9);
    if let Some(number) = parser.reference_digits(|number| number <= largest) {
        return back_reference(parser, number);
    }
    if let Some(byte) = parser.input.octal_byte() {
        return Ok(Atom::CodePoint(byte));
    }
    parser.input.bump();
    parser.unknown_escape()
}

pub(super) fn back_reference(parser: &mut Parser, number: usize) -> Result<Atom> {
    if parser.inside.look_around {
        return parser.fail(ErrorKind::Forbidden(
            "a back reference cannot stand inside a look-around",
        ));
    }
    Ok(parser.reference_to_closed(number)?.into())
}
