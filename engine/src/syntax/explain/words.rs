//! The words for each kind of node.

use crate::syntax::ast::{Ast, Greed, Group, Kind, Member, Quantifier, ReferenceId, Set, Test};
use crate::syntax::caseless::has_case;
use crate::syntax::flags::{Flags, Setting};
use crate::syntax::hir::{Assertion, Fold, Verb, WordEdge};
use crate::syntax::spelling::is_visible;

/// The words for a node that has nothing inside it.
pub(super) fn leaf(kind: &Kind, ast: &Ast) -> Option<String> {
    Some(match kind {
        Kind::Empty => "nothing".into(),
        Kind::Setting(changes) => format!("options: {}", setting(*changes)),
        Kind::Text { text, fold } => {
            text.parse().map_or_else(|_| quoted(text), character)
                + if has_case(text) { case(*fold) } else { "" }
        }
        Kind::Set(set) => self::set(set),
        Kind::Assertion(place) => assertion(*place).into(),
        Kind::BackReference { to, fold, level } => {
            let level = level
                .map(|level| format!(" at call level {level:+}"))
                .unwrap_or_default();
            format!(
                "the text that {} captured{level}{}",
                target(*to, ast),
                case(*fold)
            )
        }
        Kind::Call(to) if ast.groups(*to) == [0] => "the whole pattern again, recursively".into(),
        Kind::Call(to) => format!("whatever the pattern of {} matches", target(*to, ast)),
        Kind::KeepOut => "the match starts here: what came before is left out of it".into(),
        Kind::Grapheme => "a character with its accents and joiners, as a reader sees it".into(),
        Kind::Verb(command) => verb(command),
        Kind::Abbreviation(what, _) => (*what).into(),
        Kind::Group(Group::Stopper, body) if matches!(body.kind, Kind::Empty) => {
            "from here on, as far as there is text".into()
        }
        Kind::Concat(_)
        | Kind::Alternation(_)
        | Kind::Repeat(..)
        | Kind::Group(..)
        | Kind::Conditional(_) => return None,
    })
}

fn visible(text: &str) -> String {
    let shown = |c: char| {
        if is_visible(c) {
            c.to_string()
        } else {
            c.escape_default().to_string()
        }
    };
    text.chars().map(shown).collect()
}

fn quoted(text: &str) -> String {
    if text.contains('"') {
        format!("'{}'", visible(text))
    } else {
        format!("\"{}\"", visible(text))
    }
}

fn character(c: char) -> String {
    match c {
        ' ' => "a space".into(),
        '\t' => "a tab".into(),
        '\n' => "a line break".into(),
        '\r' => "a carriage return".into(),
        _ if is_visible(c) => quoted(&c.to_string()),
        _ => format!("U+{:04X}", u32::from(c)),
    }
}

fn case(fold: Fold) -> &'static str {
    if fold == Fold::Exact {
        ""
    } else {
        " in any case"
    }
}

/// "a", "a or b", "a, b or c".
fn list(mut items: Vec<String>, conjunction: &str) -> String {
    let last = items.pop().unwrap_or_default();
    if items.is_empty() {
        last
    } else {
        format!("{} {conjunction} {last}", items.join(", "))
    }
}

fn set(set: &Set) -> String {
    let is_negated = matches!(set.written, Member::Bracket { negated: true, .. });
    let lines = if is_negated && !set.chars.contains('\n') && !set.written.includes('\n') {
        ", on this line"
    } else {
        ""
    };
    format!("{}{}{lines}", member(&set.written), case(set.fold))
}

fn member(written: &Member) -> String {
    let point =
        |point: u32| char::from_u32(point).map_or_else(|| format!("U+{point:04X}"), character);
    match written {
        Member::Range(first, last) if first == last => point(*first),
        Member::Range(first, last) => format!("{} to {}", point(*first), point(*last)),
        Member::Named(named) if named.negated => format!("any character but {}", named.what),
        Member::Named(named) => named.what.to_string(),
        Member::Bracket { negated, members } => {
            let part = |part: &Member| {
                if matches!(part, Member::Bracket { .. }) {
                    format!("({})", member(part))
                } else {
                    member(part)
                }
            };
            let operands = members.split(|member| matches!(member, Member::And));
            let operands: Vec<_> = operands
                .map(|operand| list(operand.iter().map(part).collect(), "or"))
                .collect();
            let start = match (negated, members.len()) {
                (true, _) => "any character but ",
                (false, 1) if !matches!(members[0], Member::Range(first, last) if first != last) => {
                    ""
                }
                (false, _) => "one of ",
            };
            start.to_owned() + &operands.join(" that is also ")
        }
        Member::And => String::new(),
    }
}

fn assertion(assertion: Assertion) -> &'static str {
    match assertion {
        Assertion::TextStart => "the start of the text",
        Assertion::TextEnd => "the very end of the text",
        Assertion::TextEndOrFinalBreak => "the end of the text, or before its last line break",
        Assertion::LineStart | Assertion::LineStartNotAtEnd | Assertion::LineStartBeforeText => {
            "the start of a line"
        }
        Assertion::LineEnd => "the end of a line",
        Assertion::SearchStart => "where the search started, or the last match ended",
        Assertion::Word(WordEdge::Either, _) => "the edge of a word",
        Assertion::Word(WordEdge::Neither, _) => "not the edge of a word",
        Assertion::Word(WordEdge::Start | WordEdge::NoneBefore, _) => "the start of a word",
        Assertion::Word(WordEdge::End | WordEdge::NoneAfter, _) => "the end of a word",
        Assertion::GraphemeEdge { negated: false } => {
            "between two characters as a reader sees them"
        }
        Assertion::GraphemeEdge { negated: true } => "inside a character as a reader sees it",
    }
}

