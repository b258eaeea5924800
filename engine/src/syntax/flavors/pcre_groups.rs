//! Everything in the `pcre` flavor that starts with a parenthesis: groups, options, conditions, calls and verbs.

use crate::syntax::ast::{Group, Kind, Test};
use crate::syntax::flags::{Flags, Setting};
use crate::syntax::hir::Verb;
use crate::syntax::parser::{Parser, Result, Target};
use crate::unicode::{WordKind, is_word};

/// Settings for the start of a pattern that ask for what is so anyway, or that only tune PCRE2.
const IDLE_PREFIXES: [&str; 8] = [
    "(*UTF)",
    "(*UCP)",
    "(*LF)",
    "(*BSR_UNICODE)",
    "(*NO_AUTO_POSSESS)",
    "(*NO_DOTSTAR_ANCHOR)",
    "(*NO_JIT)",
    "(*NO_START_OPT)",
];

pub(super) fn prefix(p: &mut Parser) -> Result<()> {
    while p.input.sees("(*") && IDLE_PREFIXES.iter().any(|prefix| p.input.eat(prefix)) {}
    Ok(())
}

pub(super) fn group(p: &mut Parser) -> Result<Kind> {
    if let Some(group) = p.common_opener() {
        return p.group(group);
    }
    if p.input.sees("*") && !p.input.sees("*)") {
        return starred(p);
    }
    if !p.input.eat("?") {
        return if p.flags.has(Flags::NO_AUTO_CAPTURE) {
            p.group(Group::Plain(Setting::NONE))
        } else {
            p.capture(None)
        };
    }
    if let Some(group) = p
        .input
        .eat_any(&[(">", Group::Atomic), ("|", Group::BranchReset)])
    {
        p.group(group)
    } else if let Some(close) = p.input.eat_any(&[("<", ">"), ("P<", ">"), ("'", "'")]) {
        let name = name(p, close)?;
        p.capture(Some(name))
    } else if p.input.eat("P=") {
        named_reference(p, ")")
    } else if p.input.eat("&") || p.input.eat("P>") {
        let name = name(p, ")")?;
        p.call(Target::Name(name))
    } else if let Some(number) = if p.input.eat("R") {
        Some(0)
    } else {
        p.group_number()?
    } {
        p.expect(")")?;
        p.call(Target::Number(number))
    } else if p.input.eat("(") {
        conditional(p)
    } else if p.input.eat("C") {
        // A callout, which does nothing when no function is there to call.
        p.input.digits(10, 3);
        p.expect(")").map(|()| Kind::Empty)
    } else {
        options(p)
    }
}

fn name<'a>(p: &mut Parser<'a>, close: &str) -> Result<&'a str> {
    p.name(close, |c| is_word(WordKind::Alphanumeric, c))
}

/// Reads a group's number or name, and `close`.
pub(super) fn target<'a>(p: &mut Parser<'a>, close: &str) -> Result<Target<'a>> {
    match p.group_number()? {
        Some(number) => p.expect(close).map(|()| Target::Number(number)),
        None => name(p, close).map(Target::Name),
    }
}

pub(super) fn named_reference(p: &mut Parser, close: &str) -> Result<Kind> {
    let name = name(p, close)?;
    p.back_reference(Target::Name(name), None)
}

fn options(p: &mut Parser) -> Result<Kind> {
    let extended = Flags::EXTENDED | Flags::EXTENDED_CLASSES;
    let resettable =
        Flags::IGNORE_CASE | Flags::MULTILINE | Flags::NO_AUTO_CAPTURE | Flags::DOT_ALL | extended;
    let start = if p.input.eat("^") {
        Setting::NONE.then(resettable, false)
    } else {
        Setting::NONE
    };
    let setting = p.option_letters(start, |p, setting, on| {
        let flags = match p.input.bump()? {
            'i' => Flags::IGNORE_CASE,
            'm' => Flags::MULTILINE,
            's' => Flags::DOT_ALL,
            'n' => Flags::NO_AUTO_CAPTURE,
            'J' => Flags::SHARED_NAMES,
            'U' => Flags::UNGREEDY,
            'x' => {
                let is_doubled = !p.input.take_while(|c| c == 'x').is_empty();
                return Some(
                    setting
                        .then(Flags::EXTENDED, on)
                        .then(Flags::EXTENDED_CLASSES, on && is_doubled),
                );
            }
            _ => return None,
        };
        Some(setting.then(flags, on))
    })?;
    p.scoped_setting(setting)
}

