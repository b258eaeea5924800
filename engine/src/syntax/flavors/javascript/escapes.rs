//! The escapes of the `javascript` flavor, in both its syntaxes, and the names of its groups.

use super::classes;
use crate::syntax::ast::{NamedClass, Polarity};
use crate::syntax::caseless::with_other_cases;
use crate::syntax::flags::Flags;
use crate::syntax::hir::{Assertion, WordEdge};
use crate::syntax::named_classes::{self, PosixClass, table};
use crate::syntax::parse_error::{ErrorKind, Result};
use crate::syntax::parser::{Atom, GroupLabel, Parser};
use crate::unicode::WordKind;
use crate::unicode::tables::binary;

/// What the strict syntax lets a backslash make literal.
const SYNTAX_CHARACTERS: &str = r"^$\.*+?()[]{}|/";

pub(super) fn escape(parser: &mut Parser, c: char) -> Result<Atom> {
    let polarity = Polarity::of_letter(c);
    Ok(match c {
        'f' => '\x0c'.into(),
        'n' => '\n'.into(),
        'r' => '\r'.into(),
        't' => '\t'.into(),
        'v' => '\x0b'.into(),
        'd' | 'D' => PosixClass::Digit.ascii().with_polarity(polarity).into(),
        's' | 'S' => classes::space().with_polarity(polarity).into(),
        'w' | 'W' => classes::word(polarity, parser.flags).into(),
        'b' if parser.inside.class => '\x08'.into(),
        'b' => Assertion::Word(WordEdge::Either, WordKind::Ascii).into(),
        'B' if !parser.inside.class => Assertion::Word(WordEdge::Neither, WordKind::Ascii).into(),
        'c' if parser
            .input
            .peek()
            .is_some_and(|operand| operand.is_ascii_alphabetic()) =>
        {
            control(parser)?
        }
        'k' if parser.groups.has_names => named_reference(parser)?,
        _ if parser.flags.has(Flags::STRICT) => strict_escape(parser, c)?,
        _ => legacy_escape(parser, c)?,
    })
}

fn strict_escape(parser: &mut Parser, c: char) -> Result<Atom> {
    Ok(match c {
        'x' => Atom::CodePoint(parser.fixed_hexadecimal(2)?),
        'u' => Atom::CodePoint(unicode_escape(parser)?),
        'p' | 'P' if parser.input.is_at("{") => property(parser, Polarity::of_letter(c))?.into(),
        '0' if !parser.input.is_at_digit(10) => '\0'.into(),
        '1'..='9' if !parser.inside.class => {
            parser.input.unbump();
            let number = parser.input.number(10).unwrap_or_default();
            parser
                .back_reference(GroupLabel::Number(number as usize))?
                .into()
        }
        '-' if parser.inside.class => c.into(),
        _ if SYNTAX_CHARACTERS.contains(c) => c.into(),
        _ => return parser.unknown_escape(),
    })
}

/// Whatever is not a whole escape is its own letter.
fn legacy_escape(parser: &mut Parser, c: char) -> Result<Atom> {
    let is_in_class = parser.inside.class;
    Ok(match c {
        'x' if let Some(point) = parser.input.attempt(|input| input.exact_digits(16, 2)) => {
            Atom::CodePoint(point)
        }
        'u' if { parser.input }.exact_digits(16, 4).is_some() => {
            Atom::CodePoint(parser.utf16_escape()?)
        }
        'c' if is_in_class && (parser.input.is_at_digit(10) || parser.input.is_at("_")) => {
            control(parser)?
        }
        // The backslash stands for itself, and the `c` is read next.
        'c' => {
            parser.input.unbump();
            '\\'.into()
        }
        '0'..='9' => reference_or_octal(parser)?,
        _ => c.into(),
    })
}

fn control(parser: &mut Parser) -> Result<Atom> {
    Ok(Atom::CodePoint(u32::from(parser.control_operand()?) & 0x1f))
}

/// Reads what follows `\u` in the strict syntax.
fn unicode_escape(parser: &mut Parser) -> Result<u32> {
    if parser.input.eat("{") {
        parser.braced_code_point(16)
    } else {
        parser.utf16_escape()
    }
}

/// Digits are a back reference if the whole pattern has that many groups.
fn reference_or_octal(parser: &mut Parser) -> Result<Atom> {
    parser.input.unbump();
    let groups = parser.groups.total.unwrap_or(0);
    if !parser.inside.class
        && let Some(number) = parser.reference_digits(|number| number <= groups)
    {
        return Ok(parser.back_reference(GroupLabel::Number(number))?.into());
    }
    match parser.input.octal_byte() {
        Some(byte) => Ok(Atom::CodePoint(byte)),
        None => Ok(parser.quoted_atom()),
    }
}

/// Case is ignored after the property is negated, so `\P{Lu}` then takes capitals too.
fn property(parser: &mut Parser, polarity: Polarity) -> Result<NamedClass> {
    let name = parser.property_name()?;
    let Some(chars) = classes::property(name) else {
        return parser.fail(ErrorKind::UnknownProperty);
    };
    let mut class = named_classes::property(name, chars).with_polarity(polarity);
    class.chars = with_other_cases(class.chars, parser.fold());
    Ok(class)
}

fn named_reference(parser: &mut Parser) -> Result<Atom> {
    if parser.inside.class {
        return parser.unknown_escape();
    }
    if !parser.input.eat("<") {
        return parser.fail(ErrorKind::MustBeFollowedBy(
            r"a group's name in brackets, as in `\k<name>`",
        ));
    }
    let name = group_name(parser)?;
    Ok(parser.back_reference(GroupLabel::Name(&name))?.into())
}

/// Reads an identifier, which may hold `\u` escapes, and the `>` after it.
pub(super) fn group_name(parser: &mut Parser) -> Result<String> {
    let mut name = String::new();
    while !parser.input.eat(">") {
        let c = if parser.input.eat(r"\u") {
            char::from_u32(unicode_escape(parser)?)
                .ok_or_else(|| parser.error(ErrorKind::Surrogate))?
        } else {
            parser
                .input
                .bump()
                .ok_or_else(|| parser.error(ErrorKind::Unterminated(">")))?
        };
        let is_allowed = if name.is_empty() {
            table(binary::ID_START).contains(c)
        } else {
            table(binary::ID_CONTINUE).contains(c)
        };
        if name.is_empty() && c.is_ascii_digit() {
            return parser.fail(ErrorKind::NameStartsWithDigit);
        }
        if !is_allowed && c != '$' && c != '_' {
            return parser.fail(ErrorKind::NameContains(c));
        }
        name.push(c);
    }
    if name.is_empty() {
        return parser.fail(ErrorKind::NameMissing);
    }
    Ok(name)
}
