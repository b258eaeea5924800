//! The template language of `javascript`: that of `String.replace`, together with what VS Code's find widget adds.
//!
//! VS Code adds `\n`, `\t`, `\\`, `$0` and changes of case. The two read `$01` differently, and there `String.replace`
//! is followed.

use std::mem;

use crate::syntax::parse_error::Result;
use crate::template::case::CaseChange;
use crate::template::parser::{Construct, GroupLabel, TemplateParser};
use crate::template::piece::{Part, Piece, Surrounding};

pub(super) fn parse(parser: &mut TemplateParser) -> Result<Vec<Part>> {
    // The changes of case wait for the next group, however far away that is.
    let mut changes = Vec::new();
    parser.parse_flat(|parser, c| {
        Ok(match c {
            '\\' => escape(parser, &mut changes),
            '$' => match after_dollar(parser) {
                Some(Piece::Group(group)) if !changes.is_empty() => {
                    Piece::CasedGroup(group, mem::take(&mut changes)).into()
                }
                Some(piece) => piece.into(),
                None => Construct::None,
            },
            _ => Construct::None,
        })
    })
}

fn escape(parser: &mut TemplateParser, changes: &mut Vec<CaseChange>) -> Construct {
    match parser.input.bump() {
        Some('n') => '\n'.into(),
        Some('t') => '\t'.into(),
        Some('\\') => '\\'.into(),
        Some(letter @ ('u' | 'U' | 'l' | 'L')) => {
            changes.extend(CaseChange::from_letter(letter));
            Construct::Pieces(Vec::new())
        }
        _ => Construct::None,
    }
}

fn after_dollar(parser: &mut TemplateParser) -> Option<Piece> {
    match parser.input.bump()? {
        '$' => Some('$'.into()),
        '&' => Some(parser.numbered(0)),
        '`' => Some(Piece::Surrounding(Surrounding::Before)),
        '\'' => Some(Piece::Surrounding(Surrounding::After)),
        '<' if parser.has_named_groups() => {
            let name = parser.input.take_through(">")?;
            Some(Piece::Group(parser.group(GroupLabel::Name(name))))
        }
        first => numbered(parser, first.to_digit(10)?),
    }
}

/// Two digits are a group's number if there is such a group, and otherwise one is. A missing group is plain text.
fn numbered(parser: &mut TemplateParser, first: u32) -> Option<Piece> {
    let last_group = parser.last_group() as u32;
    let two_digits = parser.input.attempt(|input| {
        let number = first * 10 + input.digit(10)?;
        (1..=last_group).contains(&number).then_some(number)
    });
    let is_missing_with_zero =
        first == 0 && two_digits.is_none() && matches!(parser.input.peek(), Some('1'..='9'));
    let number = two_digits.unwrap_or(first);
    (number <= last_group && !is_missing_with_zero).then(|| parser.numbered(number))
}
