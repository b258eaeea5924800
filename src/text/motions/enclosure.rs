//! Brackets, as vi pairs them: by the text alone, with no grammar.
//!
//! A bracket does not count inside double quotes that open and close in its line, nor between single
//! quotes as in `'('`. One behind a backslash pairs only with another such.

use super::{Found, Object, Reach, Side, Step, Walker, Wanted};
use crate::text::Direction::{self, Backward, Forward};
use crate::text::{Line, words};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Brackets {
    pub open: u8,
    pub close: u8,
}

impl Brackets {
    pub const ROUND: Brackets = Brackets::new(*b"()");
    pub const SQUARE: Brackets = Brackets::new(*b"[]");
    pub const CURLY: Brackets = Brackets::new(*b"{}");
    pub const ANGLE: Brackets = Brackets::new(*b"<>");

    const fn new([open, close]: [u8; 2]) -> Brackets {
        Brackets { open, close }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Quotes {
    Hide,
    Ignore,
}

/// The search for a bracket that has no partner between itself and where the search began.
#[derive(Clone, Copy)]
struct Hunt {
    wanted: u8,
    partner: u8,
    direction: Direction,
    quotes: Quotes,
    is_escaped: bool,
}

fn is_escaped(line: &[u8], index: usize) -> bool {
    let before = line[..index].iter().rev();
    before.take_while(|&&byte| byte == b'\\').count() % 2 == 1
}

/// Whether a byte is the character of a literal such as `'x'` or `'\x'`.
fn is_character_literal(line: &[u8], index: usize) -> bool {
    let before = &line[..index];
    (before.ends_with(b"'") || before.ends_with(b"'\\")) && line.get(index + 1) == Some(&b'\'')
}

fn is_quote(line: &[u8], index: usize) -> bool {
    line[index] == b'"' && !is_escaped(line, index) && !is_character_literal(line, index)
}

impl Hunt {
    fn outwards(brackets: Brackets, direction: Direction) -> Hunt {
        let (wanted, partner) = match direction {
            Backward => (brackets.open, brackets.close),
            Forward => (brackets.close, brackets.open),
        };
        Hunt {
            wanted,
            partner,
            direction,
            quotes: Quotes::Hide,
            is_escaped: false,
        }
    }

    /// The character under the walker is not looked at.
    fn run(self, walker: Walker) -> Option<usize> {
        let mut depth = 0;
        let mut line = walker.line();
        loop {
            let bounds = walker.text.line_range(line);
            let content = walker.text.slice(bounds.clone());
            let cursor = walker.at.clamp(bounds.start, bounds.end) - bounds.start;
            let length = content.len();
            let is_first = line == walker.line();
            let found = match self.direction {
                Backward if is_first => {
                    self.scan(content.as_bytes(), (0..cursor).rev(), &mut depth)
                }
                Backward => self.scan(content.as_bytes(), (0..length).rev(), &mut depth),
                Forward if is_first => {
                    self.scan(content.as_bytes(), cursor + 1..length, &mut depth)
                }
                Forward => self.scan(content.as_bytes(), 0..length, &mut depth),
            };
            if let Some(index) = found {
                return Some(bounds.start + index);
            }
            line = walker.line_beside(line, self.direction)?;
        }
    }

    fn scan(
        self,
        line: &[u8],
        indexes: impl Iterator<Item = usize>,
        depth: &mut usize,
    ) -> Option<usize> {
        let quotes = memchr::memchr_iter(b'"', line).filter(|&index| is_quote(line, index));
        let has_strings = self.quotes == Quotes::Hide && quotes.count() % 2 == 0;
        let mut is_in_string = false;
        for index in indexes {
            let byte = line[index];
            is_in_string ^= has_strings && is_quote(line, index);
            let counts = (byte == self.wanted || byte == self.partner)
                && !is_in_string
                && is_escaped(line, index) == self.is_escaped
                && !(self.quotes == Quotes::Hide && is_character_literal(line, index));
            if counts && byte == self.partner {
                *depth += 1;
            } else if counts {
                let Some(outer) = depth.checked_sub(1) else {
                    return Some(index);
                };
                *depth = outer;
            }
        }
        None
    }
}

/// The bracket that encloses a walker, `count` levels out or as far out as there are any.
pub fn enclosing(
    walker: Walker,
    brackets: Brackets,
    direction: Direction,
    count: usize,
) -> Option<usize> {
    let hunt = Hunt::outwards(brackets, direction);
    let outwards = std::iter::successors(hunt.run(walker), |&at| hunt.run(walker.to(at)));
    outwards.take(count).last()
}

/// The partner of the bracket under a walker, or of the next one in its line.
pub fn partner(walker: Walker) -> Option<usize> {
    if let Some(found) = comment_partner(walker) {
        return found;
    }
    let bounds = walker.text.line_range(walker.line());
    let content = walker.text.slice(bounds.clone());
    let line = content.as_bytes();
    let from = (walker.at - bounds.start).min(line.len().saturating_sub(1));
    let index = from
        + line[from..]
            .iter()
            .position(|byte| b"()[]{}".contains(byte))?;
    let brackets = [Brackets::ROUND, Brackets::SQUARE, Brackets::CURLY]
        .into_iter()
        .find(|kind| [kind.open, kind.close].contains(&line[index]))?;
    let direction = if line[index] == brackets.open {
        Forward
    } else {
        Backward
    };
    let hunt = Hunt {
        is_escaped: is_escaped(line, index),
        ..Hunt::outwards(brackets, direction)
    };
    hunt.run(walker.to(bounds.start + index))
}

/// If a walker is on `/*` or `*/`: the far end of that comment, if it has one.
fn comment_partner(mut walker: Walker) -> Option<Option<usize>> {
    let text = walker.text;
    let starts = |at: usize, token: &[u8; 2]| [text.byte(at), text.byte(at + 1)] == token.map(Some);
    let token_at = |token| {
        let places = [walker.at, walker.at.saturating_sub(1)];
        places.into_iter().find(|&at| starts(at, token))
    };
    if let Some(open) = token_at(b"/*") {
        walker.at = open + 2;
        let is_found = walker.skip(Forward, |walker| !starts(walker.at, b"*/"));
        return Some(is_found.then_some(walker.at + 1));
    }
    walker.at = token_at(b"*/")?;
    let is_found = walker.skip(Backward, |walker| !starts(walker.at, b"/*"));
    Some(is_found.then_some(walker.at))
}

/// From an `#if` or `#else` of C, the next line of that conditional. From its `#endif`, the `#if`.
pub fn conditional_partner(walker: Walker) -> Option<usize> {
    let text = walker.text;
    let directive = |line: Line| {
        let hash = words::indentation(text, line).end;
        if text.byte(hash) != Some(b'#') {
            return None;
        }
        let name = words::blanks_from(text, hash + 1).end;
        let is_named = |known: &&str| {
            let mut bytes = known.bytes().zip(name..);
            bytes.all(|(byte, at)| text.byte(at) == Some(byte))
        };
        Some((["if", "el", "endif"].into_iter().find(is_named)?, hash))
    };
    let mut line = walker.line();
    let (own, hash) = directive(line)?;
    if walker.at > hash && partner(walker).is_some() {
        return None;
    }
    let (direction, deeper) = match own {
        "endif" => (Backward, "endif"),
        _ => (Forward, "if"),
    };
    let mut depth = 0;
    loop {
        line = walker.line_beside(line, direction)?;
        match directive(line) {
            Some((name, _)) if name == deeper => depth += 1,
            Some(("el", _)) if depth > 0 || direction == Backward => {}
            Some((_, hash)) if depth == 0 => return Some(hash),
            Some(_) => depth -= 1,
            None => {}
        }
    }
}

/// The text inside two brackets, without the line break after the first and the indentation of the second.
struct Inside<'a> {
    first: Walker<'a>,
    last: Walker<'a>,
    /// The closing bracket starts its line.
    ends_line: bool,
}

impl<'a> Inside<'a> {
    fn of(mut first: Walker<'a>, mut last: Walker<'a>) -> Inside<'a> {
        first.stride(Forward);
        let mut ends_line = last.is_at_line_start();
        last.stride(Backward);
        while last.is_in_indentation() {
            ends_line = true;
            if last.stride(Backward) != Step::InLine {
                break;
            }
        }
        Inside {
            first,
            last,
            ends_line,
        }
    }

