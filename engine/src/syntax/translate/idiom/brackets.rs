//! Writes a class in brackets with the items that the original has, in their order.

use super::classes::{Candidate, Goal, Vocabulary, candidate};
use crate::charset::{CharRange, CharSet};
use crate::syntax::ast::{ClassItem, Polarity};
use crate::syntax::escape::{EscapeContext, push_escaped};
use crate::syntax::flavor::Flavor;
use crate::syntax::translate::classes::push_ranges;
use crate::syntax::translate::target::TargetFlavor;

enum Item<'a> {
    Range(CharRange),
    Named(&'a Candidate),
}

/// `None` if the class is no flat bracket, or the target lacks one of its items.
pub(super) fn with_same_items(
    written: &ClassItem,
    goal: &Goal,
    vocabulary: &Vocabulary,
    target: TargetFlavor,
) -> Option<Candidate> {
    let ClassItem::Bracket { polarity, items } = written else {
        return None;
    };
    let convert = |item: &ClassItem| match item {
        ClassItem::Range(0, last @ 1..) if target.flavor == Flavor::NEdit => {
            Some(Item::Range(('\x01', char::from_u32(*last)?)))
        }
        ClassItem::Range(first, last) => Some(Item::Range((
            char::from_u32(*first)?,
            char::from_u32(*last)?,
        ))),
        ClassItem::Named(named) => Some(Item::Named(vocabulary.item_for(&named.chars)?)),
        ClassItem::Bracket { .. } | ClassItem::Sequence(_) | ClassItem::Intersection => None,
    };
    let mut items: Vec<_> = items.iter().map(convert).collect::<Option<_>>()?;
    let plain = candidate(target, bracket(*polarity, &items, target.flavor))?;
    if goal.is_met_by(&plain.chars) {
        return Some(plain);
    }
    // The original may imply more than it lists: the other cases of its letters, or the line break.
    let unlisted = match polarity {
        Polarity::Positive => goal.wanted.without(&plain.chars),
        Polarity::Negative => plain.chars.without(&goal.wanted),
    };
    items.extend(
        unlisted
            .intersect(&goal.required)
            .ranges()
            .iter()
            .copied()
            .map(Item::Range),
    );
    let completed = bracket(*polarity, &items, target.flavor);
    let crossing = across_lines(&completed, target.flavor);
    let mut candidates = [Some(completed), crossing]
        .into_iter()
        .filter_map(|spelling| candidate(target, spelling?));
    candidates.find(|candidate| goal.is_met_by(&candidate.chars))
}

/// How a flavor whose negated classes stay in their line makes one take a line break.
pub(super) fn across_lines(bracket: &str, flavor: Flavor) -> Option<String> {
    match flavor {
        Flavor::Vim => Some(format!(r"\_{bracket}")),
        Flavor::NEdit => Some(format!("(?n{bracket})")),
        _ => None,
    }
}

/// The class of every character but `c`.
pub(super) fn excluding(c: char, flavor: Flavor) -> String {
    bracket(Polarity::Negative, &[Item::Range((c, c))], flavor)
}

/// Punctuation goes where it needs no escape: `-` last, and in sed, which has no escapes here, `]` first.
fn bracket(polarity: Polarity, items: &[Item], flavor: Flavor) -> String {
    let is_sed = matches!(flavor, Flavor::Sed | Flavor::Ere);
    let mut inside = String::new();
    let mut moved = CharSet::empty();
    for item in items {
        match *item {
            Item::Named(named) => inside.push_str(&named.spelling),
            Item::Range((c, last)) if c != last => push_ranges(&[(c, last)], flavor, &mut inside),
            Item::Range((c, _)) if c == '-' || (is_sed && "][^".contains(c)) => {
                moved = moved.union(&CharSet::single(c));
            }
            Item::Range(('^', _)) if !inside.is_empty() => inside.push('^'),
            Item::Range(('&', _)) if !inside.ends_with('&') => inside.push('&'),
            Item::Range((c, _)) => push_escaped(c, flavor, EscapeContext::InsideClass, &mut inside),
        }
    }
    let caret = if polarity == Polarity::Negative {
        "^"
    } else {
        ""
    };
    let first = if moved.contains(']') { "]" } else { "" };
    inside.extend("[^-".chars().filter(|&c| moved.contains(c)));
    format!("[{caret}{first}{inside}]")
}
