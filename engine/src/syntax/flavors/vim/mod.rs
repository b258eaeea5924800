//! The `vim` flavor.
//!
//! Vim has one set of operators, and four levels of magic that say which of them need a backslash. `lexer` settles
//! that, so the rest reads the same at every level. What Vim does to the pattern as a whole is in `lower::vim`.

mod atoms;
mod classes;
mod collection;
mod lexer;
mod reach;

use crate::syntax::ast::{Greed, GroupKind, Look, Node, NodeKind, Quantifier};
use crate::syntax::flags::Flags;
use crate::syntax::parse_error::{ErrorKind, Result};
use crate::syntax::parser::{Atom, Braces, Dialect, Operators, Parser};
use crate::syntax::token::TokenKind;
use lexer::eat_operator;

pub(super) const DIALECT: Dialect = Dialect {
    flags: Flags::MULTILINE
        .with(Flags::CLASSES_IN_LINE)
        .with(Flags::MAGIC),
    prefix,
    atom,
    quantifier,
    can_repeat,
    operators,
    options_outlast_groups: true,
    comment: None,
    ..Dialect::COMMON
};

const LARGEST_COUNT: u32 = i32::MAX as u32;

fn operators(flags: Flags) -> Operators {
    if flags.has(Flags::VERY_MAGIC) {
        Operators {
            and: Some("&"),
            ..Operators::PLAIN
        }
    } else {
        Operators {
            and: Some(r"\&"),
            ..Operators::ESCAPED
        }
    }
}

/// `\c` and `\C` hold for the whole pattern wherever they stand, and `\c` wins.
fn prefix(parser: &mut Parser) -> Result<()> {
    // The choice of one of Vim's two engines makes no difference here.
    if parser.input.eat(r"\%#=") && parser.input.digit(3).is_none() {
        return parser.fail(ErrorKind::MustBeFollowedBy("0, 1 or 2"));
    }
    let rest = parser.input.rest();
    if rest.contains(r"\c") || rest.contains(r"\C") {
        let found = parser.preview().final_flags;
        if found.has(Flags::FORCES_IGNORE_CASE) {
            parser.flags = parser.flags.with(Flags::IGNORE_CASE);
        } else if found.has(Flags::FORCES_CASE) {
            parser.flags = parser.flags.without(Flags::IGNORE_CASE);
        }
    }
    Ok(())
}

/// Reads an atom, and the `\@=` or the like that turns it into a group.
fn atom(parser: &mut Parser) -> Result<Atom> {
    let start = parser.input.offset;
    let atom = atoms::atom(parser)?;
    let mut ahead = parser.input;
    if matches!(atom, Atom::Node(NodeKind::Flags(_)))
        || !eat_operator(&mut ahead, parser.flags, '@')
    {
        return Ok(atom);
    }
    parser.mark_atom(start, &atom);
    let body = parser.atom_node(atom)?.at(start..parser.input.offset);
    parser.start = parser.input.offset;
    parser.input = ahead;
    let reach = parser.input.number(10).filter(|&bytes| bytes > 0);
    let kinds = [
        ("=", GroupKind::Look(Look::Ahead)),
        ("!", GroupKind::Look(Look::NotAhead)),
        ("<=", GroupKind::Look(Look::Behind)),
        ("<!", GroupKind::Look(Look::NotBehind)),
        (">", GroupKind::Atomic),
    ];
    let Some(kind) = parser.input.eat_any(&kinds) else {
        return parser.fail(ErrorKind::MustBeFollowedBy("`=`, `!`, `<=`, `<!` or `>`"));
    };
    parser.mark(parser.start, TokenKind::Operator);
    let mut body = match body.kind {
        NodeKind::Group(GroupKind::PLAIN, inside) => inside,
        _ => Box::new(body),
    };
    if let (GroupKind::Look(Look::Behind | Look::NotBehind), Some(bytes)) = (kind, reach) {
        reach::limit(&mut body, bytes);
    }
    Ok(NodeKind::Group(kind, body).into())
}

fn quantifier(parser: &mut Parser) -> Result<Option<Quantifier>> {
    let flags = parser.flags;
    // After nothing but options, or a leading `^`, a star is an ordinary character.
    let written = parser.input.since(parser.item.start);
    if parser.item.is_first
        && parser.input.is_at("*")
        && (written == "^" || atoms::is_option(written))
    {
        return Ok(None);
    }
    let input = &mut parser.input;
    if eat_operator(input, flags, '*') {
        Ok(Some(Quantifier::STAR))
    } else if eat_operator(input, flags, '+') {
        Ok(Some(Quantifier::PLUS))
    } else if eat_operator(input, flags, '=') || eat_operator(input, flags, '?') {
        Ok(Some(Quantifier::OPTIONAL))
    } else if eat_operator(input, flags, '{') {
        counts(parser).map(Some)
    } else {
        Ok(None)
    }
}

/// Reads what follows `\{`. A hyphen makes it lazy, and the counts may come in either order.
fn counts(parser: &mut Parser) -> Result<Quantifier> {
    let greed = if parser.input.eat("-") {
        Greed::Lazy
    } else {
        Greed::Greedy
    };
    let mut braces = Braces {
        low: parser.input.number(10),
        has_comma: parser.input.eat(","),
        high: parser.input.number(10),
    };
    parser.input.eat("\\");
    parser.expect("}")?;
    if braces.is_reversed() {
        braces = braces.swapped();
    }
    let quantifier = parser.counts(braces, LARGEST_COUNT)?;
    Ok(quantifier.with_greed(greed))
}

fn can_repeat(node: &Node) -> bool {
    !matches!(
        node.kind,
        NodeKind::Repeat(..)
            | NodeKind::Flags(_)
            | NodeKind::Group(GroupKind::Look(_) | GroupKind::Atomic, _)
    )
}
