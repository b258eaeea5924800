//! The atoms of the `vim` flavor.

use super::classes;
use super::collection::{self, LineFeed};
use super::lexer::{self, Lexeme};
use crate::syntax::ast::{GroupKind, Node, NodeKind, Quantifier, Span};
use crate::syntax::cursor::Cursor;
use crate::syntax::flags::{FlagChange, Flags};
use crate::syntax::flavors::pcre::abbreviation;
use crate::syntax::hir::{Assertion, WordEdge};
use crate::syntax::named_classes::{self, table};
use crate::syntax::parse_error::{ErrorKind, Result};
use crate::syntax::parser::{Atom, GroupLabel, Parser};
use crate::syntax::token::TokenKind;
use crate::unicode::WordKind;
use crate::unicode::tables::categories;

const MAX_CAPTURES: usize = 9;

/// The letters that set options rather than match something.
const OPTION_LETTERS: &str = "cCZvmMV";

pub(super) fn is_option(written: &str) -> bool {
    written
        .strip_prefix('\\')
        .is_some_and(|letter| letter.len() == 1 && OPTION_LETTERS.contains(letter))
}

pub(super) fn atom(parser: &mut Parser) -> Result<Atom> {
    let atom = match lexer::next(&mut parser.input, parser.flags) {
        Some(Lexeme::Operator(c)) => return operator(parser, c),
        Some(Lexeme::Plain(c)) => parser.literal(c),
        Some(Lexeme::Escaped(c)) => classes::control(c).unwrap_or(c).into(),
        None => return parser.fail(ErrorKind::Unfinished),
    };
    // A quantifier repeats a character together with its accents.
    match (atom, take_accents(&mut parser.input)) {
        (Atom::CodePoint(point), accents)
            if !accents.is_empty()
                && let Some(c) = char::from_u32(point) =>
        {
            Ok(text(parser, &format!("{c}{accents}")))
        }
        (atom, _) => Ok(atom),
    }
}

fn take_accents<'a>(input: &mut Cursor<'a>) -> &'a str {
    input.take_while(|c| !c.is_ascii() && table(categories::M).contains(c))
}

/// A text that is not joined to its neighbours.
fn text(parser: &Parser, text: &str) -> Atom {
    let text = text.to_owned();
    NodeKind::Text {
        text,
        fold: parser.fold(),
    }
    .into()
}

fn operator(parser: &mut Parser, c: char) -> Result<Atom> {
    let is_bare = !parser.input.since(parser.start).starts_with('\\');
    Ok(match c {
        '^' if is_bare && !is_line_start_here(parser) => c.into(),
        '$' if is_bare && !is_line_end_here(parser) => c.into(),
        '*' if is_bare && is_star_plain_here(parser) => c.into(),
        '^' => parser.dialect.line_start.into(),
        '$' => Assertion::LineEnd.into(),
        '<' => Assertion::Word(WordEdge::Start, WordKind::Keyword).into(),
        '>' => Assertion::Word(WordEdge::End, WordKind::Keyword).into(),
        'n' => '\n'.into(),
        // A dot with accents stands for any character that has them, as the accents alone do.
        '.' => match take_accents(&mut parser.input) {
            "" => named_classes::any_but_line_feed().into(),
            accents => text(parser, accents),
        },
        '[' => collection::collection(parser, LineFeed::Excluded)?,
        '(' if parser.groups.latest() == MAX_CAPTURES => {
            return parser.fail(ErrorKind::TooManyCaptures(MAX_CAPTURES));
        }
        '(' => parser.capture(None)?.into(),
        ')' => return parser.fail(ErrorKind::UnopenedGroup),
        '*' | '+' | '=' | '?' | '{' | '@' => return parser.fail(ErrorKind::NothingToRepeat),
        '~' => {
            return parser.fail(ErrorKind::NeedsEditor(
                r"the last replacement; write `\~` to match a tilde",
            ));
        }
        '%' => after_percent(parser)?,
        '_' => after_underscore(parser)?,
        'z' => after_z(parser)?.into(),
        _ if let Some(change) = option(c) => parser.change_flags(change).into(),
        _ if let Some(number) = c.to_digit(10) => back_reference(parser, number as usize)?.into(),
        _ if let Some(class) = classes::shorthand(c) => class.without_line_feed().into(),
        _ => return parser.unknown_escape(),
    })
}

fn option(letter: char) -> Option<FlagChange> {
    let level = |level| FlagChange::NONE.off(Flags::MAGIC_LEVELS).on(level);
    Some(match letter {
        'c' => FlagChange::NONE.on(Flags::FORCES_IGNORE_CASE),
        'C' => FlagChange::NONE.on(Flags::FORCES_CASE),
        'Z' => FlagChange::NONE.on(Flags::IGNORE_ACCENTS),
        'v' => level(Flags::VERY_MAGIC),
        'm' => level(Flags::MAGIC),
        'M' => level(Flags::NO_MAGIC),
        'V' => level(Flags::VERY_NO_MAGIC),
        _ => return None,
    })
}

/// Whether the `^` that was just read is an anchor: at the start of a branch, after `\n`, or anywhere under `\v`.
fn is_line_start_here(parser: &Parser) -> bool {
    let before = &parser.input.source[..parser.start];
    let follows_line_break = before.strip_suffix('n').is_some_and(|before| {
        let backslashes = before.len() - before.trim_end_matches('\\').len();
        backslashes % 2 == 1
    });
    parser.item.is_first || follows_line_break || parser.flags.has(Flags::VERY_MAGIC)
}

