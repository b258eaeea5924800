//! The template languages of `bbedit`, `nedit`, `are` and `java`, which have groups and escapes but no nesting.
//!
//! Each function is given a character that has just been read, and reads the construct that starts with it.

use crate::syntax::flavors::nedit_character_escape;
use crate::syntax::parse_error::{ErrorKind, Result};
use crate::template::case::CaseChange;
use crate::template::parser::{Construct, GroupLabel, TemplateParser};
use crate::template::piece::Piece;

pub(super) fn bbedit(parser: &mut TemplateParser, c: char) -> Result<Construct> {
    Ok(match c {
        '&' => parser.numbered(0).into(),
        '\\' if let Some(number) = parser.input.digits(10, 2) => parser.numbered(number).into(),
        '\\' => match parser.input.bump() {
            Some('r' | 'n') => '\n'.into(),
            Some('t') => '\t'.into(),
            Some(letter) if let Some(change) = CaseChange::from_letter(letter) => {
                Piece::Case(change).into()
            }
            Some(other) if !other.is_alphanumeric() => other.into(),
            _ => Construct::None,
        },
        _ => Construct::None,
    })
}

pub(super) fn nedit(parser: &mut TemplateParser, c: char) -> Result<Construct> {
    Ok(match c {
        '&' => parser.numbered(0).into(),
        '\\' if let Some(escaped) = parser.input.bump() => nedit_escape(parser, escaped),
        _ => Construct::None,
    })
}

fn nedit_escape(parser: &mut TemplateParser, escaped: char) -> Construct {
    if let Some(number @ 1..) = escaped.to_digit(10) {
        return parser.numbered(number).into();
    }
    let change = match CaseChange::from_letter(escaped) {
        Some(CaseChange::End) | None => {
            return nedit_character_escape(&mut parser.input, escaped)
                .unwrap_or(escaped)
                .into();
        }
        Some(change) => change,
    };
    // A change of case covers only a group that comes directly after it, and is otherwise dropped.
    let number = parser.input.attempt(|input| match input.bump()? {
        '&' => Some(0),
        '\\' => input.digit(10).filter(|&number| number > 0),
        _ => None,
    });
    Construct::Pieces(match number {
        Some(number) => vec![
            Piece::Case(change),
            parser.numbered(number),
            Piece::Case(CaseChange::Reset),
        ],
        None => Vec::new(),
    })
}

pub(super) fn are(parser: &mut TemplateParser, c: char) -> Result<Construct> {
    Ok(match c {
        '&' => parser.numbered(0).into(),
        '\\' if let Some(number) = parser.input.digit(10) => parser.numbered(number).into(),
        '\\' if let Some(escaped @ ('&' | '\\')) = parser.input.bump() => escaped.into(),
        _ => Construct::None,
    })
}

pub(super) fn java(parser: &mut TemplateParser, c: char) -> Result<Construct> {
    let start = parser.input.offset - c.len_utf8();
    match c {
        '\\' => match parser.input.bump() {
            Some(escaped) => Ok(escaped.into()),
            None => Err(parser.error(start, ErrorKind::TrailingBackslash("template"))),
        },
        '$' => {
            let label = java_label(parser).map_err(|rule| parser.error(start, rule))?;
            Ok(Piece::Group(parser.existing_group(label, start)?).into())
        }
        _ => Ok(Construct::None),
    }
}

/// Reads what follows a `$`.
fn java_label<'a>(
    parser: &mut TemplateParser<'a>,
) -> std::result::Result<GroupLabel<'a>, ErrorKind> {
    if let Some(number) = parser.input.group_digits(parser.last_group()) {
        return Ok(GroupLabel::Number(number));
    }
    if !parser.input.eat("{") {
        return Err(ErrorKind::MustBeFollowedBy(
            r"a number or `{name}`; write `\$` to insert one",
        ));
    }
    let name = parser.input.take_while(|c| c.is_ascii_alphanumeric());
    if !parser.input.eat("}") {
        return Err(ErrorKind::Forbidden(
            "`${` must be followed by a group's name and `}`",
        ));
    }
    Ok(GroupLabel::Name(name))
}
