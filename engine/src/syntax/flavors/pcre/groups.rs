//! Everything in the `pcre` flavor that starts with a parenthesis: groups, options, conditions, calls and verbs.

use crate::syntax::ast::{Condition, GroupKind, Look, NodeKind};
use crate::syntax::cursor::Cursor;
use crate::syntax::flags::{FlagChange, Flags, Switch};
use crate::syntax::hir::Verb;
use crate::syntax::parse_error::{ErrorKind, Result};
use crate::syntax::parser::{GroupLabel, Parser};
use crate::unicode::{WordKind, is_word};

/// Settings for the start of a pattern that ask for what is so anyway, or that only tune PCRE2.
const IGNORED_PREFIXES: [&str; 8] = [
    "(*UTF)",
    "(*UCP)",
    "(*LF)",
    "(*BSR_UNICODE)",
    "(*NO_AUTO_POSSESS)",
    "(*NO_DOTSTAR_ANCHOR)",
    "(*NO_JIT)",
    "(*NO_START_OPT)",
];

/// The options that `(?^)` switches off.
const RESET_BY_CARET: Flags = Flags::IGNORE_CASE
    .with(Flags::MULTILINE)
    .with(Flags::NO_AUTO_CAPTURE)
    .with(Flags::DOT_ALL)
    .with(Flags::EXTENDED)
    .with(Flags::EXTENDED_CLASSES);

pub(crate) fn prefix(parser: &mut Parser) -> Result<()> {
    while parser.input.is_at("(*")
        && IGNORED_PREFIXES
            .iter()
            .any(|prefix| parser.input.eat(prefix))
    {}
    Ok(())
}

pub(crate) fn group(parser: &mut Parser) -> Result<NodeKind> {
    if let Some(kind) = parser.common_opener() {
        parser.group(kind)
    } else if !parser.input.is_at("*)") && parser.input.eat("*") {
        after_star(parser)
    } else if parser.input.eat("?") {
        after_question_mark(parser)
    } else if parser.flags.has(Flags::NO_AUTO_CAPTURE) {
        parser.group(GroupKind::PLAIN)
    } else {
        parser.capture(None)
    }
}

fn after_question_mark(parser: &mut Parser) -> Result<NodeKind> {
    if parser.input.eat(">") {
        parser.group(GroupKind::Atomic)
    } else if parser.input.eat("|") {
        parser.group(GroupKind::BranchReset)
    } else if let Some(close) = parser.input.eat_any(&[("<", ">"), ("P<", ">"), ("'", "'")]) {
        let name = name(parser, close)?;
        parser.capture(Some(name))
    } else if parser.input.eat("P=") {
        named_reference(parser, ")")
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
    } else if parser.input.eat("C") {
        // A callout, which does nothing when no function is there to call.
        parser.input.digits(10, 3);
        parser.expect(")")?;
        Ok(NodeKind::Empty)
    } else {
        let mut change = FlagChange::NONE;
        if parser.input.eat("^") {
            change = change.off(RESET_BY_CARET);
        }
        let change = parser.option_letters(change, option)?;
        parser.after_options(change)
    }
}

fn name<'a>(parser: &mut Parser<'a>, close: &'static str) -> Result<&'a str> {
    parser.group_name(close, |c| is_word(WordKind::Alphanumeric, c))
}

/// Reads a group's number or name, and `close`.
pub(super) fn label<'a>(parser: &mut Parser<'a>, close: &'static str) -> Result<GroupLabel<'a>> {
    let Some(number) = parser.group_number()? else {
        return name(parser, close).map(GroupLabel::Name);
    };
    parser.expect(close)?;
    Ok(GroupLabel::Number(number))
}

pub(super) fn named_reference(parser: &mut Parser, close: &'static str) -> Result<NodeKind> {
    let name = name(parser, close)?;
    parser.back_reference(GroupLabel::Name(name))
}

