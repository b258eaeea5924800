//! The escapes of the `textmate` flavor. One that has no meaning is its own letter.

use super::classes;
use super::groups::{self, LeveledLabel, NAME_BRACKETS};
use crate::syntax::ast::{NodeKind, Polarity};
use crate::syntax::cursor::Cursor;
use crate::syntax::flags::Flags;
use crate::syntax::flavors::pcre;
use crate::syntax::hir::Assertion;
use crate::syntax::named_classes::{self, PosixClass};
use crate::syntax::parse_error::{ErrorKind, Result};
use crate::syntax::parser::{Atom, GroupLabel, Parser, Quoting, control_escape};
use crate::unicode::WordKind;

pub(super) fn escape(parser: &mut Parser, c: char) -> Result<Atom> {
    let flags = parser.flags;
    let word = if flags.has(Flags::ASCII_WORD) {
        WordKind::Ascii
    } else {
        WordKind::UnicodeMarks
    };
    if let Some(anchor) = parser.perl_anchor(c, word) {
        return Ok(anchor.into());
    }
    let polarity = Polarity::of_letter(c);
    Ok(match c {
        'd' | 'D' => classes::posix(PosixClass::Digit, flags)
            .with_polarity(polarity)
            .into(),
        's' | 'S' => classes::posix(PosixClass::Space, flags)
            .with_polarity(polarity)
            .into(),
        'h' | 'H' => PosixClass::Xdigit.ascii().with_polarity(polarity).into(),
        'w' | 'W' => named_classes::word(word, polarity).into(),
        'p' | 'P' if parser.input.is_at("{") => {
            parser.caret_property(polarity, |name| classes::property(name, flags))?
        }
        'x' | 'o' if parser.input.is_at("{") => code_point_list(parser, c)?,
        'x' if !parser.input.is_at_end() => {
            let byte = parser.input.digits(16, 2).unwrap_or(0);
            utf8_sequence(parser, byte)?
        }
        'u' if !parser.input.is_at_end() => Atom::CodePoint(parser.fixed_hexadecimal(4)?),
        '0'..='9' => reference_or_octal(parser)?,
        _ if parser.inside.class => Atom::CodePoint(character(parser, c)?),
        'K' => NodeKind::KeepOut.into(),
        'R' => pcre::atomic_line_break(parser)?,
        'N' => named_classes::any_but_line_feed().into(),
        'O' => named_classes::any_character().into(),
        'X' => NodeKind::Grapheme.into(),
        'y' | 'Y' => Assertion::GraphemeEdge { negated: c == 'Y' }.into(),
        'k' if let Some(close) = parser.input.eat_any(NAME_BRACKETS) => {
            let LeveledLabel { label, level } = groups::leveled_label(parser, close)?;
            parser.back_reference_at_level(label, level)?.into()
        }
        'g' if let Some(close) = parser.input.eat_any(NAME_BRACKETS) => call(parser, close)?.into(),
        _ => Atom::CodePoint(character(parser, c)?),
    })
}

fn call(parser: &mut Parser, close: &'static str) -> Result<NodeKind> {
    let label = match parser.group_number()? {
        Some(number) => {
            parser.expect(close)?;
            GroupLabel::Number(number)
        }
        None => GroupLabel::Name(groups::name(parser, close)?),
    };
    parser.call(label)
}

/// `\c` and `\C-` make a control character of the next one, and `\M-` sets its high bit.
#[derive(Clone, Copy)]
enum Modifier {
    Control,
    Meta,
}

impl Modifier {
    fn apply(self, point: u32) -> u32 {
        const DELETE: u32 = 0x7f;
        match self {
            Self::Meta => point & 0xff | 0x80,
            Self::Control if point == '?'.into() => DELETE,
            Self::Control => point & 0x9f,
        }
    }
}

