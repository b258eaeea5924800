//! The words for texts and classes.

use super::characters::{code_point, describe_text};
use crate::charset::CharSet;
use crate::syntax::ast::{Class, ClassItem, NamedClass, Polarity};
use crate::syntax::caseless::{has_case, with_other_cases};
use crate::syntax::escape::is_visible;
use crate::syntax::hir::Fold;

const ALL_BUT: &str = "any character but ";

pub(super) fn text(text: &str, fold: Fold) -> String {
    let mut words = describe_text(text);
    if has_case(text) && fold != Fold::Exact {
        if !text.chars().all(is_visible) {
            words.push(',');
        }
        words += case_note(fold);
    }
    words
}

pub(super) fn class(class: &Class) -> String {
    if class.chars == CharSet::any() {
        return "any character, even a line break".into();
    }
    if class.chars.is_empty() {
        return "no character: this never matches".into();
    }
    let mut words = item(&class.written);
    if depends_on_case(&class.written, class.fold) {
        words += case_note(class.fold);
    }
    // In some flavors a class leaves out the line break without saying so.
    if !class.chars.contains('\n') && seems_to_take_line_break(&class.written) {
        words += ", on this line";
    }
    words
}

/// Whether ignoring case adds to the class.
fn depends_on_case(item: &ClassItem, fold: Fold) -> bool {
    match item {
        ClassItem::Range(first, last) => match (char::from_u32(*first), char::from_u32(*last)) {
            (Some(first), Some(last)) if first <= last => {
                let chars = CharSet::range(first, last);
                with_other_cases(chars.clone(), fold) != chars
            }
            _ => true,
        },
        ClassItem::Named(named) => named.description.contains("-case"),
        ClassItem::Bracket { items, .. } => items.iter().any(|item| depends_on_case(item, fold)),
        ClassItem::Sequence(_) => true,
        ClassItem::Intersection => false,
    }
}

/// Whether the words for the class would make a reader think that it matches a line break.
fn seems_to_take_line_break(item: &ClassItem) -> bool {
    match item {
        ClassItem::Named(named) => {
            let is_member = matches!(
                &*named.description,
                "white space" | "vertical white space" | "a control character" | "a word delimiter"
            ) || (named.polarity == Polarity::Positive
                && named.chars.contains('\n'));
            is_member == (named.polarity == Polarity::Positive)
        }
        ClassItem::Bracket { polarity, items } => {
            let mut operands = items.split(ClassItem::is_intersection);
            let is_member = operands.all(|operand| operand.iter().any(seems_to_take_line_break));
            is_member == (*polarity == Polarity::Positive)
        }
        _ => item.lists('\n'),
    }
}

fn item(item: &ClassItem) -> String {
    match item {
        ClassItem::Range(first, last) if first == last => code_point(*first),
        ClassItem::Range(first, last) => format!("{} to {}", code_point(*first), code_point(*last)),
        ClassItem::Named(named) => match named.polarity {
            Polarity::Positive => named.description.to_string(),
            Polarity::Negative => match named.description.strip_prefix("a character ") {
                Some(which) => format!("{ALL_BUT}one {which}"),
                None => format!("{ALL_BUT}{}", named.description),
            },
        },
        ClassItem::Bracket { polarity, items } => bracket(*polarity, items),
        ClassItem::Sequence(text) => format!("\"{text}\""),
        ClassItem::Intersection => String::new(),
    }
}

fn as_negated_name(item: &ClassItem) -> Option<&NamedClass> {
    match item {
        ClassItem::Named(named) if named.polarity == Polarity::Negative => Some(named),
        _ => None,
    }
}

fn bracket(polarity: Polarity, items: &[ClassItem]) -> String {
    let nested_item = |inner: &ClassItem| {
        let needs_brackets = matches!(inner, ClassItem::Bracket { .. })
            || (items.len() > 1 && as_negated_name(inner).is_some());
        if needs_brackets {
            format!("({})", item(inner))
        } else {
            item(inner)
        }
    };
    // `[^\S\n]` is a way to say "white space, but not a line break".
    if polarity == Polarity::Negative
        && !items.iter().any(ClassItem::is_intersection)
        && let Some(index) = items
            .iter()
            .position(|item| as_negated_name(item).is_some())
        && let Some(named) = as_negated_name(&items[index])
    {
        let others: Vec<_> = items[..index]
            .iter()
            .chain(&items[index + 1..])
            .map(nested_item)
            .collect();
        if others.is_empty() {
            return named.description.to_string();
        }
        return format!("{}, but not {}", named.description, list(others));
    }
    let operands: Vec<_> = items
        .split(ClassItem::is_intersection)
        .map(|operand| list(operand.iter().map(nested_item).collect()))
        .collect();
    let opening = match (polarity, items) {
        (Polarity::Negative, []) => "any character",
        (Polarity::Negative, _) => ALL_BUT,
        (Polarity::Positive, [ClassItem::Range(first, last)]) if first != last => "one of ",
        (Polarity::Positive, [_] | [ClassItem::Named(_), ..]) => "",
        (Polarity::Positive, _) => "one of ",
    };
    format!("{opening}{}", operands.join(" that is also "))
}

pub(super) fn case_note(fold: Fold) -> &'static str {
    if fold == Fold::Exact {
        ""
    } else {
        " in any case"
    }
}

/// "a", "a or b", "a, b or c".
pub(super) fn list(mut items: Vec<String>) -> String {
    let last = items.pop().unwrap_or_default();
    if items.is_empty() {
        last
    } else {
        format!("{} or {last}", items.join(", "))
    }
}
