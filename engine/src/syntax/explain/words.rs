//! The words for each kind of node.

use super::characters::{quoted, visible};
use super::classes::{self, list};
use crate::syntax::ast::{
    Ast, Condition, Greed, GroupKind, Look, NodeKind, Quantifier, ReferenceId,
};
use crate::syntax::flags::{FlagChange, Flags};
use crate::syntax::hir::{Assertion, Verb, WordEdge};

/// The words for a node, if it has nothing inside it that needs lines of its own.
pub(super) fn leaf(kind: &NodeKind, ast: &Ast) -> Option<String> {
    Some(match kind {
        NodeKind::Empty => "nothing".into(),
        NodeKind::Flags(change) => format!("options: {}", flag_change(*change)),
        NodeKind::Text { text, fold } => classes::text(text, *fold),
        NodeKind::Class(class) => classes::class(class),
        NodeKind::Assertion(kind) => assertion(*kind).into(),
        NodeKind::BackReference { to, fold, level } => {
            let level = level.map_or(String::new(), |level| format!(" at call level {level:+}"));
            format!(
                "the text that {} captured{level}{}",
                referent(*to, ast),
                classes::case_note(*fold)
            )
        }
        NodeKind::Call(to) if ast.groups(*to) == [0] => {
            "the whole pattern again, recursively".into()
        }
        NodeKind::Call(to) => format!("whatever the pattern of {} matches", referent(*to, ast)),
        NodeKind::KeepOut => "the match starts here: what came before is left out of it".into(),
        NodeKind::MatchEnd => {
            "the match ends here: what follows has to be there, but is left out of it".into()
        }
        NodeKind::Grapheme => {
            "a character with its accents and joiners, as a reader sees it".into()
        }
        NodeKind::Verb(kind) => verb(kind),
        NodeKind::Abbreviation { meaning, .. } => (*meaning).into(),
        NodeKind::Group(GroupKind::AbsentStopper, body) if body.is_empty() => {
            "from here on, as far as there is text".into()
        }
        NodeKind::Concat(_)
        | NodeKind::Alternation(_)
        | NodeKind::Repeat(..)
        | NodeKind::Group(..)
        | NodeKind::Conditional(_) => return None,
    })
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
        Verb::Probe(_) => "a probe of the debugger".into(),
        Verb::Mark(name) => format!("the mark {}", quoted(name)),
    }
}

/// The group or groups that a reference means.
fn referent(reference: ReferenceId, ast: &Ast) -> String {
    let numbers = list(ast.groups(reference).iter().map(usize::to_string).collect());
    match &ast.references[reference].name {
        _ if numbers.is_empty() => "a missing group".into(),
        Some(name) => format!("group {numbers} ({})", visible(name)),
        None => format!("group {numbers}"),
    }
}

pub(super) fn condition(condition: &Condition, ast: &Ast) -> String {
    match condition {
        Condition::GroupSet(group) => format!("if {} has matched", referent(*group, ast)),
        Condition::InCall(Some(group)) => format!("if inside a call to {}", referent(*group, ast)),
        Condition::InCall(None) => "if inside a call".into(),
        Condition::Define => "definitions to call; nothing is matched here".into(),
        Condition::Matches(_) => "if".into(),
    }
}

pub(super) fn group(kind: GroupKind, names: &[Option<&str>]) -> String {
    match kind {
        GroupKind::Capture(number) => match names[number] {
            Some(name) => format!("group {number}, named {}", visible(name)),
            None => format!("group {number}"),
        },
        GroupKind::PLAIN => "grouped, without capturing".into(),
        GroupKind::NonCapturing(change) => format!("with options: {}", flag_change(change)),
        GroupKind::BranchReset => "alternatives that share their group numbers".into(),
        GroupKind::Atomic => "at one go, giving nothing back".into(),
        GroupKind::Look(Look::Ahead) => "followed by".into(),
        GroupKind::Look(Look::NotAhead) => "not followed by".into(),
        GroupKind::Look(Look::Behind) => "preceded by".into(),
        GroupKind::Look(Look::NotBehind) => "not preceded by".into(),
        GroupKind::Absent => "any text that does not contain".into(),
        GroupKind::AbsentExpression => "only as far as".into(),
        GroupKind::AbsentStopper => "from here on, only as far as".into(),
    }
}

