//! Everything in the `boost` flavor that starts with a parenthesis: groups, options, conditions, calls and verbs.

use crate::syntax::ast::{Condition, GroupKind, Look, NodeKind};
use crate::syntax::cursor::Cursor;
use crate::syntax::flags::{FlagChange, Flags, Switch};
use crate::syntax::hir::Verb;
use crate::syntax::parse_error::{ErrorKind, Result};
use crate::syntax::parser::{GroupLabel, Parser};

const NAME_BRACKETS: &[(&str, &str)] = &[("<", ">"), ("'", "'")];

pub(super) fn group(parser: &mut Parser) -> Result<NodeKind> {
    if let Some(kind) = parser.common_opener() {
        parser.group(kind)
    } else if parser.input.eat("*") {
        verb(parser)
    } else if !parser.input.eat("?") {
        parser.capture(None)
    } else if parser.input.eat(">") {
        parser.group(GroupKind::Atomic)
    } else if parser.input.eat("|") {
        parser.group(GroupKind::BranchReset)
    } else if let Some(close) = parser.input.eat_any(NAME_BRACKETS) {
        let name = name(parser, close)?;
        parser.capture(Some(name))
    } else if parser.input.eat("&") || parser.input.eat("P>") {
        let name = name(parser, ")")?;
        parser.call(GroupLabel::Name(name))
    } else if parser.input.eat("R") {
        parser.expect(")")?;
        parser.call(GroupLabel::Number(0))
    } else if let Some(number) = parser.group_number()? {
        parser.expect(")")?;
        parser.call(GroupLabel::Number(number))
    } else if parser.input.eat("(") {
        conditional(parser)
    } else if parser.input.is_at(")") {
        parser.unknown_group()
    } else {
        let change = parser.option_letters(FlagChange::NONE, option)?;
        parser.after_options(change)
    }
}

/// A name is any text up to its closing bracket.
fn name<'a>(parser: &mut Parser<'a>, close: &'static str) -> Result<&'a str> {
    let name = parser.input.take_while(|c| !close.contains(c));
    parser.expect(close)?;
    Ok(name)
}

fn option(input: &mut Cursor, change: FlagChange, switch: Switch) -> Option<FlagChange> {
    let flags = match input.bump()? {
        'i' => Flags::IGNORE_CASE,
        'm' => Flags::MULTILINE,
        's' => Flags::DOT_ALL,
        'x' => Flags::EXTENDED,
        _ => return None,
    };
    Some(change.switch(flags, switch))
}

/// Reads a conditional after its `(?(`.
fn conditional(parser: &mut Parser) -> Result<NodeKind> {
    if parser.input.eat("DEFINE)") {
        return parser.conditional(Condition::Define, 1);
    }
    let condition = if parser.input.eat("R&") {
        let name = name(parser, ")")?;
        Condition::InCall(Some(parser.refer(GroupLabel::Name(name))?))
    } else if parser.input.eat("R") {
        let number = parser.input.number(10).filter(|&number| number > 0);
        parser.expect(")")?;
        let group = number.map(|number| parser.refer(GroupLabel::Number(number as usize)));
        Condition::InCall(group.transpose()?)
    } else if let Some(close) = parser.input.eat_any(NAME_BRACKETS) {
        let name = name(parser, close)?;
        parser.expect(")")?;
        Condition::GroupSet(parser.refer(GroupLabel::Name(name))?)
    } else if let Some(number @ 1..) = parser.input.attempt(|input| input.number(10)) {
        parser.expect(")")?;
        numbered_condition(parser, number as usize)?
    } else if ["?=", "?!", "?<=", "?<!"]
        .iter()
        .any(|opener| parser.input.is_at(opener))
    {
        Condition::Matches(parser.condition_group(group)?)
    } else {
        return parser.fail(ErrorKind::Forbidden(
            "a condition must be a group's number, its name in `<…>`, or a look-around",
        ));
    };
    parser.conditional(condition, 2)
}

/// A group that does not exist has never matched.
fn numbered_condition(parser: &mut Parser, number: usize) -> Result<Condition> {
    if parser.groups.total.is_some_and(|total| number > total) {
        let span = parser.start..parser.input.offset;
        let never = NodeKind::Empty
            .at(span)
            .inside(GroupKind::Look(Look::NotAhead));
        return Ok(Condition::Matches(never));
    }
    Ok(Condition::GroupSet(
        parser.refer(GroupLabel::Number(number))?,
    ))
}

/// Reads a verb after its `(*`.
fn verb(parser: &mut Parser) -> Result<NodeKind> {
    let verb = match parser.input.take_while(|c| c.is_ascii_alphabetic()) {
        "F" | "FAIL" => Verb::Fail,
        "ACCEPT" => Verb::Accept,
        "COMMIT" => Verb::Commit,
        "PRUNE" => Verb::Prune,
        "SKIP" => Verb::Skip(None),
        "THEN" => Verb::Then,
        _ => return parser.fail(ErrorKind::UnknownVerb),
    };
    parser.expect(")")?;
    Ok(NodeKind::Verb(verb))
}
