//! The `boost` flavor: the Perl syntax of Boost.Regex 1.74, as Notepad++ and Sublime Text use it.

mod classes;
mod escapes;
mod groups;

use crate::syntax::ast::{Ast, Condition, Greed, GroupKind, Look, Node, NodeKind, Quantifier};
use crate::syntax::cursor::Cursor;
use crate::syntax::flags::Flags;
use crate::syntax::hir::Assertion;
use crate::syntax::measure::{Widths, left_recursion};
use crate::syntax::parse_error::{ErrorKind, Result};
use crate::syntax::parser::{Atom, Braces, ClassRules, Dialect, Parser, Quoting};

pub(super) const DIALECT: Dialect = Dialect {
    flags: Flags::MULTILINE.with(Flags::SHARED_NAMES),
    prefix,
    atom,
    escape: escapes::escape,
    group: groups::group,
    quantifier,
    can_repeat,
    check,
    quotes: &[(r"\Q", Quoting::UntilE)],
    // A comment that is left open runs to the end.
    comment: Some(|input| {
        input.take_while(|c| c != ')');
        input.bump();
        Some(())
    }),
    class: ClassRules {
        posix: classes::posix_bracket,
        hyphen_after_range: false,
        has_quotes: false,
        ..Dialect::COMMON.class
    },
    line_start: Assertion::LineStart,
    text_end: Assertion::TextEnd,
    ..Dialect::COMMON
};

const LARGEST_COUNT: u32 = u32::MAX - 1;

/// A condition may ask about a group that does not exist, which only the whole pattern shows.
fn prefix(parser: &mut Parser) -> Result<()> {
    if parser.input.rest().contains("(?(") {
        parser.groups.total = Some(parser.preview().group_count);
    }
    Ok(())
}

fn atom(parser: &mut Parser) -> Result<Atom> {
    if parser.input.eat(".") {
        return Ok(classes::dot(parser.flags).into());
    }
    match parser.bracketed_word_edge(classes::WORD) {
        Some(edge) => Ok(edge),
        None => parser.atom(),
    }
}

fn quantifier(parser: &mut Parser) -> Result<Option<Quantifier>> {
    let quantifier = match parser.input.attempt(spaced_counts) {
        Some(braces) => parser.counts(braces, LARGEST_COUNT)?,
        None if let Some(sign) = parser.repeat_sign() => sign,
        None => return Ok(None),
    };
    let mut ahead = parser.input;
    if parser.flags.has(Flags::EXTENDED) {
        ahead.take_while(parser.dialect.is_space);
    }
    if matches!(ahead.peek_byte(), Some(b'?' | b'+')) {
        parser.input = ahead;
    }
    let quantifier = parser.greed_suffix(quantifier);
    // A lazy repeat can be possessive too, and then stays at its least count.
    if quantifier.greed == Greed::Lazy && parser.input.eat("+") {
        let least = Quantifier::greedy(quantifier.min, Some(quantifier.min));
        return Ok(Some(least.with_greed(Greed::Possessive)));
    }
    Ok(Some(quantifier))
}

/// Reads `{ 1 , 2 }`. Braces that hold anything else are plain text.
fn spaced_counts(input: &mut Cursor) -> Option<Braces> {
    let spaced_number = |input: &mut Cursor| {
        input.take_while(char::is_whitespace);
        let number = input.number(10);
        input.take_while(char::is_whitespace);
        number
    };
    input.require("{")?;
    let low = spaced_number(input)?;
    let has_comma = input.eat(",");
    let high = if has_comma {
        spaced_number(input)
    } else {
        None
    };
    input.require("}")?;
    Some(Braces {
        low: Some(low),
        has_comma,
        high,
    })
}

fn can_repeat(node: &Node) -> bool {
    match &node.kind {
        NodeKind::Repeat(..) | NodeKind::Assertion(_) | NodeKind::KeepOut => false,
        NodeKind::Abbreviation { expansion, .. } => !expansion.kind.is_look_around(),
        _ => true,
    }
}

fn check(ast: &Ast) -> Result<()> {
    let widths = Widths::of(ast);
    let asks_about_calls = ast.root.has(|kind| {
        matches!(kind, NodeKind::Conditional(conditional) if matches!(conditional.condition, Condition::InCall(_)))
    });
    let has_calls = ast.root.has(|kind| matches!(kind, NodeKind::Call(_)));
    if has_calls
        && !asks_about_calls
        && let Some(span) = left_recursion(ast, &widths)
    {
        return Err(ErrorKind::EndlessRecursion.at(span));
    }
    let error = ast.root.find_map(&mut |node| {
        let rule = match &node.kind {
            NodeKind::Group(GroupKind::Look(Look::Ahead) | GroupKind::Atomic, body) if body.is_empty() => {
                "this kind of group cannot be empty"
            }
            kind if let Some(body) = kind.look_behind_body()
                && !(widths.of_node(body).is_fixed() && is_measurable(body)) =>
            {
                r"a look-behind must have one fixed length, and repeat only single characters; `\K` has no such limit"
            }
            _ => return None,
        };
        Some(ErrorKind::Forbidden(rule).at(node.span.clone()))
    });
    error.map_or(Ok(()), Err)
}

/// Whether Boost can work out how far a look-behind with this body steps back.
fn is_measurable(node: &Node) -> bool {
    match &node.kind {
        NodeKind::Group(GroupKind::Look(_), _) => true,
        NodeKind::BackReference { .. } | NodeKind::Call(_) => false,
        NodeKind::Repeat(_, body) => {
            matches!(body.kind, NodeKind::Text { .. } | NodeKind::Class(_))
        }
        _ => node.children().all(is_measurable),
    }
}
