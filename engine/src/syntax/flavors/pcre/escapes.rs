//! The escapes of the `pcre` flavor.

use super::{classes, groups};
use crate::syntax::ast::{NodeKind, Polarity};
use crate::syntax::named_classes::{self, PosixClass};
use crate::syntax::parse_error::{ErrorKind, Result};
use crate::syntax::parser::{Atom, GroupLabel, Parser, control_escape};
use crate::unicode::WordKind;

pub(super) fn escape(parser: &mut Parser, c: char) -> Result<Atom> {
    if let Some(control) = control_escape(c) {
        return Ok(control.into());
    }
    if let Some(anchor) = parser.perl_anchor(c, WordKind::Unicode) {
        return Ok(anchor.into());
    }
    let polarity = Polarity::of_letter(c);
    Ok(match c {
        'd' | 'D' => classes::posix(PosixClass::Digit)
            .with_polarity(polarity)
            .into(),
        's' | 'S' => classes::posix(PosixClass::Space)
            .with_polarity(polarity)
            .into(),
        'w' | 'W' => named_classes::word(WordKind::Unicode, polarity).into(),
        'h' | 'H' => named_classes::horizontal_space()
            .with_polarity(polarity)
            .into(),
        'v' | 'V' => named_classes::vertical_space()
            .with_polarity(polarity)
            .into(),
        'p' | 'P' => parser.caret_property(polarity, classes::property)?,
        // Outside a class it is a word edge.
        'b' => '\x08'.into(),
        'c' => control(parser)?,
        'x' if parser.input.eat("{") => braced_character(parser, 16)?,
        'x' => Atom::CodePoint(parser.input.digits(16, 2).unwrap_or(0)),
        'o' if parser.input.eat("{") => braced_character(parser, 8)?,
        'N' if parser.input.eat("{U+") => braced_character(parser, 16)?,
        '0'..='9' => reference_or_octal(parser, c)?,
        'g' if parser.inside.class => c.into(),
        _ if !c.is_ascii_alphabetic() => c.into(),
        _ if parser.inside.class => return parser.unknown_escape(),
        _ => outside_class(parser, c)?,
    })
}

fn outside_class(parser: &mut Parser, letter: char) -> Result<Atom> {
    Ok(match letter {
        'g' => reference_or_call(parser)?.into(),
        'k' => match parser.input.eat_any(&[("<", ">"), ("'", "'"), ("{", "}")]) {
            Some(close) => groups::named_reference(parser, close)?.into(),
            None => {
                return parser.fail(ErrorKind::MustBeFollowedBy(
                    r"a group's name in brackets, as in `\k<name>`",
                ));
            }
        },
        'K' if parser.inside.look_around => {
            return parser.fail(ErrorKind::Forbidden(
                r"`\K` cannot stand inside a look-around",
            ));
        }
        'K' => NodeKind::KeepOut.into(),
        'N' if is_at_character_name(parser) => {
            return parser.fail(ErrorKind::Forbidden(
                r"characters cannot be given by name; write `\N{U+…}`",
            ));
        }
        'N' => named_classes::any_but_line_feed().into(),
        'X' => NodeKind::Grapheme.into(),
        _ => return parser.unknown_escape(),
    })
}

/// Whether the braces after `\N` hold something other than counts.
fn is_at_character_name(parser: &Parser) -> bool {
    let mut ahead = parser.input;
    ahead.eat("{") && !ahead.is_at_digit(10) && !ahead.is_at(",")
}

/// Reads the character after `\c`.
fn control(parser: &mut Parser) -> Result<Atom> {
    match parser.control_operand()? {
        operand @ ' '..='~' => Ok(Atom::CodePoint(
            u32::from(operand.to_ascii_uppercase()) ^ 0x40,
        )),
        _ => parser.fail(ErrorKind::Forbidden(
            r"`\c` must be followed by a printable ASCII character",
        )),
    }
}

fn braced_character(parser: &mut Parser, radix: u32) -> Result<Atom> {
    match char::from_u32(parser.braced_code_point(radix)?) {
        Some(c) => Ok(c.into()),
        None => parser.fail(ErrorKind::Surrogate),
    }
}

/// Digits are a back reference if they can be nothing else, or if there have been that many groups.
fn reference_or_octal(parser: &mut Parser, first: char) -> Result<Atom> {
    parser.input.unbump();
    let can_be_octal = first.is_digit(8);
    let groups = parser.groups.latest();
    if !parser.inside.class
        && let Some(number) =
            parser.reference_digits(|number| number < 10 || !can_be_octal || number <= groups)
    {
        return Ok(parser.back_reference(GroupLabel::Number(number))?.into());
    }
    match parser.input.digits(8, 3) {
        Some(point) => Ok(Atom::CodePoint(point)),
        None => Ok(parser.quoted_atom()),
    }
}

/// What follows `\g`: angle brackets or quotes make it a call, anything else a back reference.
fn reference_or_call(parser: &mut Parser) -> Result<NodeKind> {
    if let Some(close) = parser.input.eat_any(&[("<", ">"), ("'", "'")]) {
        let label = groups::label(parser, close)?;
        return parser.call(label);
    }
    let label = if parser.input.eat("{") {
        groups::label(parser, "}")?
    } else if let Some(number) = parser.group_number()? {
        GroupLabel::Number(number)
    } else {
        return parser.fail(ErrorKind::MustBeFollowedBy(
            r"a group's number or name, as in `\g{1}`",
        ));
    };
    parser.back_reference(label)
}