/// An escape for one character. The operand of a modifier may be such an escape again, as in `\M-\C-a`.
fn character(parser: &mut Parser, mut letter: char) -> Result<u32> {
    let mut modifiers = Vec::new();
    let plain = loop {
        match letter {
            'c' | 'C' => modifiers.push(Modifier::Control),
            'M' => modifiers.push(Modifier::Meta),
            'b' => break '\x08',
            'v' => break '\x0b',
            _ => break control_escape(letter).unwrap_or(letter),
        }
        if letter != 'c' {
            parser.expect("-")?;
        }
        match parser.control_operand()? {
            '\\' => letter = parser.control_operand()?,
            operand => break operand,
        }
    };
    Ok(modifiers
        .iter()
        .rfold(plain.into(), |point, modifier| modifier.apply(point)))
}

/// A back reference, or a byte in octal.
fn reference_or_octal(parser: &mut Parser) -> Result<Atom> {
    parser.input.unbump();
    let largest = parser.groups.latest().max(9);
    if !parser.inside.class
        && let Some(number) = parser.reference_digits(|number| number <= largest)
    {
        return Ok(parser.back_reference(GroupLabel::Number(number))?.into());
    }
    match parser.input.digits(8, 3) {
        Some(byte) => utf8_sequence(parser, byte),
        None => Ok(parser.quoted_atom()),
    }
}

/// The character whose UTF-8 encoding starts with `first_byte` and goes on in the next escapes.
fn utf8_sequence(parser: &mut Parser, first_byte: u32) -> Result<Atom> {
    let len = match first_byte {
        0xc2..=0xdf => 2,
        0xe0..=0xef => 3,
        0xf0..=0xf4 => 4,
        // No character starts with such a byte. Grammars end ranges with one, `[\x7f-\xff]`, to mean the
        // characters beyond ASCII.
        0x80..=0xc1 if !parser.inside.class => {
            return parser.fail(ErrorKind::PartialUtf8 { first_byte });
        }
        _ => return Ok(Atom::CodePoint(first_byte)),
    };
    let mut bytes = vec![first_byte as u8];
    while bytes.len() < len
        && let Some(byte) = parser.input.attempt(escaped_byte)
    {
        bytes.push(byte as u8);
    }
    match str::from_utf8(&bytes).map(str::parse::<char>) {
        Ok(Ok(c)) => Ok(c.into()),
        _ => parser.fail(ErrorKind::PartialUtf8 { first_byte }),
    }
}

fn escaped_byte(input: &mut Cursor) -> Option<u32> {
    input.require("\\")?;
    if input.eat("x") {
        input.digits(16, 2)
    } else {
        input.digits(8, 3)
    }
}

/// Reads the first code point of `\x{41 42}` or `\o{101 102}`. The parser's quoting takes care of the others.
fn code_point_list(parser: &mut Parser, letter: char) -> Result<Atom> {
    let radix = if letter == 'x' { 16 } else { 8 };
    let first = parser.input.attempt(|input| {
        input.require("{")?;
        input.number(radix)
    });
    let Some(first) = first else {
        return Ok(letter.into());
    };
    if parser.input.eat("}") {
        return Ok(Atom::CodePoint(first));
    }
    let in_class = parser.inside.class;
    let mut ahead = parser.input;
    let rest =
        ahead.take_while(|c| c.is_digit(radix) || c == ' ' || c == '\n' || (c == '-' && in_class));
    let is_valid =
        ahead.eat("}") && has_whole_ranges(rest) && !(in_class && rest.trim().is_empty());
    if !is_valid {
        parser.input = ahead;
        return parser.fail(ErrorKind::BadCodePointList);
    }
    parser.quoting = Quoting::CodePoints { radix };
    Ok(Atom::CodePoint(first))
}

/// Whether a number follows the last hyphen of a list, and two stand between any two hyphens: one to end a range and
/// one to start the next.
fn has_whole_ranges(list: &str) -> bool {
    let after_hyphens = list.split('-').skip(1);
    let counts: Vec<_> = after_hyphens
        .map(|numbers| numbers.split_whitespace().count())
        .collect();
    match counts.split_last() {
        Some((&last, between)) => last > 0 && between.iter().all(|&count| count >= 2),
        None => true,
    }
}
