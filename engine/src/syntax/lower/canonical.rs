//! The pattern's side of matching canonical equivalents.
//!
//! The searcher shows the matchers a composed (NFC) view of the text, so the pattern is composed too. Most letters
//! with accents are then one character, which classes, repeats, back references and case folding handle as any other.
//! Accents that stay separate are kept with their letter by the rules in this file.

use std::mem;

use crate::charset::CharSet;
use crate::syntax::ast::{Class, ClassItem, Look, Node, NodeKind, Polarity};
use crate::syntax::caseless::with_other_cases;
use crate::syntax::hir::Hir;
use crate::unicode::normalization::{
    composed, continues_cluster, decomposed, duplicates_of, non_starters,
};

/// Composes the characters that the pattern gives by number, and makes each letter one item with its accents.
pub(super) fn compose(node: &mut Node) {
    if let NodeKind::Concat(parts) = &mut node.kind {
        for index in 1..parts.len() {
            let (before, after) = parts.split_at_mut(index);
            move_letter_into_repeat(&mut before[index - 1], &mut after[0]);
        }
    }
    match &mut node.kind {
        NodeKind::Text { text, .. } => *text = composed(text),
        NodeKind::Class(class) => compose_items(class),
        _ => node.children_mut().for_each(compose),
    }
}

/// In `e\x{301}+` the quantifier is meant for the whole `é`.
fn move_letter_into_repeat(before: &mut Node, repeat: &mut Node) {
    if let NodeKind::Text { text, .. } = &mut before.kind
        && let NodeKind::Repeat(_, body) = &mut repeat.kind
        && let NodeKind::Text { text: accent, .. } = &mut body.kind
        && accent.starts_with(continues_cluster)
    {
        let letter = text.rfind(|c| !continues_cluster(c)).unwrap_or(0);
        accent.insert_str(0, &text.split_off(letter));
        if text.is_empty() {
            before.kind = NodeKind::Empty;
        }
    }
}

/// A letter and the accents after it in a class are one item.
fn compose_items(class: &mut Class) {
    let ClassItem::Bracket { polarity, items } = &class.written else {
        return;
    };
    let mut letters = Vec::new();
    let mut sequences = Vec::new();
    for cluster in clusters(items) {
        let cluster = composed(&cluster);
        match cluster.parse::<char>() {
            Ok(letter) => letters.push(letter),
            Err(_) => sequences.push(cluster),
        }
    }
    let letters = with_other_cases(letters.into_iter().collect(), class.fold);

    // A character that has gone into a cluster is no member any more, unless a range or a named class has it too.
    let (singles, others): (Vec<_>, Vec<_>) =
        items.iter().partition(|item| item.as_char().is_some());
    let used_up = singles
        .iter()
        .filter_map(|item| item.as_char())
        .filter(|&c| !others.iter().any(|item| item.includes(c)));
    let used_up = with_other_cases(used_up.collect(), class.fold);
    match polarity {
        Polarity::Positive => {
            class.chars = class.chars.without(&used_up).union(&letters);
            class.sequences.extend(sequences);
        }
        Polarity::Negative => class.chars = class.chars.union(&used_up).without(&letters),
    }
}

/// The single characters among `items`, each letter joined with the accents after it.
fn clusters(items: &[ClassItem]) -> Vec<String> {
    let mut clusters: Vec<String> = Vec::new();
    let mut follows_letter = false;
    for item in items {
        match (item.as_char(), clusters.last_mut()) {
            (Some(c), Some(cluster)) if follows_letter && continues_cluster(c) => cluster.push(c),
            (Some(c), _) => {
                follows_letter = !non_starters().contains(c);
                clusters.push(c.into());
            }
            (None, _) => follows_letter = false,
        }
    }
    clusters
}

/// Lets a class that takes accents, as the dot does, take those of its character with it.
pub(super) fn take_accents(hir: &mut Hir) {
    let takes_accents =
        |hir: &Hir| matches!(hir, Hir::Class(chars) if chars.includes(&non_starters()));
    match hir {
        // A run takes them anyway, and stays a fast loop.
        Hir::Repeat(repeat)
            if repeat.max.is_none() && repeat.min <= 1 && takes_accents(&repeat.body) => {}
        // What precedes a place is one character, and a look-behind of fixed length is much faster.
        Hir::Look { behind: true, .. } => {}
        _ if takes_accents(hir) => {
            let class = mem::replace(hir, Hir::Empty);
            let accents = Hir::star(Hir::Class(non_starters()));
            *hir = Hir::Concat(vec![class, accents, cluster_edge()]);
        }
        _ => hir.parts_mut().for_each(take_accents),
    }
}

/// Matches anywhere but between a character and its accent.
pub(super) fn cluster_edge() -> Hir {
    let after_letter = Look::Behind.around(Hir::Class(CharSet::single('\n').negate()));
    Look::NotAhead.around(Hir::Concat(vec![after_letter, Hir::Class(non_starters())]))
}

/// Characters of which a text has one if it spells what the pattern names in another, equivalent way.
pub(crate) fn signs_of_other_spellings(root: &Node) -> CharSet {
    let mut named = Vec::new();
    root.visit(&mut |node| match &node.kind {
        NodeKind::Text { text, .. } if !text.is_ascii() => named.push(text.clone()),
        NodeKind::Class(class) => named.push(listed_text(&class.written)),
        _ => {}
    });
    let mut signs = Vec::new();
    let mut letters = Vec::new();
    for text in named {
        let written = CharSet::of(&text);
        let text = composed(&text);
        signs.extend(text.chars().filter(|&c| !written.contains(c)));
        for c in text.chars().filter(|c| !c.is_ascii()) {
            signs.extend(decomposed(c).skip(1));
            letters.push(c);
        }
        // Several accents on one letter can come in another order.
        let pairs = text.chars().zip(text.chars().skip(1));
        let accents = non_starters();
        let stacked =
            pairs.filter(|&(first, next)| accents.contains(first) && accents.contains(next));
        signs.extend(stacked.map(|(first, _)| first));
    }
    let letters: CharSet = letters.into_iter().collect();
    if !letters.is_empty() {
        signs.extend(duplicates_of(&letters));
    }
    signs.into_iter().collect()
}

/// The characters that a class lists, in order. A wide range is about a script, not about certain letters.
fn listed_text(item: &ClassItem) -> String {
    const WIDEST_RANGE: u32 = 256;
    match item {
        ClassItem::Range(first, last) if last - first < WIDEST_RANGE => {
            (*first..=*last).filter_map(char::from_u32).collect()
        }
        ClassItem::Bracket { items, .. } => items.iter().map(listed_text).collect(),
        _ => String::new(),
    }
}