fn option(input: &mut Cursor, change: FlagChange, switch: Switch) -> Option<FlagChange> {
    let flags = match input.bump()? {
        'i' => Flags::IGNORE_CASE,
        'm' => Flags::MULTILINE,
        's' => Flags::DOT_ALL,
        'n' => Flags::NO_AUTO_CAPTURE,
        'J' => Flags::SHARED_NAMES,
        'U' => Flags::UNGREEDY,
        'x' if input.take_while(|c| c == 'x').is_empty() => {
            return Some(
                change
                    .switch(Flags::EXTENDED, switch)
                    .off(Flags::EXTENDED_CLASSES),
            );
        }
        'x' => Flags::EXTENDED | Flags::EXTENDED_CLASSES,
        _ => return None,
    };
    Some(change.switch(flags, switch))
}

/// Reads a conditional after its `(?(`.
fn conditional(parser: &mut Parser) -> Result<NodeKind> {
    if parser.input.eat("DEFINE)") {
        return parser.conditional(Condition::Define, 1);
    }
    let condition = if matches!(parser.input.peek_byte(), Some(b'?' | b'*')) {
        let test = parser.condition_group(group)?;
        if !test.kind.is_look_around() {
            return parser.fail(ErrorKind::Forbidden(
                "a condition must be a group's number or name, or a look-around",
            ));
        }
        Condition::Matches(test)
    } else if parser.input.eat("R&") {
        let name = name(parser, ")")?;
        Condition::InCall(Some(parser.refer(GroupLabel::Name(name))?))
    } else if let Some(close) = parser.input.eat_any(&[("<", ">"), ("'", "'")]) {
        let name = name(parser, close)?;
        parser.expect(")")?;
        Condition::GroupSet(parser.refer(GroupLabel::Name(name))?)
    } else {
        bare_condition(parser)?
    };
    parser.conditional(condition, 2)
}

/// A number or a name without brackets. `R` and `R1` ask about recursion, unless a group is called that.
fn bare_condition(parser: &mut Parser) -> Result<Condition> {
    let label = label(parser, ")")?;
    if matches!(label, GroupLabel::Number(0)) {
        return parser.fail(ErrorKind::Forbidden("a condition cannot ask about group 0"));
    }
    if let GroupLabel::Name(name) = label
        && parser.groups.named(name).is_empty()
        && let Some(digits) = name.strip_prefix('R')
    {
        if matches!(digits, "" | "0") {
            return Ok(Condition::InCall(None));
        }
        if let Ok(number) = digits.parse() {
            return Ok(Condition::InCall(Some(
                parser.refer(GroupLabel::Number(number))?,
            )));
        }
    }
    parser.refer(label).map(Condition::GroupSet)
}

/// Reads a verb, or a group that is spelled as one, after its `(*`.
fn after_star(parser: &mut Parser) -> Result<NodeKind> {
    let word = parser
        .input
        .take_while(|c| c.is_ascii_alphabetic() || c == '_');
    let mut argument = None;
    if parser.input.eat(":") {
        if let Some(kind) = group_named_by(word) {
            return parser.group(kind);
        }
        let text = parser.input.take_while(|c| c != ')');
        argument = (!text.is_empty()).then(|| text.to_owned());
    }
    let verb = match (word, argument) {
        ("F" | "FAIL", _) => Verb::Fail,
        ("ACCEPT", _) => Verb::Accept,
        ("COMMIT", _) => Verb::Commit,
        ("PRUNE", _) => Verb::Prune,
        ("THEN", _) => Verb::Then,
        ("SKIP", mark) => Verb::Skip(mark),
        ("" | "MARK", Some(mark)) => Verb::Mark(mark),
        ("MARK", None) => {
            return parser.fail(ErrorKind::Forbidden(
                "a mark needs a name, as in `(*MARK:name)`",
            ));
        }
        _ => return parser.fail(ErrorKind::UnknownVerb),
    };
    parser.expect(")")?;
    Ok(NodeKind::Verb(verb))
}

fn group_named_by(word: &str) -> Option<GroupKind> {
    Some(match word {
        "pla" | "positive_lookahead" => GroupKind::Look(Look::Ahead),
        "nla" | "negative_lookahead" => GroupKind::Look(Look::NotAhead),
        "plb" | "positive_lookbehind" => GroupKind::Look(Look::Behind),
        "nlb" | "negative_lookbehind" => GroupKind::Look(Look::NotBehind),
        "atomic" => GroupKind::Atomic,
        _ => return None,
    })
}
