//! sed's classes in square brackets, in which a backslash is a character like any other.

use crate::charset::CharSet;
use crate::syntax::ast::{ClassItem, NamedClass, NodeKind, Polarity};
use crate::syntax::caseless;
use crate::syntax::flavors::libc_classes;
use crate::syntax::named_classes::PosixClass;
use crate::syntax::parse_error::{ErrorKind, Result};
use crate::syntax::parser::{Parser, PosixTerm};

/// In the C.UTF-8 locale, the C library has an order only for ASCII.
const ASCII_ONLY: &str = "in sed, ranges and `[.x.]` take only ASCII characters; list the characters, or use `[[:alpha:]]`";

/// Reads a class after its `[`.
pub(super) fn bracket(parser: &mut Parser) -> Result<NodeKind> {
    let start = parser.start;
    let polarity = if parser.input.eat("^") {
        Polarity::Negative
    } else {
        Polarity::Positive
    };
    let mut items = Vec::new();
    while items.is_empty() || !parser.input.eat("]") {
        if parser.input.is_at_end() {
            return Err(ErrorKind::UnclosedClass.at(start..start + 1));
        }
        items.push(item_or_range(parser)?);
    }
    parser.start = start;
    if looks_like_posix_class(&items) {
        return parser.fail(ErrorKind::ClassOutsideBrackets);
    }
    let mut kind = parser.class_node(ClassItem::Bracket { polarity, items })?;
    if let NodeKind::Class(class) = &mut kind {
        class.chars = class.chars.without(&CharSet::single('\n'));
    }
    Ok(kind)
}

/// Whether these are the items of something like `[:space:]`.
fn looks_like_posix_class(items: &[ClassItem]) -> bool {
    let chars: Option<String> = items.iter().map(ClassItem::as_char).collect();
    chars.is_some_and(|text| {
        text.starts_with(':') && text.ends_with(':') && text.contains(|c| c != ':')
    })
}

fn item_or_range(parser: &mut Parser) -> Result<ClassItem> {
    let start = parser.input.offset;
    let item = single_item(parser)?;
    if !eat_range_hyphen(parser) {
        return Ok(item);
    }
    let end = single_item(parser)?;
    parser.start = start;
    let error = match (item.as_char(), end.as_char()) {
        (None, _) => ErrorKind::RangeStartsAtClass,
        (_, None) => ErrorKind::RangeEndsAtClass,
        (Some(first), Some(last)) if !first.is_ascii() || !last.is_ascii() => {
            ErrorKind::Forbidden(ASCII_ONLY)
        }
        (Some(first), Some(last)) if last < first => ErrorKind::RangeBackwards,
        _ if eat_range_hyphen(parser) => ErrorKind::RangesShareEnd,
        (Some(first), Some(last)) => return Ok(ClassItem::Range(first.into(), last.into())),
    };
    parser.fail(error)
}

/// A hyphen that comes last stands for itself.
fn eat_range_hyphen(parser: &mut Parser) -> bool {
    parser.input.rest() != "-" && !parser.input.is_at("-]") && parser.input.eat("-")
}

fn single_item(parser: &mut Parser) -> Result<ClassItem> {
    parser.start = parser.input.offset;
    let Some((term, name)) = parser.posix_term()? else {
        let c = parser.input.bump().unwrap_or_default();
        parser.literal(c);
        return Ok(c.into());
    };
    if term == PosixTerm::Class {
        let class = match PosixClass::from_name(name) {
            None | Some(PosixClass::Word | PosixClass::Ascii) => {
                return parser.fail(ErrorKind::UnknownClass);
            }
            Some(class) => libc_classes::class(class, parser.flags),
        };
        parser.add_size(class.chars.ranges().len())?;
        return Ok(ClassItem::Named(class));
    }
    match name.parse::<char>() {
        Ok(c) if !c.is_ascii() => parser.fail(ErrorKind::Forbidden(ASCII_ONLY)),
        Ok(c) if term == PosixTerm::Element => Ok(c.into()),
        // As a named class it cannot bound a range.
        Ok(c) => {
            let chars = caseless::cases(c, parser.fold());
            Ok(ClassItem::Named(NamedClass::new(
                format!("\"{}\"", c.escape_debug()),
                chars,
            )))
        }
        Err(_) => parser.fail(ErrorKind::Forbidden(
            "in sed, `[.x.]` and `[=x=]` hold one character",
        )),
    }
}
