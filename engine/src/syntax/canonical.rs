//! The pattern's side of matching canonical equivalents.
//!
//! The searcher shows the matchers a composed (NFC) view of the text, so the pattern is composed too. Most letters
//! with accents are then one character, which classes, repeats, back references and case folding handle as any other.
//! Accents that stay separate are kept with their letter by the rules in this file.

use std::mem;

use super::ast::{Kind, Member, Node, Set};
use super::hir::{Fold, Hir};
use crate::charset::CharSet;
use crate::unicode::normalization::{composed, continues_cluster, decomposed, non_starters};
use crate::unicode::{close_over_case, normalization};

/// Composes the characters that the pattern gives by number, and makes each letter one item with its accents.
pub(super) fn compose(node: &mut Node) {
    if let Kind::Concat(parts) = &mut node.kind {
        for index in 1..parts.len() {
            let (before, after) = parts.split_at_mut(index);
            move_letter_into_repeat(&mut before[index - 1], &mut after[0]);
        }
    }
    match &mut node.kind {
        Kind::Text { text, .. } => *text = composed(text),
        Kind::Set(set) => compose_members(set),
        _ => node.children_mut().for_each(compose),
    }
}

/// In `e\x{301}+` the quantifier is meant for the whole `é`.
fn move_letter_into_repeat(before: &mut Node, repeat: &mut Node) {
    if let Kind::Text { text, .. } = &mut before.kind
        && let Kind::Repeat(_, body) = &mut repeat.kind
        && let Kind::Text { text: accent, .. } = &mut body.kind
        && accent.starts_with(continues_cluster)
    {
        let letter = text.rfind(|c| !continues_cluster(c)).unwrap_or(0);
        accent.insert_str(0, &text.split_off(letter));
        if text.is_empty() {
            before.kind = Kind::Empty;
        }
    }
}

/// A letter and the accents after it in a class are one member.
fn compose_members(set: &mut Set) {
    let Member::Bracket { negated, members } = &set.written else {
        return;
    };
    let with_cases = |chars: CharSet| {
        if set.fold == Fold::Exact {
            chars
        } else {
            close_over_case(&chars)
        }
    };
    let mut clusters: Vec<String> = Vec::new();
    let mut other_members = Vec::new();
    let mut follows_letter = false;
    for member in members {
        match (member.as_char(), clusters.last_mut()) {
            (Some(c), Some(cluster)) if follows_letter && continues_cluster(c) => cluster.push(c),
            (Some(c), _) => {
                follows_letter = !non_starters().contains(c);
                clusters.push(c.into());
            }
            (None, _) => {
                follows_letter = false;
                other_members.push(member);
            }
        }
    }

    let written: CharSet = clusters.iter().flat_map(|text| text.chars()).collect();
    let (singles, sequences): (Vec<_>, Vec<_>) =
        (clusters.iter().map(|text| composed(text))).partition(|text| text.chars().count() == 1);
    let singles = with_cases(singles.iter().flat_map(|text| text.chars()).collect());
    let used_up = (written.chars())
        .filter(|&c| !other_members.iter().any(|member| member.includes(c)))
        .collect();
    let used_up = with_cases(used_up).without(&singles);
    if *negated {
        set.chars = set.chars.union(&used_up).without(&singles);
    } else {
        set.chars = set.chars.without(&used_up).union(&singles);
        set.sequences.extend(sequences);
    }
}

/// Lets a class that takes accents, as the dot does, take those of its character with it.
pub(super) fn take_accents(hir: &mut Hir) {
    let takes_accents = |hir: &Hir| matches!(hir, Hir::Class(set) if set.includes(&non_starters()));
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
    let after_letter = Hir::Look {
        behind: true,
        negated: false,
        body: Box::new(Hir::Class(CharSet::single('\n').negate())),
    };
    Hir::Look {
        behind: false,
        negated: true,
        body: Box::new(Hir::Concat(vec![after_letter, Hir::Class(non_starters())])),
    }
}

/// Characters of which a text has one if it spells what the pattern names in another, equivalent way.
pub(super) fn signs_of_other_spellings(root: &Node) -> CharSet {
    let mut named = Vec::new();
    root.visit(&mut |node| match &node.kind {
        Kind::Text { text, .. } if !text.is_ascii() => named.push(text.clone()),
        Kind::Set(set) => named.push(listed_text(&set.written)),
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
        signs.extend(normalization::duplicates_of(&letters));
    }
    signs.into_iter().collect()
}

/// The characters that a class lists, in order. A wide range is about a script, not about certain letters.
fn listed_text(member: &Member) -> String {
    const WIDEST_RANGE: u32 = 256;
    match member {
        Member::Range(first, last) if last - first < WIDEST_RANGE => {
            (*first..=*last).filter_map(char::from_u32).collect()
        }
        Member::Bracket { members, .. } => members.iter().map(listed_text).collect(),
        _ => String::new(),
    }
}
