//! Works out which characters a class matches under the options in force.

use super::state::Parser;
use crate::charset::{CharRange, CharSet};
use crate::syntax::ast::{Class, ClassItem, NodeKind, Polarity};
use crate::syntax::caseless::with_other_cases;
use crate::syntax::flags::Flags;
use crate::syntax::hir::Fold;
use crate::syntax::parse_error::{ErrorKind, Result};
use crate::unicode::multi_char_folds;

/// About how many ranges a longer text in a class turns into, once its cases are spelled out.
const SEQUENCE_SIZE: usize = 16;

impl Parser<'_> {
    /// The node for a bracket, a named class, or a code point that is no character.
    pub fn class_node(&mut self, written: ClassItem) -> Result<NodeKind> {
        let mut class = Class {
            chars: CharSet::empty(),
            sequences: Vec::new(),
            written,
            fold: Fold::Exact,
        };
        match &class.written {
            ClassItem::Bracket { polarity, items } => {
                class.fold = self.fold();
                class.chars = self.bracket_chars(*polarity, items);
                if class.fold == Fold::Full && *polarity == Polarity::Positive {
                    class.sequences = full_foldings(items, &class.chars);
                }
                for item in items {
                    match item {
                        ClassItem::Sequence(_) if *polarity == Polarity::Negative => {
                            let rule = "a negated class cannot hold a pair of letters";
                            return self.fail(ErrorKind::Forbidden(rule));
                        }
                        ClassItem::Sequence(text) => class.sequences.push(text.clone()),
                        _ => {}
                    }
                }
            }
            ClassItem::Named(named) => class.chars = named.chars.clone(),
            ClassItem::Range(..) | ClassItem::Sequence(_) | ClassItem::Intersection => {}
        }
        // A lone shorthand shares a built-in table, unless it had to be negated.
        if !class.chars.is_built_in() {
            self.add_size(class.chars.ranges().len() + class.sequences.len() * SEQUENCE_SIZE)?;
        }
        Ok(NodeKind::Class(Box::new(class)))
    }

    fn bracket_chars(&self, polarity: Polarity, items: &[ClassItem]) -> CharSet {
        let mut named = if self.dialect.class.folds_whole {
            with_other_cases(intersection(items, Fold::Exact), self.fold())
        } else {
            intersection(items, self.fold())
        };
        if polarity == Polarity::Negative && self.flags.has(Flags::CLASSES_IN_LINE) {
            named = named.union(&CharSet::single('\n'));
        }
        polarity.apply(named)
    }
}

/// The characters that are in each stretch of items between `&&`s. An empty stretch does not count.
fn intersection(items: &[ClassItem], fold: Fold) -> CharSet {
    let mut operands = items
        .split(ClassItem::is_intersection)
        .filter(|operand| !operand.is_empty())
        .map(|operand| union(operand, fold));
    let first = operands.next().unwrap_or_default();
    // Intersecting one by one would take quadratic time.
    let excluded = CharSet::union_of(operands.map(|operand| operand.negate()));
    if excluded.is_empty() {
        first
    } else {
        first.without(&excluded)
    }
}

/// Case is ignored in the characters and ranges, but not in named classes: `(?i)[\p{Lu}]` takes only capitals.
fn union(items: &[ClassItem], fold: Fold) -> CharSet {
    let listed = CharSet::from_ranges(items.iter().filter_map(char_range));
    let classes = items.iter().filter_map(|item| match item {
        ClassItem::Named(named) => Some(named.chars.clone()),
        ClassItem::Bracket { polarity, items } => Some(polarity.apply(intersection(items, fold))),
        ClassItem::Range(..) | ClassItem::Sequence(_) | ClassItem::Intersection => None,
    });
    CharSet::union_of(classes).union(&with_other_cases(listed, fold))
}

/// The characters among a range's code points, if the item is a range that has any.
fn char_range(item: &ClassItem) -> Option<CharRange> {
    const SURROGATES: std::ops::RangeInclusive<u32> = 0xd800..=0xdfff;
    let &ClassItem::Range(first, last) = item else {
        return None;
    };
    let first = if SURROGATES.contains(&first) {
        '\u{e000}'
    } else {
        char::from_u32(first)?
    };
    let last = if SURROGATES.contains(&last) {
        '\u{d7ff}'
    } else {
        char::from_u32(last).unwrap_or(char::MAX)
    };
    (first <= last).then_some((first, last))
}

/// The longer foldings of the characters that a class lists. Shorthands add none: `[\w]` is not meant to
/// take `ss` in one step, and would lose every fast path if it did.
fn full_foldings(items: &[ClassItem], chars: &CharSet) -> Vec<String> {
    let beyond_ascii = items
        .iter()
        .filter_map(char_range)
        .filter(|(_, last)| !last.is_ascii());
    let listed = CharSet::from_ranges(beyond_ascii);
    if listed.is_empty() {
        return Vec::new();
    }
    let mut texts: Vec<_> = multi_char_folds()
        .iter()
        .filter(|&&(c, _)| listed.contains(c) && chars.contains(c))
        .map(|&(_, folding)| folding.to_owned())
        .collect();
    texts.sort_unstable();
    texts.dedup();
    texts
}
