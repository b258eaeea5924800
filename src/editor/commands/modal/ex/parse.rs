//! Taking a command line apart: `[range] name[!] [argument]`.

use lariat_engine::Flavor;

use crate::editor::error::ViError;
use crate::search::cut_at_delimiter;
use crate::text::Direction;

/// A range is read from left to right, as a list of these.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Term {
    /// Counted from 1. Line 0 is the place before the first.
    Number(usize),
    Cursor,
    Last,
    Mark(char),
    /// An empty pattern stands for the last one.
    Search(String, Direction),
    Offset(isize),
    Comma,
    /// As `Comma`, but the next address counts from the one before it.
    Semicolon,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Parsed<'a> {
    pub range: Vec<Term>,
    /// Its letters, or the one symbol that names it. Empty if the line has only a range.
    pub name: &'a str,
    /// All that follows the name.
    pub rest: &'a str,
}

/// Takes the number that a text starts with.
pub fn take_number(text: &mut &str) -> Option<usize> {
    let (digits, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    *text = rest;
    // A number that is too large is beyond every text all the same.
    (!digits.is_empty()).then(|| {
        digits
            .parse()
            .map_or(MAX_NUMBER, |number: usize| number.min(MAX_NUMBER))
    })
}

const MAX_NUMBER: usize = i32::MAX as usize;

/// Takes the addresses that a text starts with.
pub fn take_range(text: &mut &str, flavor: Flavor) -> Result<Vec<Term>, ViError> {
    let mut terms = Vec::new();
    loop {
        *text = text.trim_start();
        let starts_address = matches!(terms.last(), None | Some(Term::Comma | Term::Semicolon));
        if let Some(number) = take_number(text) {
            terms.push(if starts_address {
                Term::Number(number)
            } else {
                Term::Offset(number.cast_signed())
            });
            continue;
        }
        let mut chars = text.chars();
        let first = chars.next();
        let mut rest = chars.as_str();
        match first {
            Some('.') if starts_address => terms.push(Term::Cursor),
            Some('$') if starts_address => terms.push(Term::Last),
            Some('%') if starts_address => terms.extend([Term::Number(1), Term::Comma, Term::Last]),
            Some('*') if starts_address => {
                terms.extend([Term::Mark('<'), Term::Comma, Term::Mark('>')])
            }
            Some('\'') if starts_address => {
                terms.push(Term::Mark(chars.next().ok_or(ViError::BadMark)?));
                rest = chars.as_str();
            }
            Some(delimiter @ ('/' | '?')) => {
                let direction = if delimiter == '/' {
                    Direction::Forward
                } else {
                    Direction::Backward
                };
                let (pattern, after) = cut_at_delimiter(rest, delimiter, flavor);
                terms.push(Term::Search(pattern, direction));
                rest = after.unwrap_or_default();
            }
            Some(sign @ ('+' | '-')) => {
                let distance = take_number(&mut rest).unwrap_or(1).cast_signed();
                terms.push(Term::Offset(if sign == '+' { distance } else { -distance }));
            }
            Some(',') => terms.push(Term::Comma),
            Some(';') => terms.push(Term::Semicolon),
            _ => return Ok(terms),
        }
        *text = rest;
    }
}

pub fn parse(line: &str, flavor: Flavor) -> Result<Parsed<'_>, ViError> {
    let mut rest = line.trim_start_matches([':', ' ', '\t']);
    let range = take_range(&mut rest, flavor)?;
    let length = match rest.chars().next() {
        Some(symbol @ ('!' | '&' | '<' | '>' | '=' | '~')) => symbol.len_utf8(),
        _ => rest.bytes().take_while(u8::is_ascii_alphabetic).count(),
    };
    let (name, rest) = rest.split_at(length);
    Ok(Parsed { range, name, rest })
}

/// Cuts a text at the `|` that starts the next command. `\|` stands for the character.
pub fn cut_at_bar(text: &str) -> (String, Option<&str>) {
    let mut bars = text.match_indices('|').map(|(index, _)| index);
    let bar = bars.find(|&index| !text[..index].ends_with('\\'));
    let own = &text[..bar.unwrap_or(text.len())];
    (own.replace("\\|", "|"), bar.map(|bar| &text[bar + 1..]))
}

/// Takes the character that encloses a pattern.
pub fn take_delimiter(text: &mut &str) -> Option<char> {
    let mut chars = text.chars();
    let is_delimiter =
        |ch: &char| !ch.is_alphanumeric() && !ch.is_whitespace() && !"\\\"|".contains(*ch);
    let delimiter = chars.next().filter(is_delimiter)?;
    *text = chars.as_str();
    Some(delimiter)
}
