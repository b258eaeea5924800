//! The `textmate` flavor, which is Oniguruma's: its groups, options, quantifiers and POSIX brackets.

use super::{Semantics, textmate_checks, textmate_escapes};
use crate::syntax::ast::{Conditional, Greed, Group, Kind, Node, Quantifier, Test};
use crate::syntax::flags::{Flags, Setting};
use crate::syntax::hir::{EmptyRound, Fold, Verb};
use crate::syntax::parser::{Atom, Braces, ClassRules, Dialect, Parser, Result, Target};
use crate::syntax::token::TokenKind;
use crate::unicode::{WordKind, is_word};

pub(super) const DIALECT: Dialect = Dialect {
    flags: Flags::MULTILINE.and(Flags::SHARED_NAMES),
    escape: textmate_escapes::escape,
    group,
    quantifier,
    can_repeat,
    check: textmate_checks::check,
    comment: Some(comment),
    is_space: |c| matches!(c, ' ' | '\t' | '\n' | '\r' | '\x0c'),
    class: ClassRules {
        posix,
        nests: true,
        folds_whole: true,
        ..Dialect::COMMON.class
    },
    fold: Fold::Full,
    ..Dialect::COMMON
};

pub(super) const SEMANTICS: Semantics = Semantics {
    empty_round: EmptyRound::EndsUnlessCaptured,
    calls_keep_captures: true,
    tries_all_namesakes: true,
    ..Semantics::PERL
};

const LARGEST_COUNT: u32 = 100_000;

fn comment(p: &mut Parser) -> bool {
    while let Some(c) = p.input.bump() {
        match c {
            ')' => return true,
            '\\' => _ = p.input.bump(),
            _ => {}
        }
    }
    false
}

/// Quantifiers stack, so a `?` or `+` that cannot be a suffix is left to be read as the next one.
fn quantifier(p: &mut Parser) -> Result<Option<Quantifier>> {
    let Some(braces) = p.braces(|braces| braces.low.or(braces.high).is_some()) else {
        return Ok(p.repeat_sign().map(|sign| p.greed_suffix(sign)));
    };
    if braces
        .low
        .zip(braces.high)
        .is_some_and(|(low, high)| low > high)
    {
        let counts = p.counts(
            Braces {
                low: braces.high,
                high: braces.low,
                ..braces
            },
            LARGEST_COUNT,
        )?;
        return Ok(Some(Quantifier {
            greed: Greed::Possessive,
            ..counts
        }));
    }
    let counts = p.counts(braces, LARGEST_COUNT)?;
    Ok(Some(if counts.exact {
        counts
    } else {
        p.lazy_suffix(counts)
    }))
}

/// An assertion takes no quantifier, not even as one alternative of a plain group.
fn can_repeat(node: &Node) -> bool {
    match &node.kind {
        Kind::Assertion(_)
        | Kind::KeepOut
        | Kind::Verb(_)
        | Kind::Group(Group::Look { .. } | Group::Stopper, _) => false,
        Kind::Group(Group::Plain(Setting::NONE), body) => body.branches().iter().all(can_repeat),
        _ => true,
    }
}

fn group(p: &mut Parser) -> Result<Kind> {
    if let Some(group) = p.common_opener() {
        return p.group(group);
    }
    if p.input.eat("*FAIL)") {
        return Ok(Kind::Verb(Verb::Fail));
    }
    if !p.input.eat("?") {
        return p.capture(None);
    }
    if p.input.eat("~|") {
        absent_range(p)
    } else if let Some(group) = p
        .input
        .eat_any(&[(">", Group::Atomic), ("~", Group::Absent)])
    {
        p.group(group)
    } else if let Some(close) = p.input.eat_any(NAME_BRACKETS) {
        let name = defined_name(p, close)?;
        p.capture(Some(name))
    } else if p.input.eat("(") {
        conditional(p)
    } else if p.input.sees(")") {
        p.unknown_group()
    } else {
        options(p)
    }
}

/// Reads what follows `(?~|`.
fn absent_range(p: &mut Parser) -> Result<Kind> {
    match p.group(Group::AbsentIn)? {
        Kind::Group(_, body) if body.branches().len() == 1 => match p.depth {
            0 => Ok(Kind::Group(Group::Stopper, body)),
            _ => p.fail(
                "an absent stopper cannot stand in a group or after an option; write `(?~|absent|pattern)`",
            ),
        },
        expression => Ok(expression),
    }
}