pub(super) fn quantifier(quantifier: Quantifier) -> String {
    let counts = match (quantifier.min, quantifier.max) {
        (_, Some(0)) => "never".into(),
        (0, Some(1)) => "optional".into(),
        (1, Some(1)) => "once".into(),
        (0, None) => "any number of times".into(),
        (1, None) => "one or more times".into(),
        (min, None) => format!("{min} or more times"),
        (0, Some(max)) => format!("up to {max} times"),
        (min, Some(max)) if min == max => format!("exactly {min} times"),
        (min, Some(max)) => format!("{min} to {max} times"),
    };
    let is_optional = quantifier.min == 0 && quantifier.max == Some(1);
    let greed = match quantifier.greed {
        Greed::Possessive => ", giving nothing back",
        Greed::Lazy if is_optional => ", left out if possible",
        Greed::Lazy if quantifier.is_variable() => ", as few as possible",
        Greed::Lazy | Greed::Greedy => "",
    };
    counts + greed
}

/// The words for switching an option on and off. Those for off are empty if they would say nothing new.
struct FlagWords {
    flag: Flags,
    on: &'static str,
    off: &'static str,
}

const fn words(flag: Flags, on: &'static str, off: &'static str) -> FlagWords {
    FlagWords { flag, on, off }
}

#[rustfmt::skip]
const FLAG_WORDS: &[FlagWords] = &[
    words(Flags::IGNORE_CASE, "ignore case", "heed case"),
    words(Flags::DOT_ALL, "the dot matches line breaks", "the dot stops at line breaks"),
    words(Flags::MULTILINE, "^ and $ work at every line", "^ and $ work only at the ends of the text"),
    words(Flags::EXTENDED, "spaces and # comments are ignored", "spaces count"),
    words(Flags::EXTENDED_CLASSES, "spaces in classes are ignored", ""),
    words(Flags::NO_AUTO_CAPTURE, "only named groups capture", "all groups capture"),
    words(Flags::SHARED_NAMES, "groups may share a name", "names are unique"),
    words(Flags::UNGREEDY, "repeats are lazy unless marked", "repeats are greedy unless marked"),
    words(Flags::ASCII_CASE, "only ASCII letters have case", "all letters have case"),
    words(Flags::ASCII_WORD, "ASCII words", "Unicode words"),
    words(Flags::ASCII_DIGIT, "ASCII digits", "Unicode digits"),
    words(Flags::ASCII_SPACE, "ASCII spaces", "Unicode spaces"),
    words(Flags::ASCII_POSIX, "ASCII classes", "Unicode classes"),
    words(Flags::ALL_BREAKS, "every kind of line break counts", "only line feeds break lines"),
    words(Flags::FORCES_IGNORE_CASE, "ignore case in the whole pattern", ""),
    words(Flags::FORCES_CASE, "heed case in the whole pattern", ""),
    words(Flags::IGNORE_ACCENTS, "combining accents are ignored", ""),
    words(Flags::VERY_MAGIC, "very magic: all punctuation is special without a backslash", ""),
    words(Flags::MAGIC, "magic: only ^ $ . * [ ~ are special without a backslash", ""),
    words(Flags::NO_MAGIC, "nomagic: only ^ and $ are special without a backslash", ""),
    words(Flags::VERY_NO_MAGIC, "very nomagic: nothing is special without a backslash", ""),
];

fn flag_change(change: FlagChange) -> String {
    let mut phrases = Vec::new();
    for words in FLAG_WORDS {
        if change.on.has(words.flag) {
            phrases.push(words.on);
        } else if change.off.has(words.flag) && !words.off.is_empty() {
            phrases.push(words.off);
        }
    }
    if phrases.is_empty() {
        "no change".into()
    } else {
        phrases.join("; ")
    }
}