/// Whether the `$` that was just read is an anchor: at the end of a branch, before `\n`, or anywhere under `\v`.
fn is_line_end_here(parser: &Parser) -> bool {
    let mut ahead = parser.input;
    let mut flags = parser.flags;
    loop {
        match lexer::next(&mut ahead, flags) {
            _ if parser.flags.has(Flags::VERY_MAGIC) => return true,
            None | Some(Lexeme::Operator('|' | '&' | ')' | 'n')) => return true,
            Some(Lexeme::Operator(letter)) if let Some(change) = option(letter) => {
                flags = change.applied_to(flags);
            }
            Some(_) => return false,
        }
    }
}

/// A star is plain where there is nothing to repeat. The quantifier's reader has left it only there, or after another
/// quantifier, which is an error.
fn is_star_plain_here(parser: &Parser) -> bool {
    let before = &parser.input.source[..parser.start];
    (parser.item.is_first && !before.ends_with(r"\%(")) || before.ends_with('^')
}

/// A group has to be closed before it is referred to, unless a look-behind follows, which Vim matches later.
fn back_reference(parser: &mut Parser, number: usize) -> Result<NodeKind> {
    let rest = parser.input.rest();
    if !parser.groups.is_closed(number) && (rest.contains("@<=") || rest.contains("@<!")) {
        return parser.back_reference(GroupLabel::Number(number));
    }
    parser.reference_to_closed(number)
}

/// Reads what follows `\_`, which lets a class match a line break too.
fn after_underscore(parser: &mut Parser) -> Result<Atom> {
    parser.input.eat("\\");
    Ok(match parser.input.bump() {
        Some('^') => parser.dialect.line_start.into(),
        Some('$') => Assertion::LineEnd.into(),
        Some('.') => named_classes::any_character().into(),
        Some('[') => collection::collection(parser, LineFeed::Included)?,
        Some(letter) if let Some(class) = classes::shorthand(letter) => {
            classes::with_line_break(class).into()
        }
        _ => return parser.unknown_escape(),
    })
}

fn after_z(parser: &mut Parser) -> Result<NodeKind> {
    let kind = match parser.input.bump() {
        Some('s') => NodeKind::KeepOut,
        Some('e') => NodeKind::MatchEnd,
        _ => return parser.unknown_escape(),
    };
    let mut ahead = parser.input;
    if let Some(Lexeme::Operator('*' | '+' | '{')) = lexer::next(&mut ahead, parser.flags) {
        return Err(ErrorKind::RepeatedAssertion.at(parser.input.offset..ahead.offset));
    }
    Ok(kind)
}

fn after_percent(parser: &mut Parser) -> Result<Atom> {
    // The character after `\%` is the same with a backslash of its own.
    parser.input.eat("\\");
    Ok(match parser.input.bump() {
        Some('(') => parser.group(GroupKind::PLAIN)?.into(),
        Some('^') => Assertion::TextStart.into(),
        Some('$') => Assertion::TextEndOrFinalBreak.into(),
        Some('[') => optional_sequence(parser)?.into(),
        Some('C') => abbreviation(parser, "any combining accents", r"\p{M}*+")?,
        Some(letter @ ('d' | 'o' | 'x' | 'u' | 'U')) => {
            match classes::numbered(&mut parser.input, letter) {
                Some(point) => Atom::CodePoint(classes::in_buffer(point)),
                None => return parser.fail(ErrorKind::MustBeFollowedBy("a character's number")),
            }
        }
        Some('V') => {
            return parser.fail(ErrorKind::NeedsEditor(
                "the visual area; search in the selection instead",
            ));
        }
        Some('#') => return parser.fail(ErrorKind::NeedsEditor("the cursor")),
        Some('<' | '>' | '.' | '\'' | '0'..='9') => {
            parser.input.take_while(|c| c.is_ascii_digit() || c == '\'');
            parser.input.bump();
            return parser.fail(ErrorKind::NeedsEditor("a line, a column or a mark"));
        }
        _ => return parser.unknown_escape(),
    })
}

/// Reads what follows `\%[`. `\%[abc]` is `\%(a\%(b\%(c\)\=\)\=\)\=`.
fn optional_sequence(parser: &mut Parser) -> Result<NodeKind> {
    let opener = parser.start..parser.input.offset;
    parser.mark(opener.start, TokenKind::Operator);
    let body = optional_tail(parser, &opener);
    parser.start = opener.start;
    match body? {
        Some(body) => Ok(NodeKind::Group(GroupKind::PLAIN, Box::new(body))),
        None => parser.fail(ErrorKind::Forbidden(r"`\%[]` must hold at least one item")),
    }
}

/// Reads the items up to the `]`. Each is one level further in, which bounds their number.
fn optional_tail(parser: &mut Parser, opener: &Span) -> Result<Option<Node>> {
    let start = parser.input.offset;
    if parser.input.eat("]") {
        parser.mark(start, TokenKind::Operator);
        return Ok(None);
    }
    if parser.input.is_at_end() {
        return Err(ErrorKind::Unterminated("]").at(opener.clone()));
    }
    parser.nested(|parser| {
        parser.start = start;
        parser.item.is_first = false;
        let atom = atom(parser)?;
        if let Atom::Node(NodeKind::Group(..) | NodeKind::Flags(_)) = atom {
            return parser.fail(ErrorKind::Forbidden(
                r"`\%[]` cannot hold a group or an option",
            ));
        }
        parser.mark_atom(start, &atom);
        let mut node = parser.atom_node(atom)?.at(start..parser.input.offset);
        if let Some(tail) = optional_tail(parser, opener)? {
            let span = start..tail.span.end;
            node = NodeKind::Concat(vec![node, tail]).at(span);
        }
        Ok(Some(node.repeated(Quantifier::OPTIONAL)))
    })
}