/// Reads a condition after its `(?(`.
fn conditional(p: &mut Parser) -> Result<Kind> {
    if p.input.eat("DEFINE)") {
        return p.conditional(Test::Define, 1);
    }
    let test = if matches!(p.input.byte(), Some(b'?' | b'*')) {
        let test = p.test_group(group)?;
        if !matches!(test.kind, Kind::Group(Group::Look { .. }, _)) {
            return p.fail("a condition must be a group's number or name, or a look-around");
        }
        Test::Matches(test)
    } else if p.input.eat("R&") {
        let name = name(p, ")")?;
        Test::InCall(Some(p.refer(Target::Name(name))?))
    } else if let Some(close) = p.input.eat_any(&[("<", ">"), ("'", "'")]) {
        let name = name(p, close)?;
        p.expect(")")?;
        Test::GroupSet(p.refer(Target::Name(name))?)
    } else {
        bare_test(p)?
    };
    p.conditional(test, 2)
}

/// A number or a name without brackets. `R` and `R1` ask about recursion, unless a group is called that.
fn bare_test(p: &mut Parser) -> Result<Test> {
    let target = target(p, ")")?;
    match target {
        Target::Number(0) => return p.fail("a condition cannot ask about group 0"),
        Target::Name(name) if p.groups_named(name) == 0 => match name.strip_prefix('R') {
            Some("" | "0") => return Ok(Test::InCall(None)),
            Some(digits) if let Ok(number) = digits.parse() => {
                return Ok(Test::InCall(Some(p.refer(Target::Number(number))?)));
            }
            _ => {}
        },
        _ => {}
    }
    p.refer(target).map(Test::GroupSet)
}

/// Reads a verb, or a group that is spelled as one, from its `*`.
fn starred(p: &mut Parser) -> Result<Kind> {
    p.input.bump();
    let word = p.input.take_while(|c| c.is_ascii_alphabetic() || c == '_');
    let has_colon = p.input.eat(":");
    let look = |behind, negated| Some(Group::Look { behind, negated });
    let group = match word {
        "pla" | "positive_lookahead" => look(false, false),
        "nla" | "negative_lookahead" => look(false, true),
        "plb" | "positive_lookbehind" => look(true, false),
        "nlb" | "negative_lookbehind" => look(true, true),
        "atomic" => Some(Group::Atomic),
        _ => None,
    };
    if let Some(group) = group.filter(|_| has_colon) {
        return p.group(group);
    }
    let label = if has_colon {
        p.input.take_while(|c| c != ')')
    } else {
        ""
    };
    let label = (!label.is_empty()).then(|| label.to_owned());
    let verb = match (word, label) {
        ("F" | "FAIL", _) => Verb::Fail,
        ("ACCEPT", _) => Verb::Accept,
        ("COMMIT", _) => Verb::Commit,
        ("PRUNE", _) => Verb::Prune,
        ("THEN", _) => Verb::Then,
        ("SKIP", label) => Verb::Skip(label),
        ("" | "MARK", Some(label)) => Verb::Mark(label),
        ("MARK", None) => return p.fail("a mark needs a name, as in `(*MARK:name)`"),
        _ => return p.fail(format!("`{}` is not a known verb", p.written())),
    };
    p.expect(")").map(|()| Kind::Verb(verb))
}
