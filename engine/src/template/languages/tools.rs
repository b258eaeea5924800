//! The template languages of `vim`, `sed`, `ere` and `python`, which have groups and escapes but no nesting.
//!
//! Each function is given a character that has just been read, and reads the construct that starts with it.

use crate::syntax::flavors::sed_character_escape;
use crate::syntax::parse_error::{ErrorKind, Result};
use crate::template::case::CaseChange;
use crate::template::parser::{Construct, GroupLabel, TemplateParser};
use crate::template::piece::Piece;

pub(super) fn vim(parser: &mut TemplateParser, c: char) -> Result<Construct> {
    Ok(match c {
        '&' => parser.numbered(0).into(),
        '~' => {
            let kind =
                ErrorKind::NeedsEditor(r"the last replacement; write `\~` to insert a tilde");
            return Err(parser.error(parser.input.offset - 1, kind));
        }
        '\r' => '\n'.into(),
        '\\' if let Some(number) = parser.input.digit(10) => parser.numbered(number).into(),
        '\\' => match parser.input.bump() {
            // Vim keeps NUL as an LF inside a line, and breaks the line at a CR.
            Some('r') => '\n'.into(),
            Some('n') => '\0'.into(),
            Some('t') => '\t'.into(),
            Some('b') => '\x08'.into(),
            Some('e' | 'E') => Piece::Case(CaseChange::Reset).into(),
            Some(letter) if let Some(change) = CaseChange::from_letter(letter) => {
                Piece::Case(change).into()
            }
            Some(other) => other.into(),
            None => Construct::None,
        },
        _ => Construct::None,
    })
}

pub(super) fn sed(parser: &mut TemplateParser, c: char) -> Result<Construct> {
    let start = parser.input.offset - c.len_utf8();
    Ok(match c {
        '&' => parser.numbered(0).into(),
        '\\' if let Some(number) = parser.input.digit(10) => {
            existing(parser, GroupLabel::Number(number as usize), start)?
        }
        '\\' if let Some(escaped) = sed_character_escape(&mut parser.input)? => escaped.into(),
        '\\' => match parser.input.bump() {
            Some(letter) if let Some(change) = CaseChange::from_letter(letter) => {
                Construct::Pieces(change.dropping_next())
            }
            Some(other) => other.into(),
            None => return Err(parser.error(start, ErrorKind::TrailingBackslash("template"))),
        },
        _ => Construct::None,
    })
}

pub(super) fn python(parser: &mut TemplateParser, c: char) -> Result<Construct> {
    if c != '\\' {
        return Ok(Construct::None);
    }
    let start = parser.input.offset - 1;
    let Some(escaped) = parser.input.bump() else {
        return Err(parser.error(start, ErrorKind::TrailingBackslash("template")));
    };
    Ok(match escaped {
        'a' => '\x07'.into(),
        'b' => '\x08'.into(),
        'f' => '\x0c'.into(),
        'n' => '\n'.into(),
        'r' => '\r'.into(),
        't' => '\t'.into(),
        'v' => '\x0b'.into(),
        '\\' => '\\'.into(),
        'g' => python_group(parser, start)?,
        '0'..='9' => python_digits(parser, escaped, start)?,
        _ if escaped.is_ascii_alphabetic() => {
            return Err(parser.error(start, ErrorKind::UnknownEscape));
        }
        // The backslash stays.
        _ => Construct::None,
    })
}

/// Reads what follows `\g`.
fn python_group(parser: &mut TemplateParser, start: usize) -> Result<Construct> {
    let inside = parser.input.attempt(|input| {
        input.require("<")?;
        input.take_through(">")
    });
    let label = match inside {
        None | Some("") => {
            let kind =
                ErrorKind::MustBeFollowedBy(r"a group's number or name in brackets, as in `\g<1>`");
            return Err(parser.error(start, kind));
        }
        Some(digits) if let Ok(number) = digits.parse() => GroupLabel::Number(number),
        Some(name) => GroupLabel::Name(name),
    };
    existing(parser, label, start)
}

/// Digits are octal after a zero, or if there are three. Otherwise one or two are a group.
fn python_digits(parser: &mut TemplateParser, first: char, start: usize) -> Result<Construct> {
    parser.input.unbump();
    let octal = if first == '0' {
        parser.input.digits(8, 3)
    } else {
        parser.input.attempt(|input| input.exact_digits(8, 3))
    };
    match octal.map(u8::try_from) {
        Some(Ok(byte)) => Ok(char::from(byte).into()),
        Some(Err(_)) => Err(parser.error(
            start,
            ErrorKind::Forbidden(r"an octal escape may be at most `\377`"),
        )),
        None => {
            let number = parser.input.digits(10, 2).unwrap_or_default();
            existing(parser, GroupLabel::Number(number as usize), start)
        }
    }
}

fn existing(parser: &TemplateParser, label: GroupLabel, start: usize) -> Result<Construct> {
    Ok(Piece::Group(parser.existing_group(label, start)?).into())
}
