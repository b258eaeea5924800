//! The escapes of the `boost` flavor. One that has no meaning is its own letter.

use super::classes::{self, WORD};
use crate::syntax::ast::{GroupKind, Look, NodeKind, Polarity};
use crate::syntax::flavors::pcre::{abbreviation, atomic_line_break};
use crate::syntax::flavors::posix_names;
use crate::syntax::hir::{Assertion, WordEdge};
use crate::syntax::parse_error::{ErrorKind, Result};
use crate::syntax::parser::{Atom, GroupLabel, Parser, control_escape};

pub(super) fn escape(parser: &mut Parser, c: char) -> Result<Atom> {
    if let Some(control) = control_escape(c) {
        return Ok(control.into());
    }
    let is_in_class = parser.inside.class;
    Ok(match c {
        'b' if is_in_class => '\x08'.into(),
        'v' if is_in_class => '\x0b'.into(),
        _ if let Some(class) = classes::named(c.encode_utf8(&mut [0; 4]), parser.flags) => {
            class.with_polarity(Polarity::of_letter(c)).into()
        }
        'c' => Atom::CodePoint(u32::from(parser.control_operand()?) & 0x1f),
        'x' if parser.input.eat("{") => {
            let point = parser.code_point(16, usize::MAX)?;
            parser.expect("}")?;
            Atom::CodePoint(point)
        }
        'x' => Atom::CodePoint(parser.code_point(16, 2)?),
        '0' => Atom::CodePoint(parser.input.digits(8, 3).unwrap_or(0)),
        'N' => named_character(parser)?,
        '1'..='9' if is_in_class => return parser.unknown_escape(),
        _ if is_in_class => c.into(),
        _ => outside_class(parser, c)?,
    })
}

fn outside_class(parser: &mut Parser, c: char) -> Result<Atom> {
    Ok(match c {
        'A' | '`' => Assertion::TextStart.into(),
        'z' | '\'' => Assertion::TextEnd.into(),
        'Z' => abbreviation(
            parser,
            "the end of the text, or before the line breaks there",
            r"(?=[\n\r\f\x85\x{2028}\x{2029}]*+\z)",
        )?,
        'G' => Assertion::SearchStart.into(),
        'b' => Assertion::Word(WordEdge::Either, WORD).into(),
        'B' => between_like_characters().into(),
        '<' => Assertion::Word(WordEdge::Start, WORD).into(),
        '>' => Assertion::Word(WordEdge::End, WORD).into(),
        'C' => classes::dot(parser.flags).into(),
        'K' => NodeKind::KeepOut.into(),
        'R' => atomic_line_break(parser)?,
        'X' => abbreviation(parser, "a character with its accents", r"(?>\P{M}\p{M}*)")?,
        'p' | 'P' => {
            let name = parser.property_name()?;
            match classes::named(name, parser.flags) {
                Some(class) => class.with_polarity(Polarity::of_letter(c)).into(),
                None => return parser.fail(ErrorKind::UnknownProperty),
            }
        }
        'g' | 'k' => reference(parser)?.into(),
        _ if let Some(number) = c.to_digit(10) => {
            parser.reference_to_closed(number as usize)?.into()
        }
        _ => c.into(),
    })
}

/// `\B`, which needs a character on each side.
fn between_like_characters() -> NodeKind {
    let edges = [
        Assertion::Word(WordEdge::Either, WORD),
        Assertion::TextStart,
        Assertion::TextEnd,
    ];
    let any_edge =
        NodeKind::Alternation(edges.map(|edge| NodeKind::Assertion(edge).at(0..0)).into());
    NodeKind::Abbreviation {
        meaning: "between two characters, but not at the edge of a word",
        expansion: Box::new(any_edge.at(0..0).inside(GroupKind::Look(Look::NotAhead))),
    }
}

/// Reads `{name}`, which is a POSIX name such as `newline`.
fn named_character(parser: &mut Parser) -> Result<Atom> {
    if !parser.input.eat("{") {
        return parser.fail(ErrorKind::MustBeFollowedBy("a character's name in braces"));
    }
    let name = parser.input.take_while(|c| c != '}');
    parser.expect("}")?;
    match posix_names::character(name) {
        Some(c) => Ok(c.into()),
        None => parser.fail(ErrorKind::UnknownCharacterName),
    }
}

/// Reads what follows `\g` or `\k`. In any brackets it is a back reference, never a call.
fn reference(parser: &mut Parser) -> Result<NodeKind> {
    let close = parser.input.eat_any(&[("{", "}"), ("<", ">"), ("'", "'")]);
    let number = if parser.input.is_at("+") {
        None
    } else {
        parser.group_number()?
    };
    match (number, close) {
        (Some(number), _) => {
            parser.expect(close.unwrap_or(""))?;
            parser.reference_to_closed(number)
        }
        (None, Some(close)) => {
            let name = parser.input.take_while(|c| !close.contains(c));
            parser.expect(close)?;
            match parser.groups.named(name).first() {
                Some(&number) if !parser.groups.is_closed(number) => {
                    parser.fail(ErrorKind::GroupNotClosed(number))
                }
                Some(_) => parser.back_reference(GroupLabel::Name(name)),
                None => parser.fail(ErrorKind::NoEarlierName(name.to_owned())),
            }
        }
        (None, None) => parser.fail(ErrorKind::MustBeFollowedBy(
            r"a group's number or name, as in `\g{1}`",
        )),
    }
}
