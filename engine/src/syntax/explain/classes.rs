//! The words for characters, texts and classes.

use crate::syntax::ast::{Class, ClassItem, Polarity};
use crate::syntax::caseless::has_case;
use crate::syntax::escape::is_visible;
use crate::syntax::hir::Fold;

pub(super) fn text(text: &str, fold: Fold) -> String {
    let mut words = match text.parse() {
        Ok(c) => character(c),
        Err(_) => quoted(text),
    };
    if has_case(text) {
        words += case_note(fold);
    }
    words
}

pub(super) fn class(class: &Class) -> String {
    let mut words = item(&class.written) + case_note(class.fold);
    let is_negated = matches!(
        class.written,
        ClassItem::Bracket {
            polarity: Polarity::Negative,
            ..
        }
    );
    // In some flavors a negated class leaves out the line break without saying so.
    if is_negated && !class.chars.contains('\n') && !class.written.includes('\n') {
        words += ", on this line";
    }
    words
}

fn item(item: &ClassItem) -> String {
    match item {
        ClassItem::Range(first, last) if first == last => code_point(*first),
        ClassItem::Range(first, last) => format!("{} to {}", code_point(*first), code_point(*last)),
        ClassItem::Named(named) => match named.polarity {
            Polarity::Positive => named.description.to_string(),
            Polarity::Negative => format!("any character but {}", named.description),
        },
        ClassItem::Bracket { polarity, items } => bracket(*polarity, items),
        ClassItem::Intersection => String::new(),
    }
}

fn bracket(polarity: Polarity, items: &[ClassItem]) -> String {
    let nested_item = |inner: &ClassItem| match inner {
        ClassItem::Bracket { .. } => format!("({})", item(inner)),
        _ => item(inner),
    };
    let operands: Vec<_> = items
        .split(ClassItem::is_intersection)
        .map(|operand| list(operand.iter().map(nested_item).collect()))
        .collect();
    let opening = match (polarity, items) {
        (Polarity::Negative, _) => "any character but ",
        (Polarity::Positive, [ClassItem::Range(first, last)]) if first != last => "one of ",
        (Polarity::Positive, [_]) => "",
        (Polarity::Positive, _) => "one of ",
    };
    format!("{opening}{}", operands.join(" that is also "))
}

fn code_point(point: u32) -> String {
    char::from_u32(point).map_or_else(|| format!("U+{point:04X}"), character)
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

pub(super) fn case_note(fold: Fold) -> &'static str {
    if fold == Fold::Exact {
        ""
    } else {
        " in any case"
    }
}

/// `text` with escapes for the characters that a reader could not tell.
pub(super) fn visible(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if is_visible(c) {
            shown.push(c);
        } else {
            shown.extend(c.escape_default());
        }
    }
    shown
}

pub(super) fn quoted(text: &str) -> String {
    let quote = if text.contains('"') { '\'' } else { '"' };
    format!("{quote}{}{quote}", visible(text))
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
