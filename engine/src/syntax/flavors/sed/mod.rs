//! The `sed` and `ere` flavors: GNU sed's basic and extended syntax.
//!
//! sed matches each line alone. Here the whole text is searched, and nothing in the tree can match an LF.

mod bracket;
mod decode;

pub(crate) use decode::{Decoded, character_escape};

use super::libc_classes;
use crate::charset::CharSet;
use crate::syntax::ast::{Ast, GroupKind, NamedClass, Node, NodeKind, Polarity, Quantifier};
use crate::syntax::flags::Flags;
use crate::syntax::hir::{Assertion, WordEdge};
use crate::syntax::named_classes::{self, PosixClass};
use crate::syntax::parse_error::{ErrorKind, Result};
use crate::syntax::parser::{Atom, Dialect, Operators, Parser};
use crate::unicode::WordKind;

pub(super) const EXTENDED: Dialect = Dialect {
    flags: Flags::MULTILINE.with(Flags::CLASSES_IN_LINE),
    atom: extended_atom,
    escape,
    quantifier: extended_quantifier,
    can_repeat,
    check: |ast| check_references(&ast.root, ast, 0).map(drop),
    comment: None,
    ..Dialect::COMMON
};

pub(super) const BASIC: Dialect = Dialect {
    atom: basic_atom,
    quantifier: basic_quantifier,
    operators: |_| Operators::ESCAPED,
    ..EXTENDED
};

const LARGEST_COUNT: u32 = 32_767;
const WORD: WordKind = WordKind::Alphabetic;

fn extended_atom(parser: &mut Parser) -> Result<Atom> {
    if parser.input.eat("[") {
        bracket::bracket(parser).map(Atom::from)
    } else if parser.input.eat("\n") {
        Ok(line_break())
    } else {
        parser.atom()
    }
}

/// In the basic syntax an operator is special only where it can work.
fn basic_atom(parser: &mut Parser) -> Result<Atom> {
    if parser.input.eat(r"\(") {
        return parser.capture(None).map(Atom::from);
    }
    if parser.input.eat(r"\)") {
        return parser.fail(ErrorKind::UnopenedGroup);
    }
    if parser.input.eat(r"\{") {
        return parser.fail(ErrorKind::NothingToRepeat);
    }
    let mut ahead = parser.input;
    let is_special = match ahead.bump() {
        Some('^') => parser.item.is_first,
        Some('$') => ahead.is_at_end() || ahead.is_at(r"\)") || ahead.is_at(r"\|"),
        Some('.' | '[' | '\\' | '\n') => true,
        _ => false,
    };
    if is_special {
        extended_atom(parser)
    } else {
        Ok(parser.quoted_atom())
    }
}

fn line_break() -> Atom {
    NamedClass::new(
        "a line break, which no line of sed's holds",
        CharSet::empty(),
    )
    .into()
}

fn escape(parser: &mut Parser, c: char) -> Result<Atom> {
    let polarity = Polarity::of_letter(c);
    Ok(match c {
        'w' => named_classes::word(WORD, polarity).into(),
        'W' => named_classes::word(WORD, polarity)
            .without_line_feed()
            .into(),
        's' | 'S' => {
            let space = libc_classes::class(PosixClass::Space, parser.flags);
            space.with_polarity(polarity).without_line_feed().into()
        }
        'b' => Assertion::Word(WordEdge::Either, WORD).into(),
        'B' => Assertion::Word(WordEdge::Neither, WORD).into(),
        '<' => Assertion::Word(WordEdge::Start, WORD).into(),
        '>' => Assertion::Word(WordEdge::End, WORD).into(),
        '`' => parser.dialect.line_start.into(),
        '\'' => Assertion::LineEnd.into(),
        '\n' => line_break(),
        _ if let Some(number @ 1..) = c.to_digit(10) => {
            parser.reference_to_closed(number as usize)?.into()
        }
        _ => c.into(),
    })
}

fn extended_quantifier(parser: &mut Parser) -> Result<Option<Quantifier>> {
    if parser.input.eat("{") {
        return counts(parser, "}").map(Some);
    }
    Ok(parser.repeat_sign())
}

fn basic_quantifier(parser: &mut Parser) -> Result<Option<Quantifier>> {
    // After an anchor, the next item takes these for plain characters.
    if parser.item.is_anchor {
        return Ok(None);
    }
    if let Some(sign) = parser
        .input
        .eat_any(&[(r"\+", Quantifier::PLUS), (r"\?", Quantifier::OPTIONAL)])
    {
        return Ok(Some(sign));
    }
    let quantifier = if parser.input.eat("*") {
        Quantifier::STAR
    } else if parser.input.eat(r"\{") {
        counts(parser, r"\}")?
    } else {
        return Ok(None);
    };
    if parser.item.is_repeated {
        return parser.fail(ErrorKind::RepeatedQuantifier);
    }
    Ok(Some(quantifier))
}

/// Reads counts after their opening brace.
fn counts(parser: &mut Parser, close: &'static str) -> Result<Quantifier> {
    let braces = parser.spaced_braces(close)?;
    if !braces.has_number() && !braces.has_comma {
        return parser.fail(ErrorKind::Forbidden("braces must hold a count"));
    }
    parser.counts(braces, LARGEST_COUNT)
}

/// Quantifiers stack: `a+?` is `(a+)?`.
fn can_repeat(node: &Node) -> bool {
    !matches!(node.kind, NodeKind::Assertion(_))
}

/// One bit for each of the groups that a back reference can name.
type GroupSet = u16;

/// A back reference cannot see into an earlier alternative. Returns the groups that can be seen after `node`.
fn check_references(node: &Node, ast: &Ast, visible: GroupSet) -> Result<GroupSet> {
    let bit = |group: usize| if group <= 9 { 1 << group } else { 0 };
    match &node.kind {
        NodeKind::BackReference { to, .. } if visible & bit(ast.groups(*to)[0]) == 0 => {
            Err(ErrorKind::Forbidden("this group is in another alternative").at(node.span.clone()))
        }
        NodeKind::Group(GroupKind::Capture(number), body) => {
            Ok(check_references(body, ast, visible)? | bit(*number))
        }
        NodeKind::Alternation(branches) => branches.iter().try_fold(visible, |all, branch| {
            Ok(all | check_references(branch, ast, visible)?)
        }),
        _ => node.children().try_fold(visible, |visible, child| {
            check_references(child, ast, visible)
        }),
    }
}
