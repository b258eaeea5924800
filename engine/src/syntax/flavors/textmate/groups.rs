//! The groups, options and conditions of the `textmate` flavor, and how it labels a group.

use crate::syntax::ast::{Condition, Conditional, GroupKind, NodeKind};
use crate::syntax::cursor::Cursor;
use crate::syntax::flags::{FlagChange, Flags, Switch};
use crate::syntax::hir::Verb;
use crate::syntax::parse_error::{ErrorKind, Result};
use crate::syntax::parser::{GroupLabel, Parser};
use crate::syntax::token::TokenKind;
use crate::unicode::{WordKind, is_word};

/// What may open a name, and what then closes it.
pub(super) const NAME_BRACKETS: &[(&str, &str)] = &[("<", ">"), ("'", "'")];

/// The group that a back reference or a condition means.
pub(super) struct LeveledLabel<'a> {
    pub label: GroupLabel<'a>,
    /// The `+1` of `\k<n+1>`.
    pub level: Option<i32>,
}

pub(super) fn group(parser: &mut Parser) -> Result<NodeKind> {
    if let Some(kind) = parser.common_opener() {
        parser.group(kind)
    } else if parser.input.eat("*FAIL)") {
        Ok(NodeKind::Verb(Verb::Fail))
    } else if !parser.input.eat("?") {
        parser.capture(None)
    } else if parser.input.eat("~|") {
        absent_range(parser)
    } else if parser.input.eat("~") {
        parser.group(GroupKind::Absent)
    } else if parser.input.eat(">") {
        parser.group(GroupKind::Atomic)
    } else if let Some(close) = parser.input.eat_any(NAME_BRACKETS) {
        let name = name(parser, close)?;
        parser.capture(Some(name))
    } else if parser.input.eat("(") {
        conditional(parser)
    } else if parser.input.is_at(")") {
        parser.unknown_group()
    } else {
        options(parser)
    }
}

/// Reads what follows `(?~|`: an absent expression, or with one branch a stopper.
fn absent_range(parser: &mut Parser) -> Result<NodeKind> {
    const RULE: &str =
        "an absent stopper cannot stand in a group or after an option; write `(?~|absent|pattern)`";
    match parser.group(GroupKind::AbsentExpression)? {
        NodeKind::Group(_, body) if body.branches().len() == 1 => {
            if parser.depth > 0 {
                return parser.fail(ErrorKind::Forbidden(RULE));
            }
            Ok(NodeKind::Group(GroupKind::AbsentStopper, body))
        }
        expression => Ok(expression),
    }
}

/// Reads a name where it is given or called. Only its first character has to be a word character.
pub(super) fn name<'a>(parser: &mut Parser<'a>, close: &'static str) -> Result<&'a str> {
    let starts_well = parser
        .input
        .peek()
        .is_some_and(|first| is_word(WordKind::UnicodeMarks, first));
    parser.group_name(close, |c| starts_well && c != ')' && !close.contains(c))
}

/// Reads a number or a name, perhaps a level, and `close`.
pub(super) fn leveled_label<'a>(
    parser: &mut Parser<'a>,
    close: &'static str,
) -> Result<LeveledLabel<'a>> {
    let is_in_name = |c| !matches!(c, '+' | '-' | ')') && !close.contains(c);
    let label = match parser.group_number()? {
        Some(number) => GroupLabel::Number(number),
        None => GroupLabel::EarlierName(parser.input.take_while(is_in_name)),
    };
    let level = parser.input.attempt(|input| {
        let sign = input.eat_any(&[("+", 1), ("-", -1)])?;
        Some(sign * i32::try_from(input.number(10)?).ok()?)
    });
    parser.expect(close)?;
    Ok(LeveledLabel { label, level })
}

fn options(parser: &mut Parser) -> Result<NodeKind> {
    let change = parser.option_letters(FlagChange::NONE, option)?;
    if parser.input.eat(")") {
        parser.open_ended_group(change)
    } else {
        parser.after_options(change)
    }
}

fn option(input: &mut Cursor, change: FlagChange, switch: Switch) -> Option<FlagChange> {
    let flags = match input.bump()? {
        'i' => Flags::IGNORE_CASE,
        'm' => Flags::DOT_ALL,
        'x' => Flags::EXTENDED,
        'W' => Flags::ASCII_WORD,
        'D' => Flags::ASCII_DIGIT,
        'S' => Flags::ASCII_SPACE,
        'P' => Flags::ASCII_CLASSES,
        // Text segments are grapheme clusters, as they are anyway.
        'y' if switch == Switch::On && input.eat("{g}") => Flags::NONE,
        // A second hyphen changes nothing.
        '-' => Flags::NONE,
        _ => return None,
    };
    Some(change.switch(flags, switch))
}

/// Reads a conditional after its `(?(`. It may have any number of branches.
fn conditional(parser: &mut Parser) -> Result<NodeKind> {
    let name_close = parser.input.eat_any(NAME_BRACKETS);
    let is_at_number = matches!(parser.input.peek_byte(), Some(b'0'..=b'9' | b'+' | b'-'));
    if name_close.is_none() && !is_at_number {
        return conditional_on_pattern(parser);
    }
    let LeveledLabel { label, .. } = leveled_label(parser, name_close.unwrap_or(")"))?;
    if name_close.is_some() {
        parser.expect(")")?;
    }
    let condition = Condition::GroupSet(parser.refer(label)?);
    if !parser.input.eat(")") {
        return parser.conditional(condition, usize::MAX);
    }
    // Without branches it only checks that the group is set.
    let end = parser.input.offset;
    parser.mark(end - 1, TokenKind::Operator);
    Ok(NodeKind::Conditional(Box::new(Conditional {
        condition,
        yes: NodeKind::Empty.at(end..end),
        no: Some(NodeKind::Verb(Verb::Fail).at(end..end)),
    })))
}

/// `(?(a)b|c)`, where the condition is any pattern and consumes what it matches.
fn conditional_on_pattern(parser: &mut Parser) -> Result<NodeKind> {
    let test = parser.condition_group(|parser| {
        if parser.input.is_at("*") {
            group(parser)
        } else {
            parser.group(GroupKind::PLAIN)
        }
    })?;
    if parser.input.eat(")") {
        return parser.fail(ErrorKind::Forbidden("this condition has no branches"));
    }
    parser.conditional(Condition::Matches(test), usize::MAX)
}