    fn into_object(mut self, wanted: Wanted) -> Object {
        let mut reach = Reach::Inclusive;
        if wanted.anchor.is_some() {
            if self.ends_line && !self.last.is_at_line_end() {
                self.last.forward();
            }
        } else if self.ends_line {
            self.last.stride(Forward);
            reach = Reach::Exclusive;
        } else if self.last.at < self.first.at {
            self.last = self.first;
            reach = Reach::Exclusive;
        }
        Object::new(self.first.at, self.last.at, reach)
    }
}

/// The opening bracket `count` levels around a walker. Outside all brackets, it is one further on.
fn opening(mut walker: Walker, brackets: Brackets, count: usize) -> Option<usize> {
    let mut hunt = Hunt {
        quotes: Quotes::Ignore,
        ..Hunt::outwards(brackets, Backward)
    };
    if hunt.run(walker).is_none() {
        hunt.direction = Forward;
    }
    for _ in 0..count {
        walker.at = hunt.run(walker)?;
    }
    Some(walker.at)
}

pub fn object(cursor: Walker, wanted: Wanted, brackets: Brackets) -> Found {
    let other_end = wanted.anchor.unwrap_or(cursor.at);
    let selected = other_end.min(cursor.at)..=other_end.max(cursor.at);
    let mut walker = cursor.to(*selected.start());
    if other_end == cursor.at {
        if brackets == Brackets::CURLY {
            walker.leave_indentation();
        }
        if walker.char() == Some(brackets.open.into()) {
            walker.forward();
        }
    }
    let close_of = |open| enclosing(cursor.to(open), brackets, Forward, 1).ok_or(cursor.missing());
    let mut open = opening(walker, brackets, wanted.count).ok_or(cursor.missing())?;
    if wanted.side == Side::Around {
        return Ok(Object::new(open, close_of(open)?, Reach::Inclusive));
    }
    loop {
        let inside = Inside::of(cursor.to(open), cursor.to(close_of(open)?));
        let adds_nothing = *selected.start() <= inside.first.at
            && inside.last.at <= *selected.end()
            && inside.first.at != inside.last.at;
        if wanted.anchor.is_none() || !adds_nothing {
            return Ok(inside.into_object(wanted));
        }
        open = enclosing(cursor.to(open), brackets, Backward, 1).ok_or(cursor.missing())?;
    }
}
