//! The escapes and properties of the `textmate` flavor.

use super::abbreviations::line_break;
use super::textmate::{NAME_BRACKETS, defined_name, leveled_target};
use crate::charset::CharSet;
use crate::syntax::ast::{Kind, Named};
use crate::syntax::cursor::Cursor;
use crate::syntax::flags::Flags;
use crate::syntax::hir::Assertion;
use crate::syntax::parser::{Atom, Mode, Parser, Result, Target, control_escape};
use crate::syntax::sets::{self, Posix};
use crate::unicode::{WordKind, property};

pub(super) fn escape(p: &mut Parser, c: char) -> Result<Atom> {
    let word = if p.flags.has(Flags::ASCII_WORD) {
        WordKind::Ascii
    } else {
        WordKind::UnicodeMarks
    };
    if let Some(anchor) = p.perl_anchor(c, word) {
        return Ok(anchor.into());
    }
    let negated = c.is_ascii_uppercase();
    Ok(match c {
        'd' | 'D' => class(Posix::Digit, p.flags).negated_if(negated).into(),
        's' | 'S' => class(Posix::Space, p.flags).negated_if(negated).into(),
        'h' | 'H' => Posix::Xdigit.ascii().negated_if(negated).into(),
        'w' | 'W' => sets::word(word, negated).into(),
        'p' | 'P' if p.input.sees("{") => {
            let flags = p.flags;
            p.caret_property(negated, |name| find_property(name, flags))?
        }
        'x' | 'o' if p.input.sees("{") => code_points(p, c)?,
        'x' if !p.input.is_done() => {
            let byte = p.input.digits(16, 2).unwrap_or(0);
            encoded(p, byte)?
        }
        'u' if !p.input.is_done() => Atom::Point(p.utf16_unit()?),
        '0'..='9' => digits(p, c)?,
        'k' | 'g' | 'K' | 'R' | 'N' | 'O' | 'X' | 'y' | 'Y' if !p.in_class => outside_class(p, c)?,
        _ => Atom::Point(character(p, c)?),
    })
}

fn outside_class(p: &mut Parser, c: char) -> Result<Atom> {
    Ok(match c {
        'K' => Kind::KeepOut.into(),
        'R' => line_break(p, true)?,
        'N' | 'O' => sets::dot(c == 'O').into(),
        'X' => Kind::Grapheme.into(),
        'y' | 'Y' => Assertion::GraphemeEdge { negated: c == 'Y' }.into(),
        _ => match p.input.eat_any(NAME_BRACKETS) {
            Some(close) if c == 'k' => {
                let (target, level) = leveled_target(p, close)?;
                p.back_reference(target, level)?.into()
            }
            Some(close) => {
                let target = match p.group_number()? {
                    Some(number) => p.expect(close).map(|()| Target::Number(number))?,
                    None => Target::Name(defined_name(p, close)?),
                };
                p.call(target)?.into()
            }
            None => c.into(),
        },
    })
}

/// An escape for one character. `\c`, `\C-` and `\M-` change the next, which may be such an escape again.
fn character(p: &mut Parser, mut c: char) -> Result<u32> {
    let mut changes = Vec::new();
    let plain = loop {
        match c {
            'c' => {}
            'C' | 'M' => p.expect("-")?,
            'b' => break '\x08',
            'v' => break '\x0b',
            _ => break control_escape(c).unwrap_or(c),
        }
        changes.push(c);
        match p.control_operand()? {
            '\\' => c = p.control_operand()?,
            operand => break operand,
        }
    };
    Ok(changes
        .iter()
        .rfold(plain.into(), |point, change| match change {
            'M' => point & 0xff | 0x80,
            _ if point == '?'.into() => 0x7f,
            _ => point & 0x9f,
        }))
}

/// A back reference, or a byte in octal.
fn digits(p: &mut Parser, first: char) -> Result<Atom> {
    p.unread();
    let largest = p.last_group.max(9);
    if !p.in_class
        && first != '0'
        && let Some(number) = p.input.attempt(|input| {
            input
                .number(10)
                .filter(|&number| number as usize <= largest)
        })
    {
        return p.numbered_reference(number as usize);
    }
    match p.input.digits(8, 3) {
        Some(byte) => encoded(p, byte),
        None => Ok(p.input.bump().unwrap_or(first).into()),
    }
}

/// The character whose UTF-8 encoding starts with `first` and goes on in the next escapes.
fn encoded(p: &mut Parser, first: u32) -> Result<Atom> {
    let len = match first {
        0xc2..=0xdf => 2,
        0xe0..=0xef => 3,
        0xf0..=0xf4 => 4,
        0..=0x7f => return Ok(Atom::Point(first)),
        // No character starts with such a byte. Grammars end ranges with one, `[\x7f-\xff]`, to mean the
        // characters beyond ASCII.
        _ if p.in_class || first > 0xf4 => return Ok(Atom::Point(first)),
        _ => 1,
    };
    let next_byte = |input: &mut Cursor| {
        let (radix, most) = input.eat_any(&[(r"\x", (16, 2)), (r"\", (8, 3))])?;
        input.digits(radix, most)
    };
    let rest = std::iter::from_fn(|| p.input.attempt(next_byte));
    let bytes: Vec<u8> = std::iter::once(first)
        .chain(rest)
        .take(len)
        .map(|byte| byte as u8)
        .collect();
    match str::from_utf8(&bytes)
        .ok()
        .and_then(|text| text.chars().next())
    {
        Some(c) => Ok(c.into()),
        None => p.fail(format!(
            r"`{}` is not a whole UTF-8 character; for a code point write `\x{{{first:X}}}`",
            p.written()
        )),
    }
}

/// Reads the first code point of `\x{41 42}` or `\o{101 102}`; the parser's mode takes care of the others.
fn code_points(p: &mut Parser, letter: char) -> Result<Atom> {
    let radix = if letter == 'x' { 16 } else { 8 };
    let Some(first) = p
        .input
        .attempt(|input| input.eat("{").then(|| input.number(radix))?)
    else {
        return Ok(letter.into());
    };
    if !p.input.eat("}") {
        let mut ahead = p.input;
        let rest = ahead
            .take_while(|c| c.is_digit(radix) || c == ' ' || c == '\n' || (c == '-' && p.in_class));
        // Between two hyphens, one number ends a range and another starts the next.
        let is_sound = rest.split_once('-').is_none_or(|(_, after)| {
            let mut counts = after
                .rsplit('-')
                .map(|stretch| stretch.split_whitespace().count());
            counts.next() != Some(0) && counts.all(|numbers| numbers >= 2)
        });
        if !ahead.eat("}") || !is_sound || (p.in_class && rest.trim().is_empty()) {
            p.input = ahead;
            return p.fail(format!("`{}` is not a list of code points", p.written()));
        }
        p.mode = Mode::CodePoints(radix);
    }
    Ok(Atom::Point(first))
}

pub(super) fn class(posix: Posix, flags: Flags) -> Named {
    posix.ascii_if(flags.has(match posix {
        Posix::Word => Flags::ASCII_WORD,
        Posix::Digit => Flags::ASCII_DIGIT,
        Posix::Space => Flags::ASCII_SPACE,
        _ => Flags::ASCII_POSIX,
    }))
}

fn find_property(name: &str, flags: Flags) -> Option<CharSet> {
    let key = property::loose(name);
    Posix::from_name(&key)
        .map(|posix| class(posix, flags).chars)
        .or_else(|| property::category(&key))
        .or_else(|| property::script(&key))
        .or_else(|| property::binary(&key))
        .or_else(|| property::block(key.strip_prefix("in")?))
}
