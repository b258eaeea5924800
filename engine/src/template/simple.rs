//! The template languages without nesting: `bbedit`, `nedit`, `are` and `java`.
//!
//! Each function is given a character that has just been read, and reads what starts with it unless it is plain.

use super::case::CaseChange;
use super::piece::Piece;
use super::reader::{Label, Reader, Special};
use crate::syntax::flavors::nedit_character_escape;

fn one(piece: impl Into<Piece>) -> Special {
    Ok(Some(vec![piece.into()]))
}

fn numbered(reader: &Reader, number: u32) -> Piece {
    Piece::Group(reader.group(Label::Number(number as usize)))
}

pub(super) fn bbedit(reader: &mut Reader, c: char) -> Special {
    match c {
        '&' => one(numbered(reader, 0)),
        '\\' if let Some(number) = reader.input.digits(10, 2) => one(numbered(reader, number)),
        '\\' => match reader.input.bump() {
            Some('r' | 'n') => one('\n'),
            Some('t') => one('\t'),
            Some(letter) if let Some(change) = CaseChange::from_letter(letter) => {
                one(Piece::Case(change))
            }
            Some(other) if !other.is_alphanumeric() => one(other),
            _ => Ok(None),
        },
        _ => Ok(None),
    }
}

pub(super) fn nedit(reader: &mut Reader, c: char) -> Special {
    if c != '\\' {
        return if c == '&' {
            one(numbered(reader, 0))
        } else {
            Ok(None)
        };
    }
    let Some(escaped) = reader.input.bump() else {
        return Ok(None);
    };
    if let Some(number @ 1..) = escaped.to_digit(10) {
        return one(numbered(reader, number));
    }
    let Some(change) = CaseChange::from_letter(escaped).filter(|_| escaped != 'E') else {
        return one(nedit_character_escape(&mut reader.input, escaped).unwrap_or(escaped));
    };
    // A change of case covers only a group that comes directly after it.
    let number = reader.input.attempt(|input| match input.bump()? {
        '&' => Some(0),
        '\\' => input.digits(10, 1).filter(|&number| number > 0),
        _ => None,
    });
    let changed = |number| {
        vec![
            Piece::Case(change),
            numbered(reader, number),
            Piece::Case(CaseChange::Reset),
        ]
    };
    Ok(Some(number.map(changed).unwrap_or_default()))
}

pub(super) fn are(reader: &mut Reader, c: char) -> Special {
    match c {
        '&' => one(numbered(reader, 0)),
        '\\' if let Some(number) = reader.input.digits(10, 1) => one(numbered(reader, number)),
        '\\' if let Some(escaped @ ('&' | '\\')) = reader.input.bump() => one(escaped),
        _ => Ok(None),
    }
}

pub(super) fn java(reader: &mut Reader, c: char) -> Special {
    let start = reader.input.at - c.len_utf8();
    let label = match c {
        '\\' => {
            let message = r"the template ends in a backslash; write `\\` to insert one";
            return one(reader
                .input
                .bump()
                .ok_or_else(|| reader.error(start, message))?);
        }
        '$' if let Some(first) = reader.input.digits(10, 1) => {
            let last_group = reader.last_group();
            Label::Number(
                reader
                    .input
                    .digits_within(10, usize::MAX, first as usize, last_group),
            )
        }
        '$' if reader.input.eat("{") => {
            let name = reader.input.take_while(|c| c.is_ascii_alphanumeric());
            if !reader.input.eat("}") {
                return Err(reader.error(start, "`${` must be followed by a group's name and `}`"));
            }
            Label::Name(name)
        }
        '$' => {
            return Err(reader.error(
                start,
                r"`$` must be followed by a number or `{name}`; write `\$` to insert one",
            ));
        }
        _ => return Ok(None),
    };
    one(Piece::Group(reader.existing_group(label, start)?))
}