fn verb(verb: &Verb) -> String {
    match verb {
        Verb::Fail => "fail, and try another way".into(),
        Verb::Accept => "the match ends here".into(),
        Verb::Commit => "if the rest fails, give up the whole search".into(),
        Verb::Prune => "if the rest fails, start again at the next character".into(),
        Verb::Then => "if the rest fails, go to the next alternative".into(),
        Verb::Skip(None) => "if the rest fails, start again from here".into(),
        Verb::Skip(Some(name)) => format!(
            "if the rest fails, start again from the mark {}",
            quoted(name)
        ),
        Verb::Mark(name) => format!("the mark {}", quoted(name)),
    }
}

fn target(reference: ReferenceId, ast: &Ast) -> String {
    let numbers = list(
        ast.groups(reference).iter().map(usize::to_string).collect(),
        "or",
    );
    match &ast.references[reference].name {
        _ if numbers.is_empty() => "a missing group".into(),
        Some(name) => format!("group {numbers} ({})", visible(name)),
        None => format!("group {numbers}"),
    }
}

pub(super) fn test(test: &Test, ast: &Ast) -> String {
    match test {
        Test::GroupSet(group) => format!("if {} has matched", target(*group, ast)),
        Test::InCall(Some(group)) => format!("if inside a call to {}", target(*group, ast)),
        Test::InCall(None) => "if inside a call".into(),
        Test::Define => "definitions to call; nothing is matched here".into(),
        Test::Matches(_) => "if".into(),
    }
}

pub(super) fn group(group: Group, names: &[Option<&str>]) -> String {
    match group {
        Group::Capture(number) if let Some(name) = names[number] => {
            format!("group {number}, named {}", visible(name))
        }
        Group::Capture(number) => format!("group {number}"),
        Group::Plain(Setting::NONE) => "grouped, without capturing".into(),
        Group::Plain(changes) => format!("with options: {}", setting(changes)),
        Group::BranchReset => "alternatives that share their group numbers".into(),
        Group::Atomic => "at one go, giving nothing back".into(),
        Group::Look {
            behind: false,
            negated: false,
        } => "followed by".into(),
        Group::Look {
            behind: false,
            negated: true,
        } => "not followed by".into(),
        Group::Look {
            behind: true,
            negated: false,
        } => "preceded by".into(),
        Group::Look {
            behind: true,
            negated: true,
        } => "not preceded by".into(),
        Group::Absent => "any text that does not contain".into(),
        Group::AbsentIn => "only as far as".into(),
        Group::Stopper => "from here on, only as far as".into(),
    }
}

pub(super) fn quantifier(
    Quantifier {
        min, max, greed, ..
    }: Quantifier,
) -> String {
    let counts = match (min, max) {
        (_, Some(0)) => "never".into(),
        (0, Some(1)) => "optional".into(),
        (1, Some(1)) => "once".into(),
        (0, None) => "any number of times".into(),
        (1, None) => "one or more times".into(),
        (_, None) => format!("{min} or more times"),
        (0, Some(max)) => format!("up to {max} times"),
        (_, Some(max)) if min == max => format!("exactly {min} times"),
        (_, Some(max)) => format!("{min} to {max} times"),
    };
    counts
        + match greed {
            Greed::Possessive => ", giving nothing back",
            Greed::Lazy if max == Some(1) && min == 0 => ", left out if possible",
            Greed::Lazy if max != Some(min) => ", as few as possible",
            Greed::Lazy | Greed::Greedy => "",
        }
}

/// Each option, and the words for switching it on and off.
const OPTIONS: [(Flags, &str, &str); 14] = [
    (Flags::IGNORE_CASE, "ignore case", "heed case"),
    (
        Flags::DOT_ALL,
        "the dot matches line breaks",
        "the dot stops at line breaks",
    ),
    (
        Flags::MULTILINE,
        "^ and $ work at every line",
        "^ and $ work only at the ends of the text",
    ),
    (
        Flags::EXTENDED,
        "spaces and # comments are ignored",
        "spaces count",
    ),
    (Flags::EXTENDED_CLASSES, "spaces in classes are ignored", ""),
    (
        Flags::NO_AUTO_CAPTURE,
        "only named groups capture",
        "all groups capture",
    ),
    (
        Flags::SHARED_NAMES,
        "groups may share a name",
        "names are unique",
    ),
    (
        Flags::UNGREEDY,
        "repeats are lazy unless marked",
        "repeats are greedy unless marked",
    ),
    (
        Flags::ASCII_CASE,
        "only ASCII letters have case",
        "all letters have case",
    ),
    (Flags::ASCII_WORD, "ASCII words", "Unicode words"),
    (Flags::ASCII_DIGIT, "ASCII digits", "Unicode digits"),
    (Flags::ASCII_SPACE, "ASCII spaces", "Unicode spaces"),
    (Flags::ASCII_POSIX, "ASCII classes", "Unicode classes"),
    (
        Flags::ALL_BREAKS,
        "every kind of line break counts",
        "only line feeds break lines",
    ),
];

fn setting(setting: Setting) -> String {
    let words = OPTIONS.iter().map(|&(flag, on, off)| {
        match (setting.on.has(flag), setting.off.has(flag)) {
            (true, _) => on,
            (_, true) => off,
            _ => "",
        }
    });
    let words: Vec<_> = words.filter(|words| !words.is_empty()).collect();
    if words.is_empty() {
        "no change".into()
    } else {
        words.join("; ")
    }
}
