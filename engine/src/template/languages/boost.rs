//! The template language of `boost`: Boost's extended format strings.
//!
//! Parentheses only group, and are not written out. `?1yes:no` is a conditional that reaches to the end of the
//! parentheses around it. Nothing is an error: a `)` that closes nothing ends the template, as it does in Notepad++.

use std::slice;

use crate::syntax::cursor::Cursor;
use crate::syntax::limits::MAX_DEPTH;
use crate::syntax::parse_error::{ErrorKind, Result};
use crate::syntax::parser::control_escape;
use crate::syntax::token::TokenKind;
use crate::template::case::CaseChange;
use crate::template::parser::{GroupLabel, TemplateParser};
use crate::template::piece::{GroupRef, Part, Piece, Surrounding, append};

pub(super) fn parse(parser: &mut TemplateParser) -> Result<Vec<Part>> {
    let parts = sequence(parser, Colon::IsText, 0)?;
    let ignored = parser.input.offset;
    parser.input.skip_to_end();
    parser.mark(ignored, TokenKind::Comment);
    Ok(parts)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Colon {
    IsText,
    /// In the first branch of a conditional.
    EndsBranch,
}

/// Reads up to a `)`, the end of a branch, or the end of the template.
fn sequence(parser: &mut TemplateParser, mut colon: Colon, depth: usize) -> Result<Vec<Part>> {
    if depth > MAX_DEPTH {
        return Err(parser.error(parser.input.offset - 1, ErrorKind::TooDeep("template")));
    }
    let mut parts = Vec::new();
    while let Some(c) = parser.input.peek()
        && c != ')'
        && !(c == ':' && colon == Colon::EndsBranch)
    {
        let start = parser.input.offset;
        parser.input.bump();
        let found = match c {
            '(' => {
                for part in parenthesized(parser, depth)? {
                    append(&mut parts, part);
                }
                continue;
            }
            '?' if let Some(group) = condition(parser) => {
                // A conditional takes the colon for itself, also from the one around it.
                colon = Colon::IsText;
                vec![conditional(parser, group, start, depth)?]
            }
            '\\' => {
                let found = escape(parser);
                parser.mark_pieces(start, &found);
                found
            }
            '$' if let Some(piece) = after_dollar(parser) => {
                parser.mark_pieces(start, slice::from_ref(&piece));
                vec![piece]
            }
            _ => vec![c.into()],
        };
        for piece in found {
            append(&mut parts, parser.part(start, piece));
        }
    }
    Ok(parts)
}

/// Reads what follows a `(`.
fn parenthesized(parser: &mut TemplateParser, depth: usize) -> Result<Vec<Part>> {
    parser.mark(parser.input.offset - 1, TokenKind::Operator);
    let parts = sequence(parser, Colon::IsText, depth + 1)?;
    if parser.input.eat(")") {
        parser.mark(parser.input.offset - 1, TokenKind::Operator);
    }
    Ok(parts)
}

/// Reads the group after a `?`: one or two digits, or a number or a name in braces.
fn condition(parser: &mut TemplateParser) -> Option<GroupRef> {
    let label = parser.input.attempt(|input| {
        if !input.eat("{") {
            return Some(GroupLabel::Number(input.digits(10, 2)? as usize));
        }
        let label = match input.number(10) {
            Some(number) => GroupLabel::Number(number as usize),
            None => GroupLabel::Name(input.take_while(|c| c != '}' && c != '?')),
        };
        input.require("}")?;
        Some(label)
    })?;
    Some(parser.group(label))
}

fn conditional(
    parser: &mut TemplateParser,
    group: GroupRef,
    start: usize,
    depth: usize,
) -> Result<Piece> {
    parser.mark(start, group.token());
    let yes = sequence(parser, Colon::EndsBranch, depth + 1)?;
    let mut no = Vec::new();
    if parser.input.eat(":") {
        parser.mark(parser.input.offset - 1, group.token());
        no = sequence(parser, Colon::IsText, depth + 1)?;
    }
    Ok(Piece::Conditional { group, yes, no })
}

/// Reads what follows a backslash. An escape that has no meaning is its own letter.
fn escape(parser: &mut TemplateParser) -> Vec<Piece> {
    let input = &mut parser.input;
    let c = match input.bump() {
        None => '\\',
        Some(letter) if let Some(change) = CaseChange::from_letter(letter) => {
            return change.dropping_next();
        }
        Some(letter) if let Some(control) = control_escape(letter) => control,
        Some('v') => '\x0b',
        Some('x') => input.attempt(hexadecimal).unwrap_or('x'),
        Some('c') => input
            .bump()
            .map_or('c', |operand| char::from(operand as u8 & 0x1f)),
        Some('0') => char::from_u32(input.digits(8, 3).unwrap_or(0)).unwrap_or_default(),
        Some(digit) if let Some(number) = digit.to_digit(10) => {
            return vec![parser.numbered(number)];
        }
        Some(other) => other,
    };
    vec![c.into()]
}

fn hexadecimal(input: &mut Cursor) -> Option<char> {
    if !input.eat("{") {
        return char::from_u32(input.digits(16, 2)?);
    }
    let point = input.number(16)?;
    input.require("}")?;
    char::from_u32(point)
}

/// What Perl's variables stand for.
#[derive(Clone, Copy)]
enum Variable<'a> {
    Dollar,
    Group(GroupLabel<'a>),
    Before,
    After,
    HighestGroup,
    LastClosedGroup,
}

const SIGNS: [(&str, Variable); 5] = [
    ("$", Variable::Dollar),
    ("&", Variable::Group(GroupLabel::Number(0))),
    ("`", Variable::Before),
    ("'", Variable::After),
    ("+", Variable::HighestGroup),
];

const LONG_NAMES: [(&str, Variable); 6] = [
    ("MATCH", Variable::Group(GroupLabel::Number(0))),
    ("PREMATCH", Variable::Before),
    ("POSTMATCH", Variable::After),
    ("LAST_PAREN_MATCH", Variable::HighestGroup),
    ("LAST_SUBMATCH_RESULT", Variable::LastClosedGroup),
    ("^N", Variable::LastClosedGroup),
];

fn after_dollar(parser: &mut TemplateParser) -> Option<Piece> {
    Some(match parser.input.attempt(variable)? {
        Variable::Dollar => '$'.into(),
        Variable::Group(label) => Piece::Group(parser.group(label)),
        Variable::Before => Piece::Surrounding(Surrounding::SincePreviousMatch),
        Variable::After => Piece::Surrounding(Surrounding::After),
        Variable::HighestGroup => parser.numbered(parser.last_group().max(1) as u32),
        Variable::LastClosedGroup => Piece::LastClosedGroup,
    })
}

fn variable<'a>(input: &mut Cursor<'a>) -> Option<Variable<'a>> {
    let named = input.attempt(|input| {
        input.require("+{")?;
        let name = input.take_while(|c| c != '}' && c != '$');
        input.require("}")?;
        Some(Variable::Group(GroupLabel::Name(name)))
    });
    if let Some(variable) = named.or_else(|| input.eat_any(&SIGNS)) {
        return Some(variable);
    }
    let is_braced = input.eat("{");
    let variable = match input.number(10) {
        Some(number) => Variable::Group(GroupLabel::Number(number as usize)),
        None => {
            if is_braced {
                input.eat("^");
            }
            input.eat_any(&LONG_NAMES)?
        }
    };
    if is_braced {
        input.require("}")?;
    }
    Some(variable)
}
