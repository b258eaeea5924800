//! Vim's classes in square brackets, which it calls collections.
//!
//! A `[` that is never closed is a plain character. So is a backslash before a character that has no escape here,
//! which is why `[\w]` is not a word character.

use super::classes;
use crate::charset::CharSet;
use crate::syntax::ast::{ClassItem, NamedClass, NodeKind, Polarity};
use crate::syntax::caseless::with_other_cases;
use crate::syntax::cursor::Cursor;
use crate::syntax::named_classes::table;
use crate::syntax::parse_error::{ErrorKind, Result};
use crate::syntax::parser::{Atom, Parser};
use crate::unicode::tables::categories;

/// About how many letters are looked at to list the equivalents of one. It bounds the time that a pattern takes.
const EQUIVALENTS_COST: usize = 1_000;

/// Whether a collection matches a line break that it does not list, as `\_[…]` does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LineFeed {
    Excluded,
    Included,
}

/// One thing between the brackets.
enum Element {
    Character(u32),
    Class(NamedClass),
    /// `[=a=]`.
    Equivalents(char),
    LineBreak,
}

/// Reads a collection after its `[`.
pub(super) fn collection(parser: &mut Parser, mut line_feed: LineFeed) -> Result<Atom> {
    if !is_closed(parser.input) {
        // The rest of the pattern has been read in vain, and many such brackets would take quadratic time.
        parser.add_size(parser.input.rest().len())?;
        return Ok('['.into());
    }
    let start = parser.start;
    let polarity = if parser.input.eat("^") {
        Polarity::Negative
    } else {
        Polarity::Positive
    };
    let mut items = Vec::new();
    let mut is_first = true;
    while is_first || !parser.input.eat("]") {
        is_first = false;
        parser.start = parser.input.offset;
        match element(&mut parser.input) {
            Some(Element::Character(first)) => items.push(character_or_range(parser, first)?),
            Some(Element::Class(class)) => {
                parser.add_size(class.chars.ranges().len())?;
                items.push(ClassItem::Named(class));
            }
            Some(Element::Equivalents(c)) => {
                parser.add_size(EQUIVALENTS_COST)?;
                let mut class = classes::equivalents(c);
                class.chars = with_other_cases(class.chars, parser.fold());
                items.push(ClassItem::Named(class));
            }
            Some(Element::LineBreak) => {
                items.push('\n'.into());
                if polarity == Polarity::Positive {
                    line_feed = LineFeed::Included;
                }
            }
            None => return Err(ErrorKind::UnclosedClass.at(start..parser.input.offset)),
        }
    }
    parser.start = start;
    let mut kind = parser.class_node(ClassItem::Bracket { polarity, items })?;
    if let NodeKind::Class(class) = &mut kind {
        let line_break = CharSet::single('\n');
        class.chars = match line_feed {
            LineFeed::Included => class.chars.union(&line_break),
            LineFeed::Excluded => class.chars.without(&line_break),
        };
    }
    Ok(kind.into())
}

/// Whether a `]` ends the collection that starts here.
fn is_closed(mut ahead: Cursor) -> bool {
    ahead.eat("^");
    ahead.eat("]");
    while !ahead.eat("]") {
        if element(&mut ahead).is_none() {
            return false;
        }
    }
    true
}

fn character_or_range(parser: &mut Parser, first: u32) -> Result<ClassItem> {
    if let Ok(written) = parser.input.since(parser.start).parse() {
        parser.literal(written);
    }
    // The accents of a listed character do not count.
    parser
        .input
        .take_while(|c| !c.is_ascii() && table(categories::M).contains(c));
    let last = parser.input.attempt(|input| {
        input.require("-")?;
        if input.is_at("]") {
            return None;
        }
        match element(input)? {
            Element::Character(last) => Some(last),
            _ => None,
        }
    });
    match last {
        Some(last) if last < first => parser.fail(ErrorKind::RangeBackwards),
        Some(last) => Ok(ClassItem::Range(first, last)),
        None => Ok(ClassItem::Range(
            classes::in_buffer(first),
            classes::in_buffer(first),
        )),
    }
}

fn element(input: &mut Cursor) -> Option<Element> {
    if let Some(class) = input.attempt(named_class) {
        return Some(Element::Class(class));
    }
    if let Some(c) = input.attempt(|input| delimited_character(input, "[=", "=]")) {
        return Some(Element::Equivalents(c));
    }
    if let Some(c) = input.attempt(|input| delimited_character(input, "[.", ".]")) {
        return Some(Element::Character(c.into()));
    }
    if input.eat(r"\n") {
        return Some(Element::LineBreak);
    }
    let point = input
        .attempt(escape)
        .or_else(|| input.bump().map(u32::from))?;
    Some(Element::Character(point))
}

fn named_class(input: &mut Cursor) -> Option<NamedClass> {
    input.require("[:")?;
    let name = input.take_while(|c| c.is_ascii_lowercase());
    input.require(":]")?;
    classes::named(name)
}

fn delimited_character(input: &mut Cursor, open: &str, close: &str) -> Option<char> {
    input.require(open)?;
    let c = input.bump()?;
    input.require(close)?;
    Some(c)
}

fn escape(input: &mut Cursor) -> Option<u32> {
    input.require("\\")?;
    match input.bump()? {
        c @ (']' | '^' | '-' | '\\') => Some(c.into()),
        letter if let Some(control) = classes::control(letter) => Some(control.into()),
        letter => classes::numbered(input, letter),
    }
}