pub(super) const NAME_BRACKETS: &[(&str, &str)] = &[("<", ">"), ("'", "'")];

/// Reads a name where it is given or called. Only its first character has to be a word character.
pub(super) fn defined_name<'a>(p: &mut Parser<'a>, close: &str) -> Result<&'a str> {
    match p.input.peek() {
        Some(first) if is_word(WordKind::UnicodeMarks, first) => p.name(
            close,
            if close == ">" {
                |c| c != '>' && c != ')'
            } else {
                |c| c != '\'' && c != ')'
            },
        ),
        _ => p.name(close, |_| false),
    }
}

/// Reads the group that a back reference or a condition means, its level, and `close`.
pub(super) fn leveled_target<'a>(
    p: &mut Parser<'a>,
    close: &str,
) -> Result<(Target<'a>, Option<i32>)> {
    let target = match p.group_number()? {
        Some(number) => Target::Number(number),
        None => Target::EarlierName(
            p.input
                .take_while(|c| !matches!(c, '+' | '-' | ')') && !close.contains(c)),
        ),
    };
    let level = p.input.attempt(|input| {
        let sign = input.eat_any(&[("+", 1), ("-", -1)])?;
        Some(sign * i32::try_from(input.number(10)?).ok()?)
    });
    p.expect(close).map(|()| (target, level))
}

fn options(p: &mut Parser) -> Result<Kind> {
    let setting = p.option_letters(Setting::NONE, |p, setting, on| {
        let flags = match p.input.bump()? {
            'i' => Flags::IGNORE_CASE,
            'm' => Flags::DOT_ALL,
            'x' => Flags::EXTENDED,
            'W' => Flags::ASCII_WORD,
            'D' => Flags::ASCII_DIGIT,
            'S' => Flags::ASCII_SPACE,
            'P' => Flags::ASCII_CLASSES,
            // Text segments are grapheme clusters, as they are anyway.
            'y' if on && p.input.eat("{g}") => Flags::NONE,
            '-' => Flags::NONE,
            _ => return None,
        };
        Some(setting.then(flags, on))
    })?;
    if p.input.eat(")") {
        p.open_ended_group(setting)
    } else {
        p.scoped_setting(setting)
    }
}

/// Reads a condition after its `(?(`: a group's number or name, or else a pattern.
fn conditional(p: &mut Parser) -> Result<Kind> {
    let close = p.input.eat_any(NAME_BRACKETS);
    if close.is_none() && !matches!(p.input.byte(), Some(b'0'..=b'9' | b'+' | b'-')) {
        let test = p.test_group(|p| {
            if p.input.sees("*") {
                group(p)
            } else {
                p.group(Group::Plain(Setting::NONE))
            }
        })?;
        if p.input.eat(")") {
            return p.fail("this condition has no branches");
        }
        return p.conditional(Test::Matches(test), usize::MAX);
    }
    let (target, _) = leveled_target(p, close.unwrap_or(")"))?;
    if close.is_some() {
        p.expect(")")?;
    }
    let test = Test::GroupSet(p.refer(target)?);
    if !p.input.eat(")") {
        return p.conditional(test, usize::MAX);
    }
    // Without branches it only checks that the group is set.
    p.mark(p.input.at - 1, TokenKind::Operator);
    let [yes, no] = [Kind::Empty, Kind::Verb(Verb::Fail)].map(|kind| Node {
        span: p.input.at..p.input.at,
        kind,
    });
    Ok(Kind::Conditional(Box::new(Conditional {
        test,
        yes,
        no: Some(no),
    })))
}

/// Reads `[:name:]`. Anything else opens a nested class.
fn posix(p: &mut Parser) -> Result<Option<Atom>> {
    let name = p.input.attempt(|input| {
        input.eat("[:").then_some(())?;
        let name = input.take_while(|c| c != ':' && c != ']');
        input.eat(":]").then_some(name)
    });
    let flags = p.flags;
    name.map_or(Ok(None), |name| {
        p.posix_class(name, |posix| Some(textmate_escapes::class(posix, flags)))
    })
}
